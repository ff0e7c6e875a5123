"""Rounding errors in remembered meanings, where each level of calls can double them."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits, tolerances
from qmlrepl.semantics.work_budget import TooCostly

Array = NDArray[np.complex128]


LONG = 500
"""The written-out size from which a term's rounding errors are looked after."""

_GRID = 4096


class Rounding:
    """Takes the noise out of long meanings, unless the program has amplitudes as fine as noise."""

    def __init__(self) -> None:
        self._delicate = False

    def note(self, *amplitudes: complex) -> None:
        """Look at amplitudes of the program's text, before they go into any meaning."""
        self._delicate = self._delicate or any(map(_is_delicate, amplitudes))

    def matters_to(self, amplitudes: Iterable[complex]) -> bool:
        """False for the basis states of a classical computation, which are exact."""
        return self._delicate or any(amplitude != 1 for amplitude in amplitudes)

    def steadied(self, meaning: Array, size: int, columns: int | None) -> Array:
        """A long term's amplitudes, made exact if all are square roots of binary fractions.

        `columns` is the squared norm that they should have, if known. Its drift measures how far
        rounding has gone, and a meaning that has drifted past the tolerance is refused.
        """
        if not self._delicate:
            parts = np.ascontiguousarray(meaning).view(np.float64)
            exact = np.copysign(np.sqrt(np.round(parts * parts * _GRID) / _GRID), parts)
            if np.all(np.abs(parts - exact) < tolerances.MANY_GATES):
                return exact.view(np.complex128)
        if size > limits.EXPANDED_TERMS:
            drift = abs(np.vdot(meaning, meaning).real / columns - 1) if columns else 0
            if self._delicate or drift > tolerances.EQUALITY:
                raise TooCostly("it is so long that rounding errors would show in the result")
        return meaning


@lru_cache(maxsize=4096)
def _is_delicate(amplitude: complex) -> bool:
    """Whether it is nearly exact, by a difference that is meant: `Phase{pi/2^60}` is not `I`."""
    for part in (amplitude.real, amplitude.imag):
        exact = round(part * part * _GRID) / _GRID
        if tolerances.FEW_OPERATIONS * exact < abs(part * part - exact) < tolerances.WHOLE_CIRCUIT:
            return True
    return False
