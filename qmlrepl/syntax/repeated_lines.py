"""The lines of a long `let`, of which each shape is parsed only once.

`q3 = Ry{0.25} q3` has the shape `a0 = aa{0.00} a0`. Lines of one shape have the same tree, with
each part in the same column. So a line's tree is its shape's, moved there and read again.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from string import ascii_letters, digits
from typing import Any

from qmlrepl.errors import QmlError
from qmlrepl.source import Source, Span
from qmlrepl.syntax import layout, tree
from qmlrepl.syntax.lalr_driver import Stuck, parse
from qmlrepl.syntax.lexer import Tokens, number_value, tokenize
from qmlrepl.syntax.tokens import RESERVED, Token, record

_LINE = r"( *)((?! )[A-Za-z0-9_' (){},;=.+*/^!-]{1,200})\n"
"""Without the signs of lists, types and kets, whose meaning depends on what is around them."""

_LETTERS = ascii_letters.replace("e", "").replace("E", "")  # These two can be part of a number.
_SHAPE = str.maketrans(_LETTERS + digits, "a" * len(_LETTERS) + "0" * len(digits))
_BEFORE, _AFTER = "let ", " in a"
_REMEMBERED_SHAPES = 1024


class _UnlikeItsShape(Exception):
    """A word of the line is reserved, or a number is too large."""


def read_ahead(source: Source, tokens: Tokens, first: Token) -> list[tree.Binding]:
    """The bindings from the line that `first` begins, which `tokens` then skips.

    Only lines between two others of their kind are taken. So the parser still sees the
    surroundings of any fault, and any line that the next one continues.
    """
    line_before = source.text.rfind("\n", 0, max(source.text.rfind("\n", 0, first.start), 0)) + 1
    lines = list(_lines(source, line_before))
    if len(lines) < 3:
        return []
    tokens.skip(first, lines[-1][0])
    return [binding for _, bindings in lines[1:-1] for binding in bindings]


def _lines(source: Source, start: int) -> Iterator[tuple[int, tuple[tree.Binding, ...]]]:
    """The lines from `start` with their offsets, while they hold bindings and are aligned."""
    match_line, indent = re.compile(_LINE).match, None
    while (line := match_line(source.text, start)) and indent in (None, line[1]):
        if not (models := _bindings(line[2].translate(_SHAPE))):
            return
        try:
            yield start, _moved(models, source, line.start(2) - len(_BEFORE))
        except _UnlikeItsShape:
            return
        start, indent = line.end(), line[1]


@lru_cache(_REMEMBERED_SHAPES)
def _bindings(shape: str) -> tuple[tree.Binding, ...]:
    source, comments = Source("", _BEFORE + shape + _AFTER), list[Span]()
    chunk = layout.subject(source, tokenize(Span(source, 0, len(source.text)), comments))
    try:
        bindings: tuple[tree.Binding, ...] = parse(chunk, "SUBJECT").bindings
    except (Stuck, QmlError):
        return ()
    return () if comments else bindings


def _moved(node: Any, source: Source, by: int) -> Any:
    kind = type(node)
    if kind is tree.Name or kind is tree.Number:
        start, end = node.span.start + by, node.span.end + by
        text = source.text[start:end]
        value = text if kind is tree.Name else number_value(text)
        if value is None or text in RESERVED:
            raise _UnlikeItsShape
        return record(kind, (record(Span, (source, start, end)), value))
    if kind is Span:
        return record(Span, (source, node.start + by, node.end + by))
    if isinstance(node, tuple):
        return record(kind, [_moved(part, source, by) for part in node])
    return node
