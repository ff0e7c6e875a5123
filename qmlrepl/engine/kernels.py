"""Gates applied in place to a tensor that has an axis of length 2 for each wire."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from types import EllipsisType

import numpy as np

from qmlrepl.circuit.gates import Controls, Gate, Phase, Single, targets, wires
from qmlrepl.engine.arrays import Array
from qmlrepl.engine.kinds import is_diagonal

CHUNK_AXES = 15
"""A product is taken in pieces of this many axes, which stay in the processor's cache."""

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
    loops = min(max(tensor.ndim - CHUNK_AXES, 0), len(others))
    outer, inner = others[:loops], others[loops:]
    # Whichever group holds the last axis stays last, so that a chunk is rarely gathered.
    trailing = axes[-1] == tensor.ndim - 1
    view = tensor.transpose([*outer, *inner, *axes] if trailing else [*outer, *axes, *inner])
    result = np.empty(view.shape[loops:], np.complex128)
    flat = result.reshape((-1, len(matrix)) if trailing else (len(matrix), -1))
    real = np.ascontiguousarray(matrix.real) if loops and not matrix.imag.any() else None
    for index in product((0, 1), repeat=loops):
        chunk = view[index]
        operand = chunk.reshape(flat.shape)
        if trailing:
            np.matmul(operand, matrix.T, out=flat)
        elif real is not None and operand.strides[1] == operand.itemsize:
            np.matmul(real, operand.view(np.float64), out=flat.view(np.float64))
        else:
            np.matmul(matrix, operand, out=flat)
        chunk[...] = result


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
    tensor *= table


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
