"""Drops a pair of X gates around the controls on a wire, and lets those fire on the other value."""

from collections import defaultdict
from dataclasses import replace

from qmlrepl.circuit.gates import NOT, Single, negated
from qmlrepl.circuit.operations import targets, with_controls
from qmlrepl.circuit.typed import GateCircuit


def absorb_negations(circuit: GateCircuit) -> GateCircuit:
    # For each wire after an X: the position of the X, then those of the controls since.
    since_x: dict[int, list[int]] = {}
    dropped: set[int] = set()
    flipped: defaultdict[int, set[int]] = defaultdict(set)
    for position, gate in enumerate(circuit.gates):
        if since_x:
            for wire, _ in gate.controls:
                if wire in since_x:
                    since_x[wire].append(position)
        if not isinstance(gate, Single) or gate.matrix != NOT:
            for wire in targets(gate):
                since_x.pop(wire, None)
        elif not gate.controls and gate.target not in since_x:
            since_x[gate.target] = [position]
        elif not gate.controls:
            opening, *readers = since_x.pop(gate.target)
            dropped.update((opening, position))
            for reader in readers:
                flipped[reader].add(gate.target)
    if not dropped:
        return circuit
    gates = dict(enumerate(circuit.gates))
    for position, wires in flipped.items():
        gates[position] = with_controls(gates[position], negated(gates[position].controls, wires))
    return replace(circuit, gates=tuple([gates[at] for at in gates if at not in dropped]))
