"""Drops the gates that touch only garbage, once nothing else depends on it."""

from dataclasses import replace

from qmlrepl.circuit.gates import Gate, targets
from qmlrepl.circuit.typed import TypedCircuit


def garbage_wires(circuit: TypedCircuit) -> set[int]:
    return set(circuit.order[circuit.outputs : circuit.outputs + circuit.garbage])


def drop_garbage_gates(circuit: TypedCircuit) -> TypedCircuit:
    if not circuit.garbage:
        return circuit
    # Going backwards: the garbage that no later gate touches, and that no later gate changes.
    untouched = garbage_wires(circuit)
    unchanged = set(untouched)
    kept: list[Gate] = []
    for gate in reversed(circuit.gates):
        changed, read = targets(gate), dict(gate.controls)
        if not (untouched.issuperset(changed) and unchanged.issuperset(read)):
            kept.append(gate)
            untouched.difference_update(changed, read)
            unchanged.difference_update(changed)
    return replace(circuit, gates=tuple(reversed(kept)))
