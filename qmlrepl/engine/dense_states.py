"""States held in full, as a tensor with an axis for each live wire."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.operations import conjugate, renumbered
from qmlrepl.engine import kernels
from qmlrepl.engine.arrays import Array, Precision, sampled_fill
from qmlrepl.engine.block_tables import Tables
from qmlrepl.engine.compression import fewer_branches

FUSION_AXES = 11
"""Up to this size a gate costs no more on the state than on the matrix of a group."""

Places = Mapping[int, int]
"""Wires by rank: negative for those that end, in that order, and from 0 for those of the result.

Axes always stand in this order, so garbage is in front when it ends and the result needs no
transposition.
"""


class Dense:
    """A purification: the first `hidden` axes are garbage, and number the state's *branches*."""

    def __init__(
        self, tensor: Array, wires: list[int], places: Places, precision: Precision
    ) -> None:
        self.tensor = tensor
        self.wires = wires
        self.places = places
        self.precision = precision

    @property
    def hidden(self) -> int:
        return self.tensor.ndim - len(self.wires)

    def branches(self) -> Array:
        """One row for each value of the garbage."""
        return self.tensor.reshape(1 << self.hidden, -1)

    def attach(self, fresh: Sequence[int], columns: Mapping[int, int]) -> None:
        self.wires, patterns = _widened(self.wires, fresh, columns, self.places)
        wider = np.zeros(self.tensor.shape + (2,) * _added(fresh, columns), self.tensor.dtype)
        for pattern in patterns:
            kernels.copy(self.tensor, wider[..., *pattern])
        self.tensor = wider

    def run(self, operations: Sequence[Operation], tables: Tables) -> Iterator[float]:
        """Apply the operations, and yield after each pass how many it covered."""
        return _run(self.tensor, operations, _axes(self.wires, self.hidden), tables)

    def end(self, wire: int, is_garbage: bool) -> None:
        """Forget the first wire. Unless it is garbage, it is in |0⟩."""
        if not is_garbage:
            zeros = self.tensor.reshape(1 << self.hidden, 2, -1)[:, 0]
            self.tensor = zeros.copy().reshape(self.tensor.shape[1:])
        self.wires.remove(wire)

    def fill(self) -> float:
        """About what share of the amplitudes is not zero."""
        return sampled_fill(self.tensor, self.precision)

    def compress(self) -> None:
        """Use only as many branches as the state's rank. The garbage's own basis is arbitrary."""
        rows = fewer_branches(self.branches(), self.precision)
        hidden = (len(rows) - 1).bit_length()
        if hidden < self.hidden:
            if len(rows) < 1 << hidden:
                rows = np.pad(rows, ((0, (1 << hidden) - len(rows)), (0, 0)))
            self.tensor = rows.reshape((2,) * (hidden + len(self.wires)))

    def to_density(self) -> "Density":
        branches = self.branches()
        tensor = (branches.T @ branches.conj()).reshape((2, 2) * len(self.wires))
        return Density(tensor, self.wires, self.places, self.precision)


class Density:
    """A density matrix, for a state so mixed that a purification is no smaller."""

    def __init__(
        self, tensor: Array, wires: list[int], places: Places, precision: Precision
    ) -> None:
        self.tensor = tensor
        self.wires = wires
        self.places = places
        self.precision = precision

    def matrix(self) -> Array:
        return self.tensor.reshape(1 << len(self.wires), -1)

    def attach(self, fresh: Sequence[int], columns: Mapping[int, int]) -> None:
        self.wires, patterns = _widened(self.wires, fresh, columns, self.places)
        wider = np.zeros((2, 2) * len(self.wires), self.tensor.dtype)
        for ket, bra in product(patterns, repeat=2):
            kernels.copy(self.tensor, wider[*ket, *bra, ...])
        self.tensor = wider

    def run(self, operations: Sequence[Operation], tables: Tables) -> Iterator[float]:
        kets, bras = _axes(self.wires, 0), _axes(self.wires, len(self.wires))
        both = [renumbered(each, kets.__getitem__) for each in operations]
        both += [renumbered(conjugate(each), bras.__getitem__) for each in operations]
        axes = _axes(range(self.tensor.ndim), 0)
        return (count / 2 for count in _run(self.tensor, both, axes, tables))

    def end(self, wire: int, is_garbage: bool) -> None:
        """Trace the first wire out, which is also right for one in |0⟩."""
        self.wires.remove(wire)
        side = 1 << len(self.wires)
        blocks = self.tensor.reshape(2, side, 2, side)
        self.tensor = (blocks[0, :, 0] + blocks[1, :, 1]).reshape((2, 2) * len(self.wires))


def _run(
    tensor: Array, operations: Sequence[Operation], axes: kernels.Axes, tables: Tables
) -> Iterator[int]:
    if tensor.ndim <= FUSION_AXES:
        for operation in operations:
            kernels.apply(tensor, operation, axes, tables)
            yield 1
    else:
        from qmlrepl.engine.passes import passes  # Kept out of start-up.

        for each in passes(operations, axes, tensor.ndim, tensor.dtype.type, tables):
            each.run(tensor)
            yield each.operations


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
