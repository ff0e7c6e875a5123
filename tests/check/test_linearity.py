import numpy as np
import pytest

from tests.check.support import CNOT, H, X, assert_channel, assert_isometry, ket, kron, refusal

COPY = ket("00") @ ket("0").T + ket("11") @ ket("1").T
PROJECTORS = [np.diag([1, 0]), np.diag([0, 1])]


def test_a_shared_variable_is_copied_in_the_basis():
    assert_isometry("Main x = let y = Had x in (x, y)", kron(np.eye(2), H) @ COPY)
    assert_isometry("Main x = CNot (Had x) x", CNOT @ kron(H, np.eye(2)) @ COPY)


def test_a_condition_may_be_shared_with_its_branches():
    source = "Main x = ifo Qnot x then (qtrue, x) else (qfalse, x)"
    assert_isometry(source, kron(X, np.eye(2)) @ COPY)


def test_weakening_a_shared_variable_measures_it_first():
    assert_channel("Main x = (Had x) [x]", [H @ projector for projector in PROJECTORS])


def test_a_known_condition_is_a_constant():
    assert_isometry("Main c = ifo (c) then (c, c) [c] else (c, c)", COPY)
    assert_channel("Main c = if c then Had c else c", [H @ PROJECTORS[1], PROJECTORS[0]])


def test_the_outer_condition_is_put_in_before_an_inner_one():
    source = "Main c = if c then (if c then c else Qnot c) else Qnot c"
    assert_channel(source, [ket("1") @ ket(bit).T for bit in "01"])


def test_a_binding_may_hide_a_known_condition():
    source = "Main c t = ifo c then (c, let c = t in Qnot c) else (c, t)"
    assert_isometry(source, CNOT)


@pytest.mark.parametrize(
    "source",
    [
        "Main x = qtrue",
        "Main x = let x = qtrue in x",
        "Main = let x = qtrue; x = qfalse in x",
        "Main c x = (x, if c then x else qtrue)",
        "Main x = (qtrue, x) + |00>",
        "Main c = if Qnot c then c else qtrue",
    ],
)
def test_linearity_error(source):
    assert refusal(source).kind == "linearity"


@pytest.mark.parametrize(
    "source",
    [
        "Main c x = ifo c then qtrue [x] else qfalse [x]",
        "Main c = ifo c then (if c then qtrue else qtrue) else qfalse",
        "Main x = -(Meas x)",
        "Main (xs : Q2^3) = Ctrl{2, Map{2, Meas}} xs",
    ],
)
def test_strictness_error(source):
    assert refusal(source).kind == "strictness"
