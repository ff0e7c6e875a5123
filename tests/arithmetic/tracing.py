"""Follows many basis states through blocks or gates at once, at any width."""

from collections import defaultdict

import numpy as np

from qmlrepl.circuit.gates import Phase, Swap
from qmlrepl.core.evaluation import evaluate


class States:
    """A row for each wire, and a column for each state. One wire may be in superposition."""

    def __init__(self, numbers, width, wires):
        rows = [[number >> shift & 1 for number in numbers] for shift in reversed(range(width))]
        self.bits = np.zeros((wires, len(numbers)), bool)
        self.bits[:width] = np.array(rows, bool).reshape(width, len(numbers))
        self.phases = np.ones(len(numbers), complex)
        self._open = None

    def numbers(self, wires):
        result = np.zeros(self.bits.shape[1], object)
        for wire in wires:
            result = result << 1 | self.bits[wire].astype(int).astype(object)
        return result

    def permute(self, block, value):
        wires = block.reads + block.targets
        result = evaluate(value, lambda places: self.numbers([wires[p] for p in places]))
        fires = self._firing(block.controls)
        for shift, wire in enumerate(reversed(block.targets)):
            self.bits[wire] = np.where(fires, result.astype(object) >> shift & 1, self.bits[wire])

    def run(self, gates):
        for gate in gates:
            if self._open is not None and getattr(gate, "target", None) != self._open:
                self._close()
            fires = self._firing(gate.controls)
            if isinstance(gate, Phase):
                self.phases[fires] *= gate.factor
            elif isinstance(gate, Swap):
                differ = fires & (self.bits[gate.first] ^ self.bits[gate.second])
                self.bits[[gate.first, gate.second]] ^= differ
            elif self._open is None and gate.matrix == (0, 1, 1, 0):
                self.bits[gate.target] ^= fires
            else:
                if self._open is None:
                    self._open, ones = gate.target, self.bits[gate.target]
                    self._pair = np.array([~ones, ones], complex)
                turned = np.reshape(gate.matrix, (2, 2)) @ self._pair
                self._pair = np.where(fires, turned, self._pair)
        if self._open is not None:
            self._close()

    def _firing(self, controls):
        fires = np.ones(self.bits.shape[1], bool)
        for wire, value in controls:
            fires &= self.bits[wire] == value
        return fires

    def _close(self):
        sizes = np.abs(self._pair)
        assert sizes.min(axis=0).max() < 1e-9, "a wire is left in superposition"
        self.bits[self._open] = sizes[1] > 0.5
        self.phases *= self._pair.sum(axis=0)
        self._open = None


def final_state(circuit, state):
    """A circuit's gates on a state with few amplitudes. The first wire is the most significant."""
    top = circuit.wires - 1
    for gate in circuit.gates:
        mask = sum(1 << top - wire for wire, _ in gate.controls)
        wanted = sum(value << top - wire for wire, value in gate.controls)
        after = defaultdict(complex)
        for number, amplitude in state.items():
            if number & mask != wanted:
                after[number] = amplitude
            elif isinstance(gate, Phase):
                after[number] = amplitude * gate.factor
            elif isinstance(gate, Swap):
                both = 1 << top - gate.first | 1 << top - gate.second
                after[number if number & both in (0, both) else number ^ both] = amplitude
            else:
                bit = 1 << top - gate.target
                column = gate.matrix[1::2] if number & bit else gate.matrix[::2]
                after[number & ~bit] += amplitude * column[0]
                after[number | bit] += amplitude * column[1]
        state = {number: a for number, a in after.items() if abs(a) > 1e-12}
        assert len(state) < 1 << 16, "too many wires are in superposition"
    return {
        sum((number >> top - wire & 1) << top - at for at, wire in enumerate(circuit.order)): a
        for number, a in state.items()
    }
