"""Faulty declarations: one error each, and their names, so that no error follows from another."""

import re

from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Source, Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.automaton import Stuck
from qmlrepl.syntax.diagnosis import diagnose
from qmlrepl.syntax.layout import Chunk
from qmlrepl.syntax.tokens import CLOSERS, OPENERS
from qmlrepl.syntax.words import is_reserved, normal_name

_QT = re.compile(
    r"^[ \t]*(import[ \t]+Qt\w*|pragma[ \t]+Singleton|[A-Z][\w.]*(?=[ \t]+\{\s+\w[\w.]*[ \t]*:))",
    re.MULTILINE,
)
_DECLARING_LINE = re.compile(
    r"^([^\S\n]*)([^\W\d_][\w'′’]*)(?![\w'′’])[^\n=:∈⊢|]*(?:=(?!=)|[:∈⊢]|\|-)", re.MULTILINE
)
_MOST_FAULTS = 1_000
_CONTINUATIONS = frozenset({"IN", "THEN", "ELSE", *CLOSERS})
_INDENT = "A line in the column of the definitions starts a new one. Indent it to continue."


class Recovery:
    """Adds an `Unparsed` to the declarations of one source for each fault."""

    def __init__(self, source: Source, declarations: list[tree.Declaration]) -> None:
        self._source = source
        self._declarations = declarations
        self._faults = 0
        self._ended_early = False
        self._declared_nothing = False

    def record(self, chunk: Chunk, fault: Stuck | QmlError) -> bool:
        """Take note of a chunk that does not parse, and say whether to read on."""
        self._faults += 1
        if self._faults == 1 and (sign := _QT.search(self._source.text)):
            self._declarations[:] = [_qt_file(self._source, sign)]
            return False
        rest = Span(self._source, chunk.span.start, len(self._source.text))
        if self._faults > _MOST_FAULTS:
            self._declarations.append(tree.Unparsed(rest, _names(chunk, rest), _too_many(chunk)))
            return False
        is_last = chunk.is_hopeless or chunk.tokens[-1].type == "OPEN_COMMENT"
        if is_last or not self._join_previous(chunk, fault):
            span = rest if is_last else chunk.span
            error = diagnose(fault, chunk) if isinstance(fault, Stuck) else fault
            self._declarations.append(tree.Unparsed(span, _names(chunk, span, error), error))
            self._declared_nothing = chunk.sign is None
        self._ended_early = isinstance(fault, Stuck) and fault.token is None and not chunk.closed
        return True

    def _join_previous(self, chunk: Chunk, fault: Stuck | QmlError) -> bool:
        """Make the chunk part of the faulty declaration before it, if it is the same mistake."""
        previous = self._declarations[-1] if self._declarations else None
        if not isinstance(previous, tree.Unparsed):
            return False
        token = fault.token if isinstance(fault, Stuck) else None
        is_remainder = (
            chunk.sign is None
            or chunk.tokens[0].type != "NAME"
            or (token is not None and token.type in _CONTINUATIONS)
        )
        names, error = previous.names, previous.error
        if self._declared_nothing and chunk.sign is None:
            names += _head_names(chunk)
        elif self._ended_early and is_remainder:
            if error.hint != _INDENT:
                first = Span(self._source, chunk.tokens[0].start, chunk.tokens[0].end)
                error.labels += (Label(first, "this starts a new definition"),)
                error.hint = _INDENT
        else:
            return False
        span = Span(self._source, previous.span.start, chunk.span.end)
        self._declarations[-1] = tree.Unparsed(span, tuple(dict.fromkeys(names)), error)
        return True


def _names(chunk: Chunk, span: Span, error: QmlError | None = None) -> tuple[str, ...]:
    """The names at the head, and those of the declarations that the fault has swallowed."""
    names = list(_head_names(chunk))
    at_sign = error is not None and error.span is not None and error.span.text in ("=", "|-", "⊢")
    for line in _DECLARING_LINE.finditer(span.source.text, span.start + 1, span.end):
        name = normal_name(line[2])
        is_misplaced = at_sign and error and error.span and error.span.end == line.end()
        if (len(line[1]) < span.column or is_misplaced) and not is_reserved(name):
            names.append(name)
    return tuple(dict.fromkeys(names))


def _head_names(chunk: Chunk) -> tuple[str, ...]:
    names, depth, expects_name = [], 0, True
    for token in chunk.tokens:
        if token.type == "NAME" and expects_name:
            names.append(token.value.name)
        elif not depth and token.type not in (",", "{"):
            break
        depth += (token.type in OPENERS) - (token.type in CLOSERS)
        expects_name = token.type == "," and not depth
    return tuple(names)


def _qt_file(source: Source, sign: re.Match[str]) -> tree.Unparsed:
    error = QmlError(
        "syntax",
        "this is a Qt QML file, not a quantum program",
        Label(Span(source, *sign.span(1)), "this belongs to Qt's language for user interfaces"),
        hint="The two languages share only their name. Run this file with Qt's qml tool.",
    )
    return tree.Unparsed(Span(source, 0, len(source.text)), (), error)


def _too_many(chunk: Chunk) -> QmlError:
    first = chunk.tokens[0]
    return QmlError(
        "limit",
        f"more than {_MOST_FAULTS:,} declarations have syntax errors",
        Label(Span(chunk.source, first.start, first.end), "reading stopped here"),
        hint="Check that this file is a QML program.",
    )
