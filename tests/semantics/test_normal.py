import numpy as np
import pytest

import qmlrepl

PROGRAM = qmlrepl.loads("")


def test_the_shape():
    assert PROGRAM.normal_form(r"\x -> (x, Had x)") == (
        "Normal : Q2 -o Q2 * Q2\n"
        "Normal x1 =\n"
        "  ifo x1\n"
        "  then 1/sqrt 2 * |10> - 1/sqrt 2 * |11>\n"
        "  else 1/sqrt 2 * |00> + 1/sqrt 2 * |01>\n"
    )


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (r"\x -> T (T x)", r"\y -> S y"),
        (r"\x -> Had (Rz{0.3} (Had x))", "Rx{0.3}"),
        (r"\(x, y) -> Ctrl{1, Z} x y", r"\x y -> let (a, b) = CNot x (Had y) in (a, Had b)"),
        ("let x = |+> in (x, x)", "|11> + |00>"),
    ],
)
def test_one_meaning_prints_alike(first, second):
    assert PROGRAM.normal_form(first) == PROGRAM.normal_form(second)


def test_the_global_phase_is_kept():
    assert PROGRAM.normal_form("-i * qtrue") == "Normal : Q2\nNormal = -i * |1>\n"


def test_a_dense_form_loads_and_is_the_fourier_matrix():
    matrix = qmlrepl.loads(PROGRAM.normal_form("Qft{4}")).isometry("Normal").matrix
    expected = np.exp(2j * np.pi * np.outer(range(16), range(16)) / 16) / 4
    np.testing.assert_allclose(matrix, expected, rtol=0, atol=1e-9)


def test_a_wide_sparse_state():
    summands = qmlrepl.loads(PROGRAM.normal_form("Ghz{70}")).state("Normal").probabilities()
    assert summands == pytest.approx({"0" * 70: 0.5, "1" * 70: 0.5})


def test_a_definition_named_like_a_number_does_not_use_that_number():
    text = qmlrepl.loads("i x = ifo x then (0 :+ 1) * qtrue else qfalse").normal_form("i")
    np.testing.assert_allclose(qmlrepl.loads(text).isometry("i").matrix, np.diag([1, 1j]))


@pytest.mark.parametrize(("subject", "kind"), [("Meas", "strictness"), ("Map{40, X}", "limit")])
def test_where_there_is_none(subject, kind):
    with pytest.raises(qmlrepl.QmlError) as caught:
        PROGRAM.normal_form(subject)
    assert caught.value.kind == kind
