"""A habit from another language is a syntax error whose hint gives our way."""

import pytest

from qmlrepl import QmlError, loads
from qmlrepl.source import Source
from qmlrepl.syntax.parser import parse_module

HABITS = {
    "q!0": ["let q[0] = Had q[0] in q", "[1, 2][0]"],
    "[1 .. 10]": [
        *["let for k in 1..10: q = Had q in q", "1..3", "0..n", "[1 ..]", "[1 ... 3]", "[1 : 3]"],
    ],
    "let for k in [0 .. 3]:": [
        *["for k in 1..10: Had q", "let for k in ks q = Had q in q", "let for k <- ks: q = q in q"],
        *[
            "let for k = 1 to 9: q = q in q",
            "let for k in ks: Had q in q",
            "let while c: q = q in q",
        ],
    ],
    "further than the for": ["let for k in ks:\n          q = Had q\n  in q"],
    "k <- [1 .. 9]": ["[k * k for k in ks]", "[k | k in ks]"],
    "[2 * k + 1 |": ["[1, 3 .. 9]"],
    "xs!k": ["xs[1:3]", "xs !! 1"],
    "length xs - 1": ["xs!-1"],
    "/=": ["a != b", "a !== b", "a <> b", "a ≠ b", "a ⊕ b", "a === b", "a =< b"],
    "not x": ["!a", "a && ~b"],
    "&&": ["a & b", "a ∧ b", "0 < a < 3"],
    "||": ["a | b"],
    "mod a b": ["a % b", "a%2", "a `mod` b"],
    "div": ["a // b", "a >> 1"],
    "^": ["a ** b", "a << 1"],
    "(F x)": ["q |> Had", "Had q |> X |> Z"],
    "let x = Had x": ["let q += 1 in q", "let q := a in q", "let q <- Had q in q"],
    "if c then t else u": ["a ? b : c", "a if c else b"],
    "\\x -> term": ["lambda x: x"],
    "[[0, 1], [1, 0]]": ["[0 1; 1 0]"],
    "[1, 2, 3]": ["{1, 2}"],
    "last comma": ["[1, 2,]"],
    "let m = measure q": ["measure q -> c"],
}
LINES = {
    'import "lib/noise.qml"': [
        *["import noise.qml", "import lib/noise", "import 'a.qml'", "import a, b", "import a as b"],
        *["from noise import BitFlip", "import a\n  b"],
    ],
    ".qasm": ["OPENQASM 2.0;", "qreg q[2];"],
    "Q2^3": ["F : Q2[3] -o Q2"],
    "Int, Num, Bool": ["F : Int -> Float"],
    "if c then t else u": ["F x | x > 0 = 1"],
}
CASES = [(f"F q = {text}", ours) for ours, texts in HABITS.items() for text in texts]
CASES += [(text, ours) for ours, texts in LINES.items() for text in texts]


@pytest.mark.parametrize(("text", "ours"), CASES)
def test_the_hint_gives_our_way(text, ours):
    (faulty,) = parse_module(Source("test", text)).declarations
    assert faulty.error.kind == "syntax"
    assert ours in faulty.error.hint


@pytest.mark.parametrize("body", ["Had q[0]", "L[0]", "Ry{L[0]} q", "Ry{1 + L[0]} q"])
def test_an_index_in_square_brackets_parses_and_is_explained_later(body):
    with pytest.raises(QmlError, match=r"An index is written `[qL]!"):
        loads(f"L = [1]\nF q = {body}")


def test_a_habit_in_a_comment_is_not_blamed():
    (faulty,) = parse_module(Source("test", "F q = (q -- a != b")).declarations
    assert "never closed" in faulty.error.message
