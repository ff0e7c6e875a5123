"""Synthesised gates against their matrices, and their CNOTs against the known bounds."""

import numpy as np
import pytest

from qmlrepl.circuit.blocks import MatrixBlock, apply_matrix
from qmlrepl.circuit.gates import Phase
from qmlrepl.lower.synthesis.estimates import estimated_cnots
from qmlrepl.lower.synthesis.isometries import isometry_gates, matrix_gates
from tests.optimiser.circuits import circuit, isometry

H = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])


def haar(outputs, inputs=None, seed=0, real=False):
    rng = np.random.default_rng([outputs, seed])
    shape = 1 << outputs, 1 << (outputs if inputs is None else inputs)
    gaussian = rng.normal(size=shape) + (0 if real else 1j) * rng.normal(size=shape)
    return np.linalg.qr(gaussian)[0].astype(complex)


def unitary_of(gates, wires):
    return isometry(circuit(gates, wires))[:, 0]


def synthesised(matrix):
    """The gates, once they are seen to have these first columns."""
    matrix = np.asarray(matrix, complex).reshape(len(matrix), -1)
    outputs, inputs = (size.bit_length() - 1 for size in matrix.shape)
    wires = [*range(inputs, outputs), *range(inputs)]
    gates = isometry_gates(matrix, wires)
    actual = isometry(circuit(gates, inputs, outputs - inputs, order=wires))[:, 0]
    assert np.abs(actual - matrix).max() < 1e-11
    return gates


def cnots(matrix):
    return estimated_cnots(synthesised(matrix))


def blocks(*parts):
    size = len(parts[0])
    result = np.zeros((size * len(parts),) * 2, complex)
    for at, part in enumerate(parts):
        result[at * size : (at + 1) * size, at * size : (at + 1) * size] = part
    return result


def interaction(a, b, c):
    values, vectors = np.linalg.eigh(a * np.kron(X, X) + b * np.kron(Y, Y) + c * np.kron(Z, Z))
    return (vectors * np.exp(1j * values)) @ vectors.conj().T


def fourier(qubits):
    return np.fft.ifft(np.eye(1 << qubits), norm="ortho")


@pytest.mark.parametrize(
    ("outputs", "inputs", "most"),
    [
        *[(1, 1, 0), (2, 2, 3), (3, 3, 19), (4, 4, 95), (5, 5, 423)],
        *[(1, 0, 0), (2, 0, 1), (3, 0, 3), (4, 0, 9), (5, 0, 21), (6, 0, 46), (9, 0, 502)],
        *[(2, 1, 2), (3, 1, 10), (3, 2, 14), (4, 1, 25), (4, 2, 57), (4, 3, 73), (6, 1, 119)],
        (6, 3, 540),
    ],
)
def test_random_isometries(outputs, inputs, most):
    for seed in range(3 if outputs < 5 else 1):
        gates = synthesised(haar(outputs, inputs, seed))
        assert estimated_cnots(gates) <= most
        assert all(len(gate.controls) <= 1 + isinstance(gate, Phase) for gate in gates)


QUARTER = np.pi / 4


@pytest.mark.parametrize(
    ("coordinates", "needed"),
    [
        *[((0, 0, 0), 0), ((2 * QUARTER, 0, 0), 0), ((QUARTER, 0, 0), 1), ((0, -QUARTER, 0), 1)],
        *[((QUARTER, QUARTER, 0), 2), ((0.3, 0, 0), 2), ((0.3, 0, 1.1), 2), ((1e-9, 0, 0), 2)],
        *[((QUARTER,) * 3, 3), ((0.3, 0.3, -0.3), 3), ((QUARTER, 1e-8, 1e-8), 3)],
    ],
)
def test_two_qubits_take_the_fewest_cnots(coordinates, needed):
    for seed in range(8):
        before, after = (np.kron(haar(1, 1, seed + k), haar(1, 1, seed + k + 50)) for k in (0, 9))
        assert cnots(np.exp(1j * seed) * after @ interaction(*coordinates) @ before) == needed


@pytest.mark.parametrize(
    ("matrix", "most"),
    [
        (1j * np.eye(16), 0),
        (np.kron(H, np.kron(Y, H)), 0),
        (np.kron(haar(2), haar(2, seed=1)), 6),
        (np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]], 6),
        (np.eye(4)[[0, 2, 1, 3]], 3),
        (np.eye(32)[[k ^ k >> 1 for k in range(32)]], 10),
        (np.diag([1] * 7 + [-1]), 6),
        (np.diag(np.exp(1j * np.arange(32.0) ** 3.5)), 30),
        (np.diag(np.exp(1j * np.arange(64.0) ** 2 / 7)), 62),
        (blocks(np.eye(2), np.eye(2), haar(1), np.eye(2)), 8),
        (blocks(haar(2), haar(2, seed=1)), 10),
        (blocks(np.eye(8), haar(3)), 46),
        (fourier(3), 19),
        (fourier(4), 95),
        (np.eye(16) - 1 / 8, 95),
        (haar(4, real=True), 95),
        (np.eye(8)[:, [0, 7]], 2),
    ],
)
def test_structure_is_used(matrix, most):
    assert cnots(matrix) <= most


@pytest.mark.parametrize("seed", range(12))
def test_degenerate_and_nearly_degenerate_matrices(seed):
    rng = np.random.default_rng(seed)
    qubits = 3 + seed % 2
    size = 1 << qubits
    basis = [haar(qubits, seed=seed), np.eye(size)[rng.permutation(size)], fourier(qubits)][
        seed % 3
    ]
    spectrum = rng.choice([1, -1, 1j], size)
    values, vectors = np.linalg.eigh(haar(qubits) + haar(qubits).conj().T)
    for noise in (0, 1e-13, 1e-10, 1e-7):
        nudge = (vectors * np.exp(1j * noise * values)) @ vectors.conj().T
        matrix = nudge @ (basis * spectrum) @ basis.conj().T
        for columns in (size, size // 2, 2, 1):
            synthesised(matrix[:, :columns])
        synthesised(nudge @ basis)


@pytest.mark.parametrize("amplitudes", [1, 2, 5, 20])
def test_a_sparse_state_takes_gates_in_proportion(amplitudes):
    rng = np.random.default_rng(amplitudes)
    state = np.zeros(1 << 12, complex)
    state[rng.choice(len(state), amplitudes, replace=False)] = haar(5, 0)[:amplitudes, 0]
    assert len(synthesised(state / np.linalg.norm(state))) <= 12 * amplitudes + 1


def test_product_and_ghz_states():
    assert cnots(np.kron(haar(3, 0), haar(3, 0, seed=1))) == 6
    assert cnots(np.full(256, 1 / 16)) == 0
    assert cnots((np.eye(256)[0] - np.eye(256)[255]) / np.sqrt(2)) == 7


@pytest.mark.parametrize("inputs", range(4))
def test_a_block_its_inverse_and_their_controlled_forms_agree(inputs):
    matrix, targets = haar(3, inputs), (1, 2, 3)
    alone = unitary_of(matrix_gates(MatrixBlock(matrix, (0, 1, 2), "")), 3)
    for given, expected in ((matrix, alone), (matrix.conj().T, alone.conj().T)):
        gates = matrix_gates(MatrixBlock(given, targets, "", ((0, False),)))
        assert np.abs(unitary_of(gates, 4) - blocks(expected, np.eye(8))).max() < 1e-11


@pytest.mark.parametrize("matrix", [haar(3, 0), haar(3, 2), np.eye(8, dtype=complex)[:, [7, 0]]])
def test_an_isometry_is_applied_as_a_unitary(matrix):
    unitary = apply_matrix(matrix, np.eye(8, dtype=complex))
    assert np.allclose(unitary[:, : matrix.shape[1]], matrix, atol=1e-14)
    assert np.allclose(unitary.conj().T @ unitary, np.eye(8), atol=1e-14)
    assert np.allclose(apply_matrix(matrix.conj().T, unitary), np.eye(8), atol=1e-14)
