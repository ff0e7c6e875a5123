"""The samples that use values and arithmetic, each against its mathematics worked in NumPy."""

import itertools
import math
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest

from tests.library.test_prelude import X, Y, Z
from tests.library.test_samples import assert_close, assert_outcomes, load, outcomes

ONE = np.eye(2)


def on(n, places):
    """The operator with these matrices at these places."""
    return reduce(np.kron, [places.get(k, ONE) for k in range(n)])


def evolution(hamiltonian, time):
    values, vectors = np.linalg.eigh(hamiltonian)
    return vectors * np.exp(-1j * time * values) @ vectors.conj().T


def amplified(qubits, solutions, rounds):
    """The state after Grover's rounds."""
    size, found = 2**qubits, len(solutions)
    angle = (2 * rounds + 1) * math.asin(math.sqrt(found / size))
    state = np.full(size, math.cos(angle) / math.sqrt(size - found))
    state[solutions] = math.sin(angle) / math.sqrt(found)
    return state


def order_finding(n, a, modulus):
    """The chance of each result: the Fourier transform of each class of exponents."""
    powers = np.array([pow(a, e, modulus) for e in range(4**n)])
    return sum(np.abs(np.fft.fft(powers == power) / 4**n) ** 2 for power in set(powers))


@pytest.mark.parametrize("p", [0, 0.1, 0.75, 1])
def test_the_noise_channels(p):
    stay, root = math.sqrt(1 - p), math.sqrt(p)
    kraus = {
        "BitFlip": [stay * ONE, root * X],
        "PhaseFlip": [stay * ONE, root * Z],
        "Depolarise": [stay * ONE, *(root / math.sqrt(3) * pauli for pauli in (X, Y, Z))],
        "Damp": [np.diag([1, stay]), np.array([[0, root], [0, 0]])],
    }
    for name, operators in kraus.items():
        expected = sum(np.kron(each, each.conj()) for each in operators)
        assert_close(load("noise").superoperator(f"{name}{{{p}}}").matrix, expected)


def test_qaoa_on_any_graph():
    edges, angles = [(0, 1), (1, 2), (0, 2), (2, 3)], [(0.3, 0.7), (1.1, -0.2)]
    cut = sum((np.eye(16) - on(4, {j: Z, k: Z})) / 2 for j, k in edges)
    mixer, state = sum(on(4, {k: X}) for k in range(4)), np.full(16, 1 / 4)
    for g, b in angles:
        state = evolution(mixer, b) @ evolution(cut, g) @ state
    assert_close(load("qaoa").state(f"Qaoa{{4, {edges}, {angles}}}").vector, state)


def test_one_layer_cuts_three_quarters_of_a_ring():
    sizes = outcomes("qaoa", "Size{6, Ring 6, [(pi/4, pi/8)]}")
    assert sum(size * chance for size, chance in sizes.items()) == pytest.approx(4.5)


def test_trotter_steps_are_of_second_order():
    coupling = -0.8 * sum(on(3, {k: Z, k + 1: Z}) for k in range(2))
    field = -0.5 * sum(on(3, {k: X}) for k in range(3))
    found = [load("ising").isometry(f"Evolve{{3, 0.8, 0.5, 1, {k}}}").matrix for k in (1, 16, 32)]
    assert_close(found[0], evolution(field, 0.5) @ evolution(coupling, 1) @ evolution(field, 0.5))
    errors = [np.linalg.norm(each - evolution(coupling + field, 1)) for each in found]
    assert errors[1] / errors[2] == pytest.approx(4, rel=0.01)


@pytest.mark.parametrize(("n", "a", "modulus"), [(3, 3, 7), (4, 7, 15), (5, 2, 21)])
def test_order_finding(n, a, modulus):
    expected = dict(enumerate(order_finding(n, a, modulus)))
    assert_outcomes("shor", f"Order{{{n}, {a}, {modulus}}}", expected)


def test_order_finding_on_few_qubits():
    assert_outcomes("factoring", "Period{3, 3, 7}", dict(enumerate(order_finding(3, 3, 7))))


def test_continued_fractions_find_every_fraction():
    fractions = sorted({Fraction(s, r) for r in range(1, 21) for s in range(r)})
    found = load("shor").value(
        f"[Denominator 21 k 1024 | k <- {[round(1024 * f) for f in fractions]}]"
    )
    assert found == [each.denominator for each in fractions]


@pytest.mark.parametrize(("number", "a"), [(15, 2), (21, 2), (33, 5)])
def test_shor_finds_a_factor_often(number, a):
    found = outcomes("shor", f"Factor{{{number}, {a}}}")
    assert all(number % factor == 0 and factor < number for factor in found)
    assert 1 - found.get(1, 0) > 0.15


@pytest.mark.parametrize(("number", "a", "factor"), [(14, 3, 2), (21, 14, 7), (125, 2, 5)])
def test_the_easy_factors(number, a, factor):
    assert_outcomes("shor", f"Factor{{{number}, {a}}}", {factor: 1})


@pytest.mark.parametrize("s", [5, 6, 11_591])
def test_the_factors_of_a_million(s):
    order = 11_592  # Of 2, modulo 1009 × 1013.
    assert pow(2, order, 1_022_117) == 1
    digits = f"{round(Fraction(s * 4**20, order)):040b}"
    assert load("factoring").value(f"Factors 1022117 2 (Binary {digits})") == [1009, 1013]


@pytest.mark.parametrize("formula", ["Puzzle", "[[1, -2, 3], [-1, 4], [2, -4], [-3]]"])
def test_satisfiability(formula):
    clauses = load("sat").value(formula)
    solutions = [
        x
        for x in range(16)
        if all(any(x >> 4 - abs(k) & 1 == (k > 0) for k in clause) for clause in clauses)
    ]
    assert load("sat").value(f"Solutions 4 {formula}") == solutions
    assert_close(load("sat").state(f"Solve{{4, {formula}, 3}}").vector, amplified(4, solutions, 3))


def test_colouring():
    solutions = [
        64 * a + 16 * b + 4 * c + b for a, b, c in itertools.permutations(range(3))
    ]  # The ends of the diagonal take two colours, and leave one for both other corners.
    found = load("colouring").state("Colourings{4, Kite, 3, 5}").vector
    assert_close(found, amplified(8, solutions, 5))


@pytest.mark.parametrize(("n", "secret"), [(2, 1), (3, 6), (5, 19)])
def test_simon(n, secret):
    even = [y for y in range(2**n) if (y & secret).bit_count() % 2 == 0]
    subject = f"Simon{{{n}, \\x -> Hide {secret} x}}"
    assert_outcomes("simon", subject, dict.fromkeys(even, 1 / len(even)))
    assert load("simon").value(f"Secrets {n} {even}") == [secret]


def test_hhl_applies_the_inverse_where_its_flag_is_set():
    solve = load("hhl").isometry("Solve")
    assert solve.garbage == 0
    assert_close(solve.matrix[2:], np.linalg.inv([[1.5, 0.5], [0.5, 1.5]]))


@pytest.mark.parametrize(("place", "error"), [*enumerate(["X", "Y", "Z", "Had", "Meas", "Y", "T"])])
def test_steane_mends_any_error_on_one_qubit(place, error):
    channel = load("steane").superoperator(f"Protect{{On{{{place}, {error}}}}}")
    assert_close(channel.matrix, np.eye(4))


def test_the_logical_error_rate():
    # Flips of weight 2, 3, … that lie next to an odd word of Hamming's code, or are one.
    p, fatal = 0.05, {2: 21, 3: 7, 4: 28, 6: 7, 7: 1}
    flip = 2 * p / 3
    rate = sum(count * flip**weight * (1 - flip) ** (7 - weight) for weight, count in fatal.items())
    assert_outcomes("steane", f"Stored{{{p}}}", {0: 1 - rate, 1: rate})


def test_bb84():
    unkept = dict.fromkeys(range(4), 1 / 8)
    assert_outcomes("bb84", "Round{Quiet}", unkept | {0b100: 1 / 4, 0b111: 1 / 4})
    kept = {0b100: 3 / 16, 0b111: 3 / 16, 0b101: 1 / 16, 0b110: 1 / 16}
    assert_outcomes("bb84", "Round{Eve}", unkept | kept)


def test_twenty_rounds_catch_eve():
    shots, chance = 4_000, 1 - (7 / 8) ** 20
    caught = load("bb84").state("Alarm{20, Eve}").sample(shots, seed=1)["1"]
    assert abs(caught - shots * chance) < 4 * math.sqrt(shots * chance * (1 - chance))
