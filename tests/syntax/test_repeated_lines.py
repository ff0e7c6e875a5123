"""Lines that are built from their shape give the trees and the errors that the parser gives."""

import random

import pytest

from qmlrepl.source import Source
from qmlrepl.syntax import parser, repeated_lines, tree

LINES = [
    "q = Ry{0.25} q",
    "r = Rx{-1.75} r",
    "q = Rz{5*pi/2} q",
    "(q, r) = CNot q r",
    "(r, o) = Swap r o",
    "xs!1 = Had xs!(k-1)",
    "x' = F{1e5, 2E-3} x'",
    "ab = F{1e5, 2x-3} ab",
    "t = 2 * a -o / 4 ^ n  ",
    "() = (); q = Had q;",
]
ODD_LINES = [
    "q = in{0.25} q",
    "r = if{-1.75} r",
    "q = Ry{1e999} q",
    "q = Ry{1e111} q",
    "(q, r) = else q r",
    "q = qtrue",
    "q = Q2",
    "q = Had q -- a comment",
    "q = Had {- a comment -} q",
    "q = Had {- opened",
    "q = F{a -} q",
    "q = (Had q,",
    "q = Had q +",
    "q = Had q)",
    "  continued",
    "q = let a = b",
    "in q",
    "q = 1..2",
    "for = t",
    "for k in ks:",
    "θ = π",
    "; r = Had r",
    "q = Had q;; for k",
    "q = [1, 2]",
    "",
]
SURROUNDINGS = [
    ("Main q =\n  let ", 6, "  in q\nNext = qtrue"),
    ("Main q = let\n ", 1, " in q"),
    ("Main q =\n  let for k in ks:\n        ", 8, "      r = q\n  in q"),
    ("xs = [let ", 10, "      in q | q <- [1..2]]"),
    ("Main (q,qb) |- let ", 19, "  in q :: qb;"),
]


def outline(module):
    return [
        (each.span, each.names, str(each.error), each.error.labels, each.error.hint)
        if isinstance(each, tree.Unparsed)
        else each
        for each in module.declarations
    ]


def long_let(lines, surroundings):
    before, indent, after = surroundings
    return Source("long", before + ("\n" + " " * indent).join(lines) + "\n" + after)


def assert_as_parsed(source, monkeypatch):
    """Gives the number of lines that were not parsed."""
    taken = []

    def counting(*arguments):
        bindings = repeated_lines.read_ahead(*arguments)
        taken.extend(bindings)
        return bindings

    monkeypatch.setattr(parser, "read_ahead", counting)
    ahead = parser.parse_module(source)
    monkeypatch.setattr(parser, "read_ahead", lambda *_: [])
    parsed = parser.parse_module(source)
    assert outline(ahead) == outline(parsed)
    assert repr(outline(ahead)) == repr(outline(parsed))  # Tuples are equal whatever their class.
    return len(taken)


@pytest.mark.parametrize("surroundings", SURROUNDINGS[:4])
def test_most_lines_of_a_long_let_are_not_parsed(surroundings, monkeypatch):
    source = long_let(LINES * 30, surroundings)
    assert isinstance(parser.parse_module(source).declarations[0], tree.Equation)
    assert assert_as_parsed(source, monkeypatch) > 230


@pytest.mark.parametrize("odd", ODD_LINES)
def test_one_odd_line_among_them(odd, monkeypatch):
    for surroundings in SURROUNDINGS[0], SURROUNDINGS[2]:
        source = long_let([*LINES * 8, odd, *LINES], surroundings)
        assert assert_as_parsed(source, monkeypatch) > 10


@pytest.mark.parametrize("seed", range(40))
def test_random_lines_and_slips(seed, monkeypatch):
    draw = random.Random(seed)
    lines = draw.choices(LINES, k=90)
    for at in draw.sample(range(60, 90), draw.randrange(4)):
        cut, slip = draw.randrange(len(lines[at])), draw.choice([*" (){},;=.+-!'_e1", "in", "\n"])
        slipped = lines[at][:cut] + slip + lines[at][cut + draw.randrange(2) :]
        lines[at] = draw.choice([slipped, slipped, draw.choice(ODD_LINES)])
    assert_as_parsed(long_let(lines, draw.choice(SURROUNDINGS)), monkeypatch)
