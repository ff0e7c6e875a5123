"""Cost follows what a program needs: no dense form would fit these limits on memory."""

from fractions import Fraction

import numpy as np
import pytest

import qmlrepl
from qmlrepl.circuit.blocks import Diagonal, Permutation
from qmlrepl.core.values import Read
from qmlrepl.engine.output_state import from_circuit
from tests.engine.reference import apply, flip, had, make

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


def test_blocks_on_registers_wider_than_a_word(memory):
    memory(1 << 24)
    a, b = 0x7EDC_BA98_7654_3211, 0xF123_4567_89AB_CDEF
    left, right, result = (tuple(range(*ends)) for ends in ((0, 64), (64, 128), (128, 256)))
    value = apply("xor", Read(result), apply("*", Read(left), Read(right)))
    gates = [flip(wire) for wire, bit in enumerate(f"{a:064b}{b:064b}") if bit == "1"]
    gates += [had(0), Permutation(value, value, left + right, result, "*")]
    gates.append(Diagonal(((Fraction(1, 7), Read(left + right)),), result, "phase"))
    amplitudes, _ = from_circuit(make(gates, 256)).first_amplitudes(3)
    assert amplitudes == pytest.approx(
        {
            f"{x:064b}{b:064b}{x * b:0128b}": np.exp(2j * np.pi * (x * b % 7) / 7) / 2**0.5
            for x in (a, a + 2**63)
        }
    )


def test_a_measured_register_costs_only_the_values_that_it_takes(memory):
    memory(1 << 24)
    counted, rest = tuple(range(12)), tuple(range(12, 52))
    value = apply("xor", Read(rest), apply("*", apply("mod", Read(counted), 4), 2**38 - 1))
    layer = [had(wire) for wire in counted]
    gates = [*layer, Permutation(value, value, counted, rest, "f"), *layer]
    expected = {f"{low:012b}": 0.25 for low in range(4)}
    assert from_circuit(make(gates, 52, outputs=12)).probabilities() == pytest.approx(expected)


def test_single_precision_fits_in_half_the_memory(program, memory):
    memory(15 << 20)
    term = "Qft{20} (Map{20, Ry{1}} Register{20, 0})"
    with pytest.raises(qmlrepl.QmlError, match="of memory"):
        program.state(term).likeliest(1)
    likeliest, _ = program.state(term, precision="single").likeliest(1)
    assert likeliest == pytest.approx({"0" * 20: ((1 + np.sin(1)) / 2) ** 20}, rel=1e-4)


def test_a_rare_measurement_outcome_is_kept(program):
    state = program.state("Meas (Ry{4e-6} qfalse)")
    assert state.vector is None
    assert state.probabilities()["1"] == pytest.approx(4e-12, rel=1e-9, abs=0)
