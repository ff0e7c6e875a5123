"""Amplitudes as QML: exact where they have a short form, and unmoved by rounding noise."""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

from qmlrepl.exact_numbers import Root, pi_fraction_near, root_near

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
    turn = pi_fraction_near(cmath.phase(amplitude), tolerance / abs(amplitude))
    if turn is None or not _is_short(turn[1], _TURN):
        return None
    value = cmath.rect(magnitude[1], math.pi * (turn[0] / turn[1]))
    exponent = f"{'-' if turn[0] < 0 else ''}i*{_angle(*turn)}"
    spelling = Spelling(False, _times(magnitude[0], f"exp ({exponent})"), value)
    return spelling if abs(value - amplitude) <= tolerance else None


def _magnitude(number: float, tolerance: float) -> tuple[str, float] | None:
    """The root of a small fraction, or the sine or cosine of a small fraction of π."""
    if number <= tolerance:
        return "0", 0.0
    root = root_near(number, tolerance)
    if root and _is_short(root.square[1], _DENOMINATOR):
        return _root_text(root), math.sqrt(root.square[0] / root.square[1])
    # Of the two, the one whose angle is below π/4 is used.
    name, angle = ("sin", math.asin) if number * number < 0.5 else ("cos", math.acos)
    turn = pi_fraction_near(angle(number), _TURN * tolerance) if number < 1 else None
    if turn and turn[1] <= _TURN:
        value = (math.sin if name == "sin" else math.cos)(math.pi * (turn[0] / turn[1]))
        if abs(value - number) <= tolerance:
            return f"{name} ({_angle(*turn)})", value
    return None


def _is_short(denominator: int, most: int) -> bool:
    return denominator <= most or _BINARY % denominator == 0


def _root_text(root: Root) -> str:
    if root.root_above and root.root_below:
        return f"sqrt ({root.numerator}/{root.denominator})"
    above = f"{'sqrt ' * root.root_above}{root.numerator}"
    below = f"{'sqrt ' * root.root_below}{root.denominator}"
    return above if below == "1" else f"{above}/{below}"


def _angle(above: int, below: int) -> str:
    """Without its sign."""
    return f"pi/{below}" if abs(above) == 1 else f"{abs(above)}*pi/{below}"
