"""The short cut for the lines of a converted circuit gives what the general rules give."""

import numpy as np
import pytest

import qmlrepl
from qmlrepl.check.gate_calls import GateCalls
from tests.check.support import CNOT, H, Y, assert_isometry, kron, rotation, side_by_side


@pytest.mark.parametrize(
    ("bindings", "expected"),
    [
        ("q = Ry{pi} q; pi = 0.5; q = Ry{pi} q", rotation(Y, np.pi + 0.5)),
        ("t = 0.1; q = Ry{t} q; t = 0.2; q = Ry{t} q", rotation(Y, 0.3)),
        ("for k in [1 .. 3]: q = Ry{-k / 10} q", rotation(Y, -0.6)),
    ],
)
def test_the_same_text_with_a_new_meaning(bindings, expected):
    assert_isometry(f"Main (q : Q2) = let {bindings} in q", expected)


def test_an_angle_that_reads_and_a_variable_that_is_given_twice():
    turns = side_by_side([np.eye(2), rotation(Y, 1)])
    assert_isometry("Main c (q : Q2) = let q = Ry{c} q in (c, q)", turns)
    assert_isometry("Main q = let (a, b) = CNot q q in (a, b)", CNOT[:, [0, 3]])
    assert_isometry("Main p = let p = CNot p (Had qtrue) in p", CNOT @ kron(np.eye(2), H[:, [1]]))


def outcome(source):
    try:
        return qmlrepl.loads(source).superoperator("Main").matrix.round(12).tolist()
    except qmlrepl.QmlError as error:
        return error.kind, error.message, error.column


@pytest.mark.parametrize(
    "line",
    [
        "(a, b) = CNot a",
        "(a, b) = Had a b",
        "(a, b) = Ry a",
        "(a, b) = Ry{1, 2} a",
        "(a, b) = Ry{1/0} a",
        "(a, b) = Missing a b",
        "(a, a) = CNot a b",
        "(a, b, c) = CNot a b",
        "a = CNot a b",
        "b = Meas a",
        "p = (a, b); (a, b) = CNot p",
        "m = measure a; (a, b) = CNot m b",
        "(a, qfalse) = CNot a b",
        "(a, b) = Adjoint{CNot} a b",
        "b = Differ a b",
        "p = (a, b); (p!1, p!0) = CNot p!0 p!1; (a, b) = p",
        "p = (a, b); (a, b) = CNot p!0 p!2",
        "p = (a, b); (a, b) = Missing p!0 p!2",
        "p = (a, b); (a, b) = CNot p!0 p!0",
        "p = (a, b); (a, b) = CNot p!a p!1",
        "p = (a, b); (a, b) = CNot p!(Had a) p!1",
        "p = (b, qtrue); m = measure a; (a, b) = CNot p!m p!(1-m)",
    ],
)
def test_the_general_rules_agree(line, monkeypatch):
    source = f"Differ x y = x /= y\nMain (a : Q2) (b : Q2) = let {line} in (a, b)"
    short = outcome(source)
    monkeypatch.setattr(GateCalls, "term", lambda self, node: None)
    assert outcome(source) == short
