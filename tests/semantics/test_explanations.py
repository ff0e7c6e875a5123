"""`:why` and `:normal` on terms that read, erase and release."""

import numpy as np
import pytest

import qmlrepl

PROGRAM = qmlrepl.loads("")


@pytest.mark.parametrize(
    ("subject", "text", "words"),
    [
        (r"\(a : Q2^8) (b : Q2^8) -> (a, ket{8} (a + b))", "ket{8} (a + b)", "in b, and works in"),
        (r"\(a : Q2^3) -> ket{3} (2*a*a + a)", "ket{3} (2*a*a + a)", "by a table"),
        (r"\a b -> (a, b, a && b)", "a && b", "fresh qubits"),
        (r"\a b c -> let t = a && b in (a, b, c /= t)", "t", "uncomputed"),
        (r"\a -> let (a, qfalse) = CNot a a in a", "qfalse", "for every input"),
        (r"\(x : Q2^2) -> ifo x == 2 then -x else x", "ifo x == 2 then -x else x", "phase"),
        (r"\a q -> (a, ifo a == 0 then Had q else q)", "ifo a == 0 then Had q else q", "need not"),
    ],
)
def test_notes_stand_at_their_text(subject, text, words):
    assert words in {span.text: phrase for span, phrase in PROGRAM.notes(subject)}[text]


def rotation(angle):
    return [[np.cos(angle / 2), -np.sin(angle / 2)], [np.sin(angle / 2), np.cos(angle / 2)]]


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        (r"\(x : Q2^2) -> ket{2} (x + 1)", np.roll(np.eye(4), 1, axis=0)),
        (r"\(x : Q2^2) -> exp (i * x * x) * x", np.diag(np.exp(1j * np.arange(4) ** 2))),
        ("Prepare{[1, 2, 2, 4]}", np.array([[1], [2], [2], [4]]) / 5),
        (r"\a -> let (a, qfalse) = CNot a a in a", np.eye(2)),
        (
            r"\(a : Q2^2) q -> (a, ifo a /= 0 then Ry{1/a} q else q)",
            sum(np.kron(np.diag(np.eye(4)[a]), rotation(a and 1 / a)) for a in range(4)),
        ),
    ],
)
def test_a_normal_form_loads_with_the_same_matrix(subject, expected):
    normal = qmlrepl.loads(PROGRAM.normal_form(subject))
    np.testing.assert_allclose(normal.isometry("Normal").matrix, expected, rtol=0, atol=1e-9)
