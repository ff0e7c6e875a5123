"""One load reports every faulty definition, and nothing that only follows from another fault."""

import pytest

from qmlrepl import QmlError, loads
from tests.syntax.shapes import errors

# The text, the line and the column of its one error, and words of that error. Each text is a
# spoilt definition of F.
FAULTS = [
    ("F x = (x", 1, 8, "`(` is never closed"),
    ("F x = x)", 1, 8, "`)` has no `(`"),
    ("F x = if x then x", 1, 17, "has no `else`"),
    ("F x = let y = x", 1, 15, "has no `in`"),
    ("F x = x +", 1, 9, "expected a term"),
    ("F x = x $ x", 1, 9, "unexpected character `$`"),
    ("F x", 1, 3, "expected `=` or `:`"),
    ("F : Q2 -o\nF x = x", 1, 8, "expected a type"),
    ("F : Q2-oQ2\nF x = x", 1, 7, "space after -o"),
    ("F : (Q2 -o Q2) -o Q2\nF x = x", 1, 16, "first order"),
    ("F{0.5} x = x", 1, 3, "whole number"),
    ("F (x,qb) = x", 1, 6, "Write (x : qb)"),
    ("F |+> = qfalse", 1, 3, "Apply Had first"),
    ("F x = y where y = x", 1, 9, "no `where`"),
    ("F x = x // c", 1, 10, "how a comment starts"),
    ("F x = x{- c -}", 1, 8, "space before {-"),
    ("F x = Map{1, λy → y} x", 1, 14, "backslash"),
    ("F x = Had if x then x else x", 1, 11, "needs brackets"),
    ("F x = let G y = y in G x", 1, 13, "at the top level"),
    ("F x = if 1 = 1 then x else x", 1, 12, "with =="),
    ("F x = (x : Q2)", 1, 10, "cannot be declared here"),
    ("let F x = x", 1, 1, "without let"),
    ("> F x = x", 1, 1, "expected a definition"),
    ("F x = Phase{pi; } x", 1, 13, "never closed"),
    ("F x =\nHad x", 1, 5, "Indent it"),
    ("F x = (x,\nx)", 1, 9, "Indent it"),
    ("F x = hF * (x, qtrue)\n+ hF * (x, qfalse)", 2, 1, "Indent it"),
    ("F : Q2\n-o Q2\nF x = x", 2, 1, "Indent it"),
    ("F x = let y = x\nz = y\nw = z\nin w", 1, 15, "Indent it"),
    ("F x = let y = x\n           z = y in z", 2, 14, "column of the first"),
    ("E = qtrue\n F x = x", 2, 6, "column of the first"),
    ("E = qtrue\n F (x,qb) |- x :: qb;", 2, 7, "column of the first"),
    ("E = qtrue\n F : Q2 -o Q2\nF x = x", 2, 9, "column of the first"),
    ("F (x,qb) |- x;", 1, 13, "`::` and a type"),
    ("F (x,qb) |- x; :: qb;", 1, 13, "`::` and a type"),
    ("F (x,qb) |- let y = x :: qb;", 1, 23, "has no `in`"),
    ("F (x,qb) |- x :: qb", 2, 1, "expected `;`"),
    ("E |- qtrue\nF (x,qb) |- x :: qb;", 2, 6, "End the definition before"),
    ("E |- let x = qtrue;\nF (x,qb) |- x :: qb;", 2, 3, "has no `in`"),
]


@pytest.mark.parametrize(("text", "line", "column", "words"), FAULTS)
def test_a_fault_is_explained_once_and_hides_no_other(text, line, column, words):
    first, other = errors(f"{text}\nUser x = F x\nLossy x = qtrue\n")
    assert (first.kind, first.line, first.column) == ("syntax", line, column)
    assert words in str(first)
    assert (other.kind, other.line) == ("linearity", text.count("\n") + 3)


def test_every_faulty_definition_is_reported_in_order():
    text = (
        "A x = (x\nB x = A x )\nC = Nowhere\nD x = if x then\nE x = D x\nF |- ( :: qb;\nG = Had 2"
    )
    assert [(error.line, error.kind) for error in errors(text)] == [
        *[(1, "syntax"), (2, "syntax"), (3, "scope")],
        *[(4, "syntax"), (6, "syntax"), (7, "type")],
    ]


def test_an_open_comment_hides_the_names_in_it_from_blame():
    (error,) = errors("A = B\n{- never closed\nB = qtrue")
    assert (error.line, error.message) == (2, "this comment is never closed")


def test_prose_is_one_error():
    assert len(errors("Dear reader\nthis is no program\nnor is this\n")) == 1


@pytest.mark.parametrize("text", ["import QtQuick 2.0\nItem {}", "Item {\n  width: 3\n}"])
def test_a_file_of_qt_is_named(text):
    with pytest.raises(QmlError, match="Qt QML file"):
        loads(text)


def test_reading_stops_after_a_thousand_faults():
    found = errors("".join(f"F{number} = )\n" for number in range(1100)))
    assert (len(found), found[-1].kind) == (1001, "limit")
