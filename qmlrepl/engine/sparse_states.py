"""A state as a list of its non-zero amplitudes, on any number of wires."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import assert_never

import numpy as np
from numpy.typing import NDArray

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation, apply_matrix
from qmlrepl.circuit.gates import Controls, Phase, Single, Swap
from qmlrepl.circuit.operations import is_diagonal, mixes
from qmlrepl.core.evaluation import Numbers, Reader, evaluate, phases
from qmlrepl.engine.arrays import AMPLITUDE_BYTES, DOUBLE, Array, Indices, Precision, Words
from qmlrepl.engine.block_tables import wrapped
from qmlrepl.engine.compression import merge_parallel
from qmlrepl.engine.dense_states import Dense, Places
from qmlrepl.engine.keys import WORD_BITS, group

Mask = NDArray[np.bool_]

_INT64_BITS = 62
_ONE = np.uint64(1)
_WORKING_COPIES = 4


def sparse_bytes(entries: int, wires: int) -> int:
    """The memory that a sparse state takes while it is sorted."""
    return _WORKING_COPIES * entries * (AMPLITUDE_BYTES + 8 * (2 + wires // WORD_BITS))


class Sparse:
    """A purification. Row 0 of `keys` is each entry's branch, and the other rows hold the wires.

    A wire of the result has the bit that it has in the result's index. The bits above those are
    lent to the other wires while they are live. Amplitudes are stored in double precision.
    """

    def __init__(self, places: Places, kept: int, precision: Precision = DOUBLE) -> None:
        self.keys: Words = np.zeros((2 + kept // WORD_BITS, 1), np.uint64)
        self.amplitudes: Array = np.ones(1, np.complex128)
        self.hidden = 0
        """The bits that the numbers of the branches use."""
        self.places = places
        self.precision = precision
        self.wires: dict[int, int] = {}
        """The bit of each live wire."""
        self._kept = self._bits = kept
        self._spare_bits: list[int] = []

    @classmethod
    def from_dense(cls, dense: Dense, kept: int) -> "Sparse":
        state = cls(dense.places, kept, dense.precision)
        state.attach(dense.wires, {})
        flat = dense.tensor.reshape(-1)
        found = np.flatnonzero(np.abs(flat) > dense.precision.dropped)
        index = found.astype(np.uint64)
        state.amplitudes, state.hidden = flat[found].astype(np.complex128, copy=False), dense.hidden
        state.keys = np.zeros((len(state.keys), len(found)), np.uint64)
        for wire in reversed(dense.wires):
            state.flip(wire, index & _ONE)
            index >>= _ONE
        state.keys[0] = index
        return state

    def to_dense(self) -> Dense:
        wires = sorted(self.wires, key=self.places.__getitem__)
        axes = self.hidden + len(wires)
        flat: Array = np.zeros(1 << axes, self.precision.dtype)
        flat[self.keys[0].astype(np.int64) << len(wires) | self.number(wires)] = self.amplitudes
        return Dense(flat.reshape((2,) * axes), wires, self.places, self.precision)

    def __len__(self) -> int:
        return len(self.amplitudes)

    def attach(self, fresh: Sequence[int], columns: Mapping[int, int]) -> None:
        for wire in fresh:
            self._assign_bit(wire)
            if wire in columns:
                self._assign_bit(columns[wire])
                ones = np.repeat([False, True], len(self))
                self.keys, self.amplitudes = np.tile(self.keys, 2), np.tile(self.amplitudes, 2)
                self.flip(wire, ones)
                self.flip(columns[wire], ones)

    def apply(self, operation: Operation) -> None:
        fires = self.matches(operation.controls)
        if not fires.any():
            return
        match operation:
            case Phase():
                self._scale(operation.factor, fires)
            case Swap():
                differ = (self.bit(operation.first) ^ self.bit(operation.second)) & fires
                self.flip(operation.first, differ)
                self.flip(operation.second, differ)
            case Single() if mixes(operation):
                matrix = np.array(operation.matrix, np.complex128).reshape(2, 2)
                self._mix([operation.target], matrix.__matmul__, fires)
            case Single():
                self._permute(operation, fires)
            case Permutation():
                read = self._reader(operation.reads + operation.targets, fires)
                numbers = wrapped(evaluate(operation.forward, read), len(operation.targets))
                self._write(operation.targets, numbers, fires)
            case Diagonal():
                read = self._reader(operation.reads, fires)
                self.amplitudes[_selector(fires)] *= phases(operation.angle, read)
            case MatrixBlock():
                self._mix(operation.targets, partial(apply_matrix, operation.matrix), fires)
            case _:
                assert_never(operation)

    def end(self, wire: int, is_garbage: bool) -> None:
        """Forget a wire. Unless it is garbage, it is in |0⟩ but for rounding."""
        bits = self.bit(wire)
        if not is_garbage:
            if bits.any():
                self.keys, self.amplitudes = self.keys[:, bits == 0], self.amplitudes[bits == 0]
        else:
            if self.hidden == WORD_BITS - 1:
                self.number_branches()
            self.flip(wire, bits)
            self.keys[0] |= bits << np.uint64(self.hidden)
            self.hidden += 1
        self._spare_bits.append(self.wires.pop(wire))

    def compress(self) -> None:
        """Join the branches that hold one state, as those of a teleportation do."""
        rows, branches = group(self.keys[1:])[1], group(self.keys[:1])[1]
        stay, self.amplitudes = merge_parallel(branches, rows, self.amplitudes)
        self.keys = self.keys[:, stay]
        self.number_branches()

    def number_branches(self) -> None:
        """Number them without gaps: a measured register seldom takes all its values."""
        numbers = group(self.keys[:1])[1]
        self.keys[0] = numbers
        self.hidden = int(numbers.max()).bit_length()

    def is_definite(self, wire: int) -> bool:
        bits = self.bit(wire)
        return bool((bits == bits[0]).all())

    def bit(self, wire: int) -> Words:
        row, shift = self._locate(wire)
        bits: Words = self.keys[row] >> shift
        bits &= _ONE
        return bits

    def flip(self, wire: int, where: Words | Mask) -> None:
        row, shift = self._locate(wire)
        self.keys[row] ^= np.left_shift(where, shift, dtype=np.uint64)

    def number(self, wires: Sequence[int]) -> Numbers:
        """The number that some wires spell in each entry, the first most significant."""
        numbers: Numbers = np.zeros(len(self), np.int64 if len(wires) <= _INT64_BITS else object)
        for row, shift, length in self._fields(wires):
            field = self.keys[row] >> shift & np.uint64((1 << length) - 1)
            numbers = numbers << length | field.astype(numbers.dtype)
        return numbers

    def _fields(self, wires: Sequence[int]) -> list[tuple[int, np.uint64, int]]:
        """The row, shift and length of each run of wires that lies in a word in its own order."""
        fields: list[tuple[int, np.uint64, int]] = []
        for row, shift in map(self._locate, wires):
            joins = fields and fields[-1][:2] == (row, shift + _ONE) and fields[-1][2] < _INT64_BITS
            fields.append((row, shift, fields.pop()[2] + 1 if joins else 1))
        return fields

    def _reader(self, wires: Sequence[int], fires: Mask) -> Reader:
        return lambda places: self.number([wires[place] for place in places])[_selector(fires)]

    def _write(self, wires: Sequence[int], numbers: Numbers, fires: Mask) -> None:
        where = _selector(fires)
        for row, shift, length in reversed(self._fields(wires)):
            mask, words = (1 << length) - 1, self.keys[row]
            field = (numbers & mask).astype(np.uint64)
            words[where] = words[where] & ~(np.uint64(mask) << shift) | field << shift
            numbers = numbers >> length

    def _permute(self, gate: Single, fires: Mask) -> None:
        diagonal = is_diagonal(gate)
        from_zero, from_one = gate.matrix[::3] if diagonal else gate.matrix[2:0:-1]
        if from_zero != 1 or from_one != 1:
            is_one = self.bit(gate.target) == _ONE
            self._scale(from_zero, fires & ~is_one)
            self._scale(from_one, fires & is_one)
        if not diagonal:
            self.flip(gate.target, fires)

    def _mix(self, wires: Sequence[int], times: Callable[[Array], Array], fires: Mask) -> None:
        """Gather the entries that differ in these wires alone, and multiply each such column."""
        numbers, keys = self.number(wires)[fires], self.keys.compress(fires, axis=1)
        patterns = np.zeros((len(keys), 1 << len(wires)), np.uint64)
        values = np.arange(1 << len(wires), dtype=np.uint64)
        for place, (row, shift) in enumerate(map(self._locate, reversed(wires))):
            patterns[row] |= (values >> np.uint64(place) & _ONE) << shift
        keys &= ~patterns[:, -1:]
        column: Indices = np.arange(len(numbers))
        if (numbers != numbers[0]).any():
            first, column = group(keys)
            keys = keys.take(first, axis=1)
        columns = np.zeros((len(values), keys.shape[1]), np.complex128)
        columns[numbers, column] = self.amplitudes[fires]
        columns = times(columns)
        numbers, column = np.nonzero(np.abs(columns) > self.precision.dropped)
        keys = keys.take(column, axis=1)
        keys |= patterns.take(numbers, axis=1)
        self.keys = np.concatenate([self.keys.compress(~fires, axis=1), keys], axis=1)
        self.amplitudes = np.concatenate([self.amplitudes[~fires], columns[numbers, column]])

    def matches(self, controls: Controls) -> Mask:
        patterns: dict[int, tuple[int, int]] = {}
        for wire, value in controls:
            row, shift = divmod(self.wires[wire], WORD_BITS)
            mask, wanted = patterns.get(row + 1, (0, 0))
            patterns[row + 1] = mask | 1 << shift, wanted | int(value) << shift
        result = np.ones(len(self), np.bool_)
        for row, (mask, wanted) in patterns.items():
            result &= self.keys[row] & np.uint64(mask) == np.uint64(wanted)
        return result

    def _scale(self, factor: complex, where: Mask) -> None:
        if factor != 1:
            np.multiply(self.amplitudes, factor, out=self.amplitudes, where=where)

    def _locate(self, wire: int) -> tuple[int, np.uint64]:
        row, shift = divmod(self.wires[wire], WORD_BITS)
        return row + 1, np.uint64(shift)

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


def _selector(mask: Mask) -> Mask | slice:
    """An index with the same effect, which makes no copy if it can."""
    return slice(None) if mask.all() else mask
