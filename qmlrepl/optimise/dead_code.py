"""Drops the gates that touch only garbage, once nothing else depends on it."""

from dataclasses import replace

from qmlrepl.circuit.gates import Gate
from qmlrepl.circuit.operations import targets, wires
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.optimise.canonical_gates import renamed


def garbage_wires(circuit: GateCircuit) -> set[int]:
    return set(circuit.order[circuit.outputs : circuit.outputs + circuit.garbage])


def drop_garbage_gates(circuit: GateCircuit) -> GateCircuit:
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


def drop_idle_wires(circuit: GateCircuit) -> GateCircuit:
    idle = {wire for wire in circuit.order[circuit.outputs :] if wire >= circuit.inputs}
    for gate in circuit.gates:
        if not idle:
            break
        idle.difference_update(wires(gate))
    if not idle:
        return circuit
    kept = [wire for wire in range(circuit.wires) if wire not in idle]
    names = {wire: name for name, wire in enumerate(kept)}
    idle_garbage = len(idle & garbage_wires(circuit))
    return replace(
        circuit,
        heap=circuit.heap - len(idle),
        garbage=circuit.garbage - idle_garbage,
        scratch=circuit.scratch - (len(idle) - idle_garbage),
        gates=tuple([renamed(gate, names) for gate in circuit.gates]),
        order=tuple([names[wire] for wire in circuit.order if wire not in idle]),
    )
