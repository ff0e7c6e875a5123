"""The questions of the API on random programs, held to `qiskit.quantum_info`.

Qiskit gets the generator's own Kraus operators. It counts qubits from the right, so a place p of
ours is its qubit n - 1 - p, and a matrix or a word of Pauli letters carries over as it is.
"""

import random
from functools import cache

import numpy as np
import pytest

import qmlrepl
from tests.properties import terms
from tests.properties.generator import random_program

info = pytest.importorskip("qiskit.quantum_info")

SEEDS = range(1000, 1060)


@cache
def subjects():
    """Each program that has outputs, with its function Main and that function's channel."""
    drawn = [random_program(seed) for seed in SEEDS]
    return [
        (generator.source, main, info.Kraus(list(terms.kraus(main))))
        for generator, main in drawn
        if main.outputs
    ]


def turned(count, rng):
    """A random product state, as a term and as Qiskit's density matrix."""
    angles = [(round(rng.uniform(0, 3), 3), round(rng.uniform(0, 6), 3)) for _ in range(count)]
    parts = [f"Phase{{{phase}}} (Ry{{{tilt}}} qfalse)" for tilt, phase in angles]
    vector = np.ones(1)
    for tilt, phase in angles:
        vector = np.kron(vector, [np.cos(tilt / 2), np.exp(1j * phase) * np.sin(tilt / 2)])
    return f"({', '.join(parts)})", info.DensityMatrix(vector)


@cache
def states():
    """Each program with a term that runs Main on a random input, and the state that it gives."""
    rng, found = random.Random(1), []
    for source, main, channel in subjects():
        argument, start = turned(main.inputs, rng)
        term = f"Main {argument}" if main.inputs else "Main"
        expected = sum(k @ start.data @ k.conj().T for k in channel.data)
        found.append((qmlrepl.loads(source), term, info.DensityMatrix(expected)))
    return found


def each_state():
    return ((program.state(term), expected) for program, term, expected in states())


def qubits_at(places, count):
    return [count - 1 - place for place in places]


def test_the_programs_are_varied():
    purities = [expected.purity().real for _, _, expected in states()]
    assert sum(purity < 0.99 for purity in purities) >= 5
    assert sum(purity > 1 - 1e-9 for purity in purities) >= 5


def test_expectation():
    rng = random.Random(2)
    for state, expected in each_state():
        first, second = ("".join(rng.choices("IXYZ", k=state.qubits)) for _ in range(2))
        by_place = " ".join(f"{letter}{place}" for place, letter in enumerate(second))
        value = expected.expectation_value(info.SparsePauliOp([first, second], [0.5, -2])).real
        assert state.expect(f"0.5 {first} - 2 {second}") == pytest.approx(value, abs=1e-9)
        assert state.expect(f"0.5 {first} - 2 {by_place}") == pytest.approx(value, abs=1e-9)


def test_probability_and_post_selection():
    rng, met = random.Random(3), set()
    for state, expected in each_state():
        pattern = "".join(rng.choices("01..", k=state.qubits))
        projected = expected.evolve(info.Operator.from_label(pattern.replace(".", "I")))
        weight = projected.trace().real
        assert state.probability(pattern) == pytest.approx(weight, abs=1e-9)
        if weight > 1e-6 and "." in pattern:
            fixed = [place for place, bit in enumerate(pattern) if bit != "."]
            left = info.partial_trace(projected, qubits_at(fixed, state.qubits)).data
            assert np.abs(state.given(pattern).density * weight - left).max() < 1e-9
            met.add("possible")
        elif weight < 1e-30:
            with pytest.raises(qmlrepl.QmlError):
                state.given(pattern)
            met.add("impossible")
    assert met == {"possible", "impossible"}


def test_reduced_states_and_entropy():
    rng = random.Random(4)
    for state, expected in each_state():
        kept = sorted(rng.sample(range(state.qubits), rng.randint(1, state.qubits)))
        others = [place for place in range(state.qubits) if place not in kept]
        part = info.partial_trace(expected, qubits_at(others, state.qubits))
        assert np.abs(state.reduced(kept).density - part.data).max() < 1e-9
        assert state.reduced(kept).entropy() == pytest.approx(info.entropy(part), abs=1e-7)


def test_fidelity_of_states():
    rng = random.Random(5)
    for program, term, expected in states():
        count = expected.num_qubits
        (one, first), (other, second) = turned(count, rng), turned(count, rng)
        mixed = f"if Had qfalse then {one} else {other}"
        for text, density in ((one, first), (mixed, (first + second) / 2)):
            value = info.state_fidelity(expected, density, validate=False)
            # Qiskit takes the roots of eigenvalues that are zero but for rounding.
            assert program.fidelity(term, text) == pytest.approx(value, abs=1e-6)


def test_process_fidelity():
    compared = 0
    for source, main, channel in subjects():
        if main.inputs == main.outputs:
            program, count = qmlrepl.loads(source), main.inputs
            for gate, letter in (("Had", "H"), ("T", "T"), ("X", "X")):
                value = info.process_fidelity(channel, info.Operator.from_label(letter * count))
                actual = program.fidelity("Main", f"Map{{{count}, {gate}}}")
                assert actual == pytest.approx(value, abs=1e-7)
            compared += 1
    assert compared >= 5


def test_kraus_operators():
    for source, main, channel in subjects():
        if not main.inputs:
            continue  # Qiskit has no Choi matrix for these.
        kraus = qmlrepl.loads(source).superoperator("Main").kraus
        choi = info.Choi(channel).data
        assert np.abs(info.Choi(info.Kraus(list(kraus))).data - choi).max() < 1e-9
        assert len(kraus) == np.linalg.matrix_rank(choi, 1e-12)
