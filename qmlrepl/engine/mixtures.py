"""A finished state, whatever its form, as a density matrix ρ that is not built until asked for."""

from typing import Protocol

import numpy as np

from qmlrepl import tolerances
from qmlrepl.engine.arrays import AMPLITUDE_BYTES, Array, Reals, Words, squared, sums
from qmlrepl.engine.dense import Dense, Density
from qmlrepl.engine.evolution import Form
from qmlrepl.engine.keys import group
from qmlrepl.engine.run_limits import Budget
from qmlrepl.engine.sparse import Sparse

PAIR_COST = 200
"""What one product of two sparse entries costs, in steps of a matrix product."""

PAIR_BYTES = 96
_SLAB = 1 << 18


class Mixture(Protocol):
    """ρ on the basis states that it may involve, which are its *rows*, in ascending order."""

    keys: Words | None
    """The basis state of each row; None where the rows are all basis states."""
    noise: float
    """The probability below which an outcome is rounding."""

    def diagonal(self) -> Reals: ...

    def times(self, vector: Array) -> Array: ...

    def amplitudes(self) -> Array:
        """The vector of a state without garbage."""

    def matrix(self, budget: Budget) -> Array:
        """A new array with all of ρ, also outside the rows."""


def mixture(state: Form) -> Mixture:
    if isinstance(state, Dense):
        return Branches(state.branches())
    return _Matrix(state.matrix()) if isinstance(state, Density) else _Entries(state)


class Branches:
    """ρ as a sum over vectors, one in each row of an array."""

    keys: Words | None = None
    noise = tolerances.WHOLE_CIRCUIT**2

    def __init__(self, branches: Array) -> None:
        self._branches = branches

    def diagonal(self) -> Reals:
        weights = squared(self._branches)
        total: Reals = weights.sum(axis=0) if len(weights) > 1 else weights[0]
        return total

    def times(self, vector: Array) -> Array:
        return (self._branches @ vector.conj()).conj() @ self._branches

    def amplitudes(self) -> Array:
        return self._branches.reshape(-1)

    def matrix(self, budget: Budget) -> Array:
        count, side = self._branches.shape
        budget.require_work(count * side * side // 8)
        result = np.empty((side, side), np.complex128)
        step = max(_SLAB // max(count, side), 64)
        for start in range(0, side, step):
            slab = result[start : start + step]
            np.matmul(self._branches[:, start : start + step].T.conj(), self._branches, out=slab)
            np.conjugate(slab, out=slab)
        return result


class _Matrix:
    keys: Words | None = None
    noise = tolerances.DENSITY_ENTRY

    def __init__(self, matrix: Array) -> None:
        self._matrix = matrix

    def diagonal(self) -> Reals:
        return self._matrix.diagonal().real.copy()

    def times(self, vector: Array) -> Array:
        return self._matrix @ vector

    def amplitudes(self) -> Array:
        raise AssertionError("only a state with garbage becomes a density matrix")

    def matrix(self, budget: Budget) -> Array:
        return self._matrix.copy()


class _Entries:
    noise = tolerances.WHOLE_CIRCUIT**2

    def __init__(self, state: Sparse) -> None:
        first, self._rows = group(state.keys[1:])
        self._keys = state.keys[1:, first]
        self.keys: Words | None = self._keys
        self._count, self._side = len(first), 1 << len(state.wires)
        self._branches = group(state.keys[:1])[1]
        self._amplitudes = state.amplitudes

    def diagonal(self) -> Reals:
        return np.bincount(self._rows, squared(self._amplitudes)).astype(np.float64, copy=False)

    def times(self, vector: Array) -> Array:
        products = self._amplitudes.conj() * vector[self._rows]
        overlaps = sums(self._branches, products, int(self._branches.max()) + 1)
        return sums(self._rows, self._amplitudes * overlaps[self._branches], self._count)

    def amplitudes(self) -> Array:
        return sums(self._rows, self._amplitudes, self._count)

    def matrix(self, budget: Budget) -> Array:
        index = self._keys[0].astype(np.intp)[self._rows]
        lengths = np.bincount(self._branches)
        pairs, side = int(lengths @ lengths), self._side
        dense_size = AMPLITUDE_BYTES * len(lengths) * side
        if PAIR_COST * pairs > len(lengths) * side * side or PAIR_BYTES * pairs > dense_size:
            budget.require(dense_size + AMPLITUDE_BYTES * side * side)
            branches = np.zeros((len(lengths), side), np.complex128)
            branches[self._branches, index] = self._amplitudes
            return Branches(branches).matrix(budget)
        # Every pair of entries of one branch adds to one cell.
        budget.require(PAIR_BYTES * pairs + AMPLITUDE_BYTES * side * side)
        order = np.argsort(self._branches)
        partners = np.repeat(lengths, lengths)
        shifts = np.cumsum(partners) - np.repeat(np.cumsum(lengths), lengths)
        left = np.repeat(order, partners)
        right = order[np.arange(pairs) - np.repeat(shifts, partners)]
        products = self._amplitudes[left] * self._amplitudes[right].conj()
        return sums(index[left] * side + index[right], products, side * side).reshape(side, side)
