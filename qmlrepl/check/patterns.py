"""How a pattern shares out the qubits of a type."""

from collections.abc import Sequence
from typing import assert_never

from qmlrepl.check.bracketing import split_type
from qmlrepl.check.diagnostics import type_errors
from qmlrepl.check.values.expressions import type_of
from qmlrepl.check.values.scope import Scope
from qmlrepl.check.values.value_patterns import require_distinct
from qmlrepl.core.types import Type
from qmlrepl.syntax import tree

Match = list[tuple[tree.Name | tree.Ket | tree.Index, Type]]


def match_pattern(pattern: tree.Pattern, whole: Type, scope: Scope) -> Match:
    if isinstance(pattern, tree.Name):
        return [(pattern, whole)]
    return match_patterns([pattern], [whole], scope)


def match_patterns(patterns: Sequence[tree.Pattern], types: Sequence[Type], scope: Scope) -> Match:
    """Each leaf of the patterns with its type, in the order of their qubits."""
    found: Match = []
    for pattern, whole in zip(patterns, types, strict=True):
        _match(pattern, whole, scope, found)
    if len(found) > 1:
        require_distinct([leaf for leaf, _ in found if isinstance(leaf, tree.Name)])
    return found


def _match(pattern: tree.Pattern, whole: Type, scope: Scope, found: Match) -> None:
    match pattern:
        case tree.Name():
            found.append((pattern, whole))
        case tree.TuplePattern():
            for item, part in zip(pattern.items, split_type(pattern, whole), strict=True):
                _match(item, part, scope, found)
        case tree.TypedPattern():
            declared = type_of(pattern.type, scope)
            if declared.width != whole.width:
                raise type_errors.pattern_not_as_declared(pattern, declared, whole)
            _match(pattern.pattern, declared, scope, found)
        case tree.Ket() | tree.Index():
            wanted = len(pattern.symbols) if isinstance(pattern, tree.Ket) else 1
            if wanted != whole.width:
                raise type_errors.wrong_pattern_width(pattern.span, wanted, whole)
            found.append((pattern, whole))
        case _:
            assert_never(pattern)
