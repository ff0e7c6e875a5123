"""A phase on one product state, as in the diffusion step of amplitude amplification.

A phase f with many controls, between one-qubit gates U and their inverses, is I + (f - 1)|v⟩⟨v|,
where v is U† of the controls' values. That takes two sweeps, however many the gates are.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gates import Controls, Phase, Single, adjoint
from qmlrepl.circuit.operations import wires
from qmlrepl.engine import kernels
from qmlrepl.engine.arrays import Array
from qmlrepl.engine.threads import for_each

LEAST_WIRES = 5
"""On fewer wires, the gates fuse into one matrix."""


class Reflection(NamedTuple):
    factor: complex
    states: dict[int, tuple[complex, complex]]
    """The state of each wire in v."""
    controls: Controls


def with_reflections(operations: Sequence[Operation]) -> list[Operation | Reflection]:
    """The operations, with each such phase and the gates around it as one reflection."""
    result: dict[int, Operation | Reflection] = dict(enumerate(operations))
    wide = [
        (index, phase)
        for index, phase in enumerate(operations)
        if isinstance(phase, Phase) and len(phase.controls) >= LEAST_WIRES
    ]
    neighbours = _neighbours(operations) if wide else {}
    for index, phase in wide:
        states = {}
        for wire, value in phase.controls:
            before, after = [result.get(at) for at in neighbours[index, wire]]
            if isinstance(before, Single) and isinstance(after, Single) and _undoes(after, before):
                states[wire] = after.matrix[value], after.matrix[2 + value]
        if len(states) >= LEAST_WIRES:
            for wire in states:
                for at in neighbours[index, wire]:
                    del result[at]
            rest = tuple([control for control in phase.controls if control[0] not in states])
            result[index] = Reflection(phase.factor, states, rest)
    return list(result.values())


def reflect(tensor: Array, reflection: Reflection, axes: kernels.Axes) -> None:
    part = kernels.where_controls_hold(tensor, reflection.controls, axes)
    ordered = sorted(reflection.states, key=axes.__getitem__)
    # v is never written out: it is a short vector on the last wires, times one on the first.
    cut = max(len(ordered) - kernels.CHUNK_AXES, 0)
    outer, inner = [
        reduce(np.multiply.outer, [reflection.states[wire] for wire in some], np.ones(()))
        for some in (ordered[:cut], ordered[cut:])
    ]
    ket = inner.astype(tensor.dtype).reshape(-1)
    bra, gain = ket.conj(), reflection.factor - 1

    def reflected(rows: Array) -> Array:
        return rows + np.outer(ket, gain * (bra @ rows))

    if not cut:
        kernels.transform(part, [axes[wire] for wire in ordered], reflected)
        return
    indices = list(np.ndindex(*outer.shape))

    def reflect_one(state: Array) -> None:
        overlaps = np.zeros(outer.shape, np.complex128)

        def measure(index: tuple[int, ...]) -> None:
            overlaps[index] = bra @ state[index].reshape(-1)

        def add(index: tuple[int, ...]) -> None:
            state[index] += ket.reshape(inner.shape) * complex(total * outer[index])

        for_each(indices, measure)
        total = gain * np.vdot(outer, overlaps)
        for_each(indices, add)

    view = np.moveaxis(part, [axes[wire] for wire in ordered], range(-len(ordered), 0))
    for index in np.ndindex(*view.shape[: -len(ordered)]):
        reflect_one(view[index])


def _neighbours(operations: Sequence[Operation]) -> dict[tuple[int, int], list[int]]:
    """For each operation and wire, the operations before and after it there, or -1."""
    found: dict[tuple[int, int], list[int]] = {}
    latest: dict[int, int] = {}
    for index, operation in enumerate(operations):
        for wire in wires(operation):
            found[index, wire] = [latest.get(wire, -1), -1]
            if wire in latest:
                found[latest[wire], wire][1] = index
            latest[wire] = index
    return found


def _undoes(after: Single, before: Single) -> bool:
    pairs = zip(after.matrix, adjoint(before.matrix), strict=True)
    inverse = all(abs(ours - theirs) <= tolerances.ONE_GATE for ours, theirs in pairs)
    return inverse and not after.controls and not before.controls
