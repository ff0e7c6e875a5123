"""Into the normal form in which gates that do the same look the same, and out of it again.

In normal form a diagonal gate is phases, which are symmetric in their wires. So a gate changes
the basis value of its targets, and of nothing else.
"""

from collections.abc import Mapping
from dataclasses import replace

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gates import (
    Phase,
    Single,
    Swap,
    scalar,
    seen_from,
    without,
)
from qmlrepl.circuit.operations import (
    renumbered,
    targets,
    wire_set,
)
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.optimise.matrix_products import close, tidy


def normalise(circuit: BlockCircuit) -> BlockCircuit:
    """Drop identities, write diagonal gates as phases, and let plain swaps only reorder the wires.

    A swap where one control is 0 is such a reordering, and a swap where that control is 1.

    Before: `Z a; swap a b; H a`. After: `−1 if a; H b`, with a and b exchanged at the end.
    """
    gates: list[Operation] = []
    moved: dict[int, int] = {}
    for gate in circuit.gates:
        if isinstance(gate, Swap) and [value for _, value in gate.controls] in ([], [False]):
            first, second, controls = gate
            moved[first], moved[second] = moved.get(second, second), moved.get(first, first)
            if not controls:
                continue
            gate = Swap(first, second, ((controls[0][0], True),))
        gates += normal_gates(renamed(gate, moved) if moved else gate)
    order = tuple([moved.get(wire, wire) for wire in circuit.order])
    return replace(circuit, gates=tuple(gates), order=order)


def normal_gates(gate: Operation) -> tuple[Operation, ...]:
    """One gate in normal form: nothing for an identity, and up to two phases for a diagonal."""
    if not isinstance(gate, (Single, Phase)):
        return (gate,)
    if isinstance(gate, Phase):
        factor = tidy(scalar(gate.factor))[0]
        if factor == 1:
            return ()
        return (gate if factor == gate.factor else Phase(factor, gate.controls),)
    matrix = tidy(gate.matrix)
    if matrix[1]:
        return (gate if matrix == gate.matrix else Single(matrix, gate.target, gate.controls),)
    low, _, _, high = matrix
    if close(scalar(low), scalar(high)):
        return normal_gates(Phase(low, gate.controls))
    return (
        *normal_gates(Phase(high, (*gate.controls, (gate.target, True)))),
        *normal_gates(Phase(low, (*gate.controls, (gate.target, False)))),
    )


def renamed(operation: Operation, names: Mapping[int, int]) -> Operation:
    """The operation on other wires; those not in `names` stay."""
    moved = renumbered(operation, lambda wire: names.get(wire, wire))
    if isinstance(moved, Swap) and moved.first > moved.second:
        return Swap(moved.second, moved.first, moved.controls)
    return moved


def gather_diagonals(circuit: BlockCircuit) -> BlockCircuit:
    """Turn phases back into the diagonal gates that people know: Z, S, a controlled phase, Rz.

    Before: `i if c, a; −i if c, ¬a`. After: `Rz(π) a if c`.
    """
    gates: list[Operation] = []
    last_change = [-1] * circuit.wires
    last_phase: dict[frozenset[int], tuple[int, Phase]] = {}
    for gate in circuit.gates:
        if isinstance(gate, Phase):
            wires = wire_set(gate)
            if wires in last_phase:
                position, earlier = last_phase.pop(wires)
                both = _both_halves(earlier, gate)
                if both and all(last_change[wire] < position for wire in wires):
                    gates[position] = both
                    continue
            last_phase[wires] = (len(gates), gate)
            gates.append(_with_a_target(gate))
        else:
            for wire in targets(gate):
                last_change[wire] = len(gates)
            gates.append(gate)
    return replace(circuit, gates=tuple(gates))


def _both_halves(earlier: Phase, later: Phase) -> Single | None:
    """Two phases on the same wires as one gate, if they differ in one control."""
    opposed = set(later.controls).difference(earlier.controls)
    if len(opposed) != 1:
        return None
    ((target, value),) = opposed
    low, high = (earlier, later) if value else (later, earlier)
    return Single((low.factor, 0, 0, high.factor), target, without(later.controls, target))


def _with_a_target(phase: Phase) -> Operation:
    """The innermost control that fires on 1 is the qubit to which the program gave the phase."""
    for wire, value in reversed(phase.controls):
        if value:
            return seen_from(phase, wire)
    return phase
