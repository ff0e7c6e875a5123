"""Numbers and their operations: exact while they are rational, floating point after that."""

import cmath
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Literal

from qmlrepl import limits, tolerances

Number = int | Fraction | float | complex

# fmt: off
Operator = Literal[
    "+", "-", "*", "/", "^", ":+", "div", "mod", "min", "max", "gcd", "invmod", "powmod",
    "==", "/=", "<", "<=", ">", ">=", "&&", "||", "not", "xor", "band", "bor", "popcount",
    "negate", "abs", "floor", "ceil", "round", "sqrt", "exp", "log", "log2",
    "cos", "sin", "tan", "acos", "asin", "atan", "arg", "conj", "real", "imag",
]
# fmt: on

CONSTANTS: dict[str, Number] = {"i": 1j, "pi": math.pi, "π": math.pi, "hF": math.sqrt(0.5)}

_EXACT, INEXACT = (int, Fraction), (float, complex)
_LAST_EXACT_FLOAT = 2**53
_MOST_QUARTERS = 1024


def _square_root(value: Number) -> Number:
    if isinstance(value, int) and value >= 0 and math.isqrt(value) ** 2 == value:
        return math.isqrt(value)
    return cmath.sqrt(value)


def _quarter_turn(angle: Number) -> complex | None:
    """e^(i·angle) exactly, if the angle is a multiple of π/2 but for its own rounding."""
    nearest = round(complex(angle).real / (math.pi / 2))
    right = nearest * math.pi / 2
    if abs(nearest) <= _MOST_QUARTERS and abs(angle - right) <= (math.ulp(right) if nearest else 0):
        return (1, 1j, -1, -1j)[nearest % 4]
    return None


def _exp(value: Number) -> Number:
    return _quarter_turn(-1j * value) or cmath.exp(value)


def _cos(angle: Number) -> Number:
    return turn.real if (turn := _quarter_turn(angle)) else cmath.cos(angle)


def _sin(angle: Number) -> Number:
    return turn.imag if (turn := _quarter_turn(angle)) else cmath.sin(angle)


def _divide(left: Number, right: Number) -> Number:
    if isinstance(right, INEXACT):
        return left / right
    if isinstance(left, INEXACT):
        # 2*pi / 2^k is a float even where 2^k is not.
        small = -_LAST_EXACT_FLOAT < right < _LAST_EXACT_FLOAT
        return left / right if small else left * float(1 / Fraction(right))
    return Fraction(left, right)


def _power(base: Number, exponent: Number) -> Any:
    if not (isinstance(base, _EXACT) and isinstance(exponent, int)):
        return (base if isinstance(base, complex) else float(base)) ** exponent
    if (_bits(base) - 1) * abs(exponent) <= limits.WHOLE_NUMBER_BITS:
        return base**exponent if exponent >= 0 else Fraction(base) ** exponent
    if isinstance(base, int) and exponent > 0:
        raise TooLargeError
    return float(base) ** exponent


def _whole(value: Number) -> int:
    if not isinstance(value, int):
        raise NotWholeError(value)
    return value


def _real(value: Number) -> int | Fraction | float:
    if isinstance(value, complex):
        raise TypeError
    return value


def _power_modulo(base: Number, exponent: Number, modulus: Number) -> int:
    base, exponent, modulus = _whole(base), _whole(exponent), _whole(modulus)
    if not modulus:
        raise ZeroDivisionError
    if exponent < 0 and math.gcd(base, modulus) != 1:
        raise NoInverseError(base, modulus)
    return pow(base, exponent, modulus)


def _logarithm(value: Number) -> Number:
    if not value:
        raise SingularError
    return math.log(value) if isinstance(value, int) and value > 0 else cmath.log(value)


def _binary_logarithm(value: Number) -> Number:
    if not isinstance(value, complex) and value > 0:
        return math.log2(value)  # Exact for a power of two.
    return _logarithm(value) / math.log(2)


OPERATIONS: dict[Operator, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    ":+": lambda real, imaginary: real + 1j * imaginary,
    "negate": operator.neg,
    "==": operator.eq,
    "/=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "&&": lambda left, right: bool(left and right),
    "||": lambda left, right: bool(left or right),
    "not": operator.not_,
    "div": operator.floordiv,
    "mod": operator.mod,
    "gcd": lambda left, right: math.gcd(_whole(left), _whole(right)),
    "powmod": _power_modulo,
    "invmod": lambda value, modulus: _power_modulo(value, -1, modulus),
    "xor": lambda left, right: _whole(left) ^ _whole(right),
    "band": lambda left, right: _whole(left) & _whole(right),
    "bor": lambda left, right: _whole(left) | _whole(right),
    "popcount": lambda value: _whole(value).bit_count(),
    "min": lambda left, right: min(_real(left), _real(right)),
    "max": lambda left, right: max(_real(left), _real(right)),
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "round": round,
    "sqrt": _square_root,
    "exp": _exp,
    "log": _logarithm,
    "log2": _binary_logarithm,
    "cos": _cos,
    "sin": _sin,
    "tan": lambda angle: _divide(simplest(_sin(angle)), simplest(_cos(angle))),
    "acos": cmath.acos,
    "asin": cmath.asin,
    "atan": cmath.atan,
    "arg": cmath.phase,
    "conj": lambda value: value.conjugate(),
    "real": lambda value: value.real,
    "imag": lambda value: value.imag,
}
"""What each operator means. It raises one of `FAILURES` where it is undefined."""

TRUTH_OPERATORS = frozenset(("==", "/=", "<", "<=", ">", ">=", "&&", "||", "not"))


class TooLargeError(ArithmeticError):
    """A whole number is past the limit."""


class NotWholeError(ArithmeticError):
    """Its argument is the number that should have been whole."""


class NoInverseError(ArithmeticError):
    """Its arguments are a number and a modulus with a common factor."""


class SingularError(ArithmeticError):
    """The logarithm of 0."""


FAILURES = (ArithmeticError, ValueError, TypeError, LookupError)


def simplest(value: Number) -> Number:
    """One kind for each value, so that `4/2`, `sqrt 4` and `2.0` all name the instance of 2."""
    if isinstance(value, int):
        if value.bit_length() > limits.WHOLE_NUMBER_BITS:
            raise TooLargeError
        return +value  # A truth value counts as 1 or 0.
    if isinstance(value, INEXACT):
        if not cmath.isfinite(value):
            raise OverflowError
        if value.imag:
            return value
        real = value.real
        return int(real) if real.is_integer() and abs(real) < _LAST_EXACT_FLOAT else real
    if value.denominator == 1:
        return simplest(value.numerator)
    return value if _bits(value) <= limits.WHOLE_NUMBER_BITS else simplest(float(value))


def _bits(value: int | Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def show_number(value: Number) -> str:
    """A number for a message: short, and exact only if it is small and rational."""
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, _EXACT):
        if _bits(value) <= 80:
            return str(value)
        size = value.numerator.bit_length() - value.denominator.bit_length()
        return f"about {'-' if value < 0 else ''}2^{size}"
    noise = tolerances.EQUALITY * max(abs(value.real), abs(value.imag))
    if abs(value.imag) <= noise:
        return f"{value.real:.6g}"
    imaginary = "i" if f"{abs(value.imag):.6g}" == "1" else f"{abs(value.imag):.6g}*i"
    if abs(value.real) <= noise:
        return f"-{imaginary}" if value.imag < 0 else imaginary
    return f"{value.real:.6g} {'-' if value.imag < 0 else '+'} {imaginary}"
