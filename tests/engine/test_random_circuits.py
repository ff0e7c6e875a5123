"""Every path of the engine against the naive simulator."""

import random
from functools import cache

import numpy as np
import pytest

from qmlrepl.circuit.gates import Phase, Single
from qmlrepl.circuit.operations import undone
from qmlrepl.engine import operators, output_state
from qmlrepl.engine.stepping import Walk
from tests.engine import reference

pytestmark = pytest.mark.usefixtures("path")


@cache
def cases(closed):
    steps = reference.random_gate, reference.random_operation
    circuits = [reference.random_circuit(seed, closed, steps[seed % 2]) for seed in range(100)]
    return [(circuit, reference.unitary(circuit)) for circuit in circuits]


def isometries(closed=False):
    for circuit, unitary in cases(closed):
        yield circuit, unitary[:: 2**circuit.scratch, :: 2**circuit.heap]


def assert_matrix(actual, expected):
    assert actual.dtype == np.complex128
    assert actual.flags.c_contiguous and actual.flags.writeable
    assert actual.shape == expected.shape
    assert np.abs(actual - expected).max() < 1e-12


def by_bits(values, width):
    bits = [format(row, f"0{width}b") if width else "" for row in range(len(values))]
    return {key: value for key, value in zip(bits, values, strict=True) if abs(value) > 1e-13}


def test_unitary():
    for circuit, expected in cases(False):
        assert_matrix(operators.unitary(circuit), expected)


def test_isometry():
    for circuit, expected in isometries():
        assert_matrix(operators.isometry(circuit), expected)


def test_superoperator():
    for circuit, isometry in isometries():
        if circuit.inputs + circuit.outputs <= 7:
            expected = reference.channel(isometry, circuit.garbage)
            assert_matrix(operators.superoperator(circuit), expected)


def test_phases_between_gates_and_their_inverses():
    """These run as reflections. Some of the gates are missing, or are not undone."""
    rng = random.Random(5)
    for _ in range(12):
        gates = [reference.flip(1, 0), *(reference.turn(wire, wire + 1) for wire in range(6))]
        gates.append(Phase(1j, tuple((wire, True) for wire in range(6))))
        for _ in range(3):
            chosen = rng.sample(range(6), rng.randint(2, 6))
            layer = [Single(reference.random_matrix(rng), wire) for wire in chosen]
            phase = Phase(0.6 + 0.8j, tuple((wire, rng.random() < 0.5) for wire in chosen))
            gates += [*layer[rng.randrange(2) :], phase, *undone(layer)[rng.randrange(2) :]]
        circuit = reference.make(gates, 6, rng.randrange(2))
        assert_matrix(operators.isometry(circuit), reference.isometry(circuit))


def test_state():
    for circuit, isometry in isometries(closed=True):
        purification = isometry.reshape(2**circuit.outputs, -1)
        for state in (
            output_state.from_circuit(circuit),
            output_state.from_purification(purification),
        ):
            check_state(state, purification)


def check_state(state, purification):
    density = purification @ purification.conj().T
    assert_matrix(state.density(), density)
    expected = by_bits(density.diagonal().real, state.qubits)
    assert state.probabilities() == pytest.approx(expected, abs=1e-12)
    assert list(state.probabilities()) == list(expected)
    assert set(state.sample(20, 1)) <= set(expected)
    assert state.is_diagonal() == np.allclose(density, np.diag(density.diagonal()), atol=1e-12)
    assert state.is_pure() == (np.linalg.eigvalsh(density)[-1] > 1 - 1e-11)
    if state.is_pure():
        vector = state.vector()
        assert_matrix(np.outer(vector, vector.conj()), density)
        amplitudes, total = state.first_amplitudes(3)
        assert total == len(expected)
        assert amplitudes == dict(list(by_bits(vector, state.qubits).items())[:3])
        if purification.shape[1] == 1:
            assert_matrix(vector, purification[:, 0])
        else:
            first = next(iter(amplitudes.values()))
            assert first.real > 0 and first.imag == 0


def test_walk_forwards_back_and_by_jumps():
    rng = random.Random(0)
    for circuit, _ in cases(True)[:20]:
        vectors = [np.eye(2**circuit.wires)[0]]
        for gate in circuit.gates:
            vectors.append(reference.gate_matrix(gate, circuit.wires) @ vectors[-1])
        steps = list(range(len(vectors)))
        walk = Walk(circuit)
        for step in steps + steps[::-1] + rng.choices(steps, k=4):
            expected = by_bits(vectors[step], circuit.wires)
            amplitudes, total = walk.amplitudes(step, 64)
            assert amplitudes == pytest.approx(expected, abs=1e-12)
            assert total == len(expected)
