"""The forms that work at any width, from their text, and what lies at the edge of a table."""

import cmath
from math import pi

import numpy as np
import pytest

import qmlrepl
from tests.arithmetic.test_programs import check_four_ways
from tests.arithmetic.tracing import final_state
from tests.check.support import refusal

SIZE, PRIME = 1 << 20, 1000003
INPUTS = [(0, 0), (1, PRIME), (777777, 5), (5, 777777), (SIZE - 1, SIZE - 1), (6, PRIME - 1)]


@pytest.fixture(autouse=True)
def toffolis_stay_whole(monkeypatch):
    """The optimiser cancels rotations between them, which leaves many wires in superposition."""
    monkeypatch.setattr("qmlrepl.lower.gate_circuit._MOST_OPTIMISED", 0)


def check_wide(body, image):
    """`image` gives the phase and the new `x`, in blocks and in gates. `a` must stay."""
    program = qmlrepl.loads(f"Main (a : Q2^20) (x : Q2^20) = {body}")
    circuit = program.circuit("Main")
    start = {(a << 20 | x) << circuit.heap: 1 for a, x in INPUTS}
    state = final_state(circuit, start)
    assert len(state) == len(INPUTS)
    for a, x in INPUTS:
        phase, result = image(a, x)
        output = a << 20 | result % SIZE
        assert state[output << circuit.scratch] == pytest.approx(phase, abs=1e-9)
    found, count = program.state(f"Main (ket{{20}} {a}) (ket{{20}} {x})").first_amplitudes(2)
    assert (found, count) == ({f"{output:040b}": pytest.approx(phase, abs=1e-9)}, 1)


@pytest.mark.parametrize(
    ("body", "image"),
    [
        ("(a, ket{20} (a - x))", lambda a, x: a - x),
        ("(a, ket{20} (xor x (div 99 (bor a 1))))", lambda a, x: x ^ 99 // (a | 1)),
        ("(a, ifo a > 0 then ket{20} (x + mod 99 a) else x)", lambda a, x: x + (a and 99 % a)),
        ("let t = ket{8} (a * a) in (a, ket{20} (x + t))", lambda a, x: x + a * a % 256),
        (
            f"ifo a > 5 && x < {PRIME} then (a, ket{{20}} (mod (7 * x) {PRIME})) else (a, x)",
            lambda a, x: 7 * x % PRIME if a > 5 and x < PRIME else x,
        ),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_wide_permutation(body, image):
    check_wide(body, lambda a, x: (1, image(a, x)))


@pytest.mark.parametrize(
    ("body", "turns"),
    [
        ("exp (2 * pi * i * a * x * x / 7) * (a, x)", lambda a, x: a * x * x % 7 / 7),
        ("(a, (-1)^(popcount (band a x)) * x)", lambda a, x: (a & x).bit_count() / 2),
        (
            "let s = a + x in ifo s > 777777 then (a, i * x) else (a, x)",
            lambda a, x: (a + x > 777777) / 4,
        ),
        ("let x!19 = Rz{pi * a / 3} x!19 in (a, x)", lambda a, x: (2 * (x & 1) - 1) * a % 12 / 12),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_wide_phase(body, turns):
    check_wide(body, lambda a, x: (cmath.rect(1, 2 * pi * turns(a, x)), x))


@pytest.mark.parametrize(
    ("source", "inputs"),
    [
        ("Main (x : Q2^20) = ifo x < 1000006 then ket{20} (mod (2 * x) 1000006) else x", "500003"),
        ("Main (x : Q2^3) = ifo x < 5 then -ket{3} (mod (2 * x) 5) else ket{3} (x - 1)", "5"),
        ("Main (x : Q2^7) = sum [exp (pi * i * x * k / 32) * ket{7} k | k <- [0 .. 127]]", "64"),
    ],
)
def test_a_collision_is_one_of_the_whole_term(source, inputs):
    assert f"(x = 0) and (x = {inputs})" in refusal(source).notes[0]


def test_inputs_that_a_branch_never_sees_are_no_collision():
    error = refusal(f"Main (x : Q2^20) = ifo x < {PRIME} then -ket{{20}} (mod x {PRIME}) else x")
    assert error.message.startswith("could not prove")


def test_the_fourier_transform_by_its_formula_on_nine_qubits():
    source = "Main (x : Q2^9) = sum [exp (pi * i * x * k / 256) * ket{9} k | k <- [0 .. 511]]"
    matrix = qmlrepl.loads(source).isometry("Main").matrix
    assert np.allclose(matrix, np.fft.ifft(np.eye(512), norm="ortho"), rtol=0, atol=1e-12)


def test_a_long_sum_may_keep_a_variable_and_shift_its_kets():
    source = """Main y (x : Q2^4) =
      (y, -sum [exp (pi * i * (x + y) * k / 8) * ket{4} (k + x) | k <- [0 .. 15]] / 4)"""
    matrix = np.zeros((32, 32), complex)
    for y, x, k in np.ndindex(2, 16, 16):
        matrix[16 * y + (k + x) % 16, 16 * y + x] = -cmath.rect(1, pi * (x + y) * k / 8) / 4
    check_four_ways(qmlrepl.loads(source), "Main", matrix)


@pytest.mark.parametrize(
    ("element", "kind"),
    [
        ("(k + 1) * exp (pi * i * x * k / 8) * ket{4} k", "amplitude"),
        ("exp (pi * i * x * k / 8) * ket{4} (2 * k)", "orthogonality"),
        ("exp (pi * i * k / x) * ket{4} k", "amplitude"),
    ],
)
def test_a_long_sum_is_checked_like_a_short_one(element, kind):
    assert refusal(f"Main (x : Q2^4) = sum [{element} | k <- [0 .. 15]]").kind == kind
