"""`:plot`. It is imported when it is first used."""

import re
from collections.abc import Callable, Sequence
from math import isfinite, nan

import numpy as np

from qmlrepl import limits, resources, tolerances
from qmlrepl.api.program import Program
from qmlrepl.api.result_text import Drawn
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.export.plot_files import export_plot, plot_format_of
from qmlrepl.render.plot_axes import Plot, can_show
from qmlrepl.render.plot_text import describe_extremes, draw_plot
from qmlrepl.render.value_text import format_real
from qmlrepl.shell.command_context import Context
from qmlrepl.shell.commands.arguments import Word, misuse, part, place, split_options
from qmlrepl.shell.commands.export_save import refuse_loaded, write_and_say
from qmlrepl.shell.commands.table import COMMANDS, is_command, parse_command
from qmlrepl.source import Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.input_kinds import split_at_commas
from qmlrepl.syntax.parser import parse_subject

_POINTS = 100
_LARGEST = 1e300
"""It leaves an axis room to be rounded outwards."""
_USAGE = "Write it as in :plot g = 0 .. pi, :expect Z, Ry{g} qfalse"

_Quantity = Callable[[Program], dict[str, float]]


def plot(context: Context, argument: Span) -> None:
    options, rest = split_options(argument, ":plot", COMMANDS[":plot"].flags)
    format = _format(context, file) if (file := options.get("--to")) else ""
    curves = _work_out(context, rest, options)
    style = context.console.style
    if file:
        write_and_say(context, file, export_plot(curves, format), format)
    else:
        context.present(
            Drawn(draw_plot(curves, style), svg=lambda: str(export_plot(curves, "svg")))
        )
    context.console.print(describe_extremes(curves, style))


def _format(context: Context, file: Word) -> str:
    """A file that cannot be written is refused before the work is done."""
    refuse_loaded(context, file)
    try:
        return plot_format_of(file.path)
    except QmlError as error:
        raise place(error, file.span) from None


def _work_out(context: Context, argument: Span, options: dict[str, Word]) -> Plot:
    log_x, log_y = ("--log" in options or name in options for name in ("--logx", "--logy"))
    variable, domain, asked = _parts(argument)
    quantity = _quantity(context, asked)
    sweep = _Sweep(context.program, variable, quantity)
    ends = [_real(context.program.value(end), end) for end in _ends(domain)]
    points = ends or _listed(context.program, domain)
    _require_room(points, domain, log_x)
    if ends:
        points = _between(min(ends), max(ends), _point_count(options), log_x)
        if all(type(end) is int for end in ends) and not sweep.takes(min(ends) + 0.5):
            ends, points = [], _whole_numbers(int(min(ends)), int(max(ends)), len(points))
    curves = sweep.over(points, asked)
    shown = Plot(asked.text, variable, list(map(float, points)), curves, log_x, log_y, not ends)
    _report_gaps(context, shown, sweep.fault, asked)
    return shown


class _Sweep:
    """A quantity for one value of its variable after another."""

    def __init__(self, program: Program, variable: str, quantity: _Quantity) -> None:
        self._program, self._variable, self._quantity = program, variable, quantity
        self.fault: QmlError | None = None
        """Why the quantity has no value, at the first point where it has none."""

    def takes(self, point: float) -> bool:
        """False for a fraction where the variable is a size or an index."""
        try:
            self._at(point)
        except QmlError as error:
            return error.kind != "type"
        return True

    def over(self, points: Sequence[float], asked: Span) -> dict[str, list[float]]:
        rows: list[dict[str, float]] = []
        for done, point in enumerate(points):
            try:
                with resources.one_stage("plotting", done / len(points)):
                    rows.append(self._at(point))
            except QmlError as error:
                error.notes = (*error.notes, f"{self._variable} is {format_real(float(point), 6)}")
                if error.kind != "amplitude":
                    raise
                self.fault = self.fault or error
                rows.append({})
        names = list(dict.fromkeys(name for row in rows for name in row))
        if not names and self.fault:
            raise self.fault
        curves = {name: [float(row.get(name, nan)) for row in rows] for name in names}
        return {asked.text: curves[names[0]]} if len(names) == 1 else curves

    def _at(self, point: float) -> dict[str, float]:
        return self._quantity(self._program.with_values({self._variable: point}))


def _parts(argument: Span) -> tuple[str, Span, Span]:
    """The variable, its range or list, and what is asked."""
    first, *others = split_at_commas(argument)
    equals = re.search(r"(?<![<>/=])=(?!=)", first.text)
    if not equals or not others or not others[0].text:
        raise misuse(
            ":plot needs a variable with its range, a comma and a number", argument, _USAGE
        )
    name, domain = part(first, 0, equals.start()), part(first, equals.end())
    if not name.text or not domain.text or not isinstance(node := parse_subject(name), tree.Name):
        raise misuse("a name must stand before the =, and a range after it", first, _USAGE)
    return node.name, domain, Span(argument.source, others[0].start, argument.end)


def _ends(domain: Span) -> list[Span]:
    """The two sides of a `..` that stands outside brackets, if there is one."""
    depth = 0
    for sign in re.finditer(r"[(\[{]|[)\]}]|\.\.", domain.text):
        depth += (sign[0] in "([{") - (sign[0] in ")]}")
        if sign[0] == ".." and not depth:
            ends = [part(domain, 0, sign.start()), part(domain, sign.end())]
            if not all(end.text for end in ends):
                raise misuse("a range needs both its ends", domain, _USAGE)
            return ends
    return []


def _listed(program: Program, domain: Span) -> list[float]:
    values = program.value(domain)
    if not isinstance(values, list):
        raise QmlError("type", "this is neither a range nor a list", Label(domain), hint=_USAGE)
    _require_few(len(values), domain)
    return sorted({_real(each, domain) for each in values})


def _require_room(points: Sequence[float], domain: Span, log: bool) -> None:
    if len(set(points)) < 2:
        raise QmlError("type", "a plot needs two different points at least", Label(domain))
    if log and min(points) <= 0:
        hint = "Begin above zero, or give only --logy."
        raise QmlError("type", "a log axis has no place for 0 or less", Label(domain), hint=hint)


def _require_few(points: int, span: Span) -> None:
    if points > limits.PLOT_POINTS:
        message = f"a plot can have at most {count(limits.PLOT_POINTS, 'point')}"
        raise QmlError("limit", message, Label(span))


def _point_count(options: dict[str, Word]) -> int:
    if not (given := options.get("--points")):
        return _POINTS
    if not re.fullmatch(r"[0-9]{1,18}", given.text) or int(given.text) < 2:
        raise misuse("--points needs a whole number, at least 2", given.span)
    _require_few(int(given.text), given.span)
    return int(given.text)


def _between(low: float, high: float, points: int, log: bool) -> list[float]:
    spaced = (np.geomspace if log else np.linspace)(float(low), float(high), points)
    return [low, *spaced[1:-1].tolist(), high]


def _whole_numbers(low: int, high: int, most: int) -> list[float]:
    return sorted({low + (high - low) * step // (most - 1) for step in range(most)})


def _quantity(context: Context, asked: Span) -> _Quantity:
    if not is_command(asked.text):
        parts = split_at_commas(asked)
        if len(parts) == 1 and isinstance(node := parse_subject(asked), tree.Tuple) and node.items:
            parts = [item.span for item in node.items]
        _require_curves(len(parts), asked)
        return lambda program: _values(program, parts)
    command, argument = parse_command(asked)
    if (numbers := command.numbers) is None:
        able = ", ".join(each.name for each in COMMANDS.values() if each.numbers)
        message, name = (
            f"{command.name} gives no number",
            part(asked, 0, argument.start - asked.start),
        )
        raise QmlError("type", message, Label(name), hint=f"These do: {able}.")
    return lambda program: numbers(program, context.settings, argument)


def _values(program: Program, parts: list[Span]) -> dict[str, float]:
    numbers: dict[str, float] = {}
    for span in parts:
        if not program.is_value(span):
            program.type_of(span)  # A fault in the term itself comes first.
            hint = f"Ask for a number, as in :prob 1, {span.text}"
            raise QmlError("type", "a quantum term has no curve", Label(span), hint=hint)
        value = program.value(span)
        if isinstance(value, list | tuple) and value:
            _require_curves(len(numbers) + len(value), span)
            numbers |= {f"({span.text})!{at}": _real(each, span) for at, each in enumerate(value)}
        else:
            numbers[span.text] = _real(value, span)
    return numbers


def _require_curves(curves: int, span: Span) -> None:
    if curves > limits.PLOT_CURVES:
        message = f"a plot can have at most {count(limits.PLOT_CURVES, 'curve')}"
        raise QmlError("limit", message, Label(span))


def _real(value: object, span: Span) -> float:
    """A whole number stays one, so that it can be a size."""
    if isinstance(value, complex):
        if abs(value.imag) > tolerances.EQUALITY * abs(value):
            hint = "Plot its abs, arg, real or imag."
            raise QmlError("amplitude", "this number is not real", Label(span), hint=hint)
        value = value.real
    if not isinstance(value, int | float):
        raise QmlError("type", "a plot needs a number here", Label(span))
    if not abs(value) < _LARGEST:
        raise QmlError("amplitude", "this number is too large to plot", Label(span))
    return value


def _report_gaps(context: Context, plot: Plot, fault: QmlError | None, asked: Span) -> None:
    values = [value for curve in plot.curves.values() for value in curve]
    if not any(can_show(value, plot.log_y) for value in values):
        hint = "Leave out --logy, or plot its abs."
        raise QmlError(
            "type", "this is nowhere above 0, so a log axis is empty", Label(asked), hint=hint
        )
    if fault:
        gaps = sum(not isfinite(value) for value in next(iter(plot.curves.values())))
        context.console.note(
            f"{count(gaps, 'point')} left out; where {fault.notes[-1]}, {fault.message}."
        )
    if hidden := sum(isfinite(value) and not can_show(value, plot.log_y) for value in values):
        context.console.note(f"{count(hidden, 'value')} of 0 or less left off the log axis.")
