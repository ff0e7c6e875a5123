"""Build the LALR tables with PLY. That is too slow for start-up, so `make tables` stores them."""

from pathlib import Path

from ply import yacc

from qmlrepl.syntax.grammar import PRECEDENCE, PRODUCTIONS
from qmlrepl.syntax.lalr_driver import TABLES_PATH

_HEADER = """\
# Generated from grammar.py by `make tables`; do not edit. One line is one LALR state: its
# actions (n shifts to state n, -n reduces by production n, 0 accepts), a bar, and its gotos.
"""


def tables_text() -> str:
    """The tables as they are stored. A conflict that precedence leaves open is a ValueError."""
    table = yacc.LRGeneratedTable(_grammar(), "LALR")
    if table.sr_conflicts or table.rr_conflicts:
        raise ValueError(f"the grammar has conflicts: {table.sr_conflicts + table.rr_conflicts}")
    states = [
        f"{_row(table.lr_action[state])} | {_row(table.lr_goto[state])}".rstrip() + "\n"
        for state in range(len(table.lr_action))
    ]
    return _HEADER + "".join(states)


def _grammar() -> yacc.Grammar:
    symbols = {symbol for production in PRODUCTIONS for symbol in production.symbols}
    grammar = yacc.Grammar(sorted(symbol for symbol in symbols if symbol.isupper()))
    for level, (associativity, *terminals) in enumerate(PRECEDENCE, start=1):
        for terminal in terminals:
            grammar.set_precedence(terminal, associativity, level)
    for name, right, precedence, _ in PRODUCTIONS:
        grammar.add_production(name, [*right, "%prec", precedence] if precedence else [*right])
    grammar.set_start()
    if faults := grammar.undefined_symbols() + grammar.find_unreachable():
        raise ValueError(f"the grammar has undefined or unused symbols: {faults}")
    return grammar


def _row(moves: dict[str, int | None]) -> str:
    return " ".join(f"{symbol} {to}" for symbol, to in sorted(moves.items()) if to is not None)


if __name__ == "__main__":
    Path(TABLES_PATH).write_text(tables_text(), encoding="ascii", newline="\n")
