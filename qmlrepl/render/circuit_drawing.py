"""A circuit drawn in the terminal."""

from textwrap import wrap as wrap_words
from typing import NamedTuple

from qmlrepl.circuit.dynamic import DynamicCircuit
from qmlrepl.circuit.gates import Matrix
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.errors import count
from qmlrepl.render.circuit_labels import Drawable, Role, WireEnd
from qmlrepl.render.circuit_layout import (
    LONGEST_LABEL,
    Column,
    Layout,
    lay_out,
    lay_out_steps,
    wrap,
)
from qmlrepl.render.circuit_marks import Frame, Kind, Mark
from qmlrepl.render.number_text import DEFAULT_DIGITS, format_amplitude
from qmlrepl.render.safe_text import to_ascii
from qmlrepl.text_width import text_width

_MOST_WIRES = 48
_MOST_CELLS = 3_000
_MOST_MATRICES = 12
_STEPS_LAID_OUT = 200
_ROUND_A_LABEL = 32
"""The columns that the ends of the wires and the sides of a box may take."""

_ENDS: dict[Role, str] = {
    "input": "Q2",
    "heap": "|0⟩",
    "output": "Q2",
    "garbage": "garbage",
    "scratch": "|0⟩ scratch",
    "bit": "",
}


class _Signs(NamedTuple):
    wire: str
    bit: str
    link: str
    """By itself, and across a qubit."""
    bit_link: str
    """By itself, across a qubit, and across a bit."""
    frame: tuple[str, str, str]
    """The left, the middle with a link, and the right: of the top, of a wire, and of the bottom."""
    onward: str
    cursor: str
    marks: dict[Kind, str]


_UNICODE = _Signs(
    "─", "═", "│┼", "║╫╬", ("┌┴┐", "┤ ├", "└┬┘"), "»", "▲",
    {"on": "●", "off": "○", "not": "⊕", "swap": "×", "read": "◇", "block": "", "meter": "[M]",
     "outcome": "╚", "reset": "[|0⟩]"},
)  # fmt: skip
_ASCII = _Signs(
    "-", "=", "||", ":::", ("+++", "| |", "+++"), ">", "^",
    {"on": "*", "off": "o", "not": "(+)", "swap": "x", "read": "#", "block": "", "meter": "[M]",
     "outcome": "+", "reset": "[|0>]"},
)  # fmt: skip


def draw_circuit(
    circuit: Drawable,
    *,
    width: int,
    ascii: bool,
    cursor: int | None = None,
    digits: int = DEFAULT_DIGITS,
) -> list[str]:
    """A circuit in bands of at most `width` columns, and its legend; a huge one is cut off.

    With a cursor, the index of a gate in a unitary circuit, only the band that holds this gate is
    drawn. A cursor before the first gate marks the inputs.
    """
    if cursor is not None and not isinstance(circuit, DynamicCircuit):
        return _draw_step(circuit, cursor, width, ascii, digits)
    layout = lay_out(
        circuit, most_wires=_MOST_WIRES, most_cells=_MOST_CELLS, longest_label=_longest_label(width)
    )
    drawing = _Drawing(layout, width, ascii, digits)
    blocks = [
        drawing.band(band, band.start == 0, band.stop == len(layout.columns))
        for band in drawing.bands()
    ]
    return _joined([*blocks, drawing.legend(layout.notes(digits))])


def _draw_step(
    circuit: BlockCircuit, cursor: int, width: int, ascii: bool, digits: int
) -> list[str]:
    total = len(circuit.gates)
    index = max(min(cursor, total - 1), 0)
    offset = index - index % _STEPS_LAID_OUT
    gates = circuit.gates[offset : offset + _STEPS_LAID_OUT]
    sizes = {"most_wires": _MOST_WIRES, "longest_label": _longest_label(width)}
    layout = lay_out_steps(circuit, gates, **sizes)
    drawing = _Drawing(layout, width, ascii, digits)
    band = next(band for band in drawing.bands() if index - offset in band or not gates)
    before, after = offset + band.start, total - offset - band.stop
    lines = drawing.band(band, not before, not after)
    if lines:
        lines.append(drawing.cursor(band, min(cursor - offset, band.stop)))
    shown = lay_out_steps(circuit, gates[band.start : band.stop], **sizes)
    formulas = {formula: layout.formulas[formula] for formula in shown.formulas}
    notes = shown._replace(formulas=formulas).notes(digits)
    if before or after:
        notes.append(f"gates {before + 1:,} to {total - after:,} of {total:,}")
    return _joined([lines, drawing.legend(notes, band)])


def _longest_label(width: int) -> int:
    return max(min(LONGEST_LABEL, width - _ROUND_A_LABEL), 8)


class _Drawing:
    """Row r is drawn on line 2r + 1. The even lines hold links and the edges of boxes."""

    def __init__(self, layout: Layout, width: int, ascii: bool, digits: int) -> None:
        self._layout = layout
        self._width = width
        self._ascii = ascii
        self._digits = digits
        self._signs = _ASCII if ascii else _UNICODE
        self._starts = [self._end_text(start) for start in layout.starts]
        self._ends = [self._end_text(end) for end in layout.ends]
        self._margin = max(map(len, self._starts), default=0)
        self._texts = [self._column_texts(column) for column in layout.columns]
        self._widths = [
            max(map(text_width, texts.values()), default=1) + 2 for texts in self._texts
        ]

    def bands(self) -> list[range]:
        frame = self._margin + max(map(len, self._ends), default=0) + len(" ── ")
        return wrap(self._widths, self._width - frame)

    def band(self, band: range, first: bool, last: bool) -> list[str]:
        onward, lines = self._signs.onward, []
        for line in range(2 * len(self._starts) + 1):
            cells = "".join(self._cell(index, line) for index in band)
            if line % 2 == 0:
                lines.append(f"{' ' * (self._margin + 2)}{cells}".rstrip())
                continue
            row = line // 2
            before, after = self._wire(band.start, row), self._wire(band.stop, row)
            left = self._starts[row] if first or before == " " else onward
            right = self._ends[row] if last else onward if after != " " else ""
            text = f"{left:>{self._margin}} {before}{cells or before * 3}{after} {right}"
            lines.append(text.rstrip())
        while lines and not lines[-1]:
            lines.pop()
        return lines[1:] if lines and not lines[0] else lines

    def cursor(self, band: range, index: int) -> str:
        if index < band.start:
            return self._signs.cursor.rjust(self._margin + 2)
        left = self._margin + 2 + sum(self._widths[band.start : index])
        width = self._widths[index] if index in band else 1
        return " " * left + _centred(self._signs.cursor, width, " ", " ").rstrip()

    def legend(self, notes: list[str], band: range | None = None) -> list[str]:
        """The matrices of the unnamed gates in a band, or in all, and then the notes."""
        columns = self._layout.columns[band.start : band.stop] if band else self._layout.columns
        drawn = {mark.label for column in columns for mark in column.marks.values()}
        entries = [entry for entry in self._layout.legend.items() if entry[0] in drawn]
        lines = []
        for label, matrix in entries[:_MOST_MATRICES]:
            lines += self._matrix_lines(label.text(ascii=self._ascii), matrix)
        if rest := entries[_MOST_MATRICES:]:
            notes = [f"… and {count(len(rest), 'more gate')}; runC gives every matrix", *notes]
        for note in notes:
            lines += wrap_words(self._spelt(note), max(self._width, 20))
        return lines

    def _matrix_lines(self, name: str, matrix: Matrix) -> list[str]:
        a, b, c, d = (format_amplitude(z, digits=self._digits, ascii=self._ascii) for z in matrix)
        left, right = max(len(a), len(c)), max(len(b), len(d))
        top, bottom = ("[]", "[]") if self._ascii else ("⎡⎤", "⎣⎦")
        return [
            f"{name} = {top[0]} {a:>{left}}  {b:>{right}} {top[1]}",
            f"{' ' * len(name)}   {bottom[0]} {c:>{left}}  {d:>{right}} {bottom[1]}",
        ]

    def _wire(self, index: int, row: int) -> str:
        """What runs along a row just before a column."""
        if not self._layout.is_bit(row):
            return self._signs.wire
        return self._signs.bit if row in self._layout.bits_before(index) else " "

    def _cell(self, index: int, line: int) -> str:
        column, signs, row = self._layout.columns[index], self._signs, line // 2
        left, right = (
            (self._wire(index, row), self._wire(index + 1, row)) if line % 2 else (" ", " ")
        )
        text = self._texts[index].get(line)
        if text is None and _is_linked(column.links, line):
            text = signs.link[line % 2]
        elif text is None and _is_linked(column.bit_links, line):
            text = signs.bit_link[(" ", signs.wire, signs.bit).index(left)]
        return _centred(text or "", self._widths[index], left, right)

    def _column_texts(self, column: Column) -> dict[int, str]:
        """The marks and the boxes of a column, by line."""
        texts = {2 * row + 1: self._mark_text(mark) for row, mark in column.marks.items()}
        places = max((len(str(mark.place or "")) for mark in column.marks.values()), default=0)
        labels = (text_width(self._spelt(frame.text)) for frame in column.frames)
        inner = (max(labels, default=0) + 2 + 2 * places) | 1
        for frame in column.frames:
            texts |= self._frame_lines(frame, column, inner)
        return texts

    def _frame_lines(self, frame: Frame, column: Column, inner: int) -> dict[int, str]:
        (top, sides, bottom), wire = self._signs.frame, self._signs.wire
        first, last = 2 * frame.top, 2 * frame.bottom + 2
        lines = {}
        for line, edge in ((first, top), (last, bottom)):
            left, joint, right = tuple(edge)
            is_linked = _is_linked([*column.links, *column.bit_links], line)
            lines[line] = left + _centred(joint * is_linked, inner, wire, wire) + right
        for line in range(first + 1, last):
            label = self._spelt(frame.text) if 2 * line == first + last else ""
            text = _centred(label, inner, " ", " ")
            if line % 2:
                place = str(column.marks[line // 2].place or "")
                lines[line] = sides[0] + place + text[len(place) :] + sides[2]
            else:
                lines[line] = self._signs.link[0] + text + self._signs.link[0]
        return lines

    def _mark_text(self, mark: Mark) -> str:
        if mark.label is None:
            return self._signs.marks[mark.kind]
        text = mark.label.text(self._digits, self._ascii)
        # A minus sign would be lost in the wire.
        return f"[{text}]" if self._ascii or "−" in mark.label.sign else text

    def _end_text(self, end: WireEnd) -> str:
        return self._spelt(_ENDS[end.role] + (f" #{end.place}" if end.place else ""))

    def _spelt(self, text: str) -> str:
        return to_ascii(text) if self._ascii else text


def _is_linked(links: list[tuple[int, int]], line: int) -> bool:
    return any(2 * top + 1 < line < 2 * bottom + 1 for top, bottom in links)


def _centred(text: str, width: int, left: str, right: str) -> str:
    length = text_width(text)
    before = (width - 1) // 2 - max(length - 1, 0) // 2
    return left * before + text + right * (width - before - length)


def _joined(blocks: list[list[str]]) -> list[str]:
    return [line for block in blocks if block for line in ("", *block)][1:]
