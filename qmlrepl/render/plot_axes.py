"""A plot's data and its axes, which the terminal and the pictures share."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil, floor, isfinite, log10, pi
from typing import NamedTuple

from qmlrepl import tolerances
from qmlrepl.render.number_text import format_angle, multiple_of_pi

_ROUND_STEPS = (1, 2, 5, 10)
_PLAIN_POWERS = range(-4, 6)
_LAST_POWER = 307


class Plot(NamedTuple):
    """Curves over the same rising points. NaN is a gap."""

    title: str
    variable: str
    points: list[float]
    curves: dict[str, list[float]]
    log_x: bool = False
    log_y: bool = False
    discrete: bool = False
    """Whether the points are all there is, and not samples of an interval."""


class Axis(NamedTuple):
    """On a log axis, `low`, `high` and the ticks' places are powers of ten."""

    low: float
    high: float
    ticks: list[tuple[float, str]]
    log: bool

    def share(self, place: float) -> float:
        """How far along the axis a place is, from 0 to 1."""
        return (place / 2 - self.low / 2) / (self.high / 2 - self.low / 2)  # Halves can't overflow.

    def share_of(self, value: float) -> float:
        return self.share(log10(value) if self.log else value)


def can_show(value: float, log: bool) -> bool:
    return isfinite(value) and (value > 0 or not log)


def x_axis(plot: Plot, most_steps: int) -> Axis:
    """It runs from the first point to the last, and counts in π if they do."""
    low, high = plot.points[0], plot.points[-1]
    if plot.log_x:
        low, high = _apart(log10(low), log10(high), log=True)
        return Axis(low, high, _log_ticks(low, high, most_steps), True)
    low, high = _apart(low, high, log=False)
    if all(end == 0 or (multiple_of_pi(end) or (0,))[0] for end in (low, high)):
        step = pi * 2.0 ** ceil(log10((high - low) / pi / most_steps) / log10(2) - tolerances.TIE)
        ticks = [(place, format_angle(place)) for place in _multiples(step, low, high)]
        return Axis(low, high, ticks, False)
    step = _round_step(low, high, most_steps)
    if all(float(point).is_integer() for point in plot.points):
        step = max(step, 1)
    return Axis(low, high, _decimal_ticks(step, low, high), False)


def y_axis(plot: Plot, most_steps: int) -> Axis:
    """It begins and ends at a tick, and its ticks are evenly spaced."""
    values = [y for curve in plot.curves.values() for y in curve if can_show(y, plot.log_y)]
    scale = log10 if plot.log_y else float
    low, high = _apart(scale(min(values)), scale(max(values)), plot.log_y)
    step = _round_step(low, high, most_steps)
    if plot.log_y or (all(float(value).is_integer() for value in values) and high - low > 1):
        step = max(step, 1)
    low, high = step * floor(low / step + tolerances.TIE), step * ceil(high / step - tolerances.TIE)
    if plot.log_y:
        return Axis(low, high, [(at, _power(at)) for at in _multiples(step, low, high)], True)
    return Axis(low, high, _decimal_ticks(step, low, high), False)


def strokes(
    plot: Plot, curve: Sequence[float], across: Axis, up: Axis
) -> Iterator[list[tuple[float, float]]]:
    """The unbroken parts of a curve, as shares of the two axes."""
    pairs = zip(plot.points, curve, strict=True)
    for is_shown, run in groupby(pairs, lambda pair: can_show(pair[1], up.log)):
        if is_shown:
            yield [(across.share_of(x), up.share_of(y)) for x, y in run]


def _apart(low: float, high: float, log: bool) -> tuple[float, float]:
    """A range with some width. One whose ends differ only by rounding is a constant."""
    if high - low > tolerances.TIE * max(
        abs(low), abs(high), log, 10.0**-_LAST_POWER / tolerances.TIE
    ):
        return low, high
    margin = 0.5 if log else abs(low) / 2 if abs(low) > 10.0**-_LAST_POWER else 1
    return low - margin, high + margin


def _round_step(low: float, high: float, most_steps: int) -> float:
    least = (high / most_steps - low / most_steps) * (1 - tolerances.NEAR_TIE)
    unit = 10.0 ** floor(log10(least))
    return next(step * unit for step in _ROUND_STEPS if step * unit >= least)


def _multiples(step: float, low: float, high: float) -> list[float]:
    first, last = ceil(low / step - tolerances.NEAR_TIE), floor(high / step + tolerances.NEAR_TIE)
    return [step * number for number in range(first, last + 1)]


def _decimal_ticks(step: float, low: float, high: float) -> list[tuple[float, str]]:
    """Each label has the digits that tell it from its neighbours."""
    last, first = (floor(log10(each) + tolerances.TIE) for each in (step, max(-low, high)))
    form = f".{max(-last, 0)}f" if first in _PLAIN_POWERS else f".{max(first - last, 0)}e"
    return [(at, _tidy(format(at, form)) if at else "0") for at in _multiples(step, low, high)]


def _log_ticks(low: float, high: float, most_steps: int) -> list[tuple[float, str]]:
    powers = _multiples(max(_round_step(low, high, most_steps), 1), low, high)
    if len(powers) > 2 or high - low > 3:
        return [(power, _power(power)) for power in powers]
    # With so few powers of ten, round numbers between them are marked too.
    values = [m * 10.0**p for p in range(floor(low), ceil(high) + 1) for m in _ROUND_STEPS[:-1]]
    inside = [
        each for each in values if low - tolerances.TIE <= log10(each) <= high + tolerances.TIE
    ]
    return [(log10(each), _tidy(f"{each:.6g}")) for each in inside if len(inside) > 1] or [
        (end, _tidy(f"{10**end:.6g}")) for end in (low, high)
    ]


def _power(power: float) -> str:
    return f"{10.0**power:g}" if -3 <= power <= 3 else f"1e{round(power)}"


def _tidy(number: str) -> str:
    mantissa, _, exponent = number.partition("e")
    return mantissa.replace("-", "−") + (f"e{int(exponent)}" if exponent else "")
