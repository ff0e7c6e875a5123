"""What is rounded, snapped or dropped once must not decide a verdict once it is repeated."""

import numpy as np
import pytest

import qmlrepl

SOURCE = "F x = Phase{0.3} (Phase{-0.3 + 2e-15} x)\n"
PROGRAM = qmlrepl.loads(SOURCE)


@pytest.mark.parametrize(
    "repeated",
    [
        "2^51, Ry{pi/2^51}",
        "2^70, Rx{pi/2^70}",
        "2^50, F",
        "2^51, Phase{pi + 1e-15}",
        "2^51, Phase{pi/4 + 1e-15}",
        "2^51, Ry{2*pi + 2e-15}",
        "2^60, Matrix{[[1, -1e-18], [1e-18, 1]]}",
        r"2^60, \x -> exp (i * pi * x / 2^60) * x",
        r"2^110, \x -> if Ry{2e-16} qfalse then X x else x",
    ],
)
def test_small_steps_that_add_up_to_a_large_one_give_no_verdict(repeated):
    with pytest.raises(qmlrepl.QmlError, match="rounding errors") as caught:
        PROGRAM.compare(f"Repeat{{1, {repeated}}}", r"\x -> x")
    assert caught.value.kind == "limit"


@pytest.mark.parametrize(
    "turned", ["Had (Repeat{1, 2^50, F} |->)", "Repeat{1, 2^51, Ry{pi/2^51}} |1>"]
)
def test_branches_built_on_them_are_not_accepted(turned):
    with pytest.raises(qmlrepl.QmlError, match="could not prove"):
        qmlrepl.loads(f"{SOURCE}Main c = ifo c then {turned} else qfalse")


def test_steps_within_the_bound_are_added_up():
    matrix = PROGRAM.isometry("Repeat{1, 2^17, Ry{1e-13}}", "direct").matrix
    assert matrix[1, 0] == pytest.approx(np.sin(2**16 * 1e-13), rel=1e-6)
    wide = r"Repeat{30, 2^10, \(x, rest : Q2^29) -> (Ry{4e-12} x, rest)}"
    assert not PROGRAM.equivalent(wide, r"\(xs : Q2^30) -> xs")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Repeat{1, 2^70 + 1, T}", "T"),
        ("Repeat{1, 2^70 + 1, Had}", "Had"),
        ("Repeat{1, 3 * 2^70, Phase{2*pi/3}}", r"\x -> x"),
    ],
)
def test_exact_gates_may_be_repeated_without_end(first, second):
    assert PROGRAM.compare(first, second).relation == "equal"
