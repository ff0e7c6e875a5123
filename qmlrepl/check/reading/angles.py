"""Angles in exact turns, so that a phase is right however large the numbers that it reads."""

import cmath
import math
from fractions import Fraction

from qmlrepl import tolerances
from qmlrepl.core.intervals import ranges_of
from qmlrepl.core.numbers import Number
from qmlrepl.core.values import Angle, Apply, Constant, Value

ONE = Constant(1)
TURN = Fraction(math.tau)

_Monomials = dict[tuple[Value, bool], Fraction]
"""Coefficients, by their value and by whether they are imaginary."""

_MOST_PRODUCTS = 64
_LARGEST_DENOMINATOR = 10**7


def real_and_imaginary(value: Value) -> tuple[Angle, Angle]:
    """A value in radians as a + ib, if the values that are left in `a` and `b` are real."""
    ranges = ranges_of([value])
    done: dict[Value, _Monomials] = {}

    def expand(node: Value) -> _Monomials:
        if node not in done:
            done[node] = expanded(node)
        return done[node]

    def expanded(node: Value) -> _Monomials:
        match node:
            case Constant(number):
                return _constant(number)
            case _ if ranges[node]:
                pass
            case Apply("+" | "-" as sign, (left, right)):
                total = dict(expand(left))
                for key, share in expand(right).items():
                    total[key] = total.get(key, 0) + (share if sign == "+" else -share)
                return total
            case Apply("negate", (operand,)):
                return _product(_constant(-1), expand(operand))
            case Apply("*", (left, right)) if (
                len(expand(left)) * len(expand(right)) <= _MOST_PRODUCTS
            ):
                return _product(expand(left), expand(right))
            case Apply("*", (Constant(number), operand) | (operand, Constant(number))):
                return _product(_constant(number), expand(operand))
            case Apply("/", (operand, Constant(number))) if number:
                inverse = 1 / number if isinstance(number, complex) else 1 / Fraction(number)
                return _product(_constant(inverse), expand(operand))
        return {(node, False): Fraction(1)}

    parts: tuple[list[tuple[Fraction, Value]], ...] = [], []
    for (node, imaginary), share in expand(value).items():
        if share:
            parts[imaginary].append((_simplest(share / TURN), node))
    return tuple(parts[0]), tuple(parts[1])


def turns_of(phase: complex) -> Fraction:
    return _simplest(Fraction(cmath.phase(phase)) / TURN)


def times(angle: Angle, factor: Value) -> Angle:
    return tuple([(share, _times(value, factor)) for share, value in angle])


def _constant(number: Number) -> _Monomials:
    parts = (False, number.real), (True, number.imag)
    return {(ONE, imaginary): Fraction(part) for imaginary, part in parts if part}


def _times(left: Value, right: Value) -> Value:
    return right if left is ONE else left if right is ONE else Apply("*", (left, right))


def _product(left: _Monomials, right: _Monomials) -> _Monomials:
    total: _Monomials = {}
    for (first, first_imaginary), one in left.items():
        for (second, second_imaginary), other in right.items():
            key = _times(first, second), first_imaginary != second_imaginary
            sign = -1 if first_imaginary and second_imaginary else 1
            total[key] = total.get(key, 0) + sign * one * other
    return total


def _simplest(turns: Fraction) -> Fraction:
    """`2*pi/3` is a third of a turn, although its float is not."""
    if not turns:
        return turns
    halvings = max(turns.denominator.bit_length() - turns.numerator.bit_length(), 0)
    near = (turns * 2**halvings).limit_denominator(_LARGEST_DENOMINATOR) / 2**halvings
    return near if abs(near / turns - 1) <= 2 * tolerances.ONE_OPERATION else turns
