"""Compressing a sparse purification without filling it in."""

import numpy as np

from qmlrepl import tolerances
from qmlrepl.engine.arrays import Array, Indices, scattered_phases, squared

_FINGERPRINT_DIGITS = 9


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
