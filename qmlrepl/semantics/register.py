"""The array that a meaning acts on."""

import numpy as np
from numpy.typing import NDArray

from qmlrepl import resources, tolerances
from qmlrepl.semantics.work_budget import NUMPY_CALL, PRODUCTS_PER_UNIT, Budget, TooCostly

Array = NDArray[np.complex128]

AMPLITUDE_BYTES = 16

_COPIES = 3


def require_room(amplitudes: int) -> None:
    size = amplitudes * AMPLITUDE_BYTES
    if not resources.fits_in_memory(size):
        raise TooCostly(
            f"it needs {resources.format_bytes(size)} of memory, "
            f"and the limit is {resources.format_bytes(resources.memory_limit())}"
        )


class Register:
    """A purification: a row for each basis state, and a column for each value of the garbage.

    Maps act on the leading qubits of the rows. They replace the array and never write into it,
    and since only the register holds it, deep calls do not keep old states alive.
    """

    def __init__(self, amplitudes: Array, budget: Budget) -> None:
        self.amplitudes = amplitudes
        self.budget = budget

    @property
    def rank(self) -> int:
        return int(self.amplitudes.shape[1])

    def prepare(self, size: int) -> None:
        """Check a step that makes `size` amplitudes. Estimates cannot foresee the garbage."""
        if self.rank > 1:
            require_room(_COPIES * size)
            self.budget.spend(size)

    def multiply(self, matrix: Array) -> None:
        rows, columns = matrix.shape
        self.prepare(self.amplitudes.size // columns * rows)
        self.amplitudes = (matrix @ self.amplitudes.reshape(columns, -1)).reshape(-1, self.rank)

    def forget(self, values: int) -> None:
        """Turn the leading index, of so many values, into garbage."""
        if values > 1:
            blocks = self.amplitudes.reshape(values, -1, self.rank)
            self.amplitudes = blocks.transpose(1, 2, 0).reshape(blocks.shape[1], -1)
            self.compress()

    def compress(self) -> None:
        """Keep the mixed state, with as few garbage values as it allows."""
        self.budget.spend(10 * NUMPY_CALL + 4 * self.amplitudes.size)
        require_room(_COPIES * self.amplitudes.size)
        self.amplitudes = columns = _weighty(self.amplitudes)
        rows, rank = columns.shape
        if rank == 1 or np.count_nonzero(columns, axis=1).max() <= 1:
            return
        side = min(rows, rank)
        self.budget.spend((2 * rows * rank + 16 * side * side) * side // PRODUCTS_PER_UNIT)
        if rank > rows:
            columns = np.asarray(np.linalg.qr(columns.T, mode="r")).T
        # The eigenvalues of a Gram matrix would lose every weight below 1e-16.
        _, sizes, directions = np.linalg.svd(np.asarray(np.linalg.qr(columns, mode="r")))
        needed = sizes**2 > tolerances.EMPTY_BRANCH * sizes[0] ** 2
        # Where nothing is gained, the outcomes stay as they were measured: they read better.
        if np.count_nonzero(needed) < rank:
            self.amplitudes = _phased(columns @ directions[needed].conj().T)


def _weighty(columns: Array) -> Array:
    """The columns that are not zero, but at least one."""
    kept = np.einsum("ij,ij->j", columns.conj(), columns).real > tolerances.EMPTY_BRANCH
    if kept.all():
        return columns
    return columns[:, kept] if kept.any() else columns[:, :1]


def _phased(columns: Array) -> Array:
    """The columns, each turned so that its first large entry is positive."""
    sizes = np.abs(columns)
    leading = columns[np.argmax(sizes > 0.4 * sizes.max(axis=0), axis=0), range(columns.shape[1])]
    turned: Array = columns * (np.abs(leading) / leading)
    return turned
