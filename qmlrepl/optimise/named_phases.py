"""Turns phases back into the diagonal gates that people know: Z, S, a controlled phase, Rz."""

from dataclasses import replace

from qmlrepl.circuit.gates import Gate, Phase, Single, seen_from, without
from qmlrepl.circuit.operations import targets, wire_set
from qmlrepl.circuit.typed import GateCircuit


def gather_diagonals(circuit: GateCircuit) -> GateCircuit:
    gates: list[Gate] = []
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


def _with_a_target(phase: Phase) -> Gate:
    """The innermost control that fires on 1 is the qubit to which the program gave the phase."""
    for wire, value in reversed(phase.controls):
        if value:
            return seen_from(phase, wire)
    return phase
