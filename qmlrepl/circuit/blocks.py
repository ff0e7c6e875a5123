"""Blocks: steps that are drawn as one box, simulated by their meaning, and lowered on demand.

Like a gate, a block is a unitary on its wires, with controls on other wires. The places in its
values count through its wires, `reads` first.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmlrepl.circuit.gates import Controls, Gate
from qmlrepl.core.values import Angle, Value


class Permutation(NamedTuple):
    """Replaces the number on `targets` by `forward`, modulo their size, and leaves `reads` alone.

    `backward` undoes that. Both are defined, and inverse to each other, on every basis state.
    """

    forward: Value
    backward: Value
    reads: tuple[int, ...]
    targets: tuple[int, ...]
    label: str
    controls: Controls = ()


class Diagonal(NamedTuple):
    """Multiplies each basis state of `reads` by a phase."""

    angle: Angle
    reads: tuple[int, ...]
    label: str
    controls: Controls = ()


@dataclass(frozen=True, slots=True, eq=False)
class MatrixBlock:
    """A matrix on `targets`, the first most significant.

    A square one is a unitary. A tall one is an isometry: the first columns of a unitary, for
    which the leading targets come in as |0⟩. A wide one is the inverse of that. The other columns
    are never stored: `apply_matrix` makes one choice of them, and the lowering another.
    """

    matrix: NDArray[np.complex128]
    targets: tuple[int, ...]
    label: str
    controls: Controls = ()


Block = Permutation | Diagonal | MatrixBlock
Operation = Gate | Block


def apply_matrix(
    matrix: NDArray[np.complex128], states: NDArray[np.complex128]
) -> NDArray[np.complex128]:
    """The unitary of a `MatrixBlock` times `states`, which has a row for each value of the targets.

    An isometry V is completed by one reflection, which exchanges its range with that of the first
    basis states. So the work is in proportion to V, and not to the whole unitary.
    """
    rows, columns = matrix.shape
    if rows == columns:
        return matrix @ states
    isometry = matrix if rows > columns else matrix.conj().T
    rank = isometry.shape[1]
    left, cosines, right = np.linalg.svd(isometry[:rank])
    # `turn` makes the top of V positive, so that V and the basis states never cancel in `mirror`.
    turn = left @ right
    mirror = isometry @ right.conj().T
    mirror[:rank] += left
    mirror /= np.sqrt(1 + cosines)
    if rows > columns:
        states = np.concatenate([-turn @ states[:rank], states[rank:]])
    result: NDArray[np.complex128] = states - mirror @ (mirror.conj().T @ states)
    if rows < columns:
        result[:rank] = -turn.conj().T @ result[:rank]
    return result
