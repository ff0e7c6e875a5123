"""Small operations on the controls of gates."""

from collections.abc import Container

from qmlrepl.circuit.gates import Controls, Gate, Matrix, Phase, Single, Swap, targets
from qmlrepl.circuit.rewrites.arithmetic import scalar


def with_controls(gate: Gate, controls: Controls) -> Gate:
    if isinstance(gate, Single):
        return Single(gate.matrix, gate.target, controls)
    if isinstance(gate, Swap):
        return Swap(gate.first, gate.second, controls)
    return Phase(gate.factor, controls)


def without(controls: Controls, wire: int) -> Controls:
    return tuple([control for control in controls if control[0] != wire])


def negated(controls: Controls, wires: Container[int]) -> Controls:
    return tuple([(wire, value != (wire in wires)) for wire, value in controls])


def wire_set(gate: Gate) -> frozenset[int]:
    if not gate.controls:
        return frozenset(targets(gate))
    return frozenset(dict(gate.controls)).union(targets(gate))


def seen_from(gate: Single | Phase, target: int) -> Single:
    """A gate on `target`, or a phase with a control there, as a 2×2 matrix on that wire."""
    if isinstance(gate, Single):
        return gate
    on_one = (target, True) in gate.controls
    matrix: Matrix = (1, 0, 0, gate.factor) if on_one else (gate.factor, 0, 0, 1)
    return Single(matrix, target, without(gate.controls, target))


def action(gate: Single | Phase) -> Matrix:
    """What a gate does where its controls hold."""
    return gate.matrix if isinstance(gate, Single) else scalar(gate.factor)
