"""The errors of the tokens that stand for faults."""

import unicodedata

from qmlrepl import limits
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span

_HINTS = (
    ("|∣", "A ket holds bits or one sign, without blanks: |0>, |011>, |+>. The turnstile is |-."),
    ("⟩〉⟨〈", "A ket is written |0> or |0⟩. There are no bras."),
    ("_", "A name starts with a letter. To discard a qubit, name it and weaken it: x [y]."),
    ("\"“”'‘’`", "Only an import takes a string, and a prime can only follow a name."),
    ("#%", "A comment starts with --."),
    ("≠", "Write /= for unequal."),
    ("≤≥", "Write <= or >=."),
    ("∗·⋅⨂", "Write * for a product or a tensor."),
    ("—‐‑‒", "Write - for minus, and -- to start a comment."),
    ("⁰¹²³⁴⁵⁶⁷⁸⁹", "Write a power with ^, as in Q2^3."),
    ("°˚∘◦", "The quantum conditional is if° or ifo."),
    ("†", "The inverse of F is Adjoint{F}."),
    (".$", "Apply one definition after another with brackets: F (G x)."),
    ("&∧", "Write a && b for truth values, and band a b for bits."),
    ("\u2228", "Write a || b for truth values, and bor a b for bits."),
    ("⊕", "Write a /= b for truth values, and xor a b for bits."),
    ("\u2211", "Write sum [t | k <- ks]."),
    ("\x1b", "This starts a terminal's colour code. Copy the program again, without colours."),
    ("\ufffd", "A character was lost when this text was converted. If it was if°, write ifo."),
)


def fault_error(kind: str, span: Span) -> QmlError | None:
    """The error that a token of this kind stands for, if any."""
    match kind:
        case "STRAY":
            return _stray(span)
        case "OPEN_COMMENT":
            return _open_comment(span)
        case "HUGE_NUMBER":
            return _huge_number(span)
    return None


def _stray(span: Span) -> QmlError:
    character = span.text
    if character.isascii() and character.isprintable():
        shown = f"`{character}`"
    else:
        shown = f"U+{ord(character):04X} {unicodedata.name(character, '').lower()}".rstrip()
    hint = next((hint for characters, hint in _HINTS if character in characters), None)
    return QmlError(
        "syntax",
        f"unexpected character {shown}",
        Label(span, "this has no meaning here"),
        hint=hint or "Remove it, or put it in a comment.",
    )


def _open_comment(span: Span) -> QmlError:
    following = span.source.text[span.end : span.end + 80].partition("\n")[0]
    hint = "End it with -}. Comments nest, so each {- inside needs a -} of its own."
    if "}" in following and "{" not in following:
        hint = "End it with -}. For a static argument, put the { directly after the name: F{-1}."
    return QmlError(
        "syntax", "this comment is never closed", Label(span, "it opens here"), hint=hint
    )


def _huge_number(span: Span) -> QmlError:
    shown = Label(Span(span.source, span.start, min(span.end, span.start + 20)))
    if span.text.isdigit():
        return QmlError(
            "limit",
            f"this number has {len(span.text):,} digits, "
            f"and the limit for a whole number is {limits.WHOLE_NUMBER_BITS:,} bits",
            shown,
            hint="Use a smaller number.",
        )
    return QmlError(
        "limit",
        "this number is too large for double precision",
        shown,
        hint="A number with a point or an exponent can reach about 1.8e308.",
    )
