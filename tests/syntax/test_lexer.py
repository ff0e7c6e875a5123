import pytest

from qmlrepl.syntax.lexer import tokenize
from tests.syntax.shapes import declarations, errors, term, whole


def texts(text):
    return [text[token.start : token.end] for token in tokenize(whole(text))]


@pytest.mark.parametrize(
    ("template", "spellings", "meaning"),
    [
        ("F c = @ c then a else b", "ifo if° if˚ ifº if∘ if◦", "F c = (ifo c then a else b)"),
        ("F c = @c then a else b", "if° if˚ ifº if∘ if◦", "F c = (ifo c then a else b)"),
        ("F : Q2 @ Q1", "-o ⊸ -> → −o –o", "F : Q2 -o Q1"),
        ("F = G{\\x @ x}", "-> →", "F = G{(\\x -> x)}"),
        ("F : Q2 @ Q2", "* ⊗", "F : (Q2 * Q2)"),
        ("F = a @ b", "* ×", "F = (a * b)"),
        ("F : @", "Q2 Q₂ qb", "F : Q2"),
        ("F : @", "Q1 Q₁", "F : Q1"),
        ("F @ Q2", ": :: ∈", "F : Q2"),
        ("F (x @ Q2) = x @ Q2", ": :: ∈", "F (x : Q2) = x : Q2"),
        ("F @ a :: qb", "|- ⊢", "F = a : Q2"),
        ("F = a @ b", "- − –", "F = (a - b)"),
        ("F = 1e@3", "- − –", "F = 0.001"),
        ("F = @", "qfalse |0> |0⟩", "F = |0>"),
        ("F = @", "qtrue |1> |1⟩", "F = |1>"),
        ("F = @", "|-> |−⟩ |–>", "F = |->"),
        ("F = @", "U01 U₀₁ U0₁", "F = U01"),
        ("F = @", "x' x′ x’", "F = x'"),
        ("F = @", "é e\u0301", "F = é"),
        ("F = @", "pi π", "F = pi"),
        ("F = @(2)", "sqrt √", "F = (sqrt 2)"),
        ("F = a @y, z]", "[ ^[", "F = (a [y z])"),
    ],
)
def test_spellings(template, spellings, meaning):
    for spelling in spellings.split():
        assert declarations(template.replace("@", spelling)) == [meaning], spelling


@pytest.mark.parametrize(
    ("text", "cut"),
    [
        ("iffy ifo ifo' let_ in2 Q22", "iffy ifo ifo' let_ in2 Q22"),
        ("ψ Größe 量子 नमस्ते a_1''", "ψ Größe 量子 नमस्ते a_1''"),
        ("F|-|->", "F |- |->"),
        ("|+>|011⟩", "|+> |011⟩"),
        ("n-offset", "n - offset"),
        ("x^[y]^2", "x ^[ y ] ^ 2"),
        ("a/=b<=c::d:+e", "a /= b <= c :: d :+ e"),
        ("2x 1e 1e3 .5.5", "2 x 1 e 1e3 .5 .5"),
        ("a\xa0b\u202fc\u3000d\u200b e", "a b c d e"),
        ("a -- b {- c\nd", "a d"),
        ("a {- b {- c -} -- d -} e", "a e"),
        ("a {--} b {-}-} c", "a b c"),
        ("Phase{-pi/2}", "Phase { - pi / 2 }"),
        ("x′{-1}", "x′ { - 1 }"),
        ("a {- Phase{-pi/2} -} b", "a b"),
        ("qtrue{- c -}Q2{- c -}2{- c -}){- c -}", "qtrue Q2 2 )"),
    ],
)
def test_where_tokens_end(text, cut):
    assert texts(text) == cut.split()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("2", 2), ("007", 7), ("0.6", 0.6), (".5", 0.5), ("1.", 1.0), ("1e-3", 0.001)],
        pytest.param("9" * 4500, 10**4500 - 1, id="longer than int() takes"),
    ],
)
def test_numbers(text, value):
    (token,) = tokenize(whole(text))
    assert token.value.value == value
    assert type(token.value.value) is type(value)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("F{n} : Q2^n-o Q2", "F{n} : (Q2 ^ n) -o Q2"),
        ("F{n} : Q2^(n-o) -o(Q2)", "F{n} : (Q2 ^ (n - o)) -o Q2"),
        ("F = n-o", "F = (n - o)"),
        ("F (x : Q2) = x -o", "F (x : Q2) = (x - o)"),
        ("F (o,qb) |- -o :: qb", "F (o : Q2) = (-o) : Q2"),
    ],
)
def test_minus_o_is_an_arrow_only_in_a_type(text, meaning):
    assert declarations(text) == [meaning]


def test_case_matters():
    assert term("Let IF Qtrue q2") == "(Let IF Qtrue q2)"


@pytest.mark.parametrize(
    ("text", "kind", "column", "words"),
    [
        ("F = |2>", "syntax", 5, "A ket holds bits"),
        ("F = |+->", "syntax", 5, "A ket holds bits"),
        ("F = _x", "syntax", 5, "starts with a letter"),
        ("F = \x1b[32mx", "syntax", 5, "colour code"),
        ("F = x\u202e", "syntax", 6, "U+202E right-to-left override"),
        ("F = x {- {- -}", "syntax", 7, "never closed"),
        ("F = 1e999", "limit", 5, "too large"),
        pytest.param("F = " + "9" * 5000, "limit", 5, "5,000 digits", id="5000 digits"),
    ],
)
def test_faults(text, kind, column, words):
    (error,) = errors(text)
    assert (error.kind, error.column) == (kind, column)
    assert words in str(error)
