"""A finished state, whatever its form, as a density matrix ρ that is not built until asked for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol, assert_never

import numpy as np

from qmlrepl import tolerances
from qmlrepl.engine import keys as wide
from qmlrepl.engine.arrays import (
    AMPLITUDE_BYTES,
    Array,
    Indices,
    Precision,
    Reals,
    Words,
    column_weights,
    row_weights,
    squared,
    sums,
)
from qmlrepl.engine.compression import cholesky_rows
from qmlrepl.engine.dense_states import Dense, Density
from qmlrepl.engine.evolution import Form
from qmlrepl.engine.run_limits import Budget
from qmlrepl.engine.sparse_states import Sparse

PAIR_COST = 200
"""What one product of two sparse entries costs, in steps of a matrix product."""

PAIR_BYTES = 96
_SLAB = 1 << 18
_ALL = slice(None)

Fixed = Mapping[int, int]
"""The bits at some places."""


class Noise(NamedTuple):
    """The probabilities that rounding alone can make."""

    outcome: float
    """Of one basis state."""
    part: float
    """Of a whole part of the state."""
    coherence: float
    """An entry off the diagonal, relative to the largest on it."""

    @classmethod
    def of(cls, precision: Precision) -> "Noise":
        return cls(precision.amplitude**2, precision.norm**2, precision.norm)

    def given(self, probability: float) -> "Noise":
        """Conditioning scales the errors up with the state."""
        outcome, part, coherence = self
        return Noise(outcome / probability, part / probability, coherence / probability**0.5)


class Mixture(Protocol):
    """ρ on the basis states that it may involve, which are its *rows*, in ascending order."""

    qubits: int
    size: int
    """The number of rows."""
    keys: Words | None
    """The basis state of each row; None where the rows are all basis states."""
    noise: Noise

    def diagonal(self, rows: slice = _ALL) -> Reals:
        """A new array with the weights of these rows."""

    def band(self, flipped: Sequence[int]) -> Array:
        """For each row, its entry in the column that differs from it at these places."""

    def times(self, vector: Array) -> Array: ...

    def outside(self, unit: Array) -> float:
        """The weight of what is orthogonal to a unit vector."""

    def weight(self, fixed: Fixed) -> float:
        """The probability of these bits."""

    def part(self, kept: Sequence[int], fixed: Fixed, weight: float) -> "Mixture":
        """The state of the kept places, given the fixed bits, which have that weight."""

    def amplitudes(self) -> Array:
        """The vector of a state without garbage."""

    def branches(self, budget: Budget) -> Array:
        """Vectors over the rows, the sum of whose outer products is ρ."""

    def matrix(self, budget: Budget) -> Array:
        """A new array with all of ρ, also outside the rows."""


def mixture(state: Form) -> Mixture:
    noise = Noise.of(state.precision)
    match state:
        case Dense():
            return Branches(state.branches(), noise)
        case Density():
            # These entries were rounded as squares, so their error is not squared.
            entry = state.precision.density
            return _Matrix(state.matrix(), noise._replace(outcome=entry, part=10 * entry))
        case Sparse():
            return Entries(state.keys[0], state.keys[1:], state.amplitudes, len(state.wires), noise)
    assert_never(state)


class Branches:
    """ρ as a sum over vectors, one in each row of an array."""

    keys: Words | None = None

    def __init__(self, branches: Array, noise: Noise) -> None:
        self._branches = branches
        self.size = branches.shape[1]
        self.qubits = self.size.bit_length() - 1
        self.noise = noise

    def diagonal(self, rows: slice = _ALL) -> Reals:
        part = self._branches[:, rows]
        return column_weights(part) if len(part) > 1 else squared(part[0])

    def band(self, flipped: Sequence[int]) -> Array:
        products = np.flip(self._tensor(), tuple([place + 1 for place in flipped])).conj()
        products = products.reshape(self._branches.shape)
        products *= self._branches
        band: Array = products.sum(axis=0) if len(products) > 1 else products[0]
        return band

    def times(self, vector: Array) -> Array:
        overlaps = self._branches @ vector.conj().astype(self._branches.dtype, copy=False)
        return overlaps.conj() @ self._branches

    def outside(self, unit: Array) -> float:
        step, bra, total = max(_SLAB // len(unit), 1), unit.conj(), 0.0
        for start in range(0, len(self._branches), step):
            slab = self._branches[start : start + step]
            rest = np.outer(slab @ bra, unit)
            rest -= slab
            total += row_weights(rest).sum()
        return float(total)

    def weight(self, fixed: Fixed) -> float:
        chosen = self._tensor()[:, *_index(fixed, self.qubits)]
        return float(row_weights(chosen.reshape(1, -1))[0])

    def part(self, kept: Sequence[int], fixed: Fixed, weight: float) -> Mixture:
        chosen = self._tensor()[:, *_index(fixed, self.qubits)]
        chosen = np.moveaxis(chosen, [place + 1 for place in kept], range(-len(kept), 0))
        branches = np.multiply(chosen, weight**-0.5, order="C").reshape(-1, 1 << len(kept))
        return Branches(branches, self.noise.given(weight))

    def amplitudes(self) -> Array:
        return self._branches.reshape(-1)

    def branches(self, budget: Budget) -> Array:
        return self._branches

    def matrix(self, budget: Budget) -> Array:
        count, side = self._branches.shape
        budget.require_work(count * side * side // 8)
        result = np.empty((side, side), self._branches.dtype)
        step = max(_SLAB // max(count, side), 64)
        for start in range(0, side, step):
            slab = result[start : start + step]
            np.matmul(self._branches[:, start : start + step].T.conj(), self._branches, out=slab)
            np.conjugate(slab, out=slab)
        return result

    def _tensor(self) -> Array:
        return self._branches.reshape(-1, *(2,) * self.qubits)


class _Matrix:
    keys: Words | None = None

    def __init__(self, matrix: Array, noise: Noise) -> None:
        self._matrix = matrix
        self.size = len(matrix)
        self.qubits = len(matrix).bit_length() - 1
        self.noise = noise

    def diagonal(self, rows: slice = _ALL) -> Reals:
        return self._matrix.diagonal()[rows].real.astype(np.float64)

    def band(self, flipped: Sequence[int]) -> Array:
        rows = np.arange(len(self._matrix))
        band: Array = self._matrix[rows, rows ^ int(wide.mask(flipped, self.qubits)[0, 0])]
        return band

    def times(self, vector: Array) -> Array:
        return self._matrix @ vector.astype(self._matrix.dtype, copy=False)

    def outside(self, unit: Array) -> float:
        return float(self.diagonal().sum() - np.vdot(unit, self.times(unit)).real)

    def weight(self, fixed: Fixed) -> float:
        return float(self.diagonal().reshape((2,) * self.qubits)[_index(fixed, self.qubits)].sum())

    def part(self, kept: Sequence[int], fixed: Fixed, weight: float) -> Mixture:
        chosen = self._matrix.reshape((2, 2) * self.qubits)[_index(fixed, self.qubits) * 2]
        order = [*kept, *[place for place in range(self.qubits) if place not in kept]]
        others = 1 << self.qubits - len(kept) - len(fixed)
        chosen = chosen.transpose([*order, *[place + self.qubits for place in order]])
        traced = chosen.reshape((1 << len(kept), others) * 2).trace(axis1=1, axis2=3)
        return _Matrix(traced / weight, self.noise.given(weight))

    def amplitudes(self) -> Array:
        raise AssertionError("only a state with garbage becomes a density matrix")

    def branches(self, budget: Budget) -> Array:
        return cholesky_rows(self._matrix, self.noise.outcome, budget)

    def matrix(self, budget: Budget) -> Array:
        return self._matrix.copy()


class Entries:
    """ρ from the non-zero amplitudes of its branches. Each has a branch's number and a key."""

    def __init__(
        self, branches: Words, keys: Words, amplitudes: Array, qubits: int, noise: Noise
    ) -> None:
        keys = keys[: wide.words(qubits)]
        first, self._rows = wide.group(keys)
        self._keys = keys[:, first]
        self.keys: Words | None = self._keys
        self._branches = wide.group(np.atleast_2d(branches))[1]
        self._amplitudes = amplitudes
        self._weights: Reals = np.bincount(self._rows, squared(amplitudes)).astype(np.float64)
        self.size = len(first)
        self.qubits = qubits
        self.noise = noise

    def diagonal(self, rows: slice = _ALL) -> Reals:
        return self._weights[rows].copy()

    def band(self, flipped: Sequence[int]) -> Array:
        own = np.vstack([self._keys[:, self._rows], self._branches.astype(np.uint64)])
        flips = np.vstack([wide.mask(flipped, self.qubits), np.uint64(0)])
        entries, partners = wide.matches(own, own ^ flips)
        products = self._amplitudes[entries] * self._amplitudes[partners].conj()
        return sums(self._rows[entries], products, self.size)

    def times(self, vector: Array) -> Array:
        products = self._amplitudes * self._overlaps(vector).conj()[self._branches]
        return sums(self._rows, products, len(vector))

    def outside(self, unit: Array) -> float:
        overlaps, weights = self._overlaps(unit), squared(unit)
        rest = squared(self._amplitudes - overlaps[self._branches] * unit[self._rows]).sum()
        # The weight of `unit` on the rows that a branch lacks. Large and small rows are summed
        # apart, and a branch that has all the large ones lacks exactly nothing of those.
        large = weights > tolerances.DENSITY_ENTRY
        lacking = np.zeros(len(overlaps))
        for side in (large, ~large):
            own = np.bincount(self._branches, (weights * side)[self._rows])
            whole = np.bincount(self._branches, side[self._rows]) == side.sum()
            lacking += np.where(whole, 0, np.abs(weights[side].sum() - own))
        return float(rest + squared(overlaps) @ lacking)

    def weight(self, fixed: Fixed) -> float:
        return float(squared(self._amplitudes[self._having(fixed)]).sum())

    def part(self, kept: Sequence[int], fixed: Fixed, weight: float) -> Mixture:
        entries = self._having(fixed)
        keys = self._keys[:, self._rows[entries]]
        traced = keys & ~wide.mask(kept, self.qubits)
        return Entries(
            np.vstack([traced, self._branches[entries].astype(np.uint64)]),
            wide.picked(keys, kept, self.qubits),
            self._amplitudes[entries] * weight**-0.5,
            len(kept),
            self.noise.given(weight),
        )

    def amplitudes(self) -> Array:
        return sums(self._rows, self._amplitudes, self.size)

    def branches(self, budget: Budget) -> Array:
        return self._filled(self._rows, self.size, budget)

    def matrix(self, budget: Budget) -> Array:
        index = self._keys[0].astype(np.intp)[self._rows]
        lengths = np.bincount(self._branches)
        pairs, side = int(lengths @ lengths), 1 << self.qubits
        dense_size = AMPLITUDE_BYTES * len(lengths) * side
        if PAIR_COST * pairs > len(lengths) * side * side or PAIR_BYTES * pairs > dense_size:
            budget.require(dense_size + AMPLITUDE_BYTES * side * side)
            return Branches(self._filled(index, side, budget), self.noise).matrix(budget)
        # Every pair of entries of one branch adds to one cell.
        budget.require(PAIR_BYTES * pairs + AMPLITUDE_BYTES * side * side)
        order = np.argsort(self._branches)
        partners = np.repeat(lengths, lengths)
        shifts = np.cumsum(partners) - np.repeat(np.cumsum(lengths), lengths)
        left = np.repeat(order, partners)
        right = order[np.arange(pairs) - np.repeat(shifts, partners)]
        products = self._amplitudes[left] * self._amplitudes[right].conj()
        return sums(index[left] * side + index[right], products, side * side).reshape(side, side)

    def _filled(self, columns: Indices, width: int, budget: Budget) -> Array:
        count = int(self._branches.max()) + 1
        budget.require(AMPLITUDE_BYTES * count * width)
        branches = np.zeros((count, width), np.complex128)
        branches[self._branches, columns] = self._amplitudes
        return branches

    def _overlaps(self, vector: Array) -> Array:
        products = self._amplitudes * vector.conj()[self._rows]
        return sums(self._branches, products, int(self._branches.max()) + 1)

    def _having(self, fixed: Fixed) -> Indices:
        ones = wide.mask([place for place in fixed if fixed[place]], self.qubits)
        rows = (self._keys & wide.mask(fixed, self.qubits) == ones).all(axis=0)
        return np.flatnonzero(rows[self._rows])


def _index(fixed: Fixed, qubits: int) -> tuple[slice, ...]:
    """Where the bits are as fixed. Their axes stay, with length 1."""
    return tuple(
        slice(fixed[place], fixed[place] + 1) if place in fixed else slice(None)
        for place in range(qubits)
    )
