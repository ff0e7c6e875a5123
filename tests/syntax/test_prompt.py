import pytest

from qmlrepl.syntax.input_kinds import classify, is_unfinished, split_at_commas
from tests.syntax.shapes import whole

KINDS = {
    "definition": ["F x = x", "F |- a :: qb", "F ⊢", "F (x : Q2) = x : Q2", "F : Q2\nF = a", "="],
    "signature": ["F : Q2", "F, G ∈ Q₂ ⊸ Q₂", "F{n} :: Q2^n", "F : Q2 -- = a"],
    "term": [
        *["", "F a", "let x = a in x", "let x = a", "F |->", "0 :+ 1", "\\(x : Q2) -> x"],
        *["if n == 0 then a else b", "F{a = b}", "a {- = -}"],
    ],
}
UNFINISHED = [
    *["(a,", "a +", "F{1", "x [y", "let x = a", "let x = a;", "let x = a in", "if a then b"],
    *["\\x ->", "a {- c", "F x =", "F : Q2 -o", "F (x,qb) |- x", "F = a\nG = (", "F =\r\n ("],
]
FINISHED_OR_WRONG = [
    *["", "-- c", "a", "a;", "F x = x", "F : Q2", "F |- a :: qb", "a)", "(a $", "F = ;"],
    *["F = )\nG = (", "(a -- (\n)", "if a else"],
]


@pytest.mark.parametrize(("kind", "text"), [(kind, text) for kind in KINDS for text in KINDS[kind]])
def test_classify(kind, text):
    assert classify(text) == kind


@pytest.mark.parametrize("text", UNFINISHED + FINISHED_OR_WRONG)
def test_is_unfinished(text):
    assert is_unfinished(text) == (text in UNFINISHED)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (" F (a, b) , G{1, 2} x [y, z]", ["F (a, b)", "G{1, 2} x [y, z]"]),
        ("a {- , -}, b,", ["a {- , -}", "b", ""]),
    ],
)
def test_split_at_commas(text, parts):
    assert [part.text for part in split_at_commas(whole(text))] == parts
