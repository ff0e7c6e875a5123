"""Faulty declarations: one error each, and their names, so that no error follows from another."""

import re
from collections.abc import Iterable

from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Source, Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.diagnostics.expectations import diagnose
from qmlrepl.syntax.lalr_driver import Stuck
from qmlrepl.syntax.layout import Chunk
from qmlrepl.syntax.tokens import CLOSERS, OPENERS, is_reserved, normal_name

_QT = re.compile(
    r"^[ \t]*(import[ \t]+Qt\w*|pragma[ \t]+Singleton|[A-Z][\w.]*(?=[ \t]+\{\s+\w[\w.]*[ \t]*:))",
    re.MULTILINE,
)
_DECLARING_LINE = re.compile(
    r"^([^\S\n]*)([^\W\d_][\w'′’]*)(?![\w'′’])[^\n=:∈⊢|]*(?:=(?!=)|[:∈⊢]|\|-)", re.MULTILINE
)
_MOST_FAULTS = 1_000
_CONTINUATIONS = frozenset({"IN", "THEN", "ELSE", *CLOSERS})
_OPERATORS = frozenset({"+", "-", "*", "/", "^", "ARROW", "COMPLEX", "[", "WEAKEN"})
_SIGNS = frozenset({"=", ":", "TURNSTILE"})
_INDENT = "A line in the column of the definitions starts a new one. Indent it to continue."


class Recovery:
    """Adds an `Unparsed` to the declarations of one source for each fault."""

    def __init__(self, source: Source, declarations: list[tree.Declaration]) -> None:
        self._source = source
        self._declarations = declarations
        self._faults = 0
        self._cut_short: Chunk | None = None
        """The last faulty chunk, if all that it lacked was its end."""
        self._declared_nothing = False
        self._last = 0
        """The index of the last faulty declaration."""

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
        if is_last or not self._join_last_fault(chunk, fault):
            span = rest if is_last else chunk.span
            error = diagnose(fault, chunk) if isinstance(fault, Stuck) else fault
            faulty = tree.Unparsed(span, _names(chunk, span, error), error)
            self._declarations.append(self._with_its_beginning(faulty, chunk))
            self._declared_nothing = chunk.sign is None
            self._last = len(self._declarations) - 1
        self._cut_short = chunk if isinstance(fault, Stuck) and fault.token is None else None
        return True

    def _join_last_fault(self, chunk: Chunk, fault: Stuck | QmlError) -> bool:
        """Make the chunk part of the last faulty declaration, if it is the same mistake."""
        if self._faults == 1:
            return False
        last, *between = self._declarations[self._last :]
        assert isinstance(last, tree.Unparsed)
        names, cut_short = last.names, self._cut_short
        if self._declared_nothing and chunk.sign is None and not between:
            names += _head_names(chunk)
        elif cut_short and _is_remainder(chunk, fault, cut_short, between):
            if not cut_short.closed:
                first = between[0].span if between else chunk.span
                _ask_for_indent(last.error, Span(self._source, first.start, first.start + 1))
        else:
            return False
        span = Span(self._source, last.span.start, chunk.span.end)
        self._declarations[self._last :] = [tree.Unparsed(span, _unique(names), last.error)]
        return True

    def _with_its_beginning(self, faulty: tree.Unparsed, chunk: Chunk) -> tree.Unparsed:
        """A line that starts with an operator takes along the declaration that it has cut short."""
        previous = self._declarations[-1] if self._declarations else None
        if previous is None or isinstance(previous, tree.Unparsed):
            return faulty
        if chunk.sign is not None or chunk.tokens[0].type not in _OPERATORS:
            return faulty
        if isinstance(previous, tree.Equation) and previous.classic:
            return faulty
        if ";" not in self._source.text[previous.span.end : chunk.span.start]:
            faulty.error.hint = _INDENT
        heads = previous.heads if isinstance(previous, tree.Signature) else (previous.head,)
        span = Span(self._source, previous.span.start, faulty.span.end)
        names = _unique([*(head.name.name for head in heads), *faulty.names])
        self._declarations.pop()
        return tree.Unparsed(span, names, faulty.error)


def _is_remainder(
    chunk: Chunk, fault: Stuck | QmlError, cut_short: Chunk, between: list[tree.Declaration]
) -> bool:
    """Whether a faulty chunk looks like the rest of one that ended too soon."""
    stopper = fault.token.type if isinstance(fault, Stuck) and fault.token else None
    if between:
        # The bindings of a let, written in the column of the definitions, parse as definitions.
        are_bindings = all(isinstance(each, tree.Equation) for each in between)
        return are_bindings and cut_short.is_in_let and stopper == "IN"
    if cut_short.closed and not cut_short.is_nested:
        gap = Span(chunk.source, cut_short.span.end, chunk.span.start)
        return chunk.tokens[0].type != "NAME" and "\n" not in gap.text
    if chunk.sign is None or chunk.tokens[0].type != "NAME":
        return True
    return stopper in _CONTINUATIONS and (chunk.sign == ":" or cut_short.is_in_let)


def _ask_for_indent(error: QmlError, line_start: Span) -> None:
    if error.hint != _INDENT:
        error.labels += (Label(line_start, "this starts a new definition"),)
        error.hint = _INDENT


def _names(chunk: Chunk, span: Span, error: QmlError | None = None) -> tuple[str, ...]:
    """The names at the head, and those of the declarations that the fault has swallowed."""
    names = list(_head_names(chunk))
    place = error.span if error else None
    for line in _DECLARING_LINE.finditer(span.source.text, span.start + 1, span.end):
        name = normal_name(line[2])
        has_error = place is not None and place.line == span.source.position(line.start())[0]
        # Inside a let, such a line is more likely to be a binding.
        is_misplaced = has_error and (not chunk.is_in_let or line[0].endswith(("|-", "⊢")))
        if (len(line[1]) < span.column or is_misplaced) and not is_reserved(name):
            names.append(name)
    return _unique(names)


def _head_names(chunk: Chunk) -> tuple[str, ...]:
    tokens = chunk.tokens
    if tokens[0].type != "NAME" and any(token.type in _SIGNS for token in tokens):
        tokens = tokens[1:]  # Something stands before the head, as in `let F x = x`.
    names, depth, expects_name = [], 0, True
    for token in tokens:
        if token.type == "NAME" and expects_name:
            names.append(token.value.name)
        elif not depth and token.type not in (",", "{"):
            break
        depth += (token.type in OPENERS) - (token.type in CLOSERS)
        expects_name = token.type == "," and not depth
    return tuple(names)


def _unique(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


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
