"""What a permutation or a diagonal does to each basis state of its wires, as an array."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qmlrepl import resources
from qmlrepl.circuit.blocks import Diagonal, Permutation
from qmlrepl.core.evaluation import Numbers, Reader, evaluate, phases
from qmlrepl.core.values import Read, Value, nodes_of
from qmlrepl.engine.arrays import Array

SLICE_PLACES = 16
"""A table is worked out in slices of this many places, whose temporaries stay in the cache."""

_REMEMBERED_BYTES = 1 << 27


class Tables:
    """The tables of one run. The latest are remembered, so that a loop works each out once."""

    def __init__(self) -> None:
        self._known: dict[Hashable, NDArray[Any]] = {}
        self._bytes = 0

    def sources(self, block: Permutation) -> NDArray[Any]:
        """For each basis state of the reads and targets, the one that the block takes to it."""
        shape = len(block.reads), len(block.targets)
        return self._remember((block.backward, shape), partial(_sources, block.backward, *shape))

    def phases(self, block: Diagonal) -> Array:
        """The factor of each basis state of the reads."""
        values, width = [value for _, value in block.angle], len(block.reads)
        make = partial(_tabulate, partial(phases, block.angle), values, width, np.complex128)
        return self._remember((block.angle, width), make)

    def _remember(self, key: Hashable, make: Callable[[], NDArray[Any]]) -> NDArray[Any]:
        table = self._known.pop(key, None)
        if table is None:
            table = make()
            self._bytes += table.nbytes
        while self._known and self._bytes > _REMEMBERED_BYTES:
            self._bytes -= self._known.pop(next(iter(self._known))).nbytes
        self._known[key] = table
        return table


def wrapped(numbers: Numbers, bits: int) -> Numbers:
    """Whole numbers modulo 2^bits."""
    if numbers.dtype == object or bits > 62:
        numbers = np.asarray(np.frompyfunc(int, 1, 1)(numbers))
    result: Numbers = numbers & (1 << bits) - 1
    return result if bits > 62 else result.astype(np.int64, copy=False)


def _sources(backward: Value, reads: int, targets: int) -> NDArray[Any]:
    width = reads + targets
    dtype = np.int32 if width < 32 else np.int64
    table = _tabulate(
        lambda read: wrapped(evaluate(backward, read), targets), [backward], width, dtype
    )
    rows = table.reshape(1 << reads, -1)
    rows += np.arange(0, len(table), 1 << targets, dtype=dtype)[:, np.newaxis]
    return table


def _tabulate(
    function: Callable[[Reader], NDArray[Any]], values: Iterable[Value], width: int, dtype: type
) -> NDArray[Any]:
    """A function of `values` in each basis state of `width` places.

    Each register gets an axis of its own, so that what depends on one register alone is worked
    out once for each of its values, and not once for each basis state.
    """
    outer = max(width - SLICE_PLACES, 0)
    reads = {node.places for node in nodes_of(values) if isinstance(node, Read)}
    runs = groupby(range(outer, width), lambda place: [place in places for places in reads])
    registers = [list(places) for _, places in runs] or [[]]
    shape = [1 << len(places) for places in registers]
    bits = {
        place: grid >> shift & 1
        for places, grid in zip(registers, np.indices(shape, np.int64, sparse=True), strict=True)
        for shift, place in enumerate(reversed(places))
    }
    inner = {places: _spelled(places, bits, len(shape)) for places in reads}

    def read(index: int, places: tuple[int, ...]) -> Numbers:
        fixed = 0
        for place in places:
            fixed = fixed << 1 | (index >> outer - 1 - place & 1 if place < outer else 0)
        return inner[places] + fixed

    table: NDArray[Any] = np.empty((1 << outer, *shape), dtype)
    for index in range(1 << outer):
        if index:
            resources.report_progress("tabulating a block", index / len(table))
        table[index] = function(partial(read, index))
    return table.reshape(-1)


def _spelled(places: tuple[int, ...], bits: dict[int, Numbers], axes: int) -> Numbers:
    """The number at some places, where those without an entry in `bits` count as 0."""
    number = np.zeros((1,) * axes, np.int64 if len(places) <= 62 else object)
    for place in places:
        number = number << 1 | bits.get(place, 0)
    return number
