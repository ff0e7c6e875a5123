"""Finding an entry above the tolerance in a matrix that is too large to write out."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from qmlrepl import tolerances
from qmlrepl.semantics.register import Array
from qmlrepl.semantics.sparse import Vector
from qmlrepl.semantics.work_budget import PRODUCTS_PER_UNIT, SPARSE_STEP, Budget

# A column is cleared when the root mean square of its products with n Gaussian probes is below
# the tolerance over a margin m. If its norm is above the tolerance, the chance of that is below
# (e/m²)^n: under 1e-15 for either round, as (n, m). The second clears columns nearer the edge.
_ROUNDS = ((4, 200), (64, 2.1))
_BATCH_AMPLITUDES = 1 << 18


class Entry(NamedTuple):
    row: int
    column: int
    value: complex


def largest_entry(entries: dict[tuple[int, int], complex]) -> Entry | None:
    """The first of the largest entries, if they are above the tolerance."""
    largest = max(map(abs, entries.values()), default=0)
    if largest <= tolerances.EQUALITY:
        return None
    bar = max(largest * (1 - tolerances.NEAR_TIE), tolerances.EQUALITY)
    place = min(place for place, value in entries.items() if abs(value) > bar)
    return Entry(*place, complex(entries[place]))


def find_entry(shape: tuple[int, int], product: Callable[[Array, bool], Array]) -> Entry | None:
    """An entry above the tolerance, given the product with the matrix or (True) its adjoint.

    Random vectors estimate the norm of every column at once. Only columns that may hold such an
    entry are then computed, so the entry that is returned is a real one.
    """
    rows, columns = shape
    suspects = np.arange(columns)
    for probes, margin in _ROUNDS:
        if len(suspects) <= probes:
            break
        norms = _column_norms(rows, probes, product)[suspects]
        suspects, norms = (
            suspects[norms > tolerances.EQUALITY / margin],
            norms[norms > tolerances.EQUALITY / margin],
        )
        if len(suspects):
            # The first of the heavy columns gives the simplest witness.
            likely = suspects[norms > norms.max() / 8][:1]
            if entry := _entry_among(likely.tolist(), columns, product):
                return entry
    batch = max(_BATCH_AMPLITUDES // max(shape), 1)
    for start in range(0, len(suspects), batch):
        if entry := _entry_among(suspects[start : start + batch].tolist(), columns, product):
            return entry
    return None


def basis_vectors(values: Sequence[int], size: int) -> Array:
    vectors = np.zeros((size, len(values)), complex)
    vectors[values, range(len(values))] = 1
    return vectors


def _column_norms(
    rows: int, probes: int, product: Callable[[Array, bool], Array]
) -> "np.typing.NDArray[np.float64]":
    generator = np.random.default_rng(probes)
    batch = min(probes, max(_BATCH_AMPLITUDES // rows, 1))
    squares = np.zeros(1)
    for _ in range(probes // batch):
        vectors = generator.standard_normal((rows, 2 * batch)).view(complex)
        squares = squares + (np.abs(product(vectors, True)) ** 2).sum(axis=1)
    return np.sqrt(squares / (2 * (probes // batch * batch)))


def _entry_among(
    chosen: list[int], columns: int, product: Callable[[Array, bool], Array]
) -> Entry | None:
    block = product(basis_vectors(chosen, columns), False)
    sizes = np.abs(block)
    bar = max(sizes.max() * (1 - tolerances.NEAR_TIE), tolerances.EQUALITY)
    row, at = divmod(int(np.argmax(sizes > bar)), len(chosen))
    return Entry(row, chosen[at], complex(block[row, at])) if sizes[row, at] > bar else None


def inner_products(
    left: Sequence[Vector], right: Sequence[Vector], budget: Budget
) -> dict[tuple[int, int], complex]:
    """⟨left[j]|right[k]⟩ by (j, k); those that are zero may be missing."""
    left_rows, right_rows = _by_row(left), _by_row(right)
    common = [(row, right_rows[value]) for value, row in left_rows.items() if value in right_rows]
    pairs = sum([len(first) * len(second) for first, second in common])
    cells = len(common) * (len(left) + len(right)) + len(left) * len(right)
    if pairs > 500 + cells:
        budget.spend(cells * SPARSE_STEP // 4 + pairs // PRODUCTS_PER_UNIT)
        bras = _dense([first for first, _ in common], len(left)).conj().T
        gram = bras @ _dense([second for _, second in common], len(right))
        places = np.argwhere(np.abs(gram) > tolerances.EQUALITY * tolerances.NEAR_TIE).tolist()
        return {(j, k): gram[j, k] for j, k in places}
    budget.spend(pairs * SPARSE_STEP // 2)
    products: dict[tuple[int, int], complex] = {}
    for first, second in common:
        for j, a in first.items():
            for k, b in second.items():
                products[j, k] = products.get((j, k), 0) + a.conjugate() * b
    return products


def _by_row(columns: Sequence[Vector]) -> dict[int, Vector]:
    rows: dict[int, Vector] = {}
    for index, column in enumerate(columns):
        for value, amplitude in column.items():
            rows.setdefault(value, {})[index] = amplitude
    return rows


def _dense(rows: Sequence[Vector], columns: int) -> Array:
    matrix = np.zeros((len(rows), columns), complex)
    for index, row in enumerate(rows):
        matrix[index, list(row)] = list(row.values())
    return matrix
