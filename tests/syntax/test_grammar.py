"""grammar/qml.bnf and the stored tables, against the parser's productions."""

import re
from pathlib import Path

import pytest

from qmlrepl.source import Source, Span
from qmlrepl.syntax import table_generator
from qmlrepl.syntax.grammar import PRECEDENCE, PRODUCTIONS
from qmlrepl.syntax.lalr_driver import TABLES_PATH
from qmlrepl.syntax.lexer import tokenize

BNF = Path(__file__).parents[2] / "grammar" / "qml.bnf"
TEXT = re.sub("#.*", "", BNF.read_text(encoding="utf-8"))
LEVEL = re.compile(r"^%(\w+) +(.*)", re.MULTILINE)


def symbol(word):
    """A quoted word is whatever token the lexer makes of it."""
    if not word.startswith('"'):
        return word
    (token,) = tokenize(Span(Source("", word), 1, len(word) - 1))
    return token.type


def test_the_bnf_has_exactly_the_productions_of_the_parser():
    _, *parts = re.split(r"(\w+) +::=", LEVEL.sub("", TEXT))
    written = []
    for name, alternatives in zip(parts[::2], parts[1::2], strict=True):
        for alternative in re.split(r"\s\|\s", alternatives):
            words, _, level = alternative.partition("%prec")
            written.append((name, [symbol(word) for word in words.split()], level.strip()))
    used = [
        (name, [each.strip("'") for each in symbols], level or "")
        for name, symbols, level, _ in PRODUCTIONS
    ]
    assert sorted(written) == sorted(used)


def test_the_bnf_has_the_precedence_of_the_parser():
    written = [(side, *map(symbol, words.split())) for side, words in LEVEL.findall(TEXT)]
    assert written == list(PRECEDENCE)


def test_the_stored_tables_are_those_of_the_grammar_which_has_no_conflict():
    assert Path(TABLES_PATH).read_text(encoding="ascii") == table_generator.tables_text(), (
        "make tables"
    )


@pytest.mark.parametrize(
    "extra", [("heads", ["heads", "heads"]), ("operand", ["NAME"])], ids=["shift", "reduce"]
)
def test_a_conflict_would_be_noticed(monkeypatch, extra):
    added = PRODUCTIONS[0]._make([*extra, None, None])
    monkeypatch.setattr(table_generator, "PRODUCTIONS", [*PRODUCTIONS, added])
    with pytest.raises(ValueError, match="conflicts"):
        table_generator.tables_text()
