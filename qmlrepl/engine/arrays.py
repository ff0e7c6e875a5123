"""The array types of the engine, and the two precisions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmlrepl import tolerances

Array = NDArray[np.complex128]
"""Amplitudes. A state in single precision has complex64 in their place."""
Reals = NDArray[np.float64]
Indices = NDArray[np.intp]
Words = NDArray[np.uint64]

AMPLITUDE_BYTES = 16

_SAMPLES = 4096
_GOLDEN_STEP = 0x9E3779B1


class Precision(NamedTuple):
    """How amplitudes are stored, and below what sizes they are only rounding."""

    dtype: type
    dropped: float
    """A sparse state drops a smaller amplitude as it goes."""
    amplitude: float
    """A smaller amplitude of a finished state is no outcome."""
    norm: float
    """A shorter part of a finished state is taken to be absent."""
    density: float
    """A smaller entry of a density matrix is no probability."""

    @property
    def bytes(self) -> int:
        return np.dtype(self.dtype).itemsize


DOUBLE = Precision(
    np.complex128,
    dropped=tolerances.MANY_GATES,
    amplitude=tolerances.WHOLE_CIRCUIT,
    norm=tolerances.WHOLE_CIRCUIT,
    density=tolerances.DENSITY_ENTRY,
)
SINGLE = Precision(
    np.complex64,
    dropped=tolerances.SINGLE_AMPLITUDE,
    amplitude=tolerances.SINGLE_AMPLITUDE,
    norm=tolerances.SINGLE_STATE,
    density=tolerances.SINGLE_AMPLITUDE,
)
PRECISIONS = {"double": DOUBLE, "single": SINGLE}


def squared(amplitudes: Array) -> Reals:
    """The squared magnitudes, in double precision and with no complex temporary."""
    result = np.square(amplitudes.real, dtype=np.float64)
    result += np.square(amplitudes.imag)
    return result


def row_weights(rows: Array) -> Reals:
    """The squared norm of each row."""
    parts = _as_reals(rows)
    weights: Reals = np.einsum("ij,ij->i", parts, parts, dtype=np.float64)
    return weights


def column_weights(rows: Array) -> Reals:
    """The squared norm of each column."""
    parts = _as_reals(rows)
    halves: Reals = np.einsum("ij,ij->j", parts, parts, dtype=np.float64)
    return halves[::2] + halves[1::2]


def _as_reals(rows: Array) -> Reals:
    adjacent = rows if rows.strides[-1] == rows.itemsize else np.ascontiguousarray(rows)
    return adjacent.view(rows.real.dtype)


def sampled_fill(tensor: Array, precision: Precision) -> float:
    """About what share of the amplitudes is not zero."""
    flat = tensor.reshape(-1)
    sample = flat[np.arange(min(flat.size, _SAMPLES)) * _GOLDEN_STEP % flat.size]
    return max(float(np.mean(np.abs(sample) > precision.dropped)), 1 / flat.size)


def sums(groups: Indices, values: Array, count: int) -> Array:
    """The total of the values in each of `count` groups."""
    result = np.zeros(count, np.complex128)
    np.add.at(result, groups, values)
    return result


def scattered_phases(count: int) -> Array:
    """Fixed numbers of magnitude 1 with no pattern that a circuit could follow."""
    angles: Reals = 1e4 * np.sqrt(np.arange(count) + np.pi)
    phases: Array = np.exp(1j * angles)
    return phases
