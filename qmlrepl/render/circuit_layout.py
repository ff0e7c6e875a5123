"""Where each gate of a circuit stands: the one layout behind text, pictures and LaTeX."""

from collections.abc import Sequence
from functools import cache
from math import prod
from typing import Literal, NamedTuple, TypeGuard

from qmlrepl import tolerances
from qmlrepl.circuit.gate_names import angle_of, as_single
from qmlrepl.circuit.gates import Gate, Matrix, Phase, Swap
from qmlrepl.circuit.operations import wires as wires_of
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.errors import count
from qmlrepl.render.circuit_labels import GateLabel, WireEnd, gate_label, wire_ends, wire_starts
from qmlrepl.render.number_text import DEFAULT_DIGITS, format_angle

# Keeps the drawing of a narrow circuit from running on for thousands of columns.
_FEWEST_COUNTED_WIRES = 6

CELLS_PER_MATRIX = 12
"""What an entry of the legend costs to draw."""


class Mark(NamedTuple):
    """What a gate puts on one wire. A control is `on` if it fires on 1, and `off` if on 0."""

    kind: Literal["box", "not", "swap", "on", "off"]
    label: GateLabel | None = None


class Column(NamedTuple):
    """Gates that stand above one another."""

    marks: dict[int, Mark]
    links: list[tuple[int, int]]
    """The top and the bottom wire of each gate on several; the bottom may be below the last."""


class Layout(NamedTuple):
    starts: list[WireEnd]
    ends: list[WireEnd]
    columns: list[Column]
    legend: dict[GateLabel, Matrix]
    """The gates that have no standard name."""
    phase: float
    hidden_wires: int
    hidden_gates: int

    def notes(self, digits: int = DEFAULT_DIGITS) -> list[str]:
        """The lines that go under the drawing, the legend's matrices aside."""
        notes = []
        labels = (mark.label for column in self.columns for mark in column.marks.values())
        if any(label and label.subscript == "0" for label in labels):
            notes.append("P₀(θ) puts the phase θ on |0⟩")
        if any(end.place for end in self.ends):
            notes.append("#n is the place of a qubit in the result")
        if self.phase:
            notes.append(f"global phase {format_angle(self.phase, digits=digits)}")
        hidden = ((self.hidden_wires, "more wire"), (self.hidden_gates, "more gate"))
        if parts := [count(number, noun) for number, noun in hidden if number]:
            notes.append(f"… {' and '.join(parts)} not drawn")
        return notes


class Marker:
    """Turns gates into marks, and numbers those without a standard name as U₁, U₂, …"""

    def __init__(self) -> None:
        self.legend: dict[GateLabel, Matrix] = {}
        self._standard = cache(gate_label)
        self._numbered: dict[tuple[float, ...], GateLabel] = {}

    def marks(self, gate: Gate) -> dict[int, Mark]:
        """A gate's marks by wire; the global phase has none."""
        if isinstance(gate, Phase):
            if not gate.controls:
                return {}
            gate = as_single(gate)
        marks = {wire: Mark("on" if value else "off") for wire, value in gate.controls}
        if isinstance(gate, Swap):
            return marks | {gate.first: Mark("swap"), gate.second: Mark("swap")}
        label = self._standard(gate.matrix) or self._number(gate.matrix)
        is_controlled_not = gate.controls and label == GateLabel("X")
        return marks | {gate.target: Mark("not") if is_controlled_not else Mark("box", label)}

    def _number(self, matrix: Matrix) -> GateLabel:
        key = tuple(round(part, 13) for entry in matrix for part in (entry.real, entry.imag))
        if key not in self._numbered:
            self._numbered[key] = GateLabel("U", str(len(self.legend) + 1))
            self.legend[self._numbered[key]] = matrix
        return self._numbered[key]


def lay_out(circuit: GateCircuit, *, most_wires: int, most_cells: int) -> Layout:
    """Each gate as far left as it can go, cut off where wires × columns passes `most_cells`."""
    wires = min(circuit.wires, most_wires)
    most_columns = max(most_cells // max(wires, _FEWEST_COUNTED_WIRES), 1)
    marker, free = Marker(), [0] * wires
    columns: list[Column] = []
    phases = [gate.factor for gate in circuit.gates if _is_global(gate)]
    hidden = len(circuit.gates) - len(phases)
    for gate in circuit.gates:
        top, bottom = _span(gate)
        if top >= wires or _is_global(gate):
            continue
        index = max(free[top : bottom + 1])
        if index == most_columns or len(marker.legend) * CELLS_PER_MATRIX > most_cells:
            break
        if index == len(columns):
            columns.append(Column({}, []))
        _place(marker.marks(gate), columns[index], wires)
        free[top : bottom + 1] = [index + 1] * (min(bottom + 1, wires) - top)
        hidden -= 1
    return _finished(circuit, wires, columns, marker, prod(phases), hidden)


def lay_out_steps(circuit: GateCircuit, gates: Sequence[Gate], *, most_wires: int) -> Layout:
    """Some of a circuit's gates with a column each, so that left of a gate means before it."""
    wires, marker = min(circuit.wires, most_wires), Marker()
    columns = [Column({}, []) for _ in gates]
    for gate, column in zip(gates, columns, strict=True):
        if _span(gate)[0] < wires:
            _place(marker.marks(gate), column, wires)
    phase = prod(gate.factor for gate in gates if _is_global(gate))
    return _finished(circuit, wires, columns, marker, phase, 0)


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


def _finished(
    circuit: GateCircuit,
    wires: int,
    columns: list[Column],
    marker: Marker,
    factor: complex,
    hidden_gates: int,
) -> Layout:
    phase = angle_of(factor)
    return Layout(
        wire_starts(circuit)[:wires],
        wire_ends(circuit)[:wires],
        columns,
        marker.legend,
        phase if abs(phase) > tolerances.MANY_GATES else 0.0,
        circuit.wires - wires,
        hidden_gates,
    )


def _place(marks: dict[int, Mark], column: Column, wires: int) -> None:
    column.marks.update((wire, mark) for wire, mark in marks.items() if wire < wires)
    if len(marks) > 1:
        column.links.append((min(marks), min(max(marks), wires)))


def _span(gate: Gate) -> tuple[int, int]:
    used = wires_of(gate)
    return min(used, default=0), max(used, default=0)


def _is_global(gate: Gate) -> TypeGuard[Phase]:
    return isinstance(gate, Phase) and not gate.controls
