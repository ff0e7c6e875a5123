"""One operation applied in place to a tensor that has an axis of length 2 for each wire."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from math import prod
from types import EllipsisType
from typing import assert_never

import numpy as np

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation, apply_matrix
from qmlrepl.circuit.gates import NOT, Controls, Phase, Single, Swap
from qmlrepl.circuit.operations import is_diagonal, is_gate, reads, renumbered, targets
from qmlrepl.engine.arrays import Array, Indices, Precision
from qmlrepl.engine.block_tables import Tables
from qmlrepl.engine.threads import for_each

CHUNK_AXES = 16
"""A piece of a tensor with this many axes stays in the cache while it is worked on."""

RUN_AXES = 4
"""NumPy's loops are slow unless they run over about this many adjacent axes at once."""

Axes = Mapping[int, int]
"""The axis of each wire."""

_Index = tuple[int | slice | EllipsisType, ...]


def apply(tensor: Array, operation: Operation, axes: Axes, tables: Tables | None = None) -> None:
    """Apply an operation to just the slice in which its controls hold."""
    part = where_controls_hold(tensor, operation.controls, axes)
    match operation:
        case Phase():
            _scale(part, operation.factor)
        case Single() if is_diagonal(operation):
            _scale(
                where_controls_hold(part, ((operation.target, False),), axes), operation.matrix[0]
            )
            _scale(
                where_controls_hold(part, ((operation.target, True),), axes), operation.matrix[3]
            )
        case Single() if operation.matrix == NOT:
            transform(part, [axes[operation.target]], lambda rows: rows[::-1].copy())
        case Single():
            matrix = np.array(operation.matrix, tensor.dtype).reshape(2, 2)
            transform(part, [axes[operation.target]], matrix.__matmul__)
        case Swap():
            moved = [axes[operation.first], axes[operation.second]]
            transform(part, moved, lambda rows: rows[[0, 2, 1, 3]])
        case Permutation():
            moved = [axes[wire] for wire in (*operation.reads, *operation.targets)]
            _permute(part, moved, len(operation.reads), (tables or Tables()).sources(operation))
        case Diagonal():
            table = (tables or Tables()).phases(operation)
            factors = spread(table, [axes[wire] for wire in operation.reads], part.shape)
            for_each(_chunks(part.shape), lambda at: np.multiply(part[at], factors[at], part[at]))
        case MatrixBlock():
            moved = [axes[wire] for wire in operation.targets]
            transform(part, moved, partial(apply_matrix, operation.matrix))
        case _:
            assert_never(operation)


def working_bytes(operation: Operation, precision: Precision) -> int:
    """What a wide block needs besides the state: its table, and copies of what it moves."""
    if is_gate(operation):
        return 0
    changed = len(targets(operation))
    width = changed + len(reads(operation))
    if width <= CHUNK_AXES:
        return 0
    entry = 16 if isinstance(operation, Diagonal) else 4 if width < 32 else 8
    return (entry << width) + (2 * precision.bytes + 8 << changed)


def matrix_of(operations: Iterable[Operation], wires: Sequence[int], tables: Tables) -> Array:
    """The product of operations on a few wires, the first of which is the most significant."""
    axes = {wire: axis for axis, wire in enumerate(wires)}
    side = 1 << len(wires)
    matrix = np.eye(side, dtype=np.complex128)
    for operation in operations:
        if isinstance(operation, Single) and not operation.controls:
            pairs = matrix.reshape(1 << axes[operation.target], 2, -1)
            single = np.array(operation.matrix, np.complex128).reshape(2, 2)
            matrix = (single @ pairs).reshape(side, side)
        elif is_gate(operation):
            matrix = _gate_matrix(renumbered(operation, axes.__getitem__), len(wires)) @ matrix
        else:
            apply(matrix.reshape((2,) * len(wires) + (side,)), operation, axes, tables)
    return matrix


@lru_cache(maxsize=1024)
def _gate_matrix(gate: Operation, wires: int) -> Array:
    matrix = np.eye(1 << wires, dtype=np.complex128)
    apply(matrix.reshape((2,) * wires + (-1,)), gate, {wire: wire for wire in range(wires)})
    matrix.flags.writeable = False
    return matrix


def spread(table: Array, axes: Sequence[int], shape: Sequence[int]) -> Array:
    """A table with an index bit for each of `axes`, as a view of the given shape."""
    table = table.reshape((2,) * len(axes)).transpose(np.argsort(axes))
    table = table.reshape([2 if axis in axes else 1 for axis in range(len(shape))])
    if 2 in table.shape[-RUN_AXES:] and len(axes) <= CHUNK_AXES:
        table = np.broadcast_to(table, (*table.shape[:-RUN_AXES], *shape[-RUN_AXES:])).copy()
    return np.broadcast_to(table, shape)


def copy(source: Array, destination: Array) -> None:
    for_each(_chunks(source.shape), lambda at: np.copyto(destination[at], source[at]))


def _permute(tensor: Array, axes: Sequence[int], unchanged: int, sources: Indices) -> None:
    """Move the rows that some axes number. The first `unchanged` of them cut the work in pieces."""
    outer = min(unchanged, max(len(axes) - CHUNK_AXES, 0))
    pieces = sources.reshape(1 << outer, -1)

    def work(number: int) -> None:
        index = [slice(None)] * tensor.ndim
        for shift, axis in enumerate(reversed(axes[:outer])):
            index[axis] = slice(number >> shift & 1, (number >> shift & 1) + 1)
        own = pieces[number] - number * pieces.shape[1] if number else pieces[0]
        transform(tensor[tuple(index)], axes[outer:], lambda rows: rows.take(own, axis=0))

    # Where one piece is large, `transform` shares it among the threads.
    if tensor.size >> outer <= 1 << CHUNK_AXES:
        for_each(range(len(pieces)), work)
    else:
        for number in range(len(pieces)):
            work(number)


def transform(tensor: Array, axes: Sequence[int], function: Callable[[Array], Array]) -> None:
    """Replace the rows that some axes number by a function of them, a few columns at a time."""
    others = [axis for axis in range(tensor.ndim) if axis not in axes]
    side = 1 << len(axes)
    if tensor.size <= 1 << CHUNK_AXES:
        view = tensor.transpose([*axes, *others])
        view[...] = function(view.reshape(side, -1)).reshape(view.shape)
        return
    view = tensor.transpose([*others, *axes])

    def work(index: _Index) -> None:
        chunk = view[index]
        columns = chunk.ndim - len(axes)
        chunk = chunk.transpose([*range(columns, chunk.ndim), *range(columns)])
        chunk[...] = function(chunk.reshape(side, -1)).reshape(chunk.shape)

    for_each(_chunks(view.shape, len(others)), work)


def _chunks(shape: Sequence[int], most_axes: int | None = None) -> list[_Index]:
    """Indices that cut a tensor into chunks, along no more than its first `most_axes` axes."""
    most_axes = len(shape) if most_axes is None else most_axes
    outer, size = 0, prod(shape)
    while size > 1 << CHUNK_AXES and outer < most_axes:
        size //= shape[outer]
        outer += 1
    if not outer:
        return [(...,)]
    step = max((1 << CHUNK_AXES) // size, 1)  # A batch axis is cut into runs.
    runs = [slice(start, start + step) for start in range(0, shape[outer - 1], step)]
    return [(*index, run) for index in np.ndindex(*shape[: outer - 1]) for run in runs]


def _scale(part: Array, factor: complex) -> None:
    if factor != 1:
        part *= factor


def where_controls_hold(tensor: Array, controls: Controls, axes: Axes) -> Array:
    """A view, in which the axes of the controls have length 1."""
    if not controls:
        return tensor
    index = [slice(None)] * tensor.ndim
    for wire, value in controls:
        index[axes[wire]] = slice(value, value + 1)
    return tensor[tuple(index)]
