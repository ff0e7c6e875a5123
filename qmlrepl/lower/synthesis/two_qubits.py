"""A two-qubit unitary in the fewest CNOTs, by the KAK decomposition.

Every such unitary is exp(i(a·XX + b·YY + c·ZZ)) between one-qubit gates. It needs three CNOTs, or
two if a coordinate is 0, or one if they are (0, 0, π/4).
"""

from collections.abc import Sequence

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.gates import HADAMARD, NOT, Gate, Single
from qmlrepl.lower.synthesis.linear_algebra import (
    Array,
    Reals,
    dagger,
    eigenbasis,
    polar,
    single,
    tensor_factors,
)

# In this basis of Bell states, one-qubit gates are real and XX, YY and ZZ are diagonal.
_MAGIC = np.array([[1j, 1, 0, 0], [0, 0, 1j, 1], [0, 0, 1j, -1], [-1j, 1, 0, 0]]) * np.sqrt(0.5)
_SIGNS = np.array([[-1, 1, 1], [1, -1, 1], [1, 1, -1], [-1, -1, -1]])
_ZZ = np.array([1, -1, -1, 1])

_I = np.eye(2, dtype=complex)
_S = np.diag([1, 1j])
_H = np.array(HADAMARD, complex).reshape(2, 2)

_Layer = tuple[Array, Array]
"""A gate on each qubit."""


def two_qubit_gates(unitary: Array, wires: Sequence[int]) -> list[Gate]:
    unitary = polar(unitary)[1]
    special = _in_magic_basis(unitary)
    angles, vectors = eigenbasis(special.T @ special, real=True)
    halves = angles / 2
    halves[3] = -halves[:3].sum()
    # A quarter turn of a coordinate is a pair of Pauli gates, which join the outer ones.
    coordinates = halves @ _SIGNS / 4
    coordinates -= np.ceil(coordinates / (np.pi / 2) - 0.5 - tolerances.MANY_GATES) * np.pi / 2
    least, middle, most = np.argsort(np.abs(coordinates))
    coordinates, vectors = coordinates[[middle, least, most]], vectors[:, [middle, least, most, 3]]
    vectors[:, 3] *= np.sign(np.linalg.det(vectors.real))
    before = _MAGIC @ vectors.T @ dagger(_MAGIC)
    interaction = (_MAGIC * np.exp(1j * (_SIGNS @ coordinates))) @ dagger(_MAGIC)
    first = tensor_factors(before, 2)
    last = tensor_factors(unitary @ dagger(interaction @ before), 2)
    layers = _interaction_layers(coordinates)
    layers[0] = layers[0][0] @ first[0], layers[0][1] @ first[1]
    layers[-1] = last[0] @ layers[-1][0], last[1] @ layers[-1][1]
    gates: list[Gate] = []
    for upper, lower in layers:
        gates += single(upper, wires[0]), single(lower, wires[1])
        gates.append(Single(NOT, wires[1], ((wires[0], True),)))
    return gates[:-1]


def spare_diagonal(unitary: Array) -> Array:
    """The entries of a diagonal D, such that the unitary is D after a gate of at most two CNOTs.

    Shende, Markov and Bullock (2004): two suffice where U·Uᵀ has a real trace in the magic basis.
    """
    special = _in_magic_basis(unitary)
    squares = (special * special).sum(axis=1)
    even, odd = squares[:2].sum(), squares[2:].sum()
    if abs((even + odd).imag) <= tolerances.ONE_GATE:
        return np.ones(4, complex)
    diagonal: Array = np.exp(0.5j * np.arctan2((even + odd).imag, (even - odd).real) * _ZZ)
    return diagonal


def one_to_two_gates(unitary: Array, wires: Sequence[int]) -> list[Gate]:
    """Two CNOTs that act as the unitary where the first qubit is |0⟩."""
    diagonal = spare_diagonal(unitary.T)
    return two_qubit_gates(unitary * diagonal.conj() * np.tile(diagonal[:2], 2), wires)


def _in_magic_basis(unitary: Array) -> Array:
    special: Array = dagger(_MAGIC) @ unitary @ _MAGIC / np.linalg.det(unitary) ** 0.25
    return special


def _interaction_layers(coordinates: Reals) -> list[_Layer]:
    """exp(i(a·XX + b·YY + c·ZZ)) for |b| ≤ |a| ≤ |c|, with a CNOT between each two layers."""
    a, b, c = coordinates
    if abs(c) <= tolerances.MANY_GATES:
        return [(_I, _I)]
    if max(abs(a), abs(c - np.pi / 4)) <= tolerances.MANY_GATES:
        return [(_I, _H), (_about_z(c), _S.conj() @ _H)]
    if abs(b) <= tolerances.MANY_GATES:
        return [(_I, _I), (_about_x(a), _about_z(c)), (_I, _I)]
    return [
        (_I, _S.conj()),
        (_about_x(-b) @ _S, _H @ _S),
        (_about_x(a), _about_z(c) @ _H),
        (_I, _I),
    ]


def _about_x(angle: float) -> Array:
    cosine, sine = np.cos(angle), 1j * np.sin(angle)
    return np.array([[cosine, sine], [sine, cosine]])


def _about_z(angle: float) -> Array:
    return np.array([[np.exp(1j * angle), 0], [0, np.exp(-1j * angle)]])
