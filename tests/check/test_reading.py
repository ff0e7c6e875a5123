"""Terms that read qubits: what they keep, erase and uncompute, and what is refused."""

import math
import re

import numpy as np
import pytest

import qmlrepl
from tests.check.support import (
    CNOT,
    I2,
    H,
    X,
    Y,
    Z,
    assert_channel,
    assert_isometry,
    by_basis,
    ket,
    kron,
    refusal,
    rotation,
    side_by_side,
)

TOFFOLI = side_by_side([I2, I2, I2, X])


@pytest.mark.parametrize(
    ("body", "outputs", "image"),
    [
        ("(a, ket{2} (a + b))", 4, lambda a, b: a * 4 + (a + b) % 4),
        ("(ket{2} (a - b), a)", 4, lambda a, b: (a - b) % 4 * 4 + a),
        ("((a, b), a < b)", 5, lambda a, b: a * 8 + b * 2 + (a < b)),
        ("(a == b, ket{4} (4 * a + b))", 5, lambda a, b: (a == b) * 16 + 4 * a + b),
        (
            "let b = ket{2} (a + b) in (ket{2} (a + b), b)",
            4,
            lambda a, b: (2 * a + b) % 4 * 4 + (a + b) % 4,
        ),
        ("(a, b, ket{2} (sum [1 .. a]))", 6, lambda a, b: a * 16 + b * 4 + sum(range(a + 1)) % 4),
        ("(a, b, ket{2} (gcd a b))", 6, lambda a, b: a * 16 + b * 4 + math.gcd(a, b)),
        ("(a!1, a!0 /= a!1, b)", 4, lambda a, b: a % 2 * 8 + (a // 2 ^ a % 2) * 4 + b),
        ("ifo a < b then (-a, b) else (a, b)", 4, lambda a, b: {a * 4 + b: -1 if a < b else 1}),
        (
            "ifo a < b then (b, a, qtrue) else (a, b, qfalse)",
            5,
            lambda a, b: max(a, b) * 8 + min(a, b) * 2 + (a < b),
        ),
        (
            "ifo a < 2 then (ket{2} (a + 2), b) else (ket{2} (a - 2), b)",
            4,
            lambda a, b: (a ^ 2) * 4 + b,
        ),
        (
            "(a, ifo a == 1 then ket{2} (a * b + 1) else b)",
            4,
            lambda a, b: a * 4 + (b + (a == 1)) % 4,
        ),
        (
            "(a, b, ifo b /= 0 then ket{2} (div a b) else |00>)",
            6,
            lambda a, b: a * 16 + b * 4 + (b and a // b),
        ),
        ("exp (i * a * b / 3) * (a, b)", 4, lambda a, b: {a * 4 + b: np.exp(1j * a * b / 3)}),
        ("(-(-1)^(a + b) * a, b)", 4, lambda a, b: {a * 4 + b: -((-1) ** (a + b))}),
        ("(a, b) / i^a", 4, lambda a, b: {a * 4 + b: 1j**-a}),
        ("([1, i, -1, i]!a * a, b)", 4, lambda a, b: {a * 4 + b: [1, 1j, -1, 1j][a]}),
        ("((if a == 2 then i else -1) * a, b)", 4, lambda a, b: {a * 4 + b: 1j if a == 2 else -1}),
    ],
)
def test_two_registers(body, outputs, image):
    assert_isometry(f"Main (a : Q2^2) (b : Q2^2) = {body}", by_basis([2, 2], outputs, image))


def test_a_sum_takes_in_what_its_amplitudes_read():
    assert_isometry("Main x = qfalse + (-1)^x * qtrue", H)
    fourier = [[1j ** (j * k) / 2 for j in range(4)] for k in range(4)]
    source = "Main (x : Q2^2) = sum [exp (2*pi*i * x * k / 4) * ket{2} k | k <- [0 .. 3]]"
    assert_isometry(source, fourier)


@pytest.mark.parametrize(
    ("term", "block"),
    [
        ("Rx{x * x / 3} q", lambda x: rotation(X, x * x / 3)),
        ("Ry{2 * asin (1 / (x + 1))} q", lambda x: rotation(Y, 2 * np.arcsin(1 / (x + 1)))),
        ("Rz{pi * x + 1} (Had q)", lambda x: rotation(Z, np.pi * x + 1) @ H),
        ("Phase{1 - x} q", lambda x: np.diag([1, np.exp(1j * (1 - x))])),
        ("Repeat{1, x, T} q", lambda x: np.diag([1, np.exp(1j * np.pi * x / 4)])),
        ("ifo x /= 0 then Ry{1 / x} q else q", lambda x: rotation(Y, x and 1 / x)),
        ("ifo x /= 0 then Map{1, Ry{1 / x}} q else q", lambda x: rotation(Y, x and 1 / x)),
        ("(q, cos x * |0> + sin x * |1>)", lambda x: kron(I2, [[np.cos(x)], [np.sin(x)]])),
        ("(q, |0> + i^x * |1>)", lambda x: kron(I2, [[1], [1j**x]]) / np.sqrt(2)),
    ],
)
def test_a_kept_variable_steers(term, block):
    expected = side_by_side([block(x) for x in range(4)])
    assert_isometry(f"Main (x : Q2^2) q = (x, {term})", expected)


def test_branches_hand_back_through_a_call():
    source = "Main (x : Q2^2) q = ifo x == 1 then (Map{2, Z} x, Had q) else (x, q)"
    assert_isometry(source, side_by_side([I2, -H, I2, I2]))


def test_a_branch_shares_a_kept_variable():
    expected = side_by_side([H @ ket("0"), ket("1")])
    assert_isometry("Main x = (x, ifo x == 0 then Had x else x)", expected)


@pytest.mark.parametrize(
    "body",
    [
        "(a, b, c /= (a && b))",
        "let t = a && b in (a, b, c /= t)",
        "let s = a + b in (a, b, c /= (s == 2))",
        "let s = ket{2} (a + b) in (a, b, c /= s!0)",
        "let s = ket{3} a in (a, b, c /= (s!2 && b && not s!0))",
        "let s = ket{2} (a + b); t = s > 1 in (a, b, c /= t)",
        "let t = a && b in ifo t then (a, b, X c) else (a, b, c)",
        "let two = ket{2} 2 in (a, b, c /= (a + b == two))",
        "let (a, b, t) = Toffoli a b qfalse; (t, c) = CNot t c; (a, b, qfalse) = Toffoli a b t"
        " in (a, b, c)",
    ],
)
def test_temporaries_leave_nothing_behind(body):
    assert_isometry(f"Main a b c = {body}", TOFFOLI)


def test_a_name_for_arithmetic_becomes_a_term_where_it_stands_as_one():
    assert_isometry("Main x = let y = (-1)^x * x in Had y", H @ Z)
    assert_isometry("Main (x : Q2) = let y = i^x * x in ket{1} (y + 1)", X @ np.diag([1, 1j]))
    assert_isometry("Main a b = let (a, b) = (-1)^a * (a, b) in (a, b)", kron(Z, I2))
    assert_isometry("Main x = ifo x then (let y = (-1)^x * x in y) else x", Z)


def test_arguments_run_before_bare_variables():
    assert_isometry("Main a b = CNot a (a /= b)", CNOT @ CNOT)


def test_if_measures_only_the_truth_of_its_condition():
    even, odd = np.diag([1, 0, 0, 1]), np.diag([0, 1, 1, 0])
    kraus = [kron(even, ket("1")), kron(odd, ket("0"))]
    assert_channel("Main a b = if a == b then (a, b, qtrue) else (a, b, qfalse)", kraus)
    assert_channel("Main a b = (a, b, if a == b then qtrue else qfalse)", kraus)


def test_weakening_makes_the_irreversible_and():
    kraus = [ket(str(a & b)) @ ket(f"{a}{b}").T for a in (0, 1) for b in (0, 1)]
    assert_channel("Main a b = (a && b) [a b]", kraus)


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ("Main a b = (a, a && b)", "orthogonality"),
        ("Main x = Ry{pi * x} x", "orthogonality"),
        ("Main x = (-1)^x * qtrue", "orthogonality"),
        ("Main (x : Q2^2) = ket{1} x", "orthogonality"),
        ("Main (x : Q2^2) = ifo x == 1 then |00> else x", "orthogonality"),
        ("Main (x : Q2^2) = ifo x == 1 then Map{2, Had} x else x", "orthogonality"),
        ("Main x q = ifo x == 1 then Had q else q", "orthogonality"),
        ("Main a b c = let t = a && b in (a, b, Had t, c /= t)", "orthogonality"),
        ("Main a b (c : Q2) = let t = a && b in c /= t", "orthogonality"),
        ("Main a b = let t = a && b in (a, b)", "linearity"),
        ("Main a b = if a == b then qtrue else qfalse", "linearity"),
        ("Main a q = (a, ifo a == 1 then q [q] else q)", "strictness"),
        ("Main a q = (a, Ry{a} (measure q))", "strictness"),
        ("Main a = (a, a * qfalse)", "amplitude"),
        ("Main (a : Q2) = exp a * a", "amplitude"),
        ("Main a b = (a, b, ket{1} (div a b))", "amplitude"),
        ("Main a = (a, ket{1} (a / 2))", "type"),
        ("Main a = (a, ket{a} 0)", "type"),
    ],
)
def test_refused(source, kind):
    assert refusal(source).kind == kind


def test_the_inputs_in_a_collision_do_collide():
    [note] = refusal("Main (a : Q2^3) (x : Q2^3) = (a, ket{3} (a * x + 1))").notes
    a, x, other_a, other_x, result = map(int, re.findall(r"\d+", note))
    assert (a, x != other_x) == (other_a, True)
    assert (a * x + 1) % 8 == (a * other_x + 1) % 8 == result


def test_a_phase_is_exact_on_a_wide_register():
    x = 2**63 + 12345
    source = f"F (x : Q2^64) = exp (2*pi*i * x * x / 221) * x\nMain = F (ket{{64}} {x})"
    [amplitude] = qmlrepl.loads(source).state("Main").first_amplitudes(2)[0].values()
    assert amplitude == pytest.approx(np.exp(2j * np.pi * (x * x % 221) / 221), abs=1e-12)
