"""Gates applied in place to a tensor that has an axis of length 2 for each wire."""

from collections.abc import Iterator, Mapping, Sequence
from types import EllipsisType

import numpy as np

from qmlrepl.circuit.gates import Controls, Gate, Phase, Single
from qmlrepl.circuit.operations import is_diagonal, targets, wires
from qmlrepl.engine.arrays import Array
from qmlrepl.engine.chunks import Index, for_each_chunk, outer_axes

PRODUCT_AXES = 7
"""A matrix multiplies this many axes' worth of vectors at once: too few for BLAS's own threads."""

TABLE_WIRES = 12
"""The wires of one table of phases."""

_RUN_AXES = 5
"""NumPy's loops are slow unless they run over about this many adjacent axes at once."""

_SWAP = np.eye(4, dtype=np.complex128)[[0, 2, 1, 3]]

Axes = Mapping[int, int]
"""The axis of each wire."""


def apply_gate(tensor: Array, gate: Gate, axes: Axes) -> None:
    """Apply one gate, to just the slice in which its controls hold."""
    if isinstance(gate, Phase):
        _scale(tensor, gate.controls, gate.factor, axes)
    elif isinstance(gate, Single) and is_diagonal(gate):
        _scale(tensor, (*gate.controls, (gate.target, False)), gate.matrix[0], axes)
        _scale(tensor, (*gate.controls, (gate.target, True)), gate.matrix[3], axes)
    else:
        fixed = [axes[wire] for wire, _ in gate.controls]
        moved = sorted(axes[wire] for wire in targets(gate))
        matrix = np.array(gate.matrix, np.complex128) if isinstance(gate, Single) else _SWAP
        apply_matrix(
            _slice(tensor, gate.controls, axes),
            matrix.reshape(1 << len(moved), -1),
            [axis - sum(other < axis for other in fixed) for axis in moved],
        )


def apply_group(tensor: Array, gates: Sequence[Gate], axes: Axes) -> None:
    """Apply a group that `fusion.fuse` made."""
    if len(gates) == 1:
        apply_gate(tensor, gates[0], axes)
    elif all(map(is_diagonal, gates)):
        for part in _tables(gates):
            _apply_table(tensor, part, axes)
    else:
        block = _wires_in_order(gates, axes)
        apply_matrix(tensor, matrix_of(gates, block), [axes[wire] for wire in block])


def matrix_of(gates: Sequence[Gate], block: Sequence[int]) -> Array:
    """The product of gates on a few wires, the first of which is the most significant."""
    matrix = np.eye(1 << len(block), dtype=np.complex128)
    _apply_each(matrix.reshape((2, 2) * len(block)), gates, block)
    return matrix


def apply_matrix(tensor: Array, matrix: Array, axes: Sequence[int]) -> None:
    """Multiply by a matrix on some axes, given in ascending order."""
    others = [axis for axis in range(tensor.ndim) if axis not in axes]
    if len(others) <= PRODUCT_AXES:
        view = tensor.transpose([*axes, *others])
        view[...] = (matrix @ view.reshape(len(matrix), -1)).reshape(view.shape)
        return
    stacked, vectors = others[:-PRODUCT_AXES], others[-PRODUCT_AXES:]
    # Whichever group holds the last axis stays last, so that copies run along the memory.
    trailing = axes[-1] > vectors[-1]
    sides = (vectors, axes) if trailing else (axes, vectors)
    view = tensor.transpose([*stacked, *sides[0], *sides[1]])
    shape = (-1, 1 << len(sides[0]), 1 << len(sides[1]))
    real = None if matrix.imag.any() else np.ascontiguousarray(matrix.real)

    def multiply(index: Index) -> None:
        chunk = view[index]
        stack = chunk.reshape(shape)
        if trailing:
            result = stack @ matrix.T
        elif real is not None and stack.strides[-1] == stack.itemsize:
            result = (real @ stack.view(np.float64)).view(np.complex128)
        else:
            result = matrix @ stack
        chunk[...] = result.reshape(chunk.shape)

    for_each_chunk(min(outer_axes(tensor.ndim), len(stacked)), multiply)


def copy(source: Array, destination: Array) -> None:
    outer = outer_axes(source.ndim)
    for_each_chunk(
        outer, lambda index: np.copyto(_chunk(destination, index), _chunk(source, index))
    )


def _chunk(tensor: Array, index: Index) -> Array:
    view: tuple[int | EllipsisType, ...] = (*index, ...)  # Keeps a single element a view.
    return tensor[view]


def _tables(gates: Sequence[Gate]) -> Iterator[list[Gate]]:
    """Diagonal gates, which commute, packed into parts on few enough wires for a table each."""
    parts: list[tuple[set[int], list[Gate]]] = []
    for gate in gates:
        touched = wires(gate)
        for used, part in parts[-TABLE_WIRES:]:
            if len(used.union(touched)) <= TABLE_WIRES:
                used.update(touched)
                part.append(gate)
                break
        else:
            parts.append((set(touched), [gate]))
    return (part for _, part in parts)


def _apply_table(tensor: Array, gates: Sequence[Gate], axes: Axes) -> None:
    if len(gates) == 1:
        apply_gate(tensor, gates[0], axes)
        return
    block = _wires_in_order(gates, axes)
    table = np.ones((2,) * len(block), np.complex128)
    _apply_each(table, gates, block)
    used = {axes[wire] for wire in block}
    table = table.reshape([2 if axis in used else 1 for axis in range(tensor.ndim)])
    if 2 in table.shape[-_RUN_AXES:]:
        shape = table.shape[:-_RUN_AXES] + tensor.shape[-_RUN_AXES:]
        table = np.broadcast_to(table, shape).copy()
    factors = np.broadcast_to(table, tensor.shape)

    def multiply(index: Index) -> None:
        chunk = _chunk(tensor, index)
        chunk *= factors[index]

    for_each_chunk(outer_axes(tensor.ndim), multiply)


def _apply_each(tensor: Array, gates: Sequence[Gate], block: Sequence[int]) -> None:
    axes = {wire: axis for axis, wire in enumerate(block)}
    for gate in gates:
        apply_gate(tensor, gate, axes)


def _wires_in_order(gates: Sequence[Gate], axes: Axes) -> list[int]:
    return sorted({wire for gate in gates for wire in wires(gate)}, key=axes.__getitem__)


def _scale(tensor: Array, controls: Controls, factor: complex, axes: Axes) -> None:
    if factor != 1:
        part = _slice(tensor, controls, axes)
        part *= factor


def _slice(tensor: Array, controls: Controls, axes: Axes) -> Array:
    index: list[slice | int | EllipsisType] = [slice(None)] * tensor.ndim
    for wire, value in controls:
        index[axes[wire]] = int(value)
    index.append(...)  # Keeps a single element a view.
    return tensor[tuple(index)]
