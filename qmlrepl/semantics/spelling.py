"""Amplitudes as QML: exact where they have a short form, and unmoved by rounding noise."""

import cmath
import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

NAMES_USED = frozenset({"i", "pi", "sqrt", "exp", "cos", "sin"})
"""The built-in names that an amplitude may mention."""

# Products of short decimals often end in a 5, and would be rounded either way by their noise.
# So the boundary between two decimals is moved to where no such number lies.
_HALF = 0.5 + 0.001 * math.pi
_DENOMINATOR = 256
_TURN = 64
_BINARY = 1 << 16


class Spelling(NamedTuple):
    """A number as its sign, and text for the rest that can be the left side of `*`."""

    negative: bool
    text: str
    value: complex


@lru_cache(maxsize=4096)
def spell(amplitude: complex, places: int, named: bool) -> Spelling:
    """A number within a few units of the last decimal place; only if `named` may it use names."""
    tolerance = 2 * 10.0**-places
    if named and (polar := _polar(amplitude, tolerance)):
        return polar
    real, imaginary = _real(amplitude.real, places, named), _real(amplitude.imag, places, named)
    if not imaginary.value:
        return real
    value = real.value + 1j * imaginary.value
    turned = _times(imaginary.text, "i" if named else "(0 :+ 1)")
    if not real.value:
        return Spelling(imaginary.negative, turned, value)
    sign = "+" if real.negative == imaginary.negative else "-"
    return Spelling(real.negative, f"({real.text} {sign} {turned})", value)


def _times(first: str, second: str) -> str:
    return second if first == "1" else f"{first} * {second}"


def _real(number: float, places: int, named: bool) -> Spelling:
    exact = _magnitude(abs(number), 2 * 10.0**-places) if named else None
    if exact is None:
        whole, fraction = divmod(int(abs(number) * 10**places + _HALF), 10**places)
        text = f"{whole}.{fraction:0{places}}".rstrip("0").rstrip(".")
        exact = text, float(text)
    return Spelling(number < 0, exact[0], math.copysign(exact[1], number))


def _polar(amplitude: complex, tolerance: float) -> Spelling | None:
    """An exact magnitude times a root of unity that lies on neither axis."""
    if min(abs(amplitude.real), abs(amplitude.imag)) <= tolerance:
        return None
    magnitude = _magnitude(abs(amplitude), tolerance)
    if magnitude is None:
        return None
    for turn in _fractions(cmath.phase(amplitude) / math.pi, _TURN):
        value = cmath.rect(magnitude[1], math.pi * turn)
        if abs(value - amplitude) <= tolerance:
            exponent = f"{'-' if turn < 0 else ''}i*{_angle(abs(turn))}"
            return Spelling(False, _times(magnitude[0], f"exp ({exponent})"), value)
    return None


def _magnitude(number: float, tolerance: float) -> tuple[str, float] | None:
    """The root of a small fraction, or the sine or cosine of a small fraction of π."""
    if number <= tolerance:
        return "0", 0.0
    for square in _fractions(number * number, _DENOMINATOR):
        if abs((root := math.sqrt(square)) - number) <= tolerance:
            return _root(square), root
    # Of the two, the one whose angle is below π/4 is used.
    name, angle = ("sin", math.asin) if number * number < 0.5 else ("cos", math.acos)
    if number < 1:
        turn = Fraction(angle(number) / math.pi).limit_denominator(_TURN)
        value = math.sin(math.pi * turn) if name == "sin" else math.cos(math.pi * turn)
        if abs(value - number) <= tolerance:
            return f"{name} ({_angle(turn)})", value
    return None


def _fractions(number: float, denominator: int) -> tuple[Fraction, Fraction]:
    """The nearest fraction with a small denominator, and the nearest binary one."""
    small = Fraction(number).limit_denominator(denominator)
    return small, Fraction(round(number * _BINARY), _BINARY)


def _root(square: Fraction) -> str:
    above, below = square.numerator, square.denominator
    top, bottom = math.isqrt(above), math.isqrt(below)
    if top * top != above and bottom * bottom != below:
        return f"sqrt ({above}/{below})"
    first = str(top) if top * top == above else f"sqrt {above}"
    if below == 1:
        return first
    return f"{first}/{bottom}" if bottom * bottom == below else f"{first}/sqrt {below}"


def _angle(turn: Fraction) -> str:
    multiple = "pi" if turn.numerator == 1 else f"{turn.numerator}*pi"
    return f"{multiple}/{turn.denominator}"
