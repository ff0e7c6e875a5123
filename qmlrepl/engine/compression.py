"""Purifications with fewer branches and the same density matrix."""

import numpy as np

from qmlrepl import resources, tolerances
from qmlrepl.engine.arrays import Array, Indices, Precision, row_weights, scattered_phases, squared
from qmlrepl.engine.run_limits import Budget

_FINGERPRINT_DIGITS = 9

THOROUGH_RANK = 16
"""Beyond this rank a state is resolved only as finely as a density matrix, which is far quicker."""


def fewer_branches(branches: Array, precision: Precision) -> Array:
    """As many rows as the rank, if that is at most half of them; else perhaps the same rows.

    A Gram matrix holds squares, in which a weight of 1e-16 is lost. So only its large directions
    are taken, and the rest is looked at again on its own scale.
    """
    half, total = len(branches) // 2, row_weights(branches).sum()
    rest = no_more_than_columns(branches)
    least = precision.dropped**2 * total
    parts: list[Array] = []
    while len(rest):
        weights, vectors = np.linalg.eigh(rest @ rest.conj().T)
        visible = weights > precision.density * total
        if not parts and visible.sum() > half:
            return branches
        if not parts and visible.sum() > THOROUGH_RANK:
            parts.append(vectors[:, visible].conj().T @ rest)
            break
        if weights[-1] <= least:
            break
        large = weights > max(tolerances.RESOLVED_WEIGHT * weights[-1], least)
        parts.append(vectors[:, large].conj().T @ rest)
        rest = vectors[:, ~large].conj().T @ rest
        if row_weights(rest).sum() <= least:
            break
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def no_more_than_columns(branches: Array) -> Array:
    tall = len(branches) > branches.shape[1]
    return np.asarray(np.linalg.qr(branches, mode="r")) if tall else branches


def cholesky_rows(matrix: Array, negligible: float, budget: Budget) -> Array:
    """Branches for a positive matrix, until no larger entry than `negligible` is left.

    Each step takes the column of the largest diagonal entry, so the work follows the rank.
    """
    side = len(matrix)
    budget.require(2 * matrix.nbytes)
    rows, left = np.zeros((side, side), matrix.dtype), matrix.diagonal().real.astype(np.float64)
    for rank in range(side):
        pivot = int(left.argmax())
        if rank and left[pivot] <= negligible:
            return rows[:rank]
        resources.report_progress("factorising", rank / side)
        rows[rank] = (matrix[:, pivot] - rows[:rank, pivot].conj() @ rows[:rank]) / left[
            pivot
        ] ** 0.5
        left -= squared(rows[rank])
        left[pivot] = 0
    return rows


def merge_parallel(branches: Indices, rows: Indices, amplitudes: Array) -> tuple[Indices, Array]:
    """Replace the branches that are multiples of one vector by one, with their total weight.

    Each entry has a branch and a row, both numbered from 0 without gaps. The result is the entries
    that stay, and their new amplitudes.
    """
    order = np.lexsort((rows, branches))
    branches, rows, amplitudes = branches[order], rows[order], amplitudes[order]
    lengths = np.bincount(branches)
    starts = np.cumsum(lengths) - lengths
    weights = np.add.reduceat(squared(amplitudes), starts)
    first = amplitudes[starts]
    units = amplitudes / (np.sqrt(weights) * first / np.abs(first))[branches]

    # A fingerprint proposes a model for each branch, and a comparison of all entries confirms it.
    prints = np.add.reduceat(units * scattered_phases(rows.max() + 1)[rows], starts)
    _, examples, kinds = np.unique(
        prints.real.round(_FINGERPRINT_DIGITS) + 1j * lengths,
        return_index=True,
        return_inverse=True,
    )
    models = examples[kinds]
    twins = np.arange(len(rows)) + (starts[models] - starts)[branches]
    alike = (rows == rows[twins]) & (np.abs(units - units[twins]) < tolerances.WHOLE_CIRCUIT)
    models = np.where(np.logical_and.reduceat(alike, starts), models, np.arange(len(starts)))

    totals = np.bincount(models, weights, len(starts))
    stay = np.flatnonzero(models[branches] == branches)
    return order[stay], amplitudes[stay] * np.sqrt(totals / weights)[branches[stay]]
