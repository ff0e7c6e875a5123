"""A state as a list of its non-zero amplitudes, on any number of wires."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from qmlrepl import tolerances
from qmlrepl.circuit.gates import Controls, Gate, Phase, Single, Swap
from qmlrepl.circuit.operations import is_diagonal, mixes
from qmlrepl.engine.arrays import AMPLITUDE_BYTES, Array, Indices, Words
from qmlrepl.engine.dense import Dense, Places
from qmlrepl.engine.keys import WORD_BITS, group
from qmlrepl.engine.sparse_compression import merge_parallel

_ONE = np.uint64(1)
_WORKING_COPIES = 4


def sparse_bytes(entries: int, wires: int) -> int:
    """The memory that a sparse state takes while it is sorted."""
    return _WORKING_COPIES * entries * (AMPLITUDE_BYTES + 8 * (2 + wires // WORD_BITS))


class Sparse:
    """A purification. Row 0 of `keys` is each entry's branch, and the other rows hold the wires.

    A wire of the result has the bit that it has in the result's index. The bits above those are
    lent to the other wires while they are live.
    """

    def __init__(self, places: Places, kept: int) -> None:
        self.keys: Words = np.zeros((2 + kept // WORD_BITS, 1), np.uint64)
        self.amplitudes: Array = np.ones(1, np.complex128)
        self.hidden = 0
        """The bits that the numbers of the branches use."""
        self.places = places
        self.wires: dict[int, int] = {}
        """The bit of each live wire."""
        self._kept = self._bits = kept
        self._spare_bits: list[int] = []

    @classmethod
    def from_dense(cls, dense: Dense, kept: int) -> "Sparse":
        state = cls(dense.places, kept)
        state.attach(dense.wires, {})
        flat = dense.tensor.reshape(-1)
        found = np.flatnonzero(np.abs(flat) > tolerances.MANY_GATES)
        index = found.astype(np.uint64)
        state.amplitudes, state.hidden = flat[found], dense.hidden
        state.keys = np.zeros((len(state.keys), len(found)), np.uint64)
        for wire in reversed(dense.wires):
            state._flip(wire, index & _ONE)
            index >>= _ONE
        state.keys[0] = index
        return state

    def to_dense(self) -> Dense:
        wires = sorted(self.wires, key=self.places.__getitem__)
        index = self.keys[0].copy()
        for wire in wires:
            index <<= _ONE
            index |= self._bit(wire)
        flat = np.zeros(1 << (self.hidden + len(wires)), np.complex128)
        flat[index] = self.amplitudes
        return Dense(flat.reshape((2,) * (self.hidden + len(wires))), wires, self.places)

    def __len__(self) -> int:
        return len(self.amplitudes)

    def attach(self, fresh: Sequence[int], columns: Mapping[int, int]) -> None:
        for wire in fresh:
            self._assign_bit(wire)
            if wire in columns:
                self._assign_bit(columns[wire])
                ones = np.repeat([False, True], len(self))
                self.keys, self.amplitudes = np.tile(self.keys, 2), np.tile(self.amplitudes, 2)
                self._flip(wire, ones)
                self._flip(columns[wire], ones)

    def apply(self, gate: Gate) -> None:
        fires = self._matches(gate.controls)
        if isinstance(gate, Phase):
            self._scale(gate.factor, fires)
        elif isinstance(gate, Swap):
            differ = (self._bit(gate.first) ^ self._bit(gate.second)) & fires
            self._flip(gate.first, differ)
            self._flip(gate.second, differ)
        elif mixes(gate):
            self._mix(gate, fires)
        else:
            self._permute(gate, fires)

    def end(self, wire: int, is_garbage: bool) -> None:
        """Forget a wire. Unless it is garbage, it is in |0⟩ but for rounding."""
        bits = self._bit(wire)
        if not is_garbage:
            if bits.any():
                self.keys, self.amplitudes = self.keys[:, bits == 0], self.amplitudes[bits == 0]
        else:
            if self.hidden == WORD_BITS - 1:
                self._number_branches(group(self.keys[:1])[1])
            self._flip(wire, bits)
            self.keys[0] |= bits << np.uint64(self.hidden)
            self.hidden += 1
        self._spare_bits.append(self.wires.pop(wire))

    def compress(self) -> None:
        """Join the branches that hold one state, as those of a teleportation do."""
        rows, branches = group(self.keys[1:])[1], group(self.keys[:1])[1]
        stay, self.amplitudes = merge_parallel(branches, rows, self.amplitudes)
        self.keys = self.keys[:, stay]
        self._number_branches(group(self.keys[:1])[1])

    def is_definite(self, wire: int) -> bool:
        bits = self._bit(wire)
        return bool((bits == bits[0]).all())

    def _permute(self, gate: Single, fires: NDArray[np.bool_]) -> None:
        diagonal = is_diagonal(gate)
        from_zero, from_one = gate.matrix[::3] if diagonal else gate.matrix[2:0:-1]
        if from_zero != 1 or from_one != 1:
            is_one = self._bit(gate.target) == _ONE
            self._scale(from_zero, fires & ~is_one)
            self._scale(from_one, fires & is_one)
        if not diagonal:
            self._flip(gate.target, fires)

    def _mix(self, gate: Single, fires: NDArray[np.bool_]) -> None:
        """Pair the entries that differ in the target alone, and multiply each pair."""
        row, shift = self._locate(gate.target)
        keys, bits = self.keys[:, fires], self._bit(gate.target)[fires]
        keys[row] ^= bits << shift
        pair = np.arange(len(bits))
        if bits.any() and not bits.all():
            first, pair = group(keys)
            keys = keys[:, first]
        pairs = np.zeros((2, keys.shape[1]), np.complex128)
        pairs[bits, pair] = self.amplitudes[fires]
        pairs = np.array(gate.matrix, np.complex128).reshape(2, 2) @ pairs
        zero, one = np.abs(pairs) > tolerances.MANY_GATES
        ones = keys[:, one]
        ones[row] |= _ONE << shift
        self.keys = np.concatenate([self.keys[:, ~fires], keys[:, zero], ones], axis=1)
        self.amplitudes = np.concatenate([self.amplitudes[~fires], pairs[0, zero], pairs[1, one]])

    def _matches(self, controls: Controls) -> NDArray[np.bool_]:
        patterns: dict[int, tuple[int, int]] = {}
        for wire, value in controls:
            row, shift = divmod(self.wires[wire], WORD_BITS)
            mask, wanted = patterns.get(row + 1, (0, 0))
            patterns[row + 1] = mask | 1 << shift, wanted | int(value) << shift
        result = np.ones(len(self), np.bool_)
        for row, (mask, wanted) in patterns.items():
            result &= self.keys[row] & np.uint64(mask) == np.uint64(wanted)
        return result

    def _scale(self, factor: complex, where: NDArray[np.bool_]) -> None:
        if factor != 1:
            np.multiply(self.amplitudes, factor, out=self.amplitudes, where=where)

    def _locate(self, wire: int) -> tuple[int, np.uint64]:
        row, shift = divmod(self.wires[wire], WORD_BITS)
        return row + 1, np.uint64(shift)

    def _bit(self, wire: int) -> Words:
        row, shift = self._locate(wire)
        bits: Words = self.keys[row] >> shift
        bits &= _ONE
        return bits

    def _flip(self, wire: int, where: Words | NDArray[np.bool_]) -> None:
        row, shift = self._locate(wire)
        self.keys[row] ^= np.left_shift(where, shift, dtype=np.uint64)

    def _assign_bit(self, wire: int) -> None:
        if self.places[wire] >= 0:
            self.wires[wire] = self._kept - 1 - self.places[wire]
        elif self._spare_bits:
            self.wires[wire] = self._spare_bits.pop()
        else:
            self.wires[wire] = self._bits
            self._bits += 1
            if self._bits > WORD_BITS * (len(self.keys) - 1):
                self.keys = np.concatenate([self.keys, np.zeros_like(self.keys[:1])])

    def _number_branches(self, numbers: Indices) -> None:
        self.keys[0] = numbers
        self.hidden = int(numbers.max()).bit_length()
