"""Numbers as text: exactly where they have a short form, and otherwise as decimals."""

from cmath import phase as angle_of
from math import isfinite
from typing import NamedTuple

from qmlrepl import tolerances
from qmlrepl.exact_numbers import pi_fraction_near, root_near

DEFAULT_DIGITS = 4


_LARGEST_NUMERATOR = 99
_LARGEST_ODD_DENOMINATOR = 128
_LARGEST_DENOMINATOR = 1 << 20


class Exact(NamedTuple):
    """The number `numerator / denominator * e^(iπ * phase[0] / phase[1])`.

    `root_above` puts the numerator under a square root, and `root_below` the denominator. The
    phase is in lowest terms, above -1 and at most 1: (0, 1) for a positive number, (1, 1) for a
    negative one, and (1, 2) or (-1, 2) for an imaginary one.
    """

    numerator: int
    denominator: int
    root_above: bool
    root_below: bool
    phase: tuple[int, int]


def exact_form(z: complex) -> Exact | None:
    """The short form that `z` equals to twelve digits, if any.

    Zero has none, and neither has a number such as 0.6, which is exact as a decimal.
    """
    size = abs(z)
    if not 1 / _LARGEST_DENOMINATOR <= size <= _LARGEST_NUMERATOR:
        return None
    phase = multiple_of_pi(angle_of(z))
    root = root_near(size, tolerances.WHOLE_CIRCUIT * size)
    if phase is None or root is None:
        return None
    form = Exact(*root, (1, 1) if phase == (-1, 1) else phase)
    return form if _is_short(form) else None


def multiple_of_pi(radians: float) -> tuple[int, int] | None:
    """An angle as a short fraction of π, in lowest terms."""
    if not abs(radians) <= _LARGEST_NUMERATOR:
        return None
    fraction = pi_fraction_near(radians, tolerances.WHOLE_CIRCUIT)
    if fraction is None:
        return None
    above, below = fraction
    if below > _LARGEST_ODD_DENOMINATOR and (below & (below - 1) or abs(above) > 999):
        return None
    return fraction


def format_amplitude(z: complex, *, digits: int = DEFAULT_DIGITS, ascii: bool = False) -> str:
    """A complex number: `1/√2`, `−i/2`, `e^(iπ/4)`, `0.6` or `0.2955+0.9553i`."""
    if abs(z) < tolerances.FEW_GATES:
        return "0"
    negative, text = signed_amplitude(z, digits=digits, ascii=ascii)
    if text.startswith("("):
        return _complex_decimal(complex(z), digits, ascii)
    return _minus(ascii) + text if negative else text


def signed_amplitude(z: complex, *, digits: int, ascii: bool) -> tuple[bool, str]:
    """Whether a number has a minus sign in front, and the rest, fit to stand as a factor."""
    z = complex(z)
    if form := exact_form(z):
        return form.phase in ((1, 1), (-1, 2)), _exact_text(form, ascii)
    # Twelve digits of the one part leave no trace of the other.
    negligible = max(abs(z) * tolerances.WHOLE_CIRCUIT, min(tolerances.FEW_GATES, abs(z) / 2))
    if abs(z.imag) <= negligible:
        return z.real < 0, format_decimal(abs(z.real), digits=digits)
    if abs(z.real) <= negligible:
        return z.imag < 0, format_decimal(abs(z.imag), digits=digits) + "i"
    return z.real < 0, f"({_complex_decimal(-z if z.real < 0 else z, digits, ascii)})"


def format_angle(radians: float, *, digits: int = DEFAULT_DIGITS, ascii: bool = False) -> str:
    """An angle: `π/4`, `−2π/3` or `0.3`."""
    if abs(radians) < tolerances.FEW_GATES:
        return "0"
    sign = _minus(ascii) if radians < 0 else ""
    fraction = multiple_of_pi(abs(radians))
    if fraction is None or fraction[0] == 0:
        return sign + format_decimal(abs(radians), digits=digits)
    return sign + _times_pi(*fraction, [], ascii)


def format_decimal(value: float, *, digits: int = DEFAULT_DIGITS) -> str:
    """A real number to `digits` significant digits. Zeros at the end show that it was rounded."""
    short = f"{value:.{digits}g}"
    if not isfinite(value) or abs(float(short) - value) <= abs(value) * tolerances.WHOLE_CIRCUIT:
        return short
    rounded = f"{value:#.{digits}g}".replace(".e", "e")
    return rounded + "0" if rounded.endswith(".") and digits == 1 else rounded.rstrip(".")


def format_percent(probability: float, *, digits: int = DEFAULT_DIGITS) -> str:
    """A probability in percent. Only a certainty is 100%."""
    value = 100 * probability
    while float(f"{value:.{digits}g}") == 100 and abs(probability - 1) > tolerances.WHOLE_CIRCUIT:
        digits += 1
    return format_decimal(value, digits=max(digits, 3 if value >= 99.5 else 2)) + "%"


def _is_short(form: Exact) -> bool:
    below = form.denominator
    odd = below // (below & -below)
    if form.numerator > _LARGEST_NUMERATOR or below > _LARGEST_DENOMINATOR:
        return False
    if odd > _LARGEST_ODD_DENOMINATOR or (odd > 1 and below > 999):
        return False
    is_decimal = odd in (5, 25, 125) and not (form.root_above or form.root_below)
    return not (is_decimal and form.phase[1] <= 2)


def _exact_text(form: Exact, ascii: bool) -> str:
    """An exact form without its minus sign."""
    root = "sqrt({})" if ascii else "√{}"
    above, below = str(form.numerator), str(form.denominator)
    if form.root_above and form.root_below:
        above, below = ("sqrt({}/{})" if ascii else "√({}/{})").format(above, below), "1"
    elif form.root_above:
        above = root.format(above)
    elif form.root_below:
        below = root.format(below)
    if unit := _phase_text(*form.phase, ascii):
        if above == "1":
            above = unit
        elif form.root_above:
            above = f"{unit}{'*' if ascii else ''}{above}"
        else:
            above = f"{above}{'*' if ascii else ''}{unit}"
    return above if below == "1" else f"{above}/{below}"


def _phase_text(above: int, below: int, ascii: bool) -> str:
    if below <= 2:
        return "i" if below == 2 else ""
    sign = _minus(ascii) if above < 0 else ""
    return f"e^({sign}{_times_pi(abs(above), below, ['i'], ascii)})"


def _times_pi(above: int, below: int, factors: list[str], ascii: bool) -> str:
    factors = [*([str(above)] if above != 1 else []), *factors, "pi" if ascii else "π"]
    product = ("*" if ascii else "").join(factors)
    return product if below == 1 else f"{product}/{below}"


def _complex_decimal(z: complex, digits: int, ascii: bool) -> str:
    real, imaginary = (format_decimal(abs(part), digits=digits) for part in (z.real, z.imag))
    minus = _minus(ascii)
    return f"{minus if z.real < 0 else ''}{real}{minus if z.imag < 0 else '+'}{imaginary}i"


def _minus(ascii: bool) -> str:
    return "-" if ascii else "−"
