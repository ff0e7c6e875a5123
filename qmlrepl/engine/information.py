"""The numbers of quantum information: expectation, entropy, fidelity and Kraus operators."""

from collections.abc import Mapping

import numpy as np

from qmlrepl import tolerances
from qmlrepl.engine import keys as wide
from qmlrepl.engine.arrays import Array, Indices, Reals, scattered_phases, squared
from qmlrepl.engine.compression import cholesky_rows, no_more_than_columns
from qmlrepl.engine.mixtures import Mixture
from qmlrepl.engine.run_limits import Budget
from qmlrepl.engine.threads import one_blas_thread

Pauli = Mapping[int, str]
"""X, Y or Z at some places, and the identity at the others."""

_FEWER_QUBITS = "Ask about fewer qubits."


@one_blas_thread()
def pure_vector(state: Mixture) -> Array | None:
    """The amplitude of each row, the first of them positive; or None if the state is mixed."""
    diagonal = state.diagonal()
    selector = np.zeros(len(diagonal), np.complex128)
    selector[diagonal.argmax()] = 1
    column = state.times(selector)
    weights = squared(column)
    # The column of a pure state accounts for the whole trace. Only a near miss needs a closer look.
    if weights.sum() < diagonal.max() * diagonal.sum() * (1 - state.noise.part**0.25):
        return None
    visible = min(max(tolerances.EQUALITY**2, state.noise.part), 0.5)
    first = int(np.argmax(weights > visible * weights.max()))
    column *= abs(column[first]) / column[first] / weights.sum() ** 0.5
    column[first] = column[first].real
    return column if state.outside(column) <= state.noise.part * diagonal.sum() else None


@one_blas_thread()
def is_diagonal(state: Mixture) -> bool:
    """Whether ρ acts as its diagonal does, on a vector that nothing else would cancel on."""
    diagonal = state.diagonal()
    probe = scattered_phases(len(diagonal))
    rest = state.times(probe)
    probe *= diagonal
    rest -= probe
    return bool(np.abs(rest).max() < state.noise.coherence * diagonal.max())


def expectation(state: Mixture, pauli: Pauli) -> float:
    """Tr(Pρ). X flips a bit, Z gives a sign, and Y = iXZ."""
    flipped = [place for place in pauli if pauli[place] != "Z"]
    signed = [place for place in pauli if pauli[place] != "X"]
    entries = state.band(flipped) if flipped else state.diagonal()
    if state.keys is None:
        for place in range(state.qubits):
            zero, one = entries.reshape(2, -1)
            entries = (np.subtract if place in signed else np.add)(zero, one, zero)
    else:
        entries = np.where(
            wide.parity(state.keys & wide.mask(signed, state.qubits)), -entries, entries
        )
    turns = (len(flipped) + len(signed) - len(pauli)) % 4
    return float((1j**turns * complex(entries.sum())).real)


@one_blas_thread()
def entropy(state: Mixture) -> float:
    """The von Neumann entropy, in bits."""
    if is_diagonal(state):
        weights = state.diagonal()
    else:
        budget = Budget("the entropy", _FEWER_QUBITS)
        weights = _singular_values(state.branches(budget), budget) ** 2
    weights = weights[weights > 0]
    weights /= weights.sum()
    return float(-weights @ np.log2(weights)) + 0.0


@one_blas_thread()
def fidelity(first: Mixture, second: Mixture) -> float:
    """(Tr √(√ρ σ √ρ))², after each is scaled to trace 1."""
    left, right = _common_rows(first, second)
    diagonals = first.diagonal(), second.diagonal()
    if not len(diagonals[0][left]):
        return 0.0
    traces = float(diagonals[0].sum() * diagonals[1].sum())
    for pure, own, other, shared in (first, left, second, right), (second, right, first, left):
        if (vector := pure_vector(pure)) is not None:
            diagonal = other.diagonal()
            moved = np.zeros(len(diagonal), vector.dtype)
            moved[shared] = vector[own]
            return _clipped(np.vdot(moved, other.times(moved)).real / diagonal.sum())
    if is_diagonal(first) and is_diagonal(second):
        ours, theirs = diagonals[0][left], diagonals[1][right]
        real = (ours > first.noise.outcome) & (theirs > second.noise.outcome)
        return _clipped(np.sqrt(ours[real] * theirs[real]).sum() ** 2 / traces)
    budget = Budget("the fidelity", "Compare subjects on fewer qubits.")
    bras, kets = _few_branches(first, budget)[:, left], _few_branches(second, budget)[:, right]
    budget.require(bras.nbytes + kets.nbytes)
    budget.require_work(bras.size * len(kets) // 8)
    return _clipped(_singular_values(bras.conj() @ kets.T, budget).sum() ** 2 / traces)


@one_blas_thread()
def kraus_operators(superoperator: Array) -> Array:
    """A least set, orthogonal to each other and the heaviest first, as a stack of matrices."""
    rows, columns = [1 << side.bit_length() // 2 for side in superoperator.shape]
    budget = Budget("the Kraus operators", _FEWER_QUBITS)
    budget.require(2 * superoperator.nbytes)
    choi = superoperator.reshape(rows, rows, columns, columns).swapaxes(1, 2)
    branches = cholesky_rows(choi.reshape(rows * columns, -1), tolerances.DENSITY_ENTRY, budget)
    _require_decomposition(branches, budget)
    _, sizes, vectors = np.linalg.svd(branches, full_matrices=False)
    sizes = sizes[sizes**2 > tolerances.DENSITY_ENTRY * columns]
    # Operators of equal weight may be mixed at will. Their projector chooses ones with many zeros.
    cuts = np.flatnonzero(sizes[:-1] - sizes[1:] > tolerances.MANY_GATES) + 1
    operators = []
    for tied in np.split(np.arange(len(sizes)), cuts):
        space = vectors[tied]
        for size in sizes[tied]:
            weights = squared(space).sum(axis=0)
            pivot = int(np.argmax(weights > weights.max() * (1 - tolerances.TIE)))
            shares = space[:, pivot] / weights[pivot] ** 0.5
            chosen = shares.conj() @ space
            space = space - np.outer(shares, chosen)
            operators.append(size * chosen)
    return np.array(operators).reshape(-1, rows, columns)


def _common_rows(first: Mixture, second: Mixture) -> tuple[Indices | slice, Indices | slice]:
    """The rows of each that stand for the basis states that both have."""
    if first.keys is not None and second.keys is not None:
        return wide.matches(first.keys, second.keys)
    left, right = [
        slice(None) if keys is None else keys[0].astype(np.intp)
        for keys in (second.keys, first.keys)
    ]
    return left, right


def _few_branches(state: Mixture, budget: Budget) -> Array:
    branches = state.branches(budget)
    if len(branches) > branches.shape[1]:
        _require_decomposition(branches, budget)
    return no_more_than_columns(branches)


def _singular_values(matrix: Array, budget: Budget) -> Reals:
    _require_decomposition(matrix, budget)
    tall = matrix if len(matrix) >= matrix.shape[1] else matrix.T
    return np.linalg.svd(tall, compute_uv=False).astype(np.float64)


def _require_decomposition(matrix: Array, budget: Budget) -> None:
    budget.require(3 * matrix.nbytes)
    budget.require_work(matrix.size * min(matrix.shape))


def _clipped(fidelity: float) -> float:
    return min(max(float(fidelity), 0.0), 1.0)
