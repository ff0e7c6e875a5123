"""A circuit as a list of its gates."""

from collections.abc import Sequence
from typing import assert_never

from qmlrepl.circuit import operations
from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation
from qmlrepl.circuit.gate_names import angle_of, as_single
from qmlrepl.circuit.gates import Phase, Single, Swap
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.render.circuit_labels import gate_label
from qmlrepl.render.number_text import DEFAULT_DIGITS, format_amplitude, format_angle
from qmlrepl.render.safe_text import printable, shorten, to_ascii

_LONGEST_FORMULA = 60


def list_gates(circuit: BlockCircuit, *, ascii: bool, digits: int = DEFAULT_DIGITS) -> list[str]:
    """One line for each gate, such as `X q2 if q0=1, q1=0`. The wires count from q0."""
    return [_gate_line(gate, digits, ascii) for gate in circuit.gates]


def describe_order(circuit: BlockCircuit) -> str:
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


def _gate_line(gate: Operation, digits: int, ascii: bool) -> str:
    match gate:
        case Phase() if gate.controls:
            return _gate_line(as_single(gate), digits, ascii)
        case Phase():
            return f"global phase {format_angle(angle_of(gate.factor), digits=digits, ascii=ascii)}"
        case Single():
            line = f"{_single_text(gate, digits, ascii)} q{gate.target}"
        case Swap():
            line = f"Swap q{gate.first} q{gate.second}"
        case Permutation() | Diagonal() | MatrixBlock():
            formula = printable(shorten(gate.label, _LONGEST_FORMULA))
            changed, read = operations.targets(gate), operations.reads(gate)
            line = f"[{to_ascii(formula) if ascii else formula}] {_wire_list(changed or read)}"
            line += f" reading {_wire_list(read)}" if changed and read else ""
        case _:
            assert_never(gate)
    conditions = ", ".join(f"q{wire}={value:d}" for wire, value in sorted(gate.controls))
    return f"{line} if {conditions}" if conditions else line


def _single_text(gate: Single, digits: int, ascii: bool) -> str:
    if label := gate_label(gate.matrix):
        return label.text(digits, ascii)
    a, b, c, d = (format_amplitude(entry, digits=digits, ascii=ascii) for entry in gate.matrix)
    return f"[{a}, {b}; {c}, {d}]"


def _wire_list(wires: Sequence[int]) -> str:
    if len(wires) > 3 and list(wires) == list(range(wires[0], wires[-1] + 1)):
        return f"q{wires[0]}..q{wires[-1]}"
    return " ".join(f"q{wire}" for wire in wires)
