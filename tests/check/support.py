"""Textbook matrices, and short ways to ask about a program whose subject is Main."""

from functools import reduce

import numpy as np
import pytest

import qmlrepl

I2 = np.eye(2)
X = np.array([[0, 1], [1, 0]])
Y = np.array([[0, -1j], [1j, 0]])
Z = np.diag([1, -1])
H = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
CNOT = np.eye(4)[[0, 1, 3, 2]]
SWAP = np.eye(4)[[0, 2, 1, 3]]


def kron(*factors):
    return reduce(np.kron, factors)


def ket(bits):
    return np.eye(2 ** len(bits))[:, [int(bits, 2)]]


def moved(*sources):
    """The permutation whose k-th output qubit is input qubit `sources[k]`."""
    n = len(sources)
    return np.eye(2**n).reshape([2] * n + [-1]).transpose(*sources, n).reshape(2**n, -1)


def assert_isometry(source, expected):
    program = qmlrepl.loads(source)
    for semantics in ("circuit", "direct"):
        matrix = program.isometry("Main", semantics=semantics).matrix
        assert matrix.shape == np.shape(expected)
        np.testing.assert_allclose(matrix, expected, rtol=0, atol=1e-12)


def assert_channel(source, kraus):
    expected = sum(np.kron(operator, np.conj(operator)) for operator in kraus)
    program = qmlrepl.loads(source)
    for semantics in ("circuit", "direct"):
        matrix = program.superoperator("Main", semantics=semantics).matrix
        np.testing.assert_allclose(matrix, expected, rtol=0, atol=1e-12)


def refusal(source):
    with pytest.raises(qmlrepl.QmlError) as caught:
        qmlrepl.loads(source)
    return caught.value


def by_basis(widths, outputs, image):
    """The matrix that sends the inputs' numbers to `image`: a number, or amplitudes by number."""
    matrix = np.zeros((2**outputs, 2 ** sum(widths)), complex)
    for column, numbers in enumerate(np.ndindex(*[2**width for width in widths])):
        result = image(*numbers)
        for row, amplitude in (result if isinstance(result, dict) else {result: 1}).items():
            matrix[row, column] += amplitude
    return matrix


def side_by_side(blocks):
    """Σₖ |k⟩⟨k| ⊗ blocks[k]."""
    count = len(blocks)
    return sum(np.kron(np.diag(np.arange(count) == k), block) for k, block in enumerate(blocks))


def rotation(axis, angle):
    return np.cos(angle / 2) * I2 - 1j * np.sin(angle / 2) * axis
