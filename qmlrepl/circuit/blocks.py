"""Blocks: steps that are drawn as one box, simulated by their meaning, and lowered on demand.

Like a gate, a block is a unitary on its wires, with controls on other wires. The places in its
values count through its wires, `reads` first.
"""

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


class MatrixBlock(NamedTuple):
    """A square unitary on `targets`, the first most significant."""

    matrix: NDArray[np.complex128]
    targets: tuple[int, ...]
    label: str
    controls: Controls = ()


Block = Permutation | Diagonal | MatrixBlock
Operation = Gate | Block
