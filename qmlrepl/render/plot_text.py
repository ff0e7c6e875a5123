"""A plot as text: in Braille dots, or in ASCII with one mark for each curve."""

from collections.abc import Iterator
from itertools import cycle, groupby, pairwise

from qmlrepl import tolerances
from qmlrepl.render.plot_axes import Axis, Plot, can_show, strokes, x_axis, y_axis
from qmlrepl.render.safe_text import pad, shorten
from qmlrepl.render.style import Role, Style
from qmlrepl.render.value_text import format_real
from qmlrepl.text_width import text_width

_WIDEST = 80
_ROWS = 16
_Y_STEPS = 5
_COLUMNS_PER_TICK = 8
_BRAILLE = 0x2800
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
"""The bit of each dot in a Braille cell, by row and column."""
_MARKS = "*o+x#@"
_ROLES: tuple[Role, ...] = ("bar", "warning", "type", "error", "ket", "strong")

_Cells = dict[tuple[int, int], tuple[int, int]]
"""For a row and a column, the last curve that passes there and the dots of all."""


def draw_plot(plot: Plot, style: Style) -> list[str]:
    up = y_axis(plot, _Y_STEPS)
    steps = len(up.ticks) - 1
    rows = steps * (_ROWS // steps) + 1  # So that each tick is in the middle of a row.
    labels = {round((1 - up.share(at)) * (rows - 1)): style.text(text) for at, text in up.ticks}
    margin = max(map(len, labels.values()))
    variable = style.text(shorten(plot.variable, _COLUMNS_PER_TICK))
    columns = max(min(style.width, _WIDEST) - margin - text_width(variable) - 4, _COLUMNS_PER_TICK)
    across = x_axis(plot, max(columns // _COLUMNS_PER_TICK, 2))
    # Without colours, only marks can tell curves apart.
    marked = style.ascii or (len(plot.curves) > 1 and style.colours == "none")
    cells = _trace(plot, across, up, rows, columns, marked)
    side, tick, corner, rule, notch = "|++-+" if style.ascii else "│┤└─┬"
    lines = [style.paint("name", shorten(plot.title, style.width))]
    for row in range(rows):
        label = pad(labels.get(row, ""), margin, right=True)
        curve = _row(cells, row, columns, marked, style)
        lines.append(f"{label} {tick if row in labels else side}{curve}".rstrip())
    ticks = {round(across.share(at) * (columns - 1)): style.text(text) for at, text in across.ticks}
    axis = "".join(notch if column in ticks else rule for column in range(columns))
    lines += [f"{' ' * margin} {corner}{axis} {variable}", _under_ticks(ticks, margin + 2, style)]
    return [*lines, *_legend(plot, marked, style)]


def describe_extremes(plot: Plot, style: Style) -> list[str]:
    """Where a single curve is least and greatest, among its points."""
    curve, *others = plot.curves.values()
    pairs = [pair for pair in zip(curve, plot.points, strict=True) if can_show(pair[0], plot.log_y)]
    least, greatest = min(pairs)[0], max(pairs)[0]
    noise = tolerances.WHOLE_CIRCUIT * max(abs(least), abs(greatest))
    if others:
        return []
    if greatest - least <= noise:
        return [style.paint("faint", f"{format_real(least, style.digits)} at every point")]
    parts = []
    for word, value in (("least", least), ("greatest", greatest)):
        where = next(x for y, x in pairs if abs(y - value) <= tolerances.WHOLE_CIRCUIT * abs(value))
        numbers = [format_real(each, style.digits) for each in (value, where)]
        parts.append(f"{word} {numbers[0]} at {plot.variable} = {numbers[1]}")
    return [style.paint("faint", ", ".join(parts))]


def _trace(plot: Plot, across: Axis, up: Axis, rows: int, columns: int, marked: bool) -> _Cells:
    cells: _Cells = {}
    for number, curve in enumerate(plot.curves.values()):
        for stroke in strokes(plot, curve, across, up):
            path = [((1 - y) * (rows - 1), x * (columns - 1)) for x, y in stroke]
            for y, x in path if plot.discrete and marked else _along(path):
                (row, down), (column, right) = _cell_and_dot(y, 4), _cell_and_dot(x, 2)
                _, dots = cells.get((row, column), (0, 0))
                cells[row, column] = number, dots | _DOTS[down][right]
    return cells


def _cell_and_dot(place: float, dots: int) -> tuple[int, int]:
    """A tick lies between two dots, and rounding must not choose between them."""
    return divmod(int(dots * (place + 0.5) + tolerances.NEAR_TIE), dots)


def _along(path: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """Places on the straight lines between points, no more than a dot apart."""
    yield path[0]
    for (y0, x0), (y1, x1) in pairwise(path):
        steps = int(max(4 * abs(y1 - y0), 2 * abs(x1 - x0))) + 1
        for step in range(1, steps + 1):
            yield y0 + (y1 - y0) * step / steps, x0 + (x1 - x0) * step / steps


def _row(cells: _Cells, row: int, columns: int, marked: bool, style: Style) -> str:
    text = ""
    line = [cells.get((row, column), (None, 0)) for column in range(columns)]
    for number, run in groupby(line, lambda cell: cell[0]):
        signs = "".join(chr(_BRAILLE + dots) for _, dots in run)
        if number is None:
            text += " " * len(signs)
        else:
            signs = _MARKS[number % len(_MARKS)] * len(signs) if marked else signs
            text += style.paint(_ROLES[number % len(_ROLES)], signs)
    return text


def _under_ticks(ticks: dict[int, str], margin: int, style: Style) -> str:
    """Each label is centred under its tick, or left out where it would touch the one before."""
    line = ""
    for column, label in ticks.items():
        start = min(margin + column - len(label) // 2, style.width - len(label))
        if start > len(line) or not line:
            line = line.ljust(start) + label
    return line


def _legend(plot: Plot, marked: bool, style: Style) -> list[str]:
    lines, used = [""], 0
    for name, mark, role in zip(plot.curves, cycle(_MARKS), cycle(_ROLES)):
        label = style.text(shorten(name, style.width - 4))
        if used and used + text_width(label) + 2 > style.width:
            lines, used = [*lines, ""], 0
        lines[-1] += f"{style.paint(role, mark if marked else '━')} {label}   "
        used += text_width(label) + 5
    return [line.rstrip() for line in lines] if len(plot.curves) > 1 else []
