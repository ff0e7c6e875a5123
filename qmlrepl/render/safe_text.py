"""Text made safe to show: no control characters, and ASCII where that is all there is."""

import unicodedata

from qmlrepl.text_width import text_width

_HIDDEN_CATEGORIES = frozenset(("Cc", "Cf", "Cs", "Zl", "Zp"))
_JOINERS = "\u200c\u200d"  # Part of ordinary words in several scripts.

# Where the language has an ASCII spelling of a sign, this gives that spelling.
_ASCII_SPELLINGS = {
    "⊗×·": "*",
    "⊸": "-o",
    "→↦": "->",
    "←": "<-",
    "⊢": "|-",
    "∈": ":",
    "−–—─": "-",
    "°˚º∘◦": "o",
    "⟩›": ">",
    "⟨‹": "<",
    "√": "sqrt ",
    "⊥": "_|_",
    "†": "^+",
    "⊕": "(+)",
    "≤": "<=",
    "≥": ">=",
    "≠": "/=",
    "≈": "~",
    "±": "+/-",
    "…": "...",
    "⋮": ":",
    "′’‘": "'",
    "“”": '"',
    "│├": "|",
    "└": "`",
    "█": "#",
    "²": "^2",
    "³": "^3",
    "ⁿ": "^n",
    "\u00a0\u2009\u202f": " ",
}
_TO_ASCII = {sign: text for signs, text in _ASCII_SPELLINGS.items() for sign in signs}


def printable(text: str) -> str:
    """One line of text with its control characters, line ends too, written as escapes."""
    if text.isprintable():
        return text
    return text.translate({ord(sign): _escape(sign) for sign in set(text) if _is_hidden(sign)})


def to_ascii(text: str) -> str:
    """Text in ASCII: signs and Greek letters are spelt out, and the rest is escaped."""
    if text.isascii():
        return text
    return text.translate({ord(sign): _spelling(sign) for sign in set(text) if not sign.isascii()})


def pad(text: str, width: int, *, right: bool = False) -> str:
    """Text filled up with spaces to `width` columns; `right` aligns it to the right."""
    spaces = " " * (width - text_width(text))
    return spaces + text if right else text + spaces


def shorten(text: str, most: int) -> str:
    """Text on one line, cut to `most` characters."""
    line = " ".join(text[: 20 * most].split())
    return line if len(line) <= most else line[: max(most - 1, 0)].rstrip() + "…"


def _spelling(sign: str) -> str:
    match unicodedata.name(sign, "").split():
        case ["GREEK", "SMALL", "LETTER", letter]:
            return letter.lower()
        case ["GREEK", "CAPITAL", "LETTER", letter]:
            return letter.title()
        case words if "SUBSCRIPT" in words and unicodedata.normalize("NFKC", sign).isascii():
            return unicodedata.normalize("NFKC", sign)
    return _TO_ASCII.get(sign) or _escape(sign)


def _is_hidden(sign: str) -> bool:
    return unicodedata.category(sign) in _HIDDEN_CATEGORIES and sign not in _JOINERS


def _escape(sign: str) -> str:
    return sign.encode("unicode_escape").decode("ascii")


def code_point(sign: str) -> str:
    """What stands for a sign that a format cannot show."""
    return f"[U+{ord(sign):04X}]"
