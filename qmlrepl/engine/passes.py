"""Running many operations on a dense state, with few passes over its memory.

Operations are fused into groups, each one small matrix or one table of phases. A *pass* takes the
state a chunk at a time, and applies as many groups as it can while the chunk is in the cache.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from math import gcd
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gate_order import Frontier
from qmlrepl.circuit.operations import renumbered
from qmlrepl.engine import fusion, kernels
from qmlrepl.engine.arrays import Array
from qmlrepl.engine.block_tables import Tables
from qmlrepl.engine.fusion import Group
from qmlrepl.engine.reflections import Reflection, reflect, with_reflections
from qmlrepl.engine.threads import one_blas_thread, share

_PRODUCT_COLUMNS = 256
"""One matrix product has at most this many vectors: too few for a BLAS to start its threads."""

_Step = Callable[[Array, Array, tuple[int, ...]], object]
"""Writes its second argument from its first. The third has the chunk's bits on the outer axes."""


class Pass(NamedTuple):
    operations: int
    run: Callable[[Array], None]


class Plan(NamedTuple):
    """Passes that are prepared once, to be run on many tensors."""

    passes: list[Pass]

    def run(self, tensor: Array) -> None:
        with one_blas_thread():
            for each in self.passes:
                each.run(tensor)


def plan(
    operations: Sequence[Operation],
    axes: kernels.Axes,
    ndim: int,
    dtype: type = np.complex128,
    tables: Tables | None = None,
) -> Plan:
    return Plan(list(passes(operations, axes, ndim, dtype, tables or Tables())))


def passes(
    operations: Sequence[Operation], axes: kernels.Axes, ndim: int, dtype: type, tables: Tables
) -> Iterator[Pass]:
    """Passes that change a contiguous tensor in place, each made when it is asked for.

    The axes before the first wire's count a batch of states, and may have any length.
    """
    first = min(axes.values(), default=ndim)
    width = ndim - first
    moved = [renumbered(each, lambda wire: axes[wire] - first) for each in operations]
    between: list[Operation] = []
    for step in with_reflections(moved):
        if isinstance(step, Reflection):
            yield from _fused_passes(between, width, dtype, tables)
            yield Pass(1 + 2 * len(step.states), partial(_run_alone, step, width, tables))
            between = []
        else:
            between.append(step)
    yield from _fused_passes(between, width, dtype, tables)


def _fused_passes(
    operations: Sequence[Operation], width: int, dtype: type, tables: Tables
) -> Iterator[Pass]:
    groups = fusion.fuse(operations)
    frontier = Frontier([group.wires for group in groups])
    while frontier.ready:
        seed = min(frontier.ready)
        if groups[seed].kind == "alone":
            frontier.take(seed)
            yield Pass(1, partial(_run_alone, groups[seed].operations[0], width, tables))
        else:
            taken, inner = _fill_pass(frontier, groups, seed, width)
            steps = _steps(taken, inner, width, dtype, tables)
            count = sum([len(group.operations) for group in taken])
            yield Pass(count, partial(_run_chunks, steps, inner, width))


def _run_alone(step: Operation | Reflection, width: int, tables: Tables, tensor: Array) -> None:
    axes = {wire: wire + 1 for wire in range(width)}
    states = tensor.reshape(-1, *(2,) * width)
    if isinstance(step, Reflection):
        reflect(states, step, axes)
    else:
        kernels.apply(states, step, axes, tables)


def _fill_pass(
    frontier: Frontier, groups: Sequence[Group], seed: int, width: int
) -> tuple[list[Group], list[int]]:
    """The groups of one pass, and the axes of its chunks. A table of phases needs none of them."""
    inner = set(range(width)[-kernels.RUN_AXES :])
    room = max(kernels.CHUNK_AXES, len(inner) + fusion.MATRIX_WIRES)
    taken: list[Group] = []
    waiting = [seed, *sorted(frontier.ready - {seed})]
    for index in waiting:
        group = groups[index]
        needed = inner.union(group.wires) if group.kind == "matrix" else inner
        if group.kind != "alone" and len(needed) <= room and len(taken) < fusion.PASS_GROUPS:
            inner = needed
            taken.append(group)
            waiting += frontier.take(index)
    spare = [axis for axis in reversed(range(width)) if axis not in inner]
    return taken, sorted([*inner, *spare[: room - len(inner)]])


def _steps(
    groups: Sequence[Group], inner: list[int], width: int, dtype: type, tables: Tables
) -> list[_Step]:
    """What to do to each chunk. Its axes are reordered as the matrices need, and back at last."""
    outer = [axis for axis in range(width) if axis not in inner]
    steps: list[_Step] = []
    layout = inner
    for position, group in enumerate(groups):
        if group.kind == "phases":
            table = np.ones((2,) * len(group.wires), np.complex128)
            own = {wire: axis for axis, wire in enumerate(group.wires)}
            for operation in group.operations:
                kernels.apply(table, operation, own, tables)
            axes = [[*outer, *layout].index(wire) for wire in group.wires]
            steps.append(partial(_scale, kernels.spread(table.astype(dtype), axes, (2,) * width)))
            continue
        span = _span(group.wires, layout)
        if span is None:
            arranged = _arranged(group.wires, layout, groups[position + 1 :])
            steps.append(_reordering(layout, arranged))
            layout = arranged
            span = _span(group.wires, layout)
            assert span is not None
        matrix = kernels.matrix_of(group.operations, layout[span], tables)
        steps.append(_product(matrix.astype(dtype), 1 << len(layout) - span.stop))
    return steps if layout == inner else [*steps, _reordering(layout, inner)]


def _span(wires: Sequence[int], layout: list[int]) -> slice | None:
    """Adjacent axes that hold the wires, if a matrix on them multiplies quickly as they lie."""
    places = [layout.index(wire) for wire in wires]
    start, stop = min(places), max(places) + 1
    if len(layout) - stop >= kernels.RUN_AXES:
        return slice(start, stop) if stop - start <= max(len(wires), 3) else None
    return slice(start, len(layout)) if len(layout) - start <= fusion.MATRIX_WIRES + 1 else None


def _arranged(wires: Sequence[int], layout: list[int], later: Sequence[Group]) -> list[int]:
    """A layout in which `wires` are adjacent."""
    rest = [axis for axis in layout if axis not in wires]
    if len(rest) < kernels.RUN_AXES:
        return [*rest, *wires]
    if rest[-kernels.RUN_AXES :] != layout[-kernels.RUN_AXES :]:
        # Moving the last axes is slow, so their places go to those that are needed last.
        needed = [wire for group in later if group.kind == "matrix" for wire in group.wires]
        rest.sort(key=[*needed, *rest].index)
    return [*wires, *rest]


def _reordering(old: list[int], new: list[int]) -> _Step:
    moved = max([place + 1 for place in range(len(old)) if old[place] != new[place]])
    order = [old.index(axis) for axis in new[:moved]]
    rows = np.arange(1 << moved).reshape((2,) * moved).transpose(order).reshape(-1)
    shape = (-1, 1 << moved, 1 << len(old) - moved)
    return lambda source, result, _: source.reshape(shape).take(
        rows, 1, result.reshape(shape), "clip"
    )


def _product(matrix: Array, run: int) -> _Step:
    """Multiplies by a matrix on the axes that have `run` amplitudes after them."""
    side = len(matrix)
    # A real matrix takes half the work, on the real and imaginary parts as they lie.
    factor: NDArray[Any] = matrix if matrix.imag.any() else np.ascontiguousarray(matrix.real)
    if run == 1:
        if factor is not matrix:
            factor = np.kron(factor, np.eye(2, dtype=factor.dtype))
        transposed = np.ascontiguousarray(factor.T)

        def rows(chunk: Array) -> NDArray[Any]:
            return chunk.reshape(-1, gcd(chunk.size // side, _PRODUCT_COLUMNS), side).view(
                factor.dtype
            )

        return lambda source, result, _: np.matmul(rows(source), transposed, rows(result))
    columns = min(run, _PRODUCT_COLUMNS)

    def stacked(chunk: Array) -> NDArray[Any]:
        return chunk.reshape(-1, side, run // columns, columns).view(factor.dtype).swapaxes(1, 2)

    return lambda source, result, _: np.matmul(factor, stacked(source), stacked(result))


def _scale(factors: Array, source: Array, result: Array, bits: tuple[int, ...]) -> None:
    own = factors[bits]
    np.multiply(source.reshape(-1, *own.shape), own, result.reshape(-1, *own.shape))


def _run_chunks(steps: Sequence[_Step], inner: list[int], width: int, tensor: Array) -> None:
    outer = [axis for axis in range(width) if axis not in inner]
    states = tensor.reshape(-1, *(2,) * width).transpose([a + 1 for a in [*outer, -1, *inner]])
    count = tensor.size >> width
    batch = min(1 << max(kernels.CHUNK_AXES - width, 0), count)

    def work(pieces: Iterator[tuple[int, tuple[int, ...]]]) -> None:
        buffers = np.empty((2, batch, *(2,) * len(inner)), tensor.dtype)
        for start, bits in pieces:
            chunk = states[bits][start : start + batch]
            source, spare = buffers[:, : len(chunk)]
            # A chunk that lies in one piece is read, and written, where it is.
            direct = chunk.flags.c_contiguous
            if not direct:
                source[...] = chunk
            for number, step in enumerate(steps, 1):
                last = direct and number == len(steps) > 1
                step(chunk if direct and number == 1 else source, chunk if last else spare, bits)
                source, spare = spare, source
            if not direct or len(steps) == 1:
                chunk[...] = source

    starts = range(0, count, batch or 1)
    share(list(product(starts, product((0, 1), repeat=len(outer)))), work)
