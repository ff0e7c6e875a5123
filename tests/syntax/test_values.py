"""Lists, indexes, loops, value types and imports, and programs that use their words as names."""

import pytest

from qmlrepl import QmlError, limits
from qmlrepl.source import Source
from qmlrepl.syntax.list_arguments import with_list_arguments
from qmlrepl.syntax.parser import parse_module, parse_subject
from tests.syntax.shapes import declarations, shape, term, whole


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a || b && c == d ++ e + f", "(a || (b && (c == (d ++ (e + f)))))"),
        ("not x!1 || -y!0^2", "((not (x!1)) || (-((y!0) ^ 2)))"),
        ("CZ xs!j xs!(k+1)", "(CZ (xs!j) (xs!(k + 1)))"),
        ("m!row!column", "((m!row)!column)"),
        ("[[1, 2], []]!0!1", "(([[1, 2], []]!0)!1)"),
        ("[0..5]", "[0 .. 5]"),
        ("[0.5..n-1]", "[0.5 .. (n - 1)]"),
        ("[(F 1..5)]", "[(F 1.0 0.5)]"),
        ("div 1..5", "(div 1.0 0.5)"),
        ("[k|k<-ks]", "[k | k <- ks]"),
        ("[k | (j, k) ← ps, k<-1, -k < j]", "[k | (j, k) <- ps, (k < (-1)), ((-k) < j)]"),
        ("[1 | -k < 2]", "[1 | ((-k) < 2)]"),
        (
            "[a * |1> | a <- if n<-m then p else q]",
            "[(a * |1>) | a <- (if (n < (-m)) then p else q)]",
        ),
        ("n<-m", "(n < (-m))"),
        ("[n<-m]", "[(n < (-m))]"),
        ("a||1>b", "(a || (1 > b))"),
        ("t [x xs!0, y]", "(t [x (xs!0) y])"),
        ("xs!0^[xs!1]", "((xs!0) [(xs!1)])"),
        ("if a then b else c && d", "(if a then b else (c && d))"),
        ("let (xs!0, qfalse, |01>) = t in u", "(let ((xs!0), |0>, |01>) = t in u)"),
    ],
)
def test_expressions(text, meaning):
    assert term(text) == meaning


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("zip [1] [2]", "(zip [1] [2])"),
        ("F [1, 2]!0 [x]", "(F ([1, 2]!0) [x])"),
        ("F xs!0 [] y", "(F (xs!0) [] y)"),
        ("max (sum [1]) [2]", "(max (sum [1]) [2])"),
        ("F sum [1] 2", "(F sum [1] 2)"),
        ("(F [1])!0", "((F [1])!0)"),
        ("(sum [x, y])", "(sum [x, y])"),
    ],
)
def test_lists_as_arguments(text, meaning):
    assert shape(with_list_arguments(parse_subject(whole(text)))) == meaning


@pytest.mark.parametrize(
    ("text", "bindings"),
    [
        ("let for k in ks: x = a in r", "for k in ks: {x = a}"),
        ("let for k in ks: x = a; y = b in r", "for k in ks: {x = a}; y = b"),
        ("let for k in ks: x = a\n      b\n    y = c\nin r", "for k in ks: {x = (a b)}; y = c"),
        ("let for (j, k) in ks: -- c\n     x = a; y = b\nin r", "for (j, k) in ks: {x = a; y = b}"),
        (
            "let for j in js:\n      for k in ks:\n        x = a\n      y = b\n    z = c in r",
            "for j in js: {for k in ks: {x = a}; y = b}; z = c",
        ),
        (
            "let for j in js: for k in ks:\n      x = a\n      y = b in r",
            "for j in js: {for k in ks: {x = a; y = b}}",
        ),
        (
            "let for k in let n = 2 in if c then p else q:\n     x = let y = a\n      in y\n in r",
            "for k in (let n = 2 in (if c then p else q)): {x = (let y = a in y)}",
        ),
        ("let for k in ks:\n      x = [\n 1,\n 2\n ]\n in r", "for k in ks: {x = [1, 2]}"),
        ("let for = a; x = for k; (for, y) = b in r", "for = a; x = (for k); (for, y) = b"),
        ("let for for in for: for = for in r", "for for in for: {for = for}"),
    ],
)
def test_loops(text, bindings):
    assert term(text) == f"(let {bindings} in r)"


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("F : [Int] -> (Num, [Bool]) -o Int", ["F : [Int] -o (Num, [Bool]) -o Int"]),
        ("F (n : Int) = n : Num", ["F (n : Int) = n : Num"]),
        ("Int{Num} : Q2^Num\nBool Int = Int", ["Int{Num} : (Q2 ^ Num)", "Bool Int = Int"]),
        ("U |0> y = y\nU qtrue y = y", ["U |0> y = y", "U |1> y = y"]),
        ("import x = x\nimport : Q2", ["import x = x", "import : Q2"]),
        ("import x\n  = x", ["import x = x"]),
        ("import\n(x,qb) |- x :: qb", ["import (x : Q2) = x : Q2"]),
        ("M = [\n  [1]\n]\nN = 1", ["M = [[1]]", "N = 1"]),
        (
            "F |- let for k in ks:\n           x = a\n         y = b in c :: qb;\nG = a",
            ["F = (let for k in ks: {x = a}; y = b in c) : Q2", "G = a"],
        ),
    ],
)
def test_declarations(text, meaning):
    assert declarations(text) == meaning


def test_imports():
    module = parse_module(Source("", 'import noise; import "a b/--c.qml" -- d\nF = a'))
    assert [line.path for line in module.imports] == ["noise.qml", "a b/--c.qml"]
    assert [shape(each) for each in module.declarations] == ["F = a"]


@pytest.mark.parametrize("link", [" && a == b", " ++ a", "!0", "!(0)"])
def test_an_endless_chain_is_a_limit_error(link, monkeypatch):
    monkeypatch.setattr(limits, "NESTING", 50)
    with pytest.raises(QmlError, match="limit error"):
        term("a" + link * 60)
