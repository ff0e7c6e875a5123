"""The states of many shots, on the same live qubits. A *branch* is a state that shots share."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Diagonal, Operation, Permutation
from qmlrepl.circuit.gates import Controls
from qmlrepl.circuit.operations import controlled
from qmlrepl.core.evaluation import Numbers, evaluate, phases
from qmlrepl.engine import kernels
from qmlrepl.engine.arrays import (
    AMPLITUDE_BYTES,
    DOUBLE,
    Array,
    Indices,
    Reals,
    sampled_fill,
    squared,
)
from qmlrepl.engine.sparse_states import Sparse, sparse_bytes
from qmlrepl.sampling.bits import Truths

_CHOSEN = -1
"""A wire that is lent to a sparse state, to mark the branches on which an operation acts."""


class DenseBranches:
    """A tensor with an axis for the branches, and one for each qubit, the newest first."""

    def __init__(self, tensor: Array, qubits: Sequence[int]) -> None:
        self.tensor = self._room = tensor
        self.qubits = list(qubits)

    def __len__(self) -> int:
        return len(self.tensor)

    @property
    def entries(self) -> int:
        return self.tensor.size

    @property
    def axes(self) -> dict[int, int]:
        return {qubit: axis for axis, qubit in enumerate(self.qubits, 1)}

    def bytes_for(self, entries: int) -> int:
        return AMPLITUDE_BYTES * entries

    def fill(self) -> float:
        """About what share of the amplitudes is not zero."""
        return sampled_fill(self.tensor, DOUBLE)

    def attach(self, fresh: Sequence[int]) -> None:
        self.qubits[:0] = fresh
        wider = np.zeros((len(self), 1 << len(fresh), *self.tensor.shape[1:]), np.complex128)
        wider[:, 0] = self.tensor
        self.tensor = self._room = wider.reshape(-1, *[2] * len(self.qubits))

    def select(self, branches: Indices) -> "DenseBranches":
        return DenseBranches(self.tensor[branches], self.qubits)

    def duplicate(self, branches: Indices) -> None:
        """Add copies at the end. Room is kept for more, since noise adds a few at a time."""
        old, new = len(self), len(self) + len(branches)
        if new > len(self._room):
            self._room = np.empty((new + old // 2, *self.tensor.shape[1:]), np.complex128)
            self._room[:old] = self.tensor
        self._room[old:new] = self.tensor[branches]
        self.tensor = self._room[:new]

    def apply(self, operation: Operation, chosen: Truths, bits: Mapping[int, Truths]) -> None:
        """Act on the chosen branches. `bits` has the values by branch that a block reads."""
        part = self.tensor if chosen.all() else self.tensor[chosen]
        if bits and isinstance(operation, (Permutation, Diagonal)):
            self._apply_reading(part, operation, {bit: bits[bit][chosen] for bit in bits})
        else:
            kernels.apply(part, operation, self.axes)
        if part is not self.tensor:
            self.tensor[chosen] = part

    def scale(self, controls: Controls, factors: Array) -> None:
        """Multiply each branch by its own factor, where the controls hold."""
        part = kernels.where_controls_hold(self.tensor, controls, self.axes)
        part *= factors.reshape(-1, *[1] * len(self.qubits))

    def weights(self, qubit: int) -> Reals:
        """For each branch, the weights of 0 and 1."""
        parts = self._around(qubit).view(np.float64)
        weights: Reals = np.einsum("abcd,abcd->ac", parts, parts)
        return weights

    def collapse(self, qubit: int, branches: Indices, outcomes: Indices, norms: Reals) -> None:
        """Keep these outcomes of these branches, and forget the qubit."""
        kept = self._around(qubit)[branches, :, outcomes]
        kept *= (1 / norms)[:, np.newaxis, np.newaxis]
        self.qubits.remove(qubit)
        self.tensor = self._room = np.ascontiguousarray(kept).reshape(-1, *[2] * len(self.qubits))

    def to_sparse(self) -> "SparseBranches":
        flat = self.tensor.reshape(-1)
        index = np.flatnonzero(np.abs(flat) > tolerances.MANY_GATES)
        state = Sparse(defaultdict(lambda: -1), 0)
        state.attach(self.qubits, {})
        state.amplitudes = flat[index]
        state.keys = np.zeros((len(state.keys), len(index)), np.uint64)
        state.keys[0] = index >> len(self.qubits)
        for shift, qubit in enumerate(reversed(self.qubits)):
            state.flip(qubit, index >> shift & 1 == 1)
        return SparseBranches(state, len(self), self.qubits)

    def _around(self, qubit: int) -> Array:
        return self.tensor.reshape(len(self), 1 << self.qubits.index(qubit), 2, -1)

    def _apply_reading(
        self, tensor: Array, block: Permutation | Diagonal, bits: Mapping[int, Truths]
    ) -> None:
        """The engine's tables hold for all branches, but this block differs between them."""
        changed = block.targets if isinstance(block, Permutation) else ()
        places = block.reads + changed
        qubits = [wire for wire in places if wire not in bits]
        fixed = [self.axes[wire] for wire, _ in block.controls]
        moved = np.moveaxis(
            tensor,
            [*fixed, 0, *map(self.axes.__getitem__, qubits)],
            range(len(fixed) + 1 + len(qubits)),
        )
        view = moved[tuple([int(value) for _, value in block.controls])]
        basis = np.arange(1 << len(qubits))[np.newaxis]

        def read(wanted: tuple[int, ...]) -> Numbers:
            kind = object if len(wanted) > 62 else np.int64
            by_branch, by_basis = np.zeros((1, 1), kind), np.zeros((1, 1), kind)
            for shift, wire in enumerate([places[place] for place in reversed(wanted)]):
                if wire in bits:
                    by_branch = (
                        by_branch | bits[wire][:, np.newaxis].astype(int).astype(kind) << shift
                    )
                else:
                    digits = basis >> len(qubits) - 1 - qubits.index(wire) & 1
                    by_basis = by_basis | digits.astype(kind) << shift
            numbers: Numbers = by_branch | by_basis
            return numbers

        table = view.reshape(len(view), basis.size, -1)
        if isinstance(block, Diagonal):
            table = table * np.atleast_2d(phases(block.angle, read))[..., np.newaxis]
        else:
            low = (1 << len(changed)) - 1
            sources = basis & ~low | (evaluate(block.backward, read) & low).astype(np.intp)
            table = table[np.arange(len(view))[:, np.newaxis], sources]
        view[...] = table.reshape(view.shape)


class SparseBranches:
    """The same, as the non-zero amplitudes."""

    def __init__(self, state: Sparse, count: int, qubits: Sequence[int]) -> None:
        self.state = state
        self.qubits = list(qubits)
        self._count = count

    def __len__(self) -> int:
        return self._count

    @property
    def entries(self) -> int:
        return len(self.state)

    def bytes_for(self, entries: int) -> int:
        return sparse_bytes(entries, len(self.qubits))

    def fill(self) -> float:
        return self.entries / (self._count << len(self.qubits))

    def attach(self, fresh: Sequence[int]) -> None:
        self.qubits[:0] = fresh
        self.state.attach(fresh, {})

    def select(self, branches: Indices) -> "SparseBranches":
        """The branches ascend."""
        state = Sparse(self.state.places, 0)
        vars(state).update({name: copy(value) for name, value in vars(self.state).items()})
        part = SparseBranches(state, self._count, self.qubits)
        part._keep(self._branches(), branches, self._count)
        return part

    def duplicate(self, branches: Indices) -> None:
        state, own = self.state, self._branches()
        order, lengths = np.argsort(own, kind="stable"), np.bincount(own, minlength=self._count)
        wanted = lengths[branches]
        shifts = np.cumsum(lengths)[branches] - np.cumsum(wanted)
        entries = order[np.arange(wanted.sum()) + np.repeat(shifts, wanted)]
        keys = state.keys[:, entries]
        keys[0] = np.repeat(np.arange(len(branches)) + self._count, wanted)
        state.keys = np.concatenate([state.keys, keys], axis=1)
        state.amplitudes = np.concatenate([state.amplitudes, state.amplitudes[entries]])
        self._count += len(branches)

    def apply(self, operation: Operation, chosen: Truths, bits: Mapping[int, Truths]) -> None:
        lent = {_CHOSEN: chosen, **bits}
        self.state.attach(list(lent), {})
        self._flip(lent)
        self.state.apply(controlled(operation, ((_CHOSEN, True),)))
        self._flip(lent)
        for wire in lent:
            self.state.end(wire, is_garbage=False)

    def scale(self, controls: Controls, factors: Array) -> None:
        self.state.amplitudes *= np.where(
            self.state.matches(controls), factors[self._branches()], 1
        )

    def weights(self, qubit: int) -> Reals:
        totals = np.bincount(self._sides(qubit), squared(self.state.amplitudes), 2 * self._count)
        return totals.astype(np.float64, copy=False).reshape(-1, 2)

    def collapse(self, qubit: int, branches: Indices, outcomes: Indices, norms: Reals) -> None:
        self._keep(self._sides(qubit), 2 * branches + outcomes, 2 * self._count)
        self.state.amplitudes /= norms[self._branches()]
        self.state.flip(qubit, self.state.bit(qubit))
        self.state.end(qubit, is_garbage=False)
        self.qubits.remove(qubit)

    def to_dense(self) -> DenseBranches:
        flat = np.zeros(self._count << len(self.qubits), np.complex128)
        index = self._branches() << len(self.qubits) | self.state.number(self.qubits)
        flat[index] = self.state.amplitudes
        return DenseBranches(flat.reshape(-1, *[2] * len(self.qubits)), self.qubits)

    def _branches(self) -> Indices:
        return np.asarray(self.state.keys[0], np.intp)

    def _sides(self, qubit: int) -> Indices:
        return 2 * self._branches() + np.asarray(self.state.bit(qubit), np.intp)

    def _flip(self, values: Mapping[int, Truths]) -> None:
        branches = self._branches()
        for wire, by_branch in values.items():
            self.state.flip(wire, by_branch[branches])

    def _keep(self, groups: Indices, kept: Indices, count: int) -> None:
        """Of `count` groups of entries, make the kept ones the branches."""
        numbers = np.full(count, -1)
        numbers[kept] = np.arange(len(kept))
        renumbered = numbers[groups]
        stays = np.flatnonzero(renumbered >= 0)
        if len(stays) < len(groups):
            self.state.keys = self.state.keys.take(stays, axis=1)
            self.state.amplitudes, renumbered = self.state.amplitudes[stays], renumbered[stays]
        self.state.keys[0] = renumbered
        self._count = len(kept)


Branches = DenseBranches | SparseBranches
