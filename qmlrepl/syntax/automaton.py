"""PLY's LALR engine, run on the stored tables."""

import os
from collections.abc import Callable, Sequence
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

from ply import yacc

from qmlrepl.source import Source, Span
from qmlrepl.syntax.grammar import PRODUCTIONS
from qmlrepl.syntax.notation import Action
from qmlrepl.syntax.tokens import Token

TABLES_PATH = os.path.join(os.path.dirname(__file__), "lalr_tables.txt")
END = "$end"


class Stuck(Exception):
    """No production goes on with `token`, which is None at the end of the input."""

    def __init__(self, token: Token | None, states: list[int], symbols: list[Any]) -> None:
        self.token = token
        self.pending = [symbol for symbol in symbols if isinstance(symbol, Token)]
        """The tokens of the productions that were begun and not finished."""
        self._states = states

    def accepts(self, kind: str) -> bool:
        """Whether a token of this kind could have stood here."""
        # One state's row doesn't tell: LALR merges the lookaheads of different surroundings.
        tables = _tables()
        states = self._states.copy()
        while (move := tables.lr_action[states[-1]].get(kind)) is not None and move < 0:
            production = tables.lr_productions[-move]
            del states[-production.len :]
            states.append(tables.lr_goto[states[-1]][production.name])
        return move is not None


class Automaton:
    """Parses token lists from one source, one after another."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._engine = yacc.LRParser(_tables(), self._stop)

    def run(self, goal: str, tokens: Sequence[Token]) -> Any:
        """The tree of a PAPER or CLASSIC declaration or of a SUBJECT; raises Stuck."""
        feed = iter([Token(goal, 0, 0), *tokens])
        return self._engine.parse(lexer=self, tokenfunc=partial(next, feed, None))

    def _stop(self, token: Token | None) -> None:
        raise Stuck(token, self._engine.statestack, self._engine.symstack)


@cache
def _tables() -> SimpleNamespace:
    with open(TABLES_PATH, encoding="ascii") as file:
        states = [line.split("|") for line in file if not line.startswith("#")]
    productions = [None]  # PLY's own start production, which is never reduced.
    for name, symbols, _, action in PRODUCTIONS:
        production = yacc.MiniProduction(name, name, len(symbols), None, None, 0)
        production.callable = _reduction(action) if action else _pass_on
        productions.append(production)
    return SimpleNamespace(
        lr_productions=productions,
        lr_action={state: _moves(actions) for state, (actions, _) in enumerate(states)},
        lr_goto={state: _moves(gotos) for state, (_, gotos) in enumerate(states)},
    )


def _moves(row: str) -> dict[str, int]:
    words = row.split()
    return dict(zip(words[::2], map(int, words[1::2]), strict=True))


def _reduction(action: Action) -> Callable[[Any], None]:
    def reduce(match: Any) -> None:
        result, *symbols = match.slice
        result.start, result.end = symbols[0].start, symbols[-1].end
        span = Span(match.lexer.source, result.start, result.end)
        result.value = action(span, *[symbol.value for symbol in symbols])

    return reduce


def _pass_on(match: Any) -> None:
    result, only = match.slice
    result.start, result.end, result.value = only.start, only.end, only.value
