"""The LALR loop, run on the tables that PLY has made of the grammar."""

import os
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from qmlrepl.source import Source, Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.grammar import PRODUCTIONS
from qmlrepl.syntax.layout import Chunk
from qmlrepl.syntax.productions import Action
from qmlrepl.syntax.tokens import VALUE_TYPES, Token, record

TABLES_PATH = os.path.join(os.path.dirname(__file__), "lalr_tables.txt")
END = "$end"

_HALT = Token("HALT", 0, 0)


class _Tables(NamedTuple):
    moves: list[dict[str, int]]
    """By state and token: n > 0 shifts to state n, -n reduces by production n, and 0 accepts."""
    gotos: list[dict[str, int]]
    productions: dict[int, tuple[str, int, Action | None]]
    """By move: the symbol, the length, and the action unless the one value is passed on."""


class Stuck(Exception):
    """No production goes on with `token`, which is None at the end of the input."""

    def __init__(self, token: Token | None, states: list[int], firsts: list[Token]) -> None:
        self.token = token
        moves = _tables().moves
        steps = zip(firsts, pairwise(states), strict=True)
        self.pending = [each for each, (old, new) in steps if moves[old].get(each.type) == new]
        """The tokens of the productions that were begun and not finished."""
        self._states = states

    def accepts(self, kind: str) -> bool:
        """Whether a token of this kind could have stood here."""
        # One state's row doesn't tell: LALR merges the lookaheads of different surroundings.
        moves, gotos, productions = _tables()
        states = self._states.copy()
        while (move := moves[states[-1]].get(kind)) is not None and move < 0:
            symbol, length, _ = productions[move]
            del states[-length:]
            states.append(gotos[states[-1]][symbol])
        return move is not None


def parse(chunk: Chunk, goal: str) -> Any:
    """The tree of a declaration or a SUBJECT. Raises Stuck or QmlError."""
    if chunk.fault:
        raise chunk.fault
    tokens = [Token(goal, 0, 0), *chunk.all_tokens(), Token(END, 0, 0)]
    try:
        return _run(chunk.source, tokens)
    except Stuck as stuck:
        token = stuck.token
    # LALR may reduce on a wrong token, and so forget what else could have stood there. A second
    # run, up to a token that no state knows, stops before that.
    try:
        return _run(chunk.source, [*tokens[: tokens.index(token) if token else -1], _HALT])
    except Stuck as stuck:
        stuck.token = token
        raise


def _run(source: Source, tokens: list[Token]) -> Any:
    moves, gotos, productions = _tables()
    # For each symbol that is not yet reduced: the state before it, its first token and its value.
    # No production is empty.
    states: list[int] = []
    firsts: list[Token] = []
    values: list[Any] = []
    state = end = 0
    for token in tokens:
        kind = token.type
        if kind == "NAME" and token.value.name in VALUE_TYPES and "VALUE_TYPE" in moves[state]:
            kind = token.type = "VALUE_TYPE"
            token.value = tree.ValueType(*token.value)
        while (move := moves[state].get(kind)) and move < 0:
            symbol, length, action = productions[move]
            if action:
                span = record(Span, (source, firsts[-length].start, end))
                values[-length:] = (action(span, *values[-length:]),)
                if length > 1:
                    del states[1 - length :], firsts[1 - length :]
            state = gotos[states[-1]][symbol]
        if move is None:
            raise Stuck(None if kind == END else token, [*states, state], firsts)
        states.append(state)
        firsts.append(token)
        values.append(token.value)
        state, end = move, token.end
    return values[0]


@cache
def _tables() -> _Tables:
    with open(TABLES_PATH, encoding="ascii") as file:
        states = [line.split("|") for line in file if not line.startswith("#")]
    return _Tables(
        [_row(moves) for moves, _ in states],
        [_row(gotos) for _, gotos in states],
        {
            -number: (name, len(symbols), action)
            for number, (name, symbols, _, action) in enumerate(PRODUCTIONS, 1)
        },
    )


def _row(text: str) -> dict[str, int]:
    words = text.split()
    return dict(zip(words[::2], map(int, words[1::2]), strict=True))
