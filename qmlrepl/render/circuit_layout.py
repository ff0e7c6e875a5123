"""Where each step of a circuit stands: the one layout behind text, pictures and LaTeX.

A drawing has a row for each qubit. Below those, the bits of a dynamic circuit take turns on as few
rows as will hold them.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from math import inf, prod
from typing import NamedTuple, TypeGuard

from qmlrepl import tolerances
from qmlrepl.circuit import operations
from qmlrepl.circuit.dynamic import DynamicCircuit, HardwareCircuit, Measure, Reset
from qmlrepl.circuit.gate_names import angle_of
from qmlrepl.circuit.gates import Matrix, Phase, Single, Swap
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.errors import count
from qmlrepl.render.circuit_labels import Drawable, GateLabel, WireEnd, placed
from qmlrepl.render.circuit_marks import Frame, Mark, Marker, Step, Symbol
from qmlrepl.render.number_text import DEFAULT_DIGITS, format_angle

# Keeps the drawing of a narrow circuit from running on for thousands of columns.
_FEWEST_COUNTED_WIRES = 6

CELLS_PER_MATRIX = 12
"""What an entry of the legend costs to draw."""

LONGEST_LABEL = 48
"""A longer formula stands in the legend."""


class Column(NamedTuple):
    """Steps that stand above one another."""

    marks: dict[int, Mark]
    links: list[tuple[int, int]]
    """The top and the bottom qubit of each step on several; the bottom may be below the last."""
    bit_links: list[tuple[int, int]]
    """The same from a step's last qubit down to its last bit."""
    frames: list[Frame]
    bits: set[int]
    """The rows on which a bit goes on to the next column."""


class Layout(NamedTuple):
    starts: list[WireEnd]
    ends: list[WireEnd]
    columns: list[Column]
    legend: dict[GateLabel, Matrix]
    """The gates that have no standard name."""
    formulas: dict[str, str]
    """The blocks whose labels are too long for a box, each with the name that stands there."""
    phase: float
    hidden_wires: int
    hidden_gates: int

    def is_bit(self, row: int) -> bool:
        return row < len(self.starts) and self.starts[row].role == "bit"

    def bits_before(self, index: int) -> set[int]:
        """The rows on which a bit arrives at a column, or at the end."""
        return self.columns[index - 1].bits if index else set()

    def notes(self, digits: int = DEFAULT_DIGITS) -> list[str]:
        """The lines that go under the drawing, the legend's matrices aside."""
        notes = [f"{name} = {formula}" for formula, name in self.formulas.items()]
        marks = {mark for column in self.columns for mark in column.marks.values()}
        if any(mark.label and mark.label.subscript == "0" for mark in marks):
            notes.append("P₀(θ) puts the phase θ on |0⟩")
        if any(mark.place for mark in marks):
            notes.append("the numbers in a box order its qubits, the most significant first")
        if any(end.place for end in self.ends):
            notes.append("#n is the place of a qubit in the result")
        if self.phase:
            notes.append(f"global phase {format_angle(self.phase, digits=digits)}")
        hidden = ((self.hidden_wires, "more wire"), (self.hidden_gates, "more gate"))
        if parts := [count(number, noun) for number, noun in hidden if number]:
            notes.append(f"… {' and '.join(parts)} not drawn")
        return notes


class _Rows(NamedTuple):
    """The rows of a whole circuit, and the wires on them."""

    starts: list[WireEnd]
    ends: list[WireEnd]
    bits: range
    """The wires that are bits."""
    row_of: dict[int, int]
    """The row of each bit that is read or is an output."""
    last_use: dict[int, float]
    """For each of those, the index of the last step that reads it; infinite for an output."""


def lay_out(
    circuit: Drawable, *, most_wires: int, most_cells: int, longest_label: int = LONGEST_LABEL
) -> Layout:
    """Each step as far left as it can go, cut off where wires × columns passes `most_cells`."""
    steps: Sequence[Step]
    if isinstance(circuit, DynamicCircuit):
        steps, rows = circuit.steps, _dynamic_rows(circuit)
    else:
        steps, rows = circuit.gates, _unitary_rows(circuit)
    grid = _Grid(rows, most_wires, longest_label)
    most_columns = max(most_cells // max(grid.height, _FEWEST_COUNTED_WIRES), 1)
    hidden = sum(not _is_global(step) for step in steps)
    for number, step in enumerate(steps):
        if reach := grid.reach(step):
            index = grid.first_free(reach)
            if index == most_columns or grid.legend_size * CELLS_PER_MATRIX > most_cells:
                break
            grid.put(step, number, reach, index)
            hidden -= 1
    return grid.finished(steps, hidden)


def lay_out_steps(
    circuit: BlockCircuit,
    steps: Sequence[Step],
    *,
    most_wires: int,
    longest_label: int = LONGEST_LABEL,
) -> Layout:
    """Some of a circuit's steps with a column each, so that left of a step means before it."""
    grid = _Grid(_unitary_rows(circuit), most_wires, longest_label)
    grid.widen(len(steps))
    for index, step in enumerate(steps):
        if reach := grid.reach(step):
            grid.put(step, index, reach, index)
    return grid.finished(steps, 0)


def wrap(widths: Sequence[float], room: float) -> list[range]:
    """Columns of these widths in bands that fit the room; each band has one column or more."""
    bands, first, used = [], 0, 0.0
    for index, width in enumerate(widths):
        if used + width > room and index > first:
            bands.append(range(first, index))
            first, used = index, 0.0
        used += width
    return [*bands, range(first, len(widths))]


def wrap_evenly(widths: Sequence[float], room: float) -> list[range]:
    """As few bands as `wrap` needs, without a short one left over at the end."""
    fewest = wrap(widths, room)
    even = wrap(widths, sum(widths) / len(fewest) + max(widths, default=0))
    return even if len(even) == len(fewest) > 1 else fewest


class _Grid:
    """Columns being filled. Row r is on level 2r + 1, and the even levels lie between the rows."""

    def __init__(self, rows: _Rows, most_wires: int, longest_label: int) -> None:
        self.height = min(len(rows.starts), most_wires)
        self._rows = rows
        self._marker = Marker(longest_label, rows.bits)
        self._columns: list[Column] = []
        self._free = [0] * (2 * self.height + 1)
        self._written: dict[int, int] = {}
        """The column of each bit's measurement, until its last use."""

    @property
    def legend_size(self) -> int:
        return len(self._marker.matrices) + len(self._marker.formulas)

    def reach(self, step: Step) -> range:
        """The levels that a step covers in the drawing. A block's edges need a level each."""
        rows = [row for row in map(self._row, _wires(step)) if row is not None]
        if min(rows, default=self.height) >= self.height:
            return range(0)
        edge = 0 if isinstance(step, Single | Swap | Phase | Measure | Reset) else 1
        return range(2 * min(rows) + 1 - edge, min(2 * max(rows) + 2 + edge, len(self._free)))

    def first_free(self, reach: range) -> int:
        return max(self._free[reach.start : reach.stop])

    def widen(self, columns: int) -> None:
        self._columns += [Column({}, [], [], [], set()) for _ in range(len(self._columns), columns)]

    def put(self, step: Step, number: int, reach: range, index: int) -> None:
        """Place the circuit's step of this number in the column of this index."""
        self.widen(index + 1)
        self._free[reach.start : reach.stop] = [index + 1] * len(reach)
        symbol = self._marker.symbol(step)
        self._draw(symbol, self._columns[index])
        for bit in symbol.marks.keys() & self._rows.row_of.keys():
            self._written.setdefault(bit, index)
            if self._rows.last_use[bit] == number:
                self._carry(bit, index)

    def finished(self, steps: Sequence[Step], hidden_gates: int) -> Layout:
        for bit in list(self._written):
            self._carry(bit, len(self._columns))
        phase = angle_of(prod(step.factor for step in steps if _is_global(step)))
        return Layout(
            self._rows.starts[: self.height],
            self._rows.ends[: self.height],
            self._columns,
            self._marker.matrices,
            self._marker.formulas,
            phase if abs(phase) > tolerances.MANY_GATES else 0.0,
            len(self._rows.starts) - self.height,
            hidden_gates,
        )

    def _row(self, wire: int) -> int | None:
        return self._rows.row_of.get(wire) if wire in self._rows.bits else wire

    def _draw(self, symbol: Symbol, column: Column) -> None:
        height, qubits = self.height, self._rows.bits.start
        marks = {
            row: mark for wire, mark in symbol.marks.items() if (row := self._row(wire)) is not None
        }
        column.marks.update((row, mark) for row, mark in marks.items() if row < height)
        top, bottom = min(marks), min(max(marks), height)
        middle = min(max(row for row in marks if row < qubits), height)
        if top < middle:
            column.links.append((top, middle))
        if middle < bottom:
            column.bit_links.append((middle, bottom))
        shown = [frame for frame in symbol.frames if frame.top < height]
        if shown and not any(frame.text for frame in shown):
            shown[0] = shown[0]._replace(text=max(frame.text for frame in symbol.frames))
        column.frames.extend(each._replace(bottom=min(each.bottom, height - 1)) for each in shown)

    def _carry(self, bit: int, stop: int) -> None:
        for column in self._columns[self._written.pop(bit) : stop]:
            column.bits.add(self._rows.row_of[bit])


def _unitary_rows(circuit: BlockCircuit) -> _Rows:
    outputs, kept = circuit.outputs, circuit.outputs + circuit.garbage
    known = placed("output", circuit.order[:outputs])
    known |= placed("garbage", circuit.order[outputs:kept])
    starts = [WireEnd("input")] * circuit.inputs + [WireEnd("heap")] * circuit.heap
    # Scratch wires all end in |0⟩, so their order does not matter.
    ends = [known.get(wire, WireEnd("scratch")) for wire in range(circuit.wires)]
    return _Rows(starts, ends, range(circuit.wires, circuit.wires), {}, {})


def _dynamic_rows(circuit: HardwareCircuit) -> _Rows:
    last_use: dict[int, float] = {}
    for number, step in enumerate(circuit.steps):
        if not isinstance(step, Measure):
            last_use |= dict.fromkeys(filter(circuit.is_bit, _wires(step)), number)
    last_use |= dict.fromkeys(filter(circuit.is_bit, circuit.outputs), inf)
    row_of: dict[int, int] = {}
    height = circuit.qubits
    vacant: list[int] = []
    for number, step in enumerate(circuit.steps):
        for bit in _wires(step):
            if bit in last_use and bit not in row_of:
                row_of[bit] = heappop(vacant) if vacant else height
                height = max(height, row_of[bit] + 1)
            elif last_use.get(bit) == number:
                heappush(vacant, row_of[bit])
    known = placed("output", [row_of.get(wire, wire) for wire in circuit.outputs])
    bits = [WireEnd("bit")] * (height - circuit.qubits)
    starts = [WireEnd("input")] * circuit.inputs
    starts += [WireEnd("heap")] * (circuit.qubits - circuit.inputs) + bits
    unused = [WireEnd("garbage")] * circuit.qubits + bits
    ends = [known.get(row, end) for row, end in enumerate(unused)]
    return _Rows(starts, ends, range(circuit.qubits, circuit.wires), row_of, last_use)


def _wires(step: Step) -> tuple[int, ...]:
    return tuple(step) if isinstance(step, Measure | Reset) else operations.wires(step)


def _is_global(step: Step) -> TypeGuard[Phase]:
    return isinstance(step, Phase) and not step.controls
