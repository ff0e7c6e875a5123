import numpy as np
import pytest

import qmlrepl
from qmlrepl.check.functions import FunctionBuilder
from tests.check.support import CNOT, I2, H, X, Z, assert_isometry, ket, kron, refusal

DOWN = "Down{n} : Q2 -o Q2\nDown{0} x = x\nDown{n} x = Down{n-1} (T x)\n"


def test_equations_are_tried_in_order():
    family = "F{a, b} : Q2 -o Q2\nF{0, b} x = X x\nF{a, 0} x = Z x\nF{a, b} x = Had x\n"
    assert_isometry(family + "Main a b c = (F{0, 0} a, F{1, 0} b, F{1/2, 2} c)", kron(X, Z, H))


@pytest.mark.parametrize("two", ["4/2", "sqrt 4", "2.0", "1/49 * 98", "2 + 0*i", "div 5.5 2"])
def test_a_whole_number_matches_however_it_is_reached(two):
    assert_isometry(f"F{{n}} : Q2\nF{{2}} = qtrue\nMain = F{{{two}}}", ket("1"))


def test_a_static_if_checks_one_branch_and_measures_nothing():
    source = "F{n} : Q2 -o Q2\nF{n} x = if n >= 1 then Had x else (x, x) + x\nMain x = F{1} x"
    assert_isometry(source, H)


def test_an_anonymous_definition_sees_static_parameters():
    family = "F{a} : Q2^2 -o Q2^2\nF{a} xs = Map{2, \\x -> Phase{a} x} xs\n"
    expected = kron(Z, Z) @ kron(np.diag([1, 1j]), np.diag([1, 1j]))
    assert_isometry(family + "Main (xs : Q2^2) = F{pi} (F{pi/2} xs)", expected)


def test_a_family_may_be_a_static_argument():
    source = "At{G, a} : Q2 -o Q2\nAt{G, a} x = G{a} x\nMain x = At{Phase, pi} x"
    assert_isometry(source, Z)


def test_adjoint():
    forward = "F x y = let (x, y) = CNot (Had x) (T y) in (y, i * x)\n"
    matrix = 1j * np.eye(4)[[0, 2, 1, 3]] @ CNOT @ kron(H, np.diag([1, np.exp(1j * np.pi / 4)]))
    assert_isometry(forward + "Main x y = Adjoint{F} x y", matrix.conj().T)
    assert_isometry(forward + "Main x y = Adjoint{Adjoint{F}} (x, y)", matrix)
    assert_isometry(forward + "Main = Adjoint{F} |10>", matrix.conj().T @ ket("10"))


def test_adjoint_of_a_definition_that_needs_scratch():
    source = """
F a b = ifo a then (b, Qnot b) else (i * b, b)
Main c a b = ifo c then (c, Adjoint{F} a b) else (c, a, b)
"""
    matrix = np.hstack([1j * ket("00"), 1j * ket("11"), ket("01"), ket("10")])
    controlled = kron(np.diag([1, 0]), np.eye(4)) + kron(np.diag([0, 1]), matrix.conj().T)
    assert_isometry(source, controlled)


def test_a_users_name_does_not_change_the_prelude():
    assert_isometry("Had x = x\nMain x y = (Had x, Qft{1} y)", kron(I2, H))


def test_recursion_5000_deep():
    program = qmlrepl.loads(DOWN + "Main x = Down{5004} x")
    np.testing.assert_allclose(program.isometry("Main").matrix, Z, atol=1e-9)


def test_each_instance_is_checked_once(monkeypatch):
    checked = []
    build = FunctionBuilder.build

    def recording(self, name, *rest):
        checked.append(name)
        return build(self, name, *rest)

    monkeypatch.setattr(FunctionBuilder, "build", recording)
    qmlrepl.loads(DOWN + "A x = Down{3} (Down{2} x)\nB x = Down{6/2} x").circuit("Down{1}")
    assert sorted(name for name in checked if "Down" in name) == [f"Down{{{n}}}" for n in range(4)]


@pytest.mark.parametrize(
    ("subject", "kind"),
    [
        ("Qft{-1}", "type"),
        ("Qft{3/2}", "type"),
        ("Qft{Had}", "type"),
        ("Qft", "type"),
        ("Qft{1, 2}", "type"),
        ("Had{1}", "type"),
        ("Map{2, 3}", "type"),
        ("Map{2, Phase}", "type"),
        ("Map{2, qtrue}", "type"),
        ("Map{2, CNot}", "type"),
        ("Adjoint{Epr}", "type"),
        ("Adjoint{Had, Had}", "type"),
        ("Adjoint{Meas}", "strictness"),
        ("Map{0, \\x -> Nothing x}", "scope"),
        ("\\y -> Map{1, \\x -> CNot x y} y", "scope"),
        ("Qft{10^10^10}", "limit"),
        ("Qft{1000000000}", "limit"),
    ],
)
def test_a_bad_instance_is_an_error_in_the_users_own_text(subject, kind):
    with pytest.raises(qmlrepl.QmlError) as caught:
        qmlrepl.loads("").type_of(subject)
    assert (caught.value.kind, caught.value.file) == (kind, "<subject>")


def test_a_failed_subject_leaves_the_program_usable():
    program = qmlrepl.loads("F{n} : Q2\nF{0} = qtrue\nF{n} = if n > 0 then F{n-1} else Epr")
    for _ in range(2):
        with pytest.raises(qmlrepl.QmlError, match="declared type"):
            program.state("F{2.5}")
    assert program.state("F{2}").probabilities() == {"1": 1}


def test_an_endless_family_shows_a_short_chain():
    error = refusal(DOWN + "Main x = Down{-1} x")
    assert (error.kind, error.line) == ("limit", 3)
    assert "Main → Down{-1} → Down{-2} → …" in str(error)
    assert len(str(error)) < 400


def test_a_family_that_branches_too_widely_is_refused(monkeypatch):
    monkeypatch.setattr("qmlrepl.limits.INSTANCE_STEPS", 20_000)
    source = "F{n, k} : Q2 -o Q2\nF{0, k} x = x\nF{n, k} x = F{n-1, 2*k} (F{n-1, 2*k+1} x)"
    assert refusal(source + "\nMain x = F{40, 1} x").kind == "limit"


def test_a_limit_deep_in_plain_definitions_shows_a_short_chain(monkeypatch):
    monkeypatch.setattr("qmlrepl.limits.NESTING", 50)
    error = refusal("".join(f"D{n} x = D{n + 1} x\n" for n in range(60)) + "D60 x = x")
    assert error.kind == "limit"
    assert [label.span.line for label in error.labels] == [50, 1]
    assert error.notes == ("reached through D0 → D1 → D2 → … 44 more … → D47 → D48 → D49",)
