"""How a pattern shares out the qubits of a type."""

from collections.abc import Sequence

from qmlrepl.check.callees import excerpt
from qmlrepl.check.statics import Statics
from qmlrepl.core.types import QUBIT, Power, Type, halves, show_type
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.syntax import tree

Match = list[tuple[tree.Name, Type]]


def match_patterns(
    patterns: Sequence[tree.Pattern], types: Sequence[Type], statics: Statics
) -> Match:
    """Each variable of the patterns with its type, in the order of their qubits."""
    found: Match = []
    for pattern, whole in zip(patterns, types, strict=True):
        _match(pattern, whole, statics, found)
    seen: dict[str, tree.Name] = {}
    for name, _ in found:
        if seen.setdefault(name.name, name) is not name:
            raise QmlError(
                "scope",
                f"{name.name} is bound twice",
                Label(name.span, "again here"),
                Label(seen[name.name].span, "first here"),
                hint="Give each variable a name of its own.",
            )
    return found


def describe(described: Type) -> str:
    """A type with its width: `Q2 ⊗ Q2 (2 qubits)`."""
    return f"{show_type(described)} ({count(described.width, 'qubit')})"


def _match(pattern: tree.Pattern, whole: Type, statics: Statics, found: Match) -> None:
    if isinstance(pattern, tree.Name):
        found.append((pattern, whole))
    elif isinstance(pattern, tree.TypedPattern):
        declared = statics.type(pattern.type)
        if declared.width != whole.width:
            raise QmlError(
                "type",
                f"{excerpt(pattern.pattern.span)} does not have its declared type",
                Label(pattern.span, f"declared {describe(declared)}, but it is {describe(whole)}"),
                hint="Change the declared type, or what is bound to it.",
            )
        _match(pattern.pattern, declared, statics, found)
    else:
        for item, part in zip(pattern.items, _split(pattern, whole), strict=True):
            _match(item, part, statics, found)


def _split(pattern: tree.TuplePattern, whole: Type) -> list[Type]:
    wanted = len(pattern.items)
    if not wanted and not whole.width:
        return []
    one_each = wanted == whole.width and all(map(_is_variable, pattern.items))
    parts: list[Type] = []
    rest, split_last_factor = whole, False
    while len(parts) < wanted - 1 and (sides := halves(rest)):
        split_last_factor = isinstance(rest, Power) and rest.exponent == 1
        parts.append(sides[0])
        rest = sides[1]
    parts.append(rest)
    if len(parts) == wanted:
        if one_each and split_last_factor:
            raise _ambiguous(pattern, whole, parts)
        return parts
    if one_each:
        return [QUBIT] * wanted
    raise QmlError(
        "type",
        f"this pattern does not fit {show_type(whole)}",
        Label(pattern.span, f"it has {count(wanted, 'part')}, for {count(whole.width, 'qubit')}"),
        hint="Bracket the pattern as the type is, or write one variable for each qubit."
        if whole.width
        else "There is no qubit here to bind: write () or a single variable.",
    )


def _is_variable(pattern: tree.Pattern) -> bool:
    while isinstance(pattern, tree.TypedPattern):
        pattern = pattern.pattern
    return isinstance(pattern, tree.Name)


def _ambiguous(pattern: tree.TuplePattern, whole: Type, parts: list[Type]) -> QmlError:
    def reading(types: list[Type]) -> str:
        pairs = zip(pattern.items, types, strict=True)
        return ", ".join(f"{excerpt(item.span)} : {show_type(part)}" for item, part in pairs)

    return QmlError(
        "type",
        f"this pattern fits {show_type(whole)} in two ways",
        Label(pattern.span),
        notes=[
            f"by the type's brackets: {reading(parts)}",
            f"by one qubit each: {reading([QUBIT] * len(parts))}",
        ],
        hint="Add inner brackets to the pattern, to say which you mean.",
    )
