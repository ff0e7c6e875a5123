"""States held in full, as a tensor with an axis for each live wire."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.gates import Gate
from qmlrepl.circuit.operations import conjugate
from qmlrepl.engine.arrays import Array
from qmlrepl.engine.fusion import fuse
from qmlrepl.engine.kernels import apply_group, copy

FUSION_AXES = 11
"""Up to this size a gate costs no more on the state than on the matrix of a block."""

_SAMPLES = 4096
_GOLDEN_STEP = 0x9E3779B1

Places = Mapping[int, int]
"""Wires by rank: negative for those that end, in that order, and from 0 for those of the result.

Axes always stand in this order, so garbage is in front when it ends and the result needs no
transposition.
"""


class Dense:
    """A purification: the first `hidden` axes are garbage, and number the state's *branches*."""

    def __init__(self, tensor: Array, wires: list[int], places: Places) -> None:
        self.tensor = tensor
        self.wires = wires
        self.places = places

    @property
    def hidden(self) -> int:
        return self.tensor.ndim - len(self.wires)

    def branches(self) -> Array:
        """One row for each value of the garbage."""
        return self.tensor.reshape(1 << self.hidden, -1)

    def attach(self, fresh: Sequence[int], columns: Mapping[int, int]) -> None:
        self.wires, patterns = _widened(self.wires, fresh, columns, self.places)
        wider = np.zeros(self.tensor.shape + (2,) * _added(fresh, columns), np.complex128)
        for pattern in patterns:
            copy(self.tensor, wider[..., *pattern])
        self.tensor = wider

    def run(self, gates: Sequence[Gate]) -> Iterator[int]:
        """Apply the gates, and yield after each pass how many it covered."""
        axes = _axes(self.wires, self.hidden)
        for group in _groups(gates, self.tensor):
            apply_group(self.tensor, group, axes)
            yield len(group)

    def end(self, wire: int, is_garbage: bool) -> None:
        """Forget the first wire. Unless it is garbage, it is in |0⟩."""
        if not is_garbage:
            zeros = self.tensor.reshape(1 << self.hidden, 2, -1)[:, 0]
            self.tensor = zeros.copy().reshape(self.tensor.shape[1:])
        self.wires.remove(wire)

    def fill(self) -> float:
        """About what share of the amplitudes is not zero."""
        flat = self.tensor.reshape(-1)
        sample = flat[np.arange(min(flat.size, _SAMPLES)) * _GOLDEN_STEP % flat.size]
        return max(float(np.mean(np.abs(sample) > tolerances.MANY_GATES)), 1 / flat.size)

    def compress(self) -> None:
        """Use only as many branches as the state's rank. The garbage's own basis is arbitrary."""
        branches = self.branches()
        few = len(branches) <= branches.shape[1]
        gram = branches @ branches.conj().T if few else branches.T @ branches.conj()
        weights, vectors = np.linalg.eigh(gram)
        real = weights > tolerances.DENSITY_ENTRY * weights.sum()
        rank = int(real.sum())
        hidden = (rank - 1).bit_length()
        if hidden < self.hidden:
            fewer = np.zeros((1 << hidden, branches.shape[1]), np.complex128)
            if few:
                np.matmul(vectors[:, real].conj().T, branches, out=fewer[:rank])
            else:
                fewer[:rank] = (vectors[:, real] * np.sqrt(weights[real])).T
            self.tensor = fewer.reshape((2,) * (hidden + len(self.wires)))

    def to_density(self) -> "Density":
        branches = self.branches()
        matrix = branches.T @ branches.conj()
        return Density(matrix.reshape((2, 2) * len(self.wires)), self.wires, self.places)


class Density:
    """A density matrix, for a state so mixed that a purification is no smaller."""

    def __init__(self, tensor: Array, wires: list[int], places: Places) -> None:
        self.tensor = tensor
        self.wires = wires
        self.places = places

    def matrix(self) -> Array:
        return self.tensor.reshape(1 << len(self.wires), -1)

    def attach(self, fresh: Sequence[int], columns: Mapping[int, int]) -> None:
        self.wires, patterns = _widened(self.wires, fresh, columns, self.places)
        wider = np.zeros((2, 2) * len(self.wires), np.complex128)
        for ket, bra in product(patterns, repeat=2):
            copy(self.tensor, wider[*ket, *bra, ...])
        self.tensor = wider

    def run(self, gates: Sequence[Gate]) -> Iterator[int]:
        kets, bras = _axes(self.wires, 0), _axes(self.wires, len(self.wires))
        for group in _groups(gates, self.tensor):
            apply_group(self.tensor, group, kets)
            apply_group(self.tensor, [conjugate(gate) for gate in group], bras)
            yield len(group)

    def end(self, wire: int, is_garbage: bool) -> None:
        """Trace the first wire out, which is also right for one in |0⟩."""
        self.wires.remove(wire)
        side = 1 << len(self.wires)
        blocks = self.tensor.reshape(2, side, 2, side)
        self.tensor = (blocks[0, :, 0] + blocks[1, :, 1]).reshape((2, 2) * len(self.wires))


def _groups(gates: Sequence[Gate], tensor: Array) -> Iterator[list[Gate]]:
    return fuse(gates) if tensor.ndim > FUSION_AXES else ([gate] for gate in gates)


def _axes(wires: Sequence[int], first: int) -> dict[int, int]:
    return {wire: axis for axis, wire in enumerate(wires, first)}


def _added(fresh: Sequence[int], columns: Mapping[int, int]) -> int:
    return sum(1 + (wire in columns) for wire in fresh)


def _widened(
    wires: Sequence[int], fresh: Sequence[int], columns: Mapping[int, int], places: Places
) -> tuple[list[int], list[tuple[int | slice, ...]]]:
    """The wires after attaching, and the slices of the wider tensor that hold the old one."""
    inputs = [wire for wire in fresh if wire in columns]
    wider = sorted([*wires, *fresh, *(columns[wire] for wire in inputs)], key=places.__getitem__)
    patterns = []
    for bits in product((0, 1), repeat=len(inputs)):
        fixed: dict[int, int | slice] = dict.fromkeys(fresh, 0)
        for wire, bit in zip(inputs, bits, strict=True):
            fixed[wire] = fixed[columns[wire]] = bit
        patterns.append(tuple(fixed.get(wire, slice(None)) for wire in wider))
    return wider, patterns
