import cmath

import numpy as np
import pytest

import qmlrepl
from qmlrepl.render.style import Style
from qmlrepl.render.verdicts import draw_verdict
from qmlrepl.semantics.comparison import by_columns
from qmlrepl.semantics.work_budget import TooCostly
from tests.properties.laws import core

PROGRAM = qmlrepl.load("teleport.qml")
HALF = pytest.approx(0.5**0.5)


@pytest.mark.parametrize(
    ("first", "second", "relation"),
    [
        (r"\x -> Had (Z (Had x))", "X", "equal"),
        (r"\(x, y) -> CZ y x", r"\x y -> let (a, b) = CZ x y in (b, a)", "equal"),
        ("Tele", r"\x -> x", "channel"),
        ("Meas", r"\x -> Z (x [x])", "channel"),
        ("Phase{1e-8}", r"\x -> x", "different"),
        ("Phase{1e-10}", r"\x -> x", "equal"),
        ("Qft{12} Register{12, 0}", "Map{12, Had} Register{12, 0}", "equal"),
        (r"\(xs : Q2^12) -> Adjoint{Qft{12}} (Qft{12} xs)", r"Map{12, \x -> x}", "equal"),
        ("FlipSign{12, 1234}", r"Map{12, \x -> x}", "different"),
        ("Ghz{100}", "Map{100, X} Ghz{100}", "equal"),
        ("Map{9, Meas}", r"Map{9, \x -> x [x]}", "channel"),
        ("Map{100, Meas} Ghz{100}", "let (a, r) = Ghz{100} in (a [a], r)", "channel"),
        ("Map{100, Meas} Ghz{100}", "Ghz{100}", "different"),
    ],
)
def test_relations(first, second, relation):
    assert PROGRAM.compare(first, second).relation == relation
    assert PROGRAM.equivalent(second, first) == (relation != "different")


def test_the_global_phase():
    verdict = PROGRAM.compare("Rz{1}", "Phase{1}")
    assert (verdict.relation, verdict.phase) == ("phase", pytest.approx(cmath.exp(-0.5j)))


def test_a_measurement_shows_on_a_superposed_input():
    verdict = PROGRAM.compare("Meas", r"\x -> x")
    assert verdict.input == {"0": HALF, "1": HALF}
    measured, untouched = [side @ side.conj().T for side in verdict.outputs[:2]]
    np.testing.assert_allclose(measured, np.eye(2) / 2, atol=1e-12)
    np.testing.assert_allclose(untouched, np.ones((2, 2)) / 2, atol=1e-12)


def test_wide_outputs_are_shown():
    subjects = ["Map{70, Meas}", r"Map{70, \x -> x}"]
    verdict = PROGRAM.compare(*subjects)
    assert [(len(bits), share) for bits, share in verdict.input.items()] == [(70, HALF)] * 2
    typed = [(subject, PROGRAM.type_of(subject)) for subject in subjects]
    mixed, pure = "\n".join(draw_verdict(verdict, typed, Style())).split(" gives\n")[1:]
    assert ("mixed state" in mixed, "mixed state" in pure) == (True, False)
    assert all(f"|{bits}⟩" in text for bits in verdict.input for text in (mixed, pure))


def test_a_sample_of_inputs_is_not_taken_for_a_proof():
    pair = [core(PROGRAM, subject) for subject in ("FlipSign{40, 123456789}", r"Map{40, \x -> x}")]
    with pytest.raises(TooCostly, match="too many to try"):
        by_columns(*pair)
    assert PROGRAM.compare("FlipSign{40, 123456789}", r"Map{40, \x -> x}").input == {
        "0" * 40: HALF,
        f"{123456789:040b}": HALF,
    }


def test_different_sizes_are_a_type_error():
    with pytest.raises(qmlrepl.QmlError) as caught:
        PROGRAM.equivalent("Had", "CNot")
    assert caught.value.kind == "type"
