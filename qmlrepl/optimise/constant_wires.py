"""Carries known basis values forward from the heap.

A wire whose value is known really stays in |0⟩. If that value is 1, the X that makes it so is put
off until a gate needs the wire, or to the end.
"""

from dataclasses import replace
from typing import assert_never

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation
from qmlrepl.circuit.constant_folding import bits_of, with_known_reads
from qmlrepl.circuit.gates import (
    HADAMARD,
    NOT,
    Phase,
    Single,
    Swap,
)
from qmlrepl.circuit.operations import (
    targets,
    with_controls,
)
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.core.evaluation import evaluate_at
from qmlrepl.optimise.normal_forms import normal_gates


def carry_constants(circuit: BlockCircuit) -> BlockCircuit:
    """Work out what gates and blocks do to known wires.

    Before: `X h; H a if h; Z a if ¬h`, where h is a heap wire. After: `H a; X h`.
    """
    if not circuit.heap:
        return circuit
    folder = _Folder(range(circuit.inputs, circuit.wires))
    for position, gate in enumerate(circuit.gates):
        if not folder.known:
            folder.gates += circuit.gates[position:]
            break
        folder.add(gate)
    for wire in list(folder.known):
        folder.release(wire)
    return replace(circuit, gates=tuple(folder.gates))


class _Folder:
    def __init__(self, heap: range) -> None:
        self.known = dict.fromkeys(heap, False)
        self.gates: list[Operation] = []

    def add(self, gate: Operation) -> None:
        known = self.known
        if not known.keys().isdisjoint(dict(gate.controls)):
            if any(known.get(wire, value) != value for wire, value in gate.controls):
                return
            gate = with_controls(gate, tuple([c for c in gate.controls if c[0] not in known]))
        match gate:
            case Single() if gate.target in known:
                self._add_on_constant(gate)
            case Swap() if gate.first in known or gate.second in known:
                self._add_swap(gate)
            case Single() | Phase() | Swap():
                self.gates.append(gate)
            case Permutation() if all(wire in known for wire in gate.reads + gate.targets):
                self._add_evaluated(gate)
            case Permutation() | Diagonal() if not known.keys().isdisjoint(gate.reads):
                for simpler in with_known_reads(gate, known):
                    for normal in normal_gates(simpler):
                        self.add(normal)
            case Permutation() | Diagonal() | MatrixBlock():
                for wire in targets(gate):
                    if wire in known:
                        self.release(wire)
                self.gates.append(gate)
            case _:
                assert_never(gate)

    def release(self, wire: int) -> None:
        """Give a wire its value, and stop following it."""
        if self.known.pop(wire):
            self.gates.append(Single(NOT, wire))

    def _add_evaluated(self, block: Permutation) -> None:
        before = [self.known[wire] for wire in block.reads + block.targets]
        after = bits_of(evaluate_at(block.forward, before), len(block.targets))
        for wire, bit in zip(block.targets, after, strict=True):
            if bit != self.known[wire]:
                self.add(Single(NOT, wire, block.controls))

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
