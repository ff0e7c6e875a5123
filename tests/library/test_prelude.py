"""Each definition of the prelude against its textbook matrix."""

from functools import reduce

import numpy as np
import pytest

import qmlrepl

X = np.array([[0, 1], [1, 0]])
Y = np.array([[0, -1j], [1j, 0]])
Z = np.diag([1, -1])
H = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
SWAP = np.eye(4)[[0, 2, 1, 3]]


def phase(angle):
    return np.diag([1, np.exp(1j * angle)])


def rotation(pauli, angle):
    return np.cos(angle / 2) * np.eye(2) - 1j * np.sin(angle / 2) * pauli


def controlled(matrix):
    return np.kron(np.diag([1, 0]), np.eye(len(matrix))) + np.kron(np.diag([0, 1]), matrix)


def permutation(qubits, image):
    return np.eye(1 << qubits)[:, [image(k) for k in range(1 << qubits)]]


def ket(qubits, *values):
    return np.eye(1 << qubits)[:, list(values)].sum(axis=1, keepdims=True) / np.sqrt(len(values))


def dft(qubits):
    k = np.arange(1 << qubits)
    return np.exp(2j * np.pi * np.outer(k, k) / len(k)) / np.sqrt(len(k))


def adder(n):
    def image(bits):
        carry, a, b = bits >> 2 * n, (bits >> n) % (1 << n), bits % (1 << n)
        return bits - b + (a + b + carry) % (1 << n)

    return permutation(2 * n + 1, image)


ANGLES = {"0": 0, "0.7": 0.7, "-pi/2": -np.pi / 2, "pi": np.pi, "2*pi": 2 * np.pi, "11": 11}

ISOMETRIES = {
    "Had": H,
    "Qnot": X,
    "X": X,
    "Y": Y,
    "Z": Z,
    "S": phase(np.pi / 2),
    "T": phase(np.pi / 4),
    "Adjoint{T}": phase(-np.pi / 4),
    **{f"Phase{{{text}}}": phase(angle) for text, angle in ANGLES.items()},
    **{
        f"{name}{{{text}}}": rotation(pauli, angle)
        for name, pauli in (("Rx", X), ("Ry", Y), ("Rz", Z))
        for text, angle in ANGLES.items()
    },
    "CNot": controlled(X),
    "CZ": controlled(Z),
    "Swap": SWAP,
    "Toffoli": controlled(controlled(X)),
    "Fredkin": controlled(SWAP),
    "Epr": ket(2, 0, 3),
    "Map{0, Had}": np.eye(1),
    "Map{3, Ry{1}}": reduce(np.kron, [rotation(Y, 1)] * 3),
    **{f"Repeat{{1, {k}, Rx{{0.1}}}}": rotation(X, k / 10) for k in (0, 1, 2, 3, 7, 1001)},
    "Repeat{2, 3, Qft{2}}": np.linalg.matrix_power(dft(2), 3),
    "Ctrl{1, Rz{1}}": controlled(rotation(Z, 1)),
    "Ctrl{2, CNot}": controlled(controlled(X)),
    "Ctrl{3, Qft{3}}": controlled(dft(3)),
    "Reverse{0}": np.eye(1),
    "Reverse{4}": permutation(4, lambda k: int(f"{k:04b}"[::-1], 2)),
    "Bit{0}": ket(1, 0),
    "Bit{1}": ket(1, 1),
    **{f"Register{{4, {k}}}": ket(4, k % 16) for k in (0, 5, 12, 15, 19, -1)},
    **{f"Ghz{{{n}}}": ket(n, 0, 2**n - 1) for n in (1, 2, 3, 6)},
    **{f"FlipSign{{3, {k}}}": np.eye(8) - 2 * np.diag(ket(3, k % 8)[:, 0]) for k in range(-1, 10)},
    "PhaseRamp{4}": np.diag(np.exp(1j * np.pi * np.arange(16) / 16)),
    **{f"Qft{{{n}}}": dft(n) for n in range(7)},
    "Adjoint{Qft{4}}": dft(4).conj().T,
    **{f"Add{{{n}}}": adder(n) for n in range(4)},
}


@pytest.fixture(scope="module")
def prelude():
    return qmlrepl.loads("")


@pytest.mark.parametrize("semantics", ["circuit", "direct"])
@pytest.mark.parametrize("subject", ISOMETRIES)
def test_isometry(prelude, subject, semantics):
    actual = prelude.isometry(subject, semantics).matrix
    np.testing.assert_allclose(actual, ISOMETRIES[subject], rtol=0, atol=1e-12)


def test_measurement_keeps_only_the_diagonal(prelude):
    np.testing.assert_allclose(prelude.superoperator("Meas").matrix, np.diag([1, 0, 0, 1]))


def test_every_definition_is_tested_and_documented(prelude):
    tested = {subject.partition("{")[0] for subject in [*ISOMETRIES, "Meas"]} - {"Adjoint"}
    definitions = prelude.browse(prelude=True)
    assert {definition.name for definition in definitions} == tested
    assert all(definition.comment.endswith(".") for definition in definitions)


@pytest.mark.parametrize(("a", "b"), [(3**40, 2**64 - 1), (3**40, 7**22)])
def test_a_wide_sum_with_its_carry_in_superposition(prelude, a, b):
    state = prelude.state(f"Add{{64}} |+> Register{{64, {a}}} Register{{64, {b}}}")
    expected = {f"{c}{a:064b}{(a + b + c) % 2**64:064b}": 0.5 for c in (0, 1)}
    assert state.probabilities() == pytest.approx(expected)


@pytest.mark.parametrize("subject", ["Repeat{1, -1, T}", "Repeat{1, 2.5, T}"])
def test_a_count_must_be_natural(prelude, subject):
    with pytest.raises(qmlrepl.QmlError, match="whole number from 0 up, but k is"):
        prelude.circuit(subject)


def test_a_hidden_name_keeps_its_meaning_inside_the_prelude():
    program = qmlrepl.loads("Had x = x")
    np.testing.assert_allclose(program.isometry("Qft{2}").matrix, dft(2), atol=1e-12)
