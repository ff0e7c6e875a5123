"""Drops the heap wires that no gate touches and that are no output."""

from dataclasses import replace

from qmlrepl.circuit.gates import wires
from qmlrepl.circuit.rewrites.garbage import garbage_wires
from qmlrepl.circuit.rewrites.normal import renamed
from qmlrepl.circuit.typed import TypedCircuit


def drop_idle_wires(circuit: TypedCircuit) -> TypedCircuit:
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
