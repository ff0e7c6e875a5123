import numpy as np
import pytest

import qmlrepl
from tests.check.support import CNOT, SWAP, assert_isometry, kron, moved, refusal


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Main x = x", "Q2 ⊸ Q2"),
        ("Main x y = (y, x, qtrue)", "Q2 ⊸ Q2 ⊸ Q2 ⊗ Q2 ⊗ Q2"),
        ("Main (x, y) = ((x, y), ())", "Q2 ⊗ Q2 ⊸ (Q2 ⊗ Q2) ⊗ Q1"),
        ("Main p = let (a, b) = p in (b, a)", "Q2 ⊗ Q2 ⊸ Q2 ⊗ Q2"),
        ("Main p = let (a, b) = p in (Qft{2} a, b)", "Q2^2 ⊗ Q2 ⊸ Q2^2 ⊗ Q2"),
        ("Main p = let q = p in Qft{3} q", "Q2^3 ⊸ Q2^3"),
        ("Main p = let p = p in Qft{3} p", "Q2^3 ⊸ Q2^3"),
        ("Main p = let (a, b, c) = p in (a, b, Qft{4} p) [c]", "Q2^4 ⊸ Q2 ⊗ Q2 ⊗ Q2^4"),
        ("Main p = p : Q2 * Q2", "Q2 ⊗ Q2 ⊸ Q2 ⊗ Q2"),
        ("Main p = let () = p in qtrue", "Q1 ⊸ Q2"),
        ("Main x = let x = (x, qtrue) in Qft{2} x", "Q2 ⊸ Q2^2"),
        ("Main = |011> : (Q2 * Q2) * Q2", "(Q2 ⊗ Q2) ⊗ Q2"),
        ("Main c = if c then (Epr, qtrue) else |000>", "Q2 ⊸ (Q2 ⊗ Q2) ⊗ Q2"),
        ("Main = (|00>, qfalse) + |111>", "(Q2 ⊗ Q2) ⊗ Q2"),
        ("Main (x,qb*qb*qb) |- x :: qb*(qb*qb)", "(Q2 ⊗ Q2) ⊗ Q2 ⊸ Q2 ⊗ Q2 ⊗ Q2"),
    ],
)
def test_inferred_type(source, expected):
    assert str(qmlrepl.loads(source).type_of("Main")) == expected


@pytest.mark.parametrize(
    "source",
    [
        "Main p = CNot p",
        "Main x y = (x, y) : (Q2 * Q2) * Q2",
        "Main p = (Had p, Qft{2} p)",
        "F (x : Q2^2) (y : Q2) = (x, y)\nMain = F qtrue Epr",
        "Main = let (a, b) = qtrue in (a, b)",
        "Main = let ((a, b), c) = |000> in (a, b, c)",
        "Main (t : (Q2 * Q2) * Q2^2) = let (a, b, c, d) = t in (a, b, c, d)",
        "Main = let (x : Q2) = Epr in x",
        "Main = Had",
        "Main = Had 2",
    ],
)
def test_type_error(source):
    assert refusal(source).kind == "type"


def test_one_argument_may_hold_all_the_qubits():
    assert_isometry("Main (p : Q2^2) = CNot p", CNOT)
    assert_isometry("Main x y = CNot (y, x)", CNOT @ SWAP)


def test_a_declared_bracketing_decides_where_a_pattern_splits():
    source = "Left (p : Q2^3) = p : (Q2 * Q2) * Q2\nMain (p : Q2^3) = let (a, b) = Left p in (b, a)"
    assert_isometry(source, moved(2, 0, 1))


def test_a_flat_pattern_binds_a_qubit_each_where_the_brackets_do_not_fit():
    source = "Main (p : (Q2 * Q2) * (Q2 * Q2)) = let (a, b, c, d) = p in (d, a, c, b)"
    assert_isometry(source, moved(3, 0, 2, 1))


def test_a_value_without_qubits_needs_no_use_and_keeps_its_phase():
    assert_isometry("Main x = let none = i * () in x", kron(1j, np.eye(2)))
    assert_isometry("Main x = let none = -() in (x, none, none) [none]", -np.eye(2))
