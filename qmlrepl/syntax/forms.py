"""What the productions let through and the language does not: each check raises a syntax error."""

from collections.abc import Iterable, Iterator, Sequence

from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span
from qmlrepl.syntax import tree


def leaves(patterns: Sequence[tree.Pattern]) -> Iterator[tree.Name | tree.Ket | tree.Index]:
    """The names, kets and indexes of some patterns, from left to right."""
    pending = list(reversed(patterns))
    while pending:
        pattern = pending.pop()
        if isinstance(pattern, tree.TuplePattern):
            pending += reversed(pattern.items)
        elif isinstance(pattern, tree.TypedPattern):
            pending.append(pattern.pattern)
        else:
            yield pattern


def check_patterns(
    patterns: Sequence[tree.Pattern], *, kets: bool = False, indexes: bool = False
) -> None:
    for leaf in leaves(patterns):
        if isinstance(leaf, tree.Index) and not indexes:
            hint = (
                "Name the whole register. A let can replace one qubit: let xs!k = Had xs!k in xs."
            )
            raise _error("only a binding can hold an index", leaf.span, "expected a name", hint)
        if isinstance(leaf, tree.Ket) and not kets:
            hint = "Only an equation or a binding can. To tell qtrue from qfalse, use if or ifo."
            raise _error("this pattern cannot hold a ket", leaf.span, "expected a name", hint)
        if isinstance(leaf, tree.Ket) and leaf.symbols in "+-":
            hint = "Apply Had first: it turns |+> into |0> and |-> into |1>."
            raise _error("a pattern can only match bits", leaf.span, "this is no basis state", hint)


def check_statics(statics: Iterable[tree.Name | tree.Number]) -> None:
    for static in statics:
        if isinstance(static, tree.Number) and not isinstance(static.value, int):
            raise _error(
                "an equation can only match a whole number",
                static.span,
                "expected a name or a whole number",
                "Name the parameter, and compare it in an if.",
            )


def check_import(line: tree.Import, earlier: Sequence[tree.Declaration]) -> None:
    first = next((each for each in earlier if not isinstance(each, tree.Unparsed)), None)
    if first:
        raise QmlError(
            "syntax",
            "an import must stand before the definitions",
            Label(line.span, "this comes too late"),
            Label(
                Span(first.span.source, first.span.start, first.span.start + 1), "they start here"
            ),
            hint="Move it to the top of the file.",
        )


def check_callee(callee: tree.Expression, call: Span) -> None:
    """Outside a list, the lexer reads `1..10` as the two numbers `1.` and `.10`."""
    if isinstance(callee, tree.Number) and call.source.text.startswith("..", callee.span.end - 1):
        hint = "A range stands in brackets, and has both its ends: [1 .. 10]."
        raise _error("this is not how a range is written", call, "", hint)


def as_pattern(left: tree.Expression) -> tree.Pattern:
    """The left side of a generator, which the parser has read as an expression."""
    if isinstance(left, tree.Name):
        return left
    if isinstance(left, tree.Tuple):
        return tree.TuplePattern(left.span, tuple([as_pattern(item) for item in left.items]))
    hint = "A generator reads: k <- list. To compare with a negative number, write `< -`."
    raise _error("expected a pattern before `<-`", left.span, "not a name or a tuple", hint)


def weakened(items: Sequence[tree.Expression]) -> tuple[tree.Name | tree.Index, ...] | None:
    """The variables of `[x y, zs!0]`, where `x y` has been read as a call; None for other lists."""
    parts = _parts(items)
    names = tuple(part for part in parts if isinstance(part, tree.Name | tree.Index))
    return names if all(map(_is_variable, parts)) else None


def only_weakened(items: Sequence[tree.Expression]) -> tuple[tree.Name | tree.Index, ...]:
    """The variables after `^[`, which starts no list."""
    if (names := weakened(items)) is not None:
        return names
    other = next(part for part in _parts(items) if not _is_variable(part))
    hint = "Weakening lists variables: t^[x, y]. For a power, put a space after ^."
    raise _error("only variables can be weakened", other.span, "expected a name", hint)


def _parts(items: Sequence[tree.Expression]) -> list[tree.Expression]:
    parts: list[tree.Expression] = []
    for item in items:
        parts += (item.callee, *item.arguments) if isinstance(item, tree.Call) else (item,)
    return parts


def _is_variable(part: tree.Expression) -> bool:
    while isinstance(part, tree.Index):
        part = part.target
    return isinstance(part, tree.Name)


def _error(message: str, span: Span, label: str, hint: str) -> QmlError:
    return QmlError("syntax", message, Label(span, label), hint=hint)
