"""The questions about a state, on every path, against plain algebra on its density matrix."""

import math
import random
from collections import Counter
from functools import cache, reduce

import numpy as np
import pytest

from qmlrepl.circuit.blocks import MatrixBlock
from qmlrepl.circuit.operations import inverse
from qmlrepl.engine import operators
from qmlrepl.engine.information import kraus_operators
from qmlrepl.engine.output_state import from_circuit
from tests.engine import reference
from tests.engine.reference import flip, had, make, teleport, turn
from tests.sampling.reference import assert_drawn_from

PAULI = dict(zip("IXYZ", reference.PAULIS, strict=True))
every_path = pytest.mark.usefixtures("path")


@cache
def cases(closed=True):
    """Circuits, each with a purification of its state, or of its Choi matrix scaled to trace 1."""
    found = []
    for seed in range(200, 260):
        circuit = reference.random_circuit(seed, closed, reference.random_operation)
        tensor = reference.isometry(circuit).reshape(2**circuit.outputs, 2**circuit.garbage, -1)
        purification = tensor.swapaxes(1, 2).reshape(-1, 2**circuit.garbage)
        found.append((circuit, purification / np.linalg.norm(purification)))
    return found


def density(purification):
    return purification @ purification.conj().T


def part(purification, qubits, kept, fixed):
    tensor = purification.reshape([2] * qubits + [-1])
    for place, bit in fixed.items():
        tensor = tensor.take([bit], place)
    return np.moveaxis(tensor, kept, range(len(kept))).reshape(2 ** len(kept), -1)


@every_path
def test_expectation():
    rng = random.Random(1)
    for circuit, purification in cases():
        terms, expected = [], 0
        for _ in range(rng.randint(1, 3)):
            word, weight = rng.choices("IIXYZ", k=circuit.outputs), rng.uniform(-2, 2)
            terms.append((weight, {at: letter for at, letter in enumerate(word) if letter != "I"}))
            matrix = reduce(np.kron, map(PAULI.get, word), np.eye(1))
            expected += weight * np.trace(matrix @ density(purification)).real
        assert from_circuit(circuit).expect(terms) == pytest.approx(expected, abs=1e-12)


@every_path
def test_probability_and_the_state_that_is_left():
    rng = random.Random(2)
    for circuit, purification in cases():
        places, state = range(circuit.outputs), from_circuit(circuit)
        fixed = {place: rng.choice([0, 0, 1]) for place in places if rng.random() < 0.4}
        rest = [place for place in places if place not in fixed]
        expected = density(part(purification, circuit.outputs, rest, fixed))
        weight = expected.trace().real
        if weight < 1e-25:
            assert state.probability(fixed) == 0
        else:
            assert state.probability(fixed) == pytest.approx(weight, abs=1e-12)
            assert np.abs(state.given(fixed).density() * weight - expected).max() < 1e-12


@every_path
def test_reduced_states_and_their_entropy():
    rng = random.Random(3)
    for circuit, purification in cases():
        kept = rng.sample(range(circuit.outputs), rng.randint(0, circuit.outputs))
        expected = density(part(purification, circuit.outputs, kept, {}))
        entropy = -sum(p * math.log2(p) for p in np.linalg.eigvalsh(expected) if p > 1e-15)
        state = from_circuit(circuit).reduced(kept)
        assert np.abs(state.density() - expected).max() < 1e-12
        assert state.entropy() == pytest.approx(entropy, abs=1e-11)
        assert state.is_pure() == (entropy < 1e-12)


@every_path
@pytest.mark.parametrize("closed", [True, False])
def test_fidelity(closed):
    latest = {}
    for circuit, purification in cases(closed):
        other, theirs = latest.get((circuit.inputs, circuit.outputs), (circuit, purification))
        latest[circuit.inputs, circuit.outputs] = circuit, purification
        expected = np.linalg.norm(purification.conj().T @ theirs, "nuc") ** 2  # Uhlmann's theorem
        actual = from_circuit(circuit).fidelity(from_circuit(other))
        assert actual == pytest.approx(expected, abs=1e-10)


def test_kraus_operators_are_a_least_set_for_the_channel():
    for circuit, purification in cases(False):
        if circuit.inputs + circuit.outputs <= 6:
            channel = reference.channel(reference.isometry(circuit), circuit.garbage)
            kraus = kraus_operators(channel)
            assert len(kraus) == np.linalg.matrix_rank(purification, 1e-7)
            assert np.abs(sum(np.kron(k, k.conj()) for k in kraus) - channel).max() < 1e-12


@pytest.mark.parametrize(
    "kraus",
    [
        [np.diag([1, 0]), np.diag([0, 1])],
        [0.8 * PAULI["I"], 0.6 * PAULI["Z"]],
        [(1 - 1e-12) ** 0.5 * PAULI["I"], 1e-6 * PAULI["X"]],
    ],
)
def test_kraus_operators_are_the_textbook_ones(kraus):
    channel = sum(np.kron(k, k.conj()) for k in kraus).astype(complex)
    assert np.abs(kraus_operators(channel) - kraus).max() < 1e-9


@every_path
def test_single_precision():
    for circuit, purification in cases():
        state, expected = from_circuit(circuit, "single"), density(purification)
        assert state.density().dtype == np.complex64
        assert np.abs(state.density() - expected).max() < 3e-6
        rank = np.linalg.matrix_rank(purification, 1e-12)
        if rank == np.linalg.matrix_rank(purification, 1e-2):
            assert state.is_pure() == (rank == 1)
        rows = {int(f"0{key}", 2) for key in state.sample(100, 1)}
        assert all(expected[row, row] > 1e-9 for row in rows)


@every_path
@pytest.mark.parametrize("shape", [(2, 1), (8, 1), (8, 2), (16, 8)])
def test_an_isometry_as_a_block_and_its_inverse(shape):
    matrix = reference.random_unitary(4, shape[0])[:, : shape[1]]
    wires, inputs = (side.bit_length() - 1 for side in shape)
    targets = (*range(inputs, wires), *range(inputs))
    block = MatrixBlock(matrix, targets, "V")
    forwards = operators.isometry(make([block], wires, inputs, order=targets))
    assert np.abs(forwards - matrix).max() < 1e-12
    back = operators.isometry(make([block, inverse(block)], wires, inputs, scratch=wires - inputs))
    assert np.abs(back - np.eye(shape[1])).max() < 1e-12


@every_path
@pytest.mark.parametrize("angle", [4e-6, 2e-8, 1e-10])
@pytest.mark.parametrize("teleports", [0, 4])
def test_a_rare_outcome_makes_a_state_mixed(path, request, angle, teleports):
    if angle < 1e-6 and "density" in request.node.name:
        return  # A density matrix resolves probabilities of 1e-14.
    gates, carrier = [turn(0, angle), flip(1, 0), *map(had, range(2, 8))], 0
    for near in range(8, 8 + 2 * teleports, 2):
        gates += [gate for half in teleport(carrier, near, near + 1) for gate in half]
        carrier = near + 1
    outputs, wires = [carrier, *range(2, 8)], 8 + 2 * teleports
    order = outputs + [wire for wire in range(wires) if wire not in outputs]
    state = from_circuit(make(gates, wires, outputs=7, order=order))
    assert not state.is_pure()
    assert state.probability({0: 1}) == pytest.approx(math.sin(angle / 2) ** 2, rel=1e-4, abs=0)


def test_conditioning_on_a_rare_outcome_shows_no_rounding():
    gates = [turn(0, 2e-9), turn(1, 0.3), had(0), had(1), had(0), had(1), turn(1, -0.3)]
    assert from_circuit(make(gates, 2)).given({0: 1}).probabilities() == {"0": 1}


def test_wide_states_are_asked_by_their_light_cones(memory):
    memory(1 << 24)
    ghz = from_circuit(make([had(0), *(flip(wire + 1, wire) for wire in range(199))], 200))
    assert ghz.expect([(1, {0: "Z", 199: "Z"})]) == pytest.approx(1)
    assert ghz.expect([(1, {**dict.fromkeys(range(200), "X"), 0: "Y", 99: "Y"})]) == pytest.approx(
        -1
    )
    assert ghz.reduced(range(0, 200, 2)).entropy() == pytest.approx(1)
    assert ghz.given({70: 1}).probabilities() == {"1" * 199: 1}

    coins = [turn(wire, 1) for wire in range(100)]
    product = from_circuit(make(coins, 100))
    rare = math.sin(0.5) ** 200
    assert product.probability(dict.fromkeys(range(100), 1)) == pytest.approx(rare, rel=1e-9, abs=0)
    assert product.given(dict.fromkeys(range(99), 1)).expect([(1, {0: "X"})]) == pytest.approx(
        math.sin(1)
    )
    channels = [from_circuit(make(gates, 100, 100)) for gates in (coins, [])]
    assert channels[0].fidelity(channels[1]) == pytest.approx(math.cos(0.5) ** 200, rel=1e-9, abs=0)

    links = [flip(wire + 1, wire) for first in (0, 1) for wire in range(first, 99, 2)]
    chain = from_circuit(make(coins + links, 100))
    assert chain.expect([(1, {50: "Z"}), (2, {51: "Z"})]) == pytest.approx(
        math.cos(1) ** 3 + 2 * math.cos(1) ** 2
    )


@every_path
def test_outcomes_are_ranked_and_drawn_across_slabs():
    state = from_circuit(make([turn(wire, wire + 1) for wire in range(5)], 6))
    halves = [np.array([math.cos(n / 2), math.sin(n / 2)]) ** 2 for n in (1, 2, 3, 4, 5, 0)]
    expected = reduce(np.kron, halves)
    likeliest, count = state.likeliest(4)
    assert count == 32
    assert [int(key, 2) for key in likeliest] == sorted(np.argsort(expected)[-4:])
    counts = Counter()
    for seed in range(100):
        counts.update(state.sample(30, seed))
    assert_drawn_from(dict(sorted(counts.items())), expected, 3000)
