"""Circuits as text: a drawing, and a list of gates."""

from textwrap import wrap as wrap_words
from typing import NamedTuple

from qmlrepl.circuit.gate_names import angle_of, as_single
from qmlrepl.circuit.gates import Gate, Matrix, Phase, Swap
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.errors import count
from qmlrepl.render.circuit_labels import WireEnd, gate_label
from qmlrepl.render.circuit_layout import Column, Layout, Mark, lay_out, lay_out_steps, wrap
from qmlrepl.render.number_text import DEFAULT_DIGITS, format_amplitude, format_angle
from qmlrepl.render.safe_text import to_ascii

_MOST_WIRES = 48
_MOST_CELLS = 3_000
_MOST_MATRICES = 12
_STEPS_LAID_OUT = 200

_ENDS = {
    "input": "Q2",
    "heap": "|0⟩",
    "output": "Q2",
    "garbage": "garbage",
    "scratch": "|0⟩ scratch",
}


class _Signs(NamedTuple):
    wire: str
    link: str
    crossing: str
    onward: str
    cursor: str
    marks: dict[str, str]


_UNICODE = _Signs("─", "│", "┼", "»", "▲", {"on": "●", "off": "○", "not": "⊕", "swap": "×"})
_ASCII = _Signs("-", "|", "|", ">", "^", {"on": "*", "off": "o", "not": "(+)", "swap": "x"})


def draw_circuit(
    circuit: GateCircuit,
    *,
    width: int,
    ascii: bool,
    cursor: int | None = None,
    digits: int = DEFAULT_DIGITS,
) -> list[str]:
    """A circuit in bands of at most `width` columns, and its legend; a huge one is cut off.

    With a cursor, the index of a gate, only the band that holds this gate is drawn. A cursor
    before the first gate marks the inputs.
    """
    if cursor is not None:
        return _draw_step(circuit, cursor, width, ascii, digits)
    layout = lay_out(circuit, most_wires=_MOST_WIRES, most_cells=_MOST_CELLS)
    drawing = _Drawing(layout, width, ascii, digits)
    blocks = [
        drawing.band(band, band.start == 0, band.stop == len(layout.columns))
        for band in drawing.bands()
    ]
    return _joined([*blocks, drawing.legend(layout.notes(digits))])


def list_gates(circuit: GateCircuit, *, ascii: bool, digits: int = DEFAULT_DIGITS) -> list[str]:
    """One line for each gate, such as `X q2 if q0=1, q1=0`. The wires count from q0."""
    return [_gate_line(gate, digits, ascii) for gate in circuit.gates]


def describe_order(circuit: GateCircuit) -> str:
    """Where the wires of `list_gates` end up: `outputs q2; garbage q0, q1`."""
    kept = circuit.outputs + circuit.garbage
    groups = {
        "outputs": circuit.order[: circuit.outputs],
        "garbage": circuit.order[circuit.outputs : kept],
        "scratch": circuit.order[kept:],
    }
    return "; ".join(
        f"{role} {', '.join(f'q{wire}' for wire in wires)}"
        for role, wires in groups.items()
        if wires
    )


def _draw_step(
    circuit: GateCircuit, cursor: int, width: int, ascii: bool, digits: int
) -> list[str]:
    total = len(circuit.gates)
    index = max(min(cursor, total - 1), 0)
    offset = index - index % _STEPS_LAID_OUT
    gates = circuit.gates[offset : offset + _STEPS_LAID_OUT]
    layout = lay_out_steps(circuit, gates, most_wires=_MOST_WIRES)
    drawing = _Drawing(layout, width, ascii, digits)
    band = next(band for band in drawing.bands() if index - offset in band or not gates)
    before, after = offset + band.start, total - offset - band.stop
    lines = drawing.band(band, not before, not after)
    if lines:
        lines.append(drawing.cursor(band, min(cursor - offset, band.stop)))
    shown = gates[band.start : band.stop]
    notes = lay_out_steps(circuit, shown, most_wires=_MOST_WIRES).notes(digits)
    if before or after:
        notes.append(f"gates {before + 1:,} to {total - after:,} of {total:,}")
    return _joined([lines, drawing.legend(notes, band)])


class _Drawing:
    def __init__(self, layout: Layout, width: int, ascii: bool, digits: int) -> None:
        self._layout = layout
        self._width = width
        self._ascii = ascii
        self._digits = digits
        self._signs = _ASCII if ascii else _UNICODE
        self._starts = [self._end_text(start) for start in layout.starts]
        self._ends = [self._end_text(end) for end in layout.ends]
        self._margin = max(map(len, self._starts), default=0)
        self._texts = [
            {wire: self._mark_text(mark) for wire, mark in column.marks.items()}
            for column in layout.columns
        ]
        self._widths = [max(map(len, texts.values()), default=1) + 2 for texts in self._texts]

    def bands(self) -> list[range]:
        frame = self._margin + max(map(len, self._ends), default=0) + len(" ── ")
        return wrap(self._widths, self._width - frame)

    def band(self, band: range, first: bool, last: bool) -> list[str]:
        """The rows of some columns: wires, with a row for links between each two."""
        wire, onward = self._signs.wire, self._signs.onward
        lines = []
        for row, (start, end) in enumerate(zip(self._starts, self._ends, strict=True)):
            cells = "".join(self._on_wire(index, row) for index in band) or wire * 3
            left = (start if first else onward).rjust(self._margin)
            lines.append(f"{left} {wire}{cells}{wire} {end if last else onward}")
            links = "".join(self._below_wire(index, row) for index in band)
            if row < len(self._starts) - 1 or links.strip():
                lines.append(f"{' ' * (self._margin + 2)}{links}".rstrip())
        return lines

    def cursor(self, band: range, index: int) -> str:
        if index < band.start:
            return self._signs.cursor.rjust(self._margin + 2)
        left = self._margin + 2 + sum(self._widths[band.start : index])
        width = self._widths[index] if index in band else 1
        return " " * left + _centred(self._signs.cursor, width, " ").rstrip()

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
            lines += wrap_words(to_ascii(note) if self._ascii else note, max(self._width, 20))
        return lines

    def _matrix_lines(self, name: str, matrix: Matrix) -> list[str]:
        a, b, c, d = (format_amplitude(z, digits=self._digits, ascii=self._ascii) for z in matrix)
        left, right = max(len(a), len(c)), max(len(b), len(d))
        top, bottom = ("[]", "[]") if self._ascii else ("⎡⎤", "⎣⎦")
        return [
            f"{name} = {top[0]} {a:>{left}}  {b:>{right}} {top[1]}",
            f"{' ' * len(name)}   {bottom[0]} {c:>{left}}  {d:>{right}} {bottom[1]}",
        ]

    def _on_wire(self, index: int, row: int) -> str:
        text = self._texts[index].get(row)
        if text is None:
            crossed = _is_linked(self._layout.columns[index], row)
            text = self._signs.crossing if crossed else ""
        return _centred(text, self._widths[index], self._signs.wire)

    def _below_wire(self, index: int, row: int) -> str:
        text = self._signs.link if _is_linked(self._layout.columns[index], row) else ""
        return _centred(text, self._widths[index], " ")

    def _mark_text(self, mark: Mark) -> str:
        if mark.label is None:
            return self._signs.marks[mark.kind]
        text = mark.label.text(self._digits, self._ascii)
        # A minus sign would be lost in the wire.
        return f"[{text}]" if self._ascii or "−" in mark.label.sign else text

    def _end_text(self, end: WireEnd) -> str:
        text = _ENDS[end.role] + (f" #{end.place}" if end.place else "")
        return to_ascii(text) if self._ascii else text


def _is_linked(column: Column, row: int) -> bool:
    """Whether a link runs down from this wire."""
    return any(top <= row < bottom for top, bottom in column.links)


def _centred(text: str, width: int, filler: str) -> str:
    left = (width - 1) // 2 - max(len(text) - 1, 0) // 2
    return (filler * left + text).ljust(width, filler)


def _joined(blocks: list[list[str]]) -> list[str]:
    return [line for block in blocks if block for line in ("", *block)][1:]


def _gate_line(gate: Gate, digits: int, ascii: bool) -> str:
    if isinstance(gate, Phase):
        if not gate.controls:
            return f"global phase {format_angle(angle_of(gate.factor), digits=digits, ascii=ascii)}"
        gate = as_single(gate)
    if isinstance(gate, Swap):
        line = f"Swap q{gate.first} q{gate.second}"
    elif label := gate_label(gate.matrix):
        line = f"{label.text(digits, ascii)} q{gate.target}"
    else:
        a, b, c, d = (format_amplitude(entry, digits=digits, ascii=ascii) for entry in gate.matrix)
        line = f"[{a}, {b}; {c}, {d}] q{gate.target}"
    conditions = ", ".join(f"q{wire}={value:d}" for wire, value in sorted(gate.controls))
    return f"{line} if {conditions}" if conditions else line
