"""The unit that passes from the lexer through layout to the parser."""

from typing import Any

OPENERS = {"(": ")", "[": "]", "WEAKEN": "]", "{": "}"}
"""The kinds of opening bracket, each with the kind that closes it."""

CLOSERS = frozenset(OPENERS.values())

record = tuple.__new__
"""Makes a span or a node in half the time that its class takes."""


class Token:
    """A kind of word or sign, and the offsets of its text. `type` and `value` are PLY's names.

    The kinds STRAY, OPEN_COMMENT and HUGE_NUMBER stand for faults. No production has
    them, so the parser stops there. A token that layout puts in has no text.
    """

    __slots__ = ("end", "start", "type", "value")

    def __init__(self, kind: str, start: int, end: int, value: Any = None) -> None:
        self.type = kind
        self.start = start
        self.end = end
        self.value = value

    @property
    def is_implied(self) -> bool:
        return self.start == self.end


QUANTUM_IFS = ("ifo", "if°", "if˚", "ifº", "if∘", "if◦")
KEYWORDS = frozenset({"let", "in", "if", "ifo", "if°", "then", "else", "qfalse", "qtrue"})
TYPE_NAMES = {"Q1": 0, "Q2": 1, "qb": 1}
"""The reserved names of types, in normal form, with their numbers of qubits."""

RESERVED = KEYWORDS.union(TYPE_NAMES)

VALUE_TYPES = frozenset({"Int", "Num", "Bool"})
"""These are types where a type is expected, and names elsewhere."""

_PLAIN_FORMS = str.maketrans("₀₁₂₃₄₅₆₇₈₉′’", "0123456789''")
_SIGNS = {"π": "pi", "√": "sqrt"}
_COMPOSED_AT_ONCE = 500


def normal_name(text: str) -> str:
    """The one spelling of a name: `U₀₁` is `U01`, `x′` is `x'` and `π` is `pi`."""
    if text.isascii():
        return text
    return _SIGNS.get(text) or composed(text.translate(_PLAIN_FORMS))


def composed(text: str) -> str:
    """The text with its accents joined to their letters."""
    from unicodedata import normalize  # Kept out of start-up.

    # In pieces, because a long run of accents takes quadratic time to put in order.
    starts = range(0, len(text), _COMPOSED_AT_ONCE)
    return "".join(normalize("NFC", text[start : start + _COMPOSED_AT_ONCE]) for start in starts)


def is_reserved(name: str) -> bool:
    """Whether a word in normal form is a keyword or the name of a type."""
    return name in RESERVED


def continues_name(character: str) -> bool:
    """Whether a character may stand in a name after its first letter."""
    if character.isalpha() or character.isdecimal() or character in "_'′’₀₁₂₃₄₅₆₇₈₉":
        return True
    if character.isascii():
        return False
    from unicodedata import category

    # Accents, and the vowels of Indic scripts, are marks and not letters.
    return category(character).startswith("M")


def end_of_name(text: str, position: int) -> int:
    """Where the name that has reached `position` ends."""
    while position < len(text) and continues_name(text[position]):
        position += 1
    return position


def follows_name(text: str, position: int) -> bool:
    """Whether a name, and not a reserved word or a number, ends at `position`."""
    start = position
    while start and continues_name(text[start - 1]):
        start -= 1
    while start < position and not text[start].isalpha():
        start += 1
    word = text[start:position]
    return bool(word) and word not in QUANTUM_IFS and not is_reserved(normal_name(word))
