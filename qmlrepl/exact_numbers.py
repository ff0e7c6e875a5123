"""Recognises a double as the root of a fraction, or as a fraction of π.

Which of these forms are short enough to print is for the caller to say.
"""

from decimal import Decimal
from math import frexp, gcd, isqrt, pi
from typing import NamedTuple

from qmlrepl import tolerances

_LARGEST_DENOMINATOR = 1 << 16
_LARGEST_NUMERATOR = 999


class Root(NamedTuple):
    """A fraction in lowest terms, either side of which may stand under a square root."""

    numerator: int
    denominator: int
    root_above: bool
    root_below: bool

    @property
    def square(self) -> tuple[int, int]:
        return self.numerator ** (2 - self.root_above), self.denominator ** (2 - self.root_below)


def root_near(size: float, tolerance: float) -> Root | None:
    """The root of a fraction that is within the tolerance of a positive number."""
    # Powers of two are taken out first, so that 2^-30 is found as easily as 1/2.
    mantissa, exponent = frexp(size * size)
    fraction = _fraction_near(mantissa, 2 * tolerance / size * mantissa)
    if fraction is None or not fraction[0]:
        return None
    above, below = fraction[0] << max(exponent, 0), fraction[1] << max(-exponent, 0)
    common = gcd(above, below)
    (above, root_above), (below, root_below) = _root(above // common), _root(below // common)
    return Root(above, below, root_above, root_below)


def pi_fraction_near(radians: float, tolerance: float) -> tuple[int, int] | None:
    """The fraction of π, in lowest terms, that is within the tolerance of an angle."""
    fraction = _fraction_near(abs(radians) / pi, tolerance / pi)
    return fraction and (-fraction[0] if radians < 0 else fraction[0], fraction[1])


def angle_text(angle: float) -> str:
    """An angle at full precision, for a program to read: `3*pi/8`, `0.3` or `0.0000001`.

    There is no exponent, which PyZX refuses.
    """
    is_in_reach = 1 / _LARGEST_DENOMINATOR < abs(angle) < _LARGEST_NUMERATOR
    fraction = is_in_reach and pi_fraction_near(angle, tolerances.FEW_OPERATIONS * abs(angle))
    if not fraction or abs(fraction[0]) > _LARGEST_NUMERATOR:
        return format(Decimal(repr(float(angle))), "f")
    above, below = fraction
    factor = {1: "", -1: "-"}.get(above, f"{above}*")
    return f"{factor}pi" + (f"/{below}" if below > 1 else "")


def _fraction_near(value: float, tolerance: float) -> tuple[int, int] | None:
    """The first convergent of a continued fraction that is within the tolerance."""
    above, below, above_before, below_before = 1, 0, 0, 1
    rest = value
    while True:
        whole = int(rest)
        above, above_before = whole * above + above_before, above
        below, below_before = whole * below + below_before, below
        if below > _LARGEST_DENOMINATOR:
            return None
        if abs(value - above / below) <= tolerance:
            return above, below
        if rest == whole:
            return None
        rest = 1 / (rest - whole)


def _root(square: int) -> tuple[int, bool]:
    root = isqrt(square)
    return (root, False) if root * root == square else (square, True)
