import numpy as np
import pytest

from qmlrepl import QmlError, limits, loads
from qmlrepl.source import Source
from qmlrepl.syntax.parser import parse_module
from tests.syntax.shapes import declarations, errors, term


@pytest.mark.parametrize(
    ("text", "grouped"),
    [
        ("\\x y -> a + b", "(\\x y -> (a + b))"),
        ("let x = a in b + c", "(let x = a in (b + c))"),
        ("a + ifo c then t else u + v", "(a + (ifo c then t else (u + v)))"),
        ("a * if c then t else u + v", "(a * (if c then t else (u + v)))"),
        ("if a then b else c < d", "(if a then b else (c < d))"),
        ("a + b == c * d", "((a + b) == (c * d))"),
        ("a + b - c + d", "(a + b - c + d)"),
        ("(a + b) + c", "((a + b) + c)"),
        ("a + b * c", "(a + (b * c))"),
        ("a / b * c / d", "(((a / b) * c) / d)"),
        ("-a * b", "((-a) * b)"),
        ("a * -b", "(a * (-b))"),
        ("a + -b", "(a + (-b))"),
        ("-a ^ b", "(-(a ^ b))"),
        ("a ^ b ^ c", "(a ^ (b ^ c))"),
        ("a ^ -b * c", "((a ^ (-b)) * c)"),
        ("a :+ -b ^ c", "(a :+ (-(b ^ c)))"),
        ("0 :+ 1 * t", "((0 :+ 1) * t)"),
        ("F a ^ G b", "((F a) ^ (G b))"),
        ("1/sqrt 2 * t", "((1 / (sqrt 2)) * t)"),
        ("F x [y] z", "(F (x [y]) z)"),
        ("F (x) [y z]", "(F (x [y z]))"),
        ("x [y] ^[z]", "((x [y]) [z])"),
        ("Had -qtrue", "(Had - |1>)"),
        ("F{n-1, G{2}} (a, (b, c)) ()", "(F{(n - 1), G{2}} (a, (b, c)) ())"),
        ("((a))", "a"),
    ],
)
def test_precedence(text, grouped):
    assert term(text) == grouped


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("F, g : Q2 -o Q2 * Q1 -o Q2", "F, g : Q2 -o (Q2 * Q1) -o Q2"),
        ("F : Q2 -o (Q2 -o Q2)", "F : Q2 -o Q2 -o Q2"),
        ("F : Q2 * Q2 * Q1", "F : (Q2 * (Q2 * Q1))"),
        ("F{n} : Q2 * Q2^2^n * Q1", "F{n} : (Q2 * ((Q2 ^ (2 ^ n)) * Q1))"),
        ("F{0, -1, G} () (a, (b, c)) = a", "F{0, -1, G} () (a, (b, c)) = a"),
        ("F (x : Q2, y : Q1) = x : Q2 * Q1", "F (x : Q2) (y : Q1) = x : (Q2 * Q1)"),
        ("F (x : Q2, y) = x", "F ((x : Q2), y) = x"),
        ("F |- G () :: qb", "F = (G ()) : Q2"),
        ("F (a,qb) (b,qb*qb) |- G (a,b) :: qb;", "F (a : Q2) (b : (Q2 * Q2)) = (G (a, b)) : Q2"),
        ("F (a,qb*qb*qb) |- a :: qb*(qb*qb)", "F (a : ((Q2 * Q2) * Q2)) = a : (Q2 * (Q2 * Q2))"),
        ("F |- hF * t + (-hF) * u ::qb", "F = ((hF * t) + ((-hF) * u)) : Q2"),
        ("F | - 0 : + 1 * x [] : : qb", "F = ((0 :+ 1) * x) : Q2"),
    ],
)
def test_declarations(text, meaning):
    assert declarations(text) == [meaning]


def test_the_notations_mix_in_any_order_and_hide_the_prelude():
    program = loads(
        "Main = both\n"
        "both |- Had (Flip (qfalse), qfalse) :: qb*qb;\n"
        "Had (x ∈ Q₂, y ∈ Q₂) = (y, x) ∈ Q₂ ⊗ Q₂\n"
        "Flip pi = let i = pi in if° i then qfalse else qtrue\n"
    )
    assert program.names == ["Main", "both", "Had", "Flip"]
    np.testing.assert_allclose(program.state("Main").vector, [0, 1, 0, 0])


@pytest.mark.parametrize(
    ("text", "comment"),
    [
        ("-- One.\n-- Two.\nF = a", "One.\nTwo."),
        ("-- A header.\n\nF = a", ""),
        ("{- | One.\n   Two. -}\nF = a", "One.\nTwo."),
        ("F = a -- Beside.", "Beside."),
        ("G = a -- Of G.\nF = a", ""),
    ],
)
def test_the_comment_of_a_declaration(text, comment):
    assert parse_module(Source("test", text)).declarations[-1].comment == comment


@pytest.mark.parametrize("text", ["", "a < b < c", "F x = x", "x : Q2", "(a,)", "F \\x -> x"])
def test_what_is_no_term(text):
    with pytest.raises(QmlError) as caught:
        term(text)
    assert caught.value.kind == "syntax"


@pytest.mark.parametrize("opening", ["(", "- ", "\\x -> ", "let x = a in ", "if a then b else "])
def test_nesting_has_a_limit(monkeypatch, opening):
    monkeypatch.setattr(limits, "NESTING", 50)
    closing = ")" * (opening == "(")
    assert not declarations(f"F = {opening * 50}a{closing * 50}")[0].startswith("error")
    assert [each.kind for each in errors(f"F = {opening * 51}a{closing * 51}")] == ["limit"]


def test_length_is_not_nesting(monkeypatch):
    monkeypatch.setattr(limits, "NESTING", 50)
    text = f"(let {'; '.join(['x = (F (2 * a))'] * 200)} in ({' + '.join(['(2 * a)'] * 200)}))"
    assert term(text) == text
