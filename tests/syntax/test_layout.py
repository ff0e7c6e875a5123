import pytest

from tests.syntax.shapes import declarations, term

TWO_BINDINGS = "(let x = a; y = b in c)"


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("", []),
        ("-- Nothing.\n;\n", []),
        ("F = a\nG = b", ["F = a", "G = b"]),
        ("   F = a\n\n-- c\n   G = b", ["F = a", "G = b"]),
        ("\tF = a\n        G = b\n  \tH = c", ["F = a", "G = b", "H = c"]),
        ("\xa0F = a\n G = b\n\f\u200b H = c", ["F = a", "G = b", "H = c"]),
        ("F = a; G = b;; H = c;", ["F = a", "G = b", "H = c"]),
        ("F = a;\n    G = b\nH = c", ["F = a", "G = b", "H = c"]),
        ("F\n x\n =\n a\n b", ["F x = (a b)"]),
        ("  F = a\nb", ["F = (a b)"]),
        ("F = if a\nthen (b\n)\nelse c", ["F = (if a then b else c)"]),
        ("F = let x = a\nin x", ["F = (let x = a in x)"]),
        ("F = let x = a; y = b in c; G = d", [f"F = {TWO_BINDINGS}", "G = d"]),
        ("F = a {- c\nG = b -}\nH = c", ["F = a", "H = c"]),
        ("F\n(x\n,\nqb\n)\n|-\nG\n(x)\n::\nqb\n;\nH = a", ["F (x : Q2) = (G x) : Q2", "H = a"]),
        ("F (\nx,qb) |- x :: qb*\nqb", ["F (x : Q2) = x : (Q2 * Q2)"]),
        ("F |- let x = G\n         (a) in x :: qb", ["F = (let x = (G a) in x) : Q2"]),
        ("F |- let x = a; y = b in c :: qb; G = d", [f"F = {TWO_BINDINGS} : Q2", "G = d"]),
    ],
)
def test_declarations(text, meaning):
    assert declarations(text) == meaning


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("let x = a\n    y = b\nin c", TWO_BINDINGS),
        ("let\n x = a\n y = b\n in c", TWO_BINDINGS),
        ("let x = a;\n    y = b;\n    in c", TWO_BINDINGS),
        ("let x = a;\n y = b in c", TWO_BINDINGS),
        ("let\tx = a\n        y = b in c", TWO_BINDINGS),
        ("    let x = a\n\ty = b in c", TWO_BINDINGS),
        ("let x = F\n     a in c", "(let x = (F a) in c)"),
        ("let x = if a\n    then b\n    else c in d", "(let x = (if a then b else c) in d)"),
        (
            "let z = let x = a\n            y = b\n        in c\n    (u, v) = z in u",
            f"(let z = {TWO_BINDINGS}; (u, v) = z in u)",
        ),
    ],
)
def test_bindings(text, meaning):
    assert term(text) == meaning


@pytest.mark.parametrize(
    ("name", "width"), [("é", 1), ("e\u0301", 1), ("量子", 2), ("量子", 4), ("किंतु", 3)]
)
def test_a_binding_may_be_aligned_by_count_or_by_eye(name, width):
    (meaning,) = declarations(f"{name} = let x = a\n{' ' * width}       y = b in c")
    assert meaning.endswith(TWO_BINDINGS)
