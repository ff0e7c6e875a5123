"""A matrix costs what its synthesis does, however it is written."""

import numpy as np
import pytest

import qmlrepl
from benchmarks.written_matrices import (
    as_choices,
    as_equations,
    as_literal,
    random_isometry,
    sparse_state,
)
from qmlrepl.lower.synthesis.estimates import estimated_cnots


def cnots(source, matrix):
    """The CNOTs of `Main`, once its gates are seen to have this matrix on no extra wire."""
    program = qmlrepl.loads(source)
    unitary = program.unitary("Main").matrix
    assert len(unitary) == len(matrix)
    assert np.abs(unitary[:, :: len(matrix) // matrix.shape[1]] - matrix).max() < 1e-11
    assert np.abs(program.isometry("Main").matrix - matrix).max() < 1e-11
    return estimated_cnots(program.circuit("Main").gates)


@pytest.mark.parametrize("spell", [as_literal, as_equations, as_choices])
@pytest.mark.parametrize(
    ("outputs", "inputs", "most"), [(2, 2, 3), (3, 3, 20), (4, 4, 100), (6, 0, 57), (3, 1, 10)]
)
def test_a_random_isometry(spell, outputs, inputs, most):
    matrix = random_isometry(outputs, inputs)
    assert cnots(spell(matrix), matrix) <= most


@pytest.mark.parametrize("spell", [as_literal, as_equations, as_choices])
@pytest.mark.parametrize("amplitudes", [3, 6, 12])
def test_a_sparse_state(spell, amplitudes):
    state = sparse_state(8, amplitudes)
    assert cnots(spell(state), state) <= 2 * 8 * amplitudes


def test_a_table_of_phases_or_of_rotations():
    diagonal = np.diag(np.exp(1j * np.arange(32.0) ** 3.5))
    assert cnots(as_choices(diagonal), diagonal) <= 2**5 - 2
    multiplexor = sum(
        np.kron(np.diag(np.eye(16)[case]), random_isometry(1, 1, case)) for case in range(16)
    )
    assert cnots(as_choices(multiplexor), multiplexor) <= 2**5 - 2 + 2**4 - 1


def test_a_gate_for_each_qubit_is_kept():
    assert len(qmlrepl.load("w_state").circuit("W{5}").gates) == 5


def test_long_sums_keep_the_constant_qubits_that_tell_them_apart():
    matrix = np.zeros((64, 2), complex)
    matrix[1::2, :1], matrix[::2, 1:] = random_isometry(5, 0), random_isometry(5, 0, seed=1)
    program = qmlrepl.loads(as_choices(matrix))
    assert np.abs(program.isometry("Main").matrix - matrix).max() < 1e-12
    assert program.circuit("Main").wires == 6


def test_a_w_state_too_wide_for_a_matrix():
    kets = [f"{1 << k:040b}" for k in range(40)]
    program = qmlrepl.loads("Main = " + " + ".join(f"|{ket}>" for ket in kets))
    assert program.state("Main").probabilities() == pytest.approx(dict.fromkeys(kets, 1 / 40))
    assert program.circuit("Main").wires == 40
    assert estimated_cnots(program.circuit("Main").gates) <= 3 * 40


def test_summands_that_cancel_in_a_sparse_state():
    source = """Main = 0.6 * |110011> + 0.8 * sqrt 0.5 *
      ((0.6 * |000001> + 0.8 * |010100>) + (0.8 * |000001> - 0.6 * |010100>))"""
    state = np.zeros((64, 1))
    state[[0b110011, 0b000001, 0b010100], 0] = 0.6, 0.8 * 1.4 * 0.5**0.5, 0.8 * 0.2 * 0.5**0.5
    cnots(source, state)


def test_a_sum_with_a_cheap_circuit_keeps_it():
    program = qmlrepl.loads("Main = " + " + ".join(f"|{k:04b}{k:04b}>" for k in range(16)))
    assert len(program.circuit("Main").gates) == 8
