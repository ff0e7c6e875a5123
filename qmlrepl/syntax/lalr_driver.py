"""PLY's LALR engine, run on the stored tables."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

from ply import yacc

from qmlrepl.source import Source, Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.grammar import PRODUCTIONS
from qmlrepl.syntax.layout import Chunk
from qmlrepl.syntax.productions import Action
from qmlrepl.syntax.tokens import VALUE_TYPES, Token

TABLES_PATH = os.path.join(os.path.dirname(__file__), "lalr_tables.txt")
END = "$end"

_VALUE = attrgetter("value")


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
    """Parses the chunks of one source, one after another."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._engine = yacc.LRParser(_tables(), _halt)
        self._engine.disable_defaulted_states()

    def run(self, chunk: Chunk, goal: str) -> Any:
        """The tree of a declaration or a SUBJECT. Raises Stuck or QmlError."""
        if chunk.fault:
            raise chunk.fault
        tokens = [Token(goal, 0, 0), *chunk.all_tokens()]
        try:
            return self._parse(tokens)
        except _Halt as halt:
            token = halt.args[0]
        # LALR may reduce on a wrong token, and so forget what else could have stood there. A
        # second run, up to a token that no state knows, stops before that.
        with suppress(_Halt):
            self._parse([*tokens[: tokens.index(token) if token else None], Token("HALT", 0, 0)])
        raise Stuck(token, self._engine.statestack, self._engine.symstack)

    def _parse(self, tokens: list[Token]) -> Any:
        return self._engine.parse(lexer=self, tokenfunc=partial(next, self._feed(tokens), None))

    def _feed(self, tokens: list[Token]) -> Iterator[Token]:
        """The tokens, where `Int`, `Num` and `Bool` are types just if a type comes next."""
        for token in tokens:
            if token.type == "NAME" and token.value.name in VALUE_TYPES:
                state = self._engine.statestack[-1]
                if "VALUE_TYPE" in _tables().lr_action[state]:
                    token.type, token.value = "VALUE_TYPE", tree.ValueType(*token.value)
            yield token


class _Halt(Exception):
    pass


def _halt(token: Token | None) -> None:
    raise _Halt(token)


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
        start = result.start = symbols[0].start
        end = result.end = symbols[-1].end
        result.value = action(Span(match.lexer.source, start, end), *map(_VALUE, symbols))

    return reduce


def _pass_on(match: Any) -> None:
    result, only = match.slice
    result.start, result.end, result.value = only.start, only.end, only.value
