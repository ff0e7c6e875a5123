"""Cost follows what a program needs: no dense form would fit these limits on memory."""

import numpy as np
import pytest

import qmlrepl

MEBIBYTE = 1 << 20


@pytest.fixture(scope="module")
def program():
    return qmlrepl.load("teleport.qml")


def test_garbage_is_traced_out_along_the_way(program, memory):
    memory(MEBIBYTE)
    assert program.circuit("Repeat{1, 200, Tele}").garbage >= 200
    matrix = program.superoperator("Repeat{1, 200, Tele}").matrix
    assert np.abs(matrix - np.eye(4)).max() < 1e-10


def test_a_chain_of_measurements_decays_as_it_should(program, memory):
    memory(MEBIBYTE)
    chain = program.state(r"Repeat{1, 300, \x -> Meas (Ry{0.1} x)} qfalse")
    assert chain.probabilities()["0"] == pytest.approx((1 + np.cos(0.1) ** 300) / 2, abs=1e-10)


def test_a_wide_adder_with_its_carry_in_superposition(program, memory):
    memory(MEBIBYTE)
    a, b = 2**64 - 12345, 12344
    state = program.state(f"Add{{64}} |+> Register{{64, {a}}} Register{{64, {b}}}")
    expected = {f"{c}{a:064b}{(a + b + c) % 2**64:064b}": 0.5 for c in (0, 1)}
    assert state.probabilities() == pytest.approx(expected)


@pytest.mark.parametrize(("term", "pure"), [("Ghz{500}", True), ("Map{500, Meas} Ghz{500}", False)])
def test_sampling_a_wide_state(program, memory, term, pure):
    memory(MEBIBYTE)
    state = program.state(term)
    counts = state.sample(1000, seed=3)
    assert list(counts) == ["0" * 500, "1" * 500]
    assert sum(counts.values()) == 1000 and min(counts.values()) > 420  # Five deviations.
    assert state.pure == pure


def test_a_measured_dense_state_needs_no_density_matrix(program, memory):
    memory(16 * MEBIBYTE)  # The density matrix would take 4 GiB.
    state = program.state("Map{14, Meas} (Qft{14} Register{14, 3})")
    assert list(state.probabilities().values()) == pytest.approx([2**-14] * 2**14)
    assert state.vector is None and state.diagonal


def test_independent_parts_are_sampled_apart(memory):
    memory(8 * MEBIBYTE)
    program = qmlrepl.loads(
        "Main = let (a, b) = Epr; (c, d) = -(|01> + |10>); lost = |+>\n"
        "       in (a, c, Map{100, \\x -> Meas (Ry{pi/3} x)} Register{100, 0}, qtrue, b, d) [lost]"
    )
    counts = program.state("Main").sample(4000, seed=1)
    assert list(counts) == sorted(counts) and sum(counts.values()) == 4000
    bits = np.array([list(map(int, key)) for key, times in counts.items() for _ in range(times)])
    assert (bits[:, 0] == bits[:, -2]).all() and (bits[:, 1] != bits[:, -1]).all()
    expected = [0.5, 0.5, *[np.sin(np.pi / 6) ** 2] * 100, 1, 0.5, 0.5]
    assert bits.mean(axis=0) == pytest.approx(expected, abs=0.04)  # Five deviations.
    assert np.abs(np.corrcoef(bits[:, :102].T) - np.eye(102)).max() < 0.09


def test_a_seed_makes_a_sample_repeatable(program):
    state = program.state("Qft{6} Register{6, 1}")
    assert state.sample(50, seed=1) == state.sample(50, seed=1) != state.sample(50, seed=2)


@pytest.mark.parametrize(
    ("ask", "size"),
    [
        (lambda program: program.unitary("Map{30, Had}").matrix, "2^30 × 2^30"),
        (lambda program: program.isometry("Repeat{1, 200, Tele}").matrix, "isometry"),
        (lambda program: program.superoperator("Qft{12}").matrix, "2^24 × 2^24"),
        (lambda program: program.state("Qft{60} Ghz{60}").probabilities(), "of memory"),
        (lambda program: program.state("Ghz{500}").vector, "500 qubits"),
        (lambda program: program.state("Ghz{30}").density, "30 qubits"),
        (lambda program: program.state("Epr").sample(10**10), "at most"),
    ],
)
def test_what_is_too_large_is_refused_with_a_cheaper_way(program, ask, size):
    with pytest.raises(qmlrepl.QmlError) as caught:
        ask(program)
    assert caught.value.kind == "limit"
    assert size in caught.value.message and caught.value.hint


@pytest.mark.parametrize(("shots", "seed"), [(0, 1), (2.5, 1), (True, 1), (5, -1), (5, "x")])
def test_a_sample_needs_whole_numbers(program, shots, seed):
    with pytest.raises(qmlrepl.QmlError, match="whole number"):
        program.state("Epr").sample(shots, seed)
