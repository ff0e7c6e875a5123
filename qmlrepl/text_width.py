"""How many columns a text takes in a fixed-width font, for layout and for drawing."""

from functools import cache
from unicodedata import category

NARROW_RANGES = (
    ("\u00ae", "\u02ff"),  # Latin letters, and signs such as × and °
    ("\u0391", "\u03c9"),  # Greek
    ("\u2010", "\u2027"),  # dashes, quotes and dots
    ("\u2070", "\u209c"),  # superscripts and subscripts
    ("\u2190", "\u22ff"),  # arrows and operators
    ("\u2500", "\u25fc"),  # lines, blocks and shapes
    ("\u27e6", "\u28ff"),  # brackets and braille
)
"""They hold our own signs, since wcwidth takes longer to import than most commands take to run."""


def text_width(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_width, text))


@cache
def _width(sign: str) -> int:
    if sign.isascii() or any(first <= sign <= last for first, last in NARROW_RANGES):
        return 1
    if category(sign) == "Mc":  # wcwidth counts such a vowel sign only together with its letter.
        return 1
    from wcwidth import wcwidth

    return max(wcwidth(sign), 0)
