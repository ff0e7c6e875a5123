"""A circuit's layout as shapes, for SVG, PNG and PDF alike. y grows downwards."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from math import cos, pi, sin
from textwrap import wrap as wrap_words
from typing import assert_never

from qmlrepl.circuit.gates import Matrix
from qmlrepl.pictures.shapes import (
    BLOCK_FILL,
    FAINT,
    GATE_FILL,
    INK,
    PAPER,
    Box,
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
from qmlrepl.render.circuit_labels import Drawable, GateLabel, WireEnd, name_text, title, type_text
from qmlrepl.render.circuit_layout import Column, Layout, lay_out, wrap_evenly
from qmlrepl.render.circuit_marks import Frame, Mark
from qmlrepl.render.number_text import format_amplitude

_MARGIN = 14
_PITCH = 40
_BOX = 28
_GAP = 12
_LEAD = 8
_LINE = 20
_SMALL = 12
_BAND_ROOM = 960
_LONGEST_NOTE = 120
_DOUBLE = (-1.5, 1.5)

_QUBIT: Runs = (("Q", 0), ("2", -1))
_ZERO = plain("|0⟩")


def picture(
    circuit: Drawable, *, most_wires: int, most_cells: int, spelt: Callable[[str], str] = str
) -> Picture:
    """The type, the circuit in bands, and the legend. The user's words go through `spelt`."""
    circuit = replace(circuit, name=spelt(circuit.name))
    layout = lay_out(circuit, most_wires=most_wires, most_cells=most_cells)
    layout = layout._replace(formulas={spelt(text): name for text, name in layout.formulas.items()})
    for column in layout.columns:
        column.frames[:] = [frame._replace(text=spelt(frame.text)) for frame in column.frames]
    sheet = _Sheet(layout)
    sheet.write(Text(_MARGIN, sheet.y + _LINE / 2, _heading_runs(circuit)))
    sheet.y += _LINE + _GAP / 2
    widths = [_column_width(column) for column in layout.columns]
    for band in wrap_evenly(widths, max(_BAND_ROOM, _PITCH * len(layout.starts))):
        sheet.band(band, widths)
    sheet.legend()
    return Picture(
        title(circuit), round(sheet.right + _MARGIN), round(sheet.y + _LEAD), sheet.shapes
    )


class _Sheet:
    """Shapes, added from the top down."""

    def __init__(self, layout: Layout) -> None:
        self.shapes: list[Shape] = []
        self.y: float = _MARGIN
        self.right: float = 0
        self._layout = layout
        has_heap = any(start.role == "heap" for start in layout.starts)
        self._left = _MARGIN + (66 if has_heap else 28)

    def write(self, text: Text) -> None:
        self.shapes.append(text)
        self.right = max(self.right, text.right)

    def band(self, band: range, widths: list[float]) -> None:
        layout, top = self._layout, self.y + _PITCH / 2
        end = self._left + 2 * _LEAD + max(sum(widths[index] for index in band), _BOX)
        edges = accumulate((widths[index] for index in band), initial=self._left + _LEAD)
        middles = [(left + right) / 2 for left, right in pairwise(edges)]
        for row, (start, finish) in enumerate(zip(layout.starts, layout.ends, strict=True)):
            y, is_qubit = top + row * _PITCH, not layout.is_bit(row)
            if is_qubit:
                self.shapes.append(Line(self._left, y, end, y))
            else:
                self._bit(row, band, [self._left, *middles, end], y)
            if is_qubit or row in layout.bits_before(band.start):
                self._start(start if band.start == 0 else None, y)
            if is_qubit or row in layout.bits_before(band.stop):
                self._end(finish if band.stop == len(widths) else None, end, y)
        for index, x in zip(band, middles, strict=True):
            self._column(layout.columns[index], x, top)
        self.y += len(layout.starts) * _PITCH + (_GAP / 2 if band.stop == len(widths) else _LINE)

    def legend(self) -> None:
        x: float = _MARGIN
        room = max(self.right, _BAND_ROOM / 2)
        for label, matrix in self._layout.legend.items():
            shapes, right = _equation(label, matrix, x, self.y + _LINE)
            if right > room and x > _MARGIN:
                self.y += 2 * _LINE + _GAP
                shapes, right = _equation(label, matrix, _MARGIN, self.y + _LINE)
            self.shapes += shapes
            self.right, x = max(self.right, right), right + 2 * _GAP
        if self._layout.legend:
            self.y += 2 * _LINE + _LEAD
        for note in self._layout.notes():
            for line in wrap_words(note, _LONGEST_NOTE):
                self.write(Text(_MARGIN, self.y + _LINE / 2, plain(line), "start", _SMALL, FAINT))
                self.y += _LINE

    def _start(self, start: WireEnd | None, y: float) -> None:
        runs = plain("⋯") if start is None else _QUBIT if start.role == "input" else _ZERO
        self.write(Text(self._left - 6, y, runs, "end"))
        if start and start.role == "heap":
            self.write(Text(self._left - 34, y, plain("heap"), "end", _SMALL, FAINT))

    def _end(self, end: WireEnd | None, x: float, y: float) -> None:
        if end is None or end.role == "bit":
            self.write(Text(x + 6, y, plain("⋯")))
            return
        if end.role == "garbage":
            # The earth sign, as is usual for a discarded qubit.
            self.shapes += [
                Line(x + 4 * k, y - 8 + 3 * k, x + 4 * k, y + 8 - 3 * k) for k in range(3)
            ]
        else:
            self.write(Text(x + 6, y, _QUBIT if end.role == "output" else _ZERO))
        words = [] if end.role == "output" else [end.role]
        if remark := " ".join([*words, f"#{end.place}"] if end.place else words):
            offset = 16 if end.role == "garbage" else 32
            self.write(Text(x + offset, y, plain(remark), size=_SMALL, colour=FAINT))

    def _bit(self, row: int, band: range, stops: list[float], y: float) -> None:
        """The double lines of a row. Stop k is before the band's column k, and one is the end."""
        is_there = [row in self._layout.bits_before(k) for k in range(band.start, band.stop + 1)]
        for there, run in groupby(range(len(is_there)), is_there.__getitem__):
            if there:
                first, *others = run
                left, right = stops[first], stops[first + len(others) + 1]
                self.shapes += [Line(left, y + dy, right, y + dy) for dy in _DOUBLE]

    def _column(self, column: Column, x: float, top: float) -> None:
        lowest = len(self._layout.starts) - 0.5
        for links, offsets in ((column.links, (0,)), (column.bit_links, _DOUBLE)):
            for upper, lower in links:
                y1, y2 = top + upper * _PITCH, top + min(lower, lowest) * _PITCH
                self.shapes += [Line(x + dx, y1, x + dx, y2) for dx in offsets]
        for frame in column.frames:
            self.shapes += _frame(frame, column, x, top)
        for wire, mark in column.marks.items():
            self.shapes += _mark(mark, x, top + wire * _PITCH)


def _mark(mark: Mark, x: float, y: float) -> list[Shape]:
    width = _mark_width(mark)
    box = Box(x - width / 2, y - _BOX / 2, width, _BOX, GATE_FILL)
    match mark.kind:
        case "box" | "reset":
            return [box, Text(x, y, _label_runs(mark.label) if mark.label else _ZERO, "middle")]
        case "not":
            return [Circle(x, y, 9, None), Line(x, y - 9, x, y + 9)]
        case "swap":
            return [Line(x - 6, y - 6, x + 6, y + 6), Line(x - 6, y + 6, x + 6, y - 6)]
        case "on" | "off":
            return [Circle(x, y, 4, INK if mark.kind == "on" else PAPER)]
        case "read":
            return [Polyline(((x - 6, y), (x, y - 6), (x + 6, y), (x, y + 6)), fill=PAPER)]
        case "meter":
            dial = [(x - 10 * cos(pi * k / 12), y + 6 - 10 * sin(pi * k / 12)) for k in range(13)]
            return [box, Polyline(tuple(dial)), Polyline(((x, y + 6), (x + 8, y - 9)))]
        case "outcome":
            return [Box(x - 1.5, y - 1.5, 3, 3, INK)]
        case "block":
            return []
    assert_never(mark.kind)


def _frame(frame: Frame, column: Column, x: float, top: float) -> list[Shape]:
    width, height = _frame_width(column), (frame.bottom - frame.top) * _PITCH
    left, first = x - width / 2, top + frame.top * _PITCH
    shapes: list[Shape] = [Box(left, first - _BOX / 2, width, height + _BOX, BLOCK_FILL)]
    if frame.text:
        shapes.append(Text(x, first + height / 2, plain(frame.text), "middle"))
    for row in range(frame.top, frame.bottom + 1):
        if place := column.marks[row].place:
            shapes.append(Text(left + 3, top + row * _PITCH, plain(str(place)), "start", 10, FAINT))
    return shapes


def _mark_width(mark: Mark) -> float:
    if mark.label:
        return max(_BOX, round(width_of(_label_runs(mark.label))) + _GAP)
    return {"meter": _BOX, "reset": _BOX + 4}.get(mark.kind, 20)


def _frame_width(column: Column) -> float:
    """The width of every block's box in a column."""
    text = max((width_of(plain(frame.text)) for frame in column.frames), default=0)
    places = 3 * _GAP if any(mark.place for mark in column.marks.values()) else 0
    return max(_BOX, round(text) + _GAP + places) if column.frames else 0


def _column_width(column: Column) -> float:
    return max(_frame_width(column), *map(_mark_width, column.marks.values())) + _GAP


def _heading_runs(circuit: Drawable) -> Runs:
    runs = [(f"{name_text(circuit)} : ", 0)]
    for exponent, size, rest in re.findall(r"\^(\d+)|(\d)|([^\d^]+)", type_text(circuit)):
        runs.append((exponent, 1) if exponent else (size, -1) if size else (rest, 0))
    return tuple(runs)


def _label_runs(label: GateLabel) -> Runs:
    runs = (
        (label.sign + label.letter, 0),
        (label.subscript, -1),
        ("†" if label.dagger else "", 1),
        (label.argument(), 0),
    )
    return tuple(run for run in runs if run[0])


def _amplitude_runs(amplitude: complex) -> Runs:
    before, _, rest = format_amplitude(amplitude).partition("^(")
    exponent, _, after = rest.partition(")")
    return tuple(run for run in ((before, 0), (exponent, 1), (after, 0)) if run[0])


def _equation(label: GateLabel, matrix: Matrix, x: float, y: float) -> tuple[list[Shape], float]:
    """`U₁ = [matrix]`, and where it ends."""
    name = Text(x, y, (*_label_runs(label), (" =", 0)), size=_SMALL)
    shapes: list[Shape] = [name, *_bracket(name.right + 6, y, 4)]
    x = name.right + 6
    for column in (matrix[0::2], matrix[1::2]):
        entries = [_amplitude_runs(entry) for entry in column]
        width = max(width_of(entry, _SMALL) for entry in entries) + _GAP
        for entry, row in zip(entries, (y - _LINE / 2, y + _LINE / 2), strict=True):
            shapes.append(Text(x + width / 2, row, entry, "middle", _SMALL))
        x += width
    return [*shapes, *_bracket(x, y, -4)], x


def _bracket(x: float, y: float, serif: float) -> list[Line]:
    top, bottom = y - _LINE, y + _LINE
    return [
        Line(x, top, x, bottom),
        Line(x, top, x + serif, top),
        Line(x, bottom, x + serif, bottom),
    ]
