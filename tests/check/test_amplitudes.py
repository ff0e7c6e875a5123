from cmath import exp
from math import cos, pi, sin, sqrt

import numpy as np
import pytest

import qmlrepl
from tests.check.support import assert_channel, assert_isometry, ket, refusal

HALF = sqrt(0.5)


def unit(*amplitudes):
    column = np.array(amplitudes, complex)[:, None]
    return column / np.linalg.norm(column)


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("0.8 * qtrue + 0.6 * qfalse", unit(0.6, 0.8)),
        ("(3 * qfalse + 4 * i * qtrue) / 5", unit(3, 4j)),
        ("0.6 * (hF * |00> + hF * |10>) - 0.8 * |01>", unit(0.6 * HALF, -0.8, 0.6 * HALF, 0)),
        ("0.6 * (|00> + |10>) - 0.8 * |01>", unit(0.6 * HALF, -0.8, 0.6 * HALF, 0)),
        ("(|00> + |01> + (|10> - |11>)) / 2", unit(1, 1, 1, -1)),
        ("|00> + (|01> + |10>)", unit(1, HALF, HALF, 0)),
        ("(|00>) + (-(|01>)) + ((i * |11>))", unit(1, -1, 0, 1j)),
        ("0.5 * (1.2 * qfalse) + 0.8 * qtrue", unit(0.6, 0.8)),
        ("7 * qfalse - 7 * i * qtrue", unit(1, -1j)),
        ("1e-200 * qfalse + 1e-200 * qtrue", unit(1, 1)),
        ("1e200 * qfalse + 1e200 * qtrue", unit(1, 1)),
        ("-(qfalse - qtrue)", unit(-1, 1)),
        ("|+> + i * |->", unit(1 + 1j, 1 - 1j)),
        ("cos (pi/2) * qfalse - sin (pi/2) * qtrue", unit(0, -1)),
        ("(0 * |00> + 0 * |01>) + |11>", ket("11")),
        ("(0 :+ 1) * qtrue", unit(0, 1j)),
        ("exp (i * pi / 2^2000) * sqrt (-1) * qtrue", unit(0, 1j)),
        ("(-1)^0.25 * qfalse", unit(exp(1j * pi / 4), 0)),
        ("2^-0.5 * qfalse + sqrt (1/2) * qtrue", unit(1, 1)),
        ("cos (asin 0.6) * qfalse + sin (acos 0.8) * qtrue", unit(0.8, 0.6)),
        ("cos (div 7 2) * qfalse + sin (mod (-1) 4) * qtrue", unit(cos(3), sin(3))),
    ],
)
def test_exact_readings(term, expected):
    assert_isometry(f"Main = {term}", expected)
    assert qmlrepl.loads(f"Main = {term}").warnings == []


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("0.6 * qfalse + 0.801 * qtrue", unit(0.6, 0.801)),
        ("0.447 * (qfalse + 2 * qtrue)", unit(1, 2)),
        ("0.6 * (|00> + |01>) + 0.801 * |11>", unit(0.6 * HALF, 0.6 * HALF, 0, 0.801)),
    ],
)
def test_rounded_amplitudes_warn(term, expected):
    assert_isometry(f"Main = {term}", expected)
    assert [warning.kind for warning in qmlrepl.loads(f"Main = {term}").warnings] == ["amplitude"]


@pytest.mark.parametrize(
    ("term", "words"),
    [
        ("2 * qtrue", "weight 4"),
        ("0.6 * qfalse + 0.7 * qtrue", "weight 0.85"),
        ("-(qfalse + 3 * qtrue)", "weight 10"),
        ("hF * |+>", "weight 0.5"),
        ("0 * qtrue", "weight 0"),
        ("qtrue / (1 - 1)", "division by zero"),
        ("mod 1 0 * qtrue", "division by zero"),
        ("0^-1 * qtrue", "division by zero"),
        ("exp 1000 * qtrue", "too large"),
        ("10^400 * qtrue", "too large"),
    ],
)
def test_amplitude_error(term, words):
    error = refusal(f"Main = {term}")
    assert error.kind == "amplitude"
    assert words in error.message


def test_a_zero_amplitude_does_not_excuse_overlap():
    assert refusal("Main = 0 * qtrue + qtrue").kind == "orthogonality"


def test_a_variable_hides_a_constant():
    assert_isometry("Main i pi = (pi, i)", np.eye(4)[[0, 2, 1, 3]])
    assert refusal("Main i = i * qtrue [i]").kind == "amplitude"


@pytest.mark.parametrize("term", ["qtrue [x] + qfalse [x]", "qtrue + qfalse [x]", "|+> [x]"])
def test_weakenings_of_bare_constants_belong_to_the_sum(term):
    assert_channel(f"Main x = {term}", [unit(1, 1) @ ket(bit).T for bit in "01"])


def test_other_weakenings_in_a_sum_are_refused():
    assert refusal("Main x = |00> [x] + |11> [x]").kind == "strictness"
