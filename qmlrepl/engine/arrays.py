"""The array types of the engine, and where it draws the line between a value and rounding."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.complex128]
Reals = NDArray[np.float64]
Indices = NDArray[np.intp]
Words = NDArray[np.uint64]

AMPLITUDE_BYTES = 16


def squared(amplitudes: Array) -> Reals:
    """The squared magnitudes, with no complex temporary."""
    result = np.abs(amplitudes)
    result *= result
    return result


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
