"""Normal forms, so that gates that do the same look the same.

Identities go. A diagonal gate becomes phases, which are symmetric in their wires; a gate then
changes the basis value of its targets alone. A swap without controls only reorders the wires,
and so a swap where one control is 0 is such a reordering and a swap where it is 1.
"""

from collections.abc import Mapping
from dataclasses import replace

from qmlrepl.circuit.gates import Gate, Phase, Single, Swap, scalar
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.optimise.matrix_products import close, tidy


def normalise(circuit: GateCircuit) -> GateCircuit:
    gates: list[Gate] = []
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


def normal_gates(gate: Gate) -> tuple[Gate, ...]:
    """One gate in normal form: nothing for an identity, and up to two phases for a diagonal."""
    if isinstance(gate, Swap):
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


def renamed(gate: Gate, names: Mapping[int, int]) -> Gate:
    """The gate on other wires; those not in `names` stay."""
    name = names.get
    controls = tuple([(name(wire, wire), value) for wire, value in gate.controls])
    if isinstance(gate, Single):
        return Single(gate.matrix, name(gate.target, gate.target), controls)
    if isinstance(gate, Swap):
        first, second = sorted((name(gate.first, gate.first), name(gate.second, gate.second)))
        return Swap(first, second, controls)
    return Phase(gate.factor, controls)
