"""Carries known basis values forward from the heap.

A wire whose value is known really stays in |0⟩. If that value is 1, the X that makes it so is put
off until a gate needs the wire, or to the end.
"""

from dataclasses import replace

from qmlrepl.circuit.gates import HADAMARD, NOT, Gate, Phase, Single, Swap
from qmlrepl.circuit.operations import with_controls
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.optimise.canonical_gates import normal_gates


def carry_constants(circuit: GateCircuit) -> GateCircuit:
    if not circuit.heap:
        return circuit
    folder = _Folder(range(circuit.inputs, circuit.wires))
    for gate in circuit.gates:
        folder.add(gate)
    for wire in list(folder.known):
        folder.release(wire)
    return replace(circuit, gates=tuple(folder.gates))


class _Folder:
    def __init__(self, heap: range) -> None:
        self.known = dict.fromkeys(heap, False)
        self.gates: list[Gate] = []

    def add(self, gate: Gate) -> None:
        known = self.known
        if not known.keys().isdisjoint(dict(gate.controls)):
            if any(known.get(wire, value) != value for wire, value in gate.controls):
                return
            gate = with_controls(gate, tuple([c for c in gate.controls if c[0] not in known]))
        if isinstance(gate, Single) and gate.target in known:
            self._add_on_constant(gate)
        elif isinstance(gate, Swap) and (gate.first in known or gate.second in known):
            self._add_swap(gate)
        else:
            self.gates.append(gate)

    def release(self, wire: int) -> None:
        """Give a wire its value, and stop following it."""
        if self.known.pop(wire):
            self.gates.append(Single(NOT, wire))

    def _add_on_constant(self, gate: Single) -> None:
        value = self.known[gate.target]
        column = gate.matrix[value::2]
        if not column[not value]:
            self.gates += normal_gates(Phase(column[value], gate.controls))
        elif not column[value] and not gate.controls:
            self.gates += normal_gates(Phase(column[not value]))
            self.known[gate.target] = not value
        else:
            self.release(gate.target)
            # Only this column matters, so the best known gate that has it will do.
            familiar = column == HADAMARD[value::2]
            self.gates.append(gate._replace(matrix=HADAMARD) if familiar else gate)

    def _add_swap(self, gate: Swap) -> None:
        """Of the three controlled nots in a swap, a constant saves one and frees another."""
        constant, other = gate.first, gate.second
        if constant not in self.known:
            constant, other = other, constant
        differs = not self.known[constant]
        if other in self.known:
            if self.known[other] == differs:
                self.add(Single(NOT, constant, gate.controls))
                self.add(Single(NOT, other, gate.controls))
        else:
            self.add(Single(NOT, constant, (*gate.controls, (other, differs))))
            self.add(Single(NOT, other, ((constant, differs),)))
