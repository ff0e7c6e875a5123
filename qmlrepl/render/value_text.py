"""Values and computed quantities as text that can be typed in again."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from textwrap import wrap

from qmlrepl import tolerances
from qmlrepl.render.number_text import format_decimal
from qmlrepl.render.style import Style

_LONGEST_FRACTION = 10**12
_DOUBLE_DIGITS = 17


def draw_value(value: object, style: Style) -> list[str]:
    """A value on as many lines as it needs. Past `style.entries` numbers, it is cut off."""
    text, numbers = "", 0
    for piece, is_number in _pieces(value, style.digits):
        numbers += is_number
        if numbers > style.entries:
            total = f"{len(value):,} items" if isinstance(value, list) else "it"
            advice = style.paint("faint", f"To see all {total}, raise :set entries.")
            return [*_wrapped(text + "…", style), advice]
        text += piece
    return _wrapped(text, style)


def format_real(number: float, digits: int) -> str:
    """A decimal with enough digits that it is not taken for the whole number beside it."""
    if number.is_integer() and abs(number) < 1 / tolerances.ONE_OPERATION:
        return str(int(number))
    while (
        digits < _DOUBLE_DIGITS
        and abs(shown := float(f"{number:.{digits}g}")) == 1
        and abs(number - shown) > tolerances.WHOLE_CIRCUIT
    ):
        digits += 1
    return format_decimal(number, digits=digits)


def _pieces(value: object, digits: int) -> Iterator[tuple[str, bool]]:
    """The text, piece by piece. It takes no recursion, since lists may nest as deep as programs."""
    pending = [(enumerate([value]), "")]
    while pending:
        items, closing = pending[-1]
        for index, item in items:
            if index:
                yield ", ", False
            if isinstance(item, list | tuple):
                brackets = "[]" if isinstance(item, list) else "()"
                yield brackets[0], not item
                pending.append((enumerate(item), brackets[1]))
                break
            yield _scalar(item, digits), True
        else:
            yield closing, False
            pending.pop()


def _scalar(value: object, digits: int) -> str:
    match value:
        case bool():
            return "true" if value else "false"
        case int():
            return str(Decimal(value))  # str refuses a whole number of over 4,300 digits.
        case Fraction() if max(abs(value.numerator), value.denominator) < _LONGEST_FRACTION:
            return str(value)
        case Fraction():
            return f"{Decimal(value.numerator) / Decimal(value.denominator):.{digits}g}"
        case float():
            return format_real(value, digits)
        case complex():
            return _complex(value, digits)
    raise TypeError(f"{type(value).__name__} is no value")


def _complex(z: complex, digits: int) -> str:
    noise = abs(z) * tolerances.FEW_OPERATIONS
    if abs(z.imag) <= noise:
        return format_real(z.real, digits)
    size = format_real(abs(z.imag), digits)
    imaginary = "i" if size == "1" else f"{size} * i"
    if abs(z.real) <= noise:
        return f"-{imaginary}" if z.imag < 0 else imaginary
    return f"{format_real(z.real, digits)} {'-' if z.imag < 0 else '+'} {imaginary}"


def _wrapped(text: str, style: Style) -> list[str]:
    return wrap(
        style.text(text),
        style.width,
        subsequent_indent=" ",
        break_long_words=False,
        break_on_hyphens=False,
    )
