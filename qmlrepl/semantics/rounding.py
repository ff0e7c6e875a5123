"""Rounding errors in remembered meanings, where each level of calls can double them."""

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits
from qmlrepl.semantics.budget import TooCostly

Array = NDArray[np.complex128]

TOLERANCE = 1e-9
"""Entries of a matrix that differ by no more than this are equal."""

LONG = 500
"""The written-out size from which a term's rounding errors are looked after."""

_NOISE = 1e-13
_GRID = 4096


def steadied(meaning: Array, size: int, columns: int | None) -> Array:
    """A long term's amplitudes, made exact if all are square roots of binary fractions.

    `columns` is the squared norm that they should have, if known. Its drift measures how far
    rounding has gone, and a meaning that has drifted past the tolerance is refused.
    """
    parts = np.ascontiguousarray(meaning).view(np.float64)
    exact = np.copysign(np.sqrt(np.round(parts * parts * _GRID) / _GRID), parts)
    if np.all(np.abs(parts - exact) < _NOISE):
        return exact.view(np.complex128)
    if size > limits.EXPANDED_TERMS and columns:
        drift = abs(np.vdot(meaning, meaning).real / columns - 1)
        if drift > TOLERANCE:
            raise TooCostly("it is so long that rounding errors would show in the result")
    return meaning
