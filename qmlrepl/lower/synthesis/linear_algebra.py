"""The factorings that synthesis needs, in forms that stay accurate on degenerate matrices."""

from typing import cast

import numpy as np
from numpy.typing import NDArray

from qmlrepl import tolerances
from qmlrepl.circuit.gates import Matrix, Single

Array = NDArray[np.complex128]
Reals = NDArray[np.float64]


def qubits_of(size: int) -> int:
    return size.bit_length() - 1


def changed_bits(unitary: Array) -> int:
    """The bits in which some entry's row and column differ. The other qubits only steer."""
    rows, columns = np.nonzero(np.abs(unitary) > tolerances.FEW_GATES)
    return int(np.bitwise_or.reduce(rows ^ columns))


def single(matrix: Array, target: int) -> Single:
    return Single(cast(Matrix, tuple(matrix.ravel().tolist())), target)


def dagger(matrices: Array) -> Array:
    return matrices.conj().swapaxes(-1, -2)


def polar(matrix: Array) -> tuple[Array, Array]:
    """A positive matrix and a unitary one, whose product is this."""
    left, sizes, right = np.linalg.svd(matrix)
    return (left * sizes) @ dagger(left), left @ right


def eigenbasis(unitary: Array, real: bool = False) -> tuple[Reals, Array]:
    """The angles of the eigenvalues, and orthonormal eigenvectors; `real` ones if it is symmetric.

    `eig` gives skew vectors for a repeated eigenvalue. So the Cayley transform first makes a
    Hermitian matrix with the same eigenvectors, with its pole in the widest gap of the spectrum.
    """
    angles = np.sort(np.angle(np.linalg.eigvals(unitary)))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    widest = gaps.argmax()
    turned = -np.exp(-1j * (angles[widest] + gaps[widest] / 2)) * unitary
    identity = np.eye(len(unitary))
    hermitian = 1j * np.linalg.solve(identity + turned, identity - turned)
    hermitian = hermitian + dagger(hermitian)
    vectors = np.linalg.eigh(hermitian.real if real else hermitian)[1].astype(complex)
    return np.angle((vectors.conj() * (unitary @ vectors)).sum(axis=0)), vectors


def tensor_factors(matrix: Array, size: int) -> tuple[Array, Array]:
    """A of this size and B, such that A ⊗ B is the unitary if it is any such product."""
    other = len(matrix) // size
    grid = matrix.reshape(size, other, size, other).transpose(0, 2, 1, 3).reshape(size * size, -1)
    second = grid[np.linalg.norm(grid, axis=1).argmax()]
    second = second * (np.sqrt(other) / np.linalg.norm(second))
    return (grid @ second.conj() / other).reshape(size, size), second.reshape(other, other)
