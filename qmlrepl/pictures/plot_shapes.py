"""A plot as shapes."""

from itertools import cycle
from math import ceil

from qmlrepl.pictures.shapes import (
    FAINT,
    Circle,
    Line,
    Picture,
    Polyline,
    Runs,
    Shape,
    Text,
    plain,
    width_of,
)
from qmlrepl.render.plot_axes import Plot, strokes, x_axis, y_axis
from qmlrepl.render.safe_text import printable, shorten

_WIDTH, _HEIGHT = 520, 300
_TOP, _BOTTOM, _EDGE = 44, 58, 16
_TICK, _GAP, _SMALL = 5, 9, 12
_LEGEND_LINE, _LEGEND_ROW = 22, 20
_LONGEST_TITLE, _LONGEST_NAME = 72, 30
_MOST_MARKED_POINTS = 50
_GRID = "#dde1e6"
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
"""Okabe and Ito's, which stay apart for colour-blind readers."""


def plot_picture(plot: Plot) -> Picture:
    across, up = x_axis(plot, 8), y_axis(plot, 7)
    left = _EDGE + _GAP + max(width_of(_number(text), _SMALL) for _, text in up.ticks)
    right, bottom = left + _WIDTH, _TOP + _HEIGHT
    grid: list[Shape] = []
    shapes: list[Shape] = [Line(left, _TOP, left, bottom), Line(left, bottom, right, bottom)]
    for at, text in up.ticks:
        y = bottom - _HEIGHT * up.share(at)
        grid.append(Polyline(((left, y), (right, y)), _GRID, 1))
        shapes += [
            Line(left - _TICK, y, left, y),
            Text(left - _GAP, y, _number(text), "end", _SMALL),
        ]
    for at, text in across.ticks:
        x = left + _WIDTH * across.share(at)
        grid.append(Polyline(((x, _TOP), (x, bottom)), _GRID, 1))
        label = Text(x, bottom + 2 * _GAP, _number(text), "middle", _SMALL)
        shapes += [Line(x, bottom, x, bottom + _TICK), label]
    for row, ((name, curve), colour) in enumerate(zip(plot.curves.items(), cycle(_COLOURS))):
        for stroke in strokes(plot, curve, across, up):
            points = tuple((left + _WIDTH * x, bottom - _HEIGHT * y) for x, y in stroke)
            shapes.append(Polyline(points, colour, 2))
            if len(points) == 1 or (plot.discrete and len(curve) <= _MOST_MARKED_POINTS):
                shapes += [Circle(x, y, 3, colour) for x, y in points]
        if len(plot.curves) > 1:
            x, y = right + _EDGE, _TOP + _GAP + row * _LEGEND_ROW
            words = Text(x + _LEGEND_LINE + _TICK, y, _words(name, _LONGEST_NAME), size=_SMALL)
            shapes += [Polyline(((x, y), (x + _LEGEND_LINE, y)), colour, 2), words]
    variable = _words(plot.variable, _LONGEST_NAME)
    shapes.append(
        Text(left + _WIDTH / 2, bottom + _BOTTOM - _EDGE, variable, "middle", colour=FAINT)
    )
    shapes.append(Text(_EDGE, _TOP / 2 - 2, _words(plot.title, _LONGEST_TITLE)))
    width = max(right, *(each.right for each in shapes if isinstance(each, Text))) + _EDGE
    title = printable(shorten(plot.title, _LONGEST_TITLE))
    return Picture(title, ceil(width), bottom + _BOTTOM, [*grid, *shapes])


def _words(text: str, most: int) -> Runs:
    return plain(printable(shorten(text, most)))


def _number(label: str) -> Runs:
    """`2e-5` as 2×10⁻⁵."""
    mantissa, _, exponent = label.partition("e")
    if not exponent:
        return plain(label)
    return ("10" if mantissa == "1" else f"{mantissa}×10", 0), (exponent.replace("-", "−"), 1)
