"""Fitting values to patterns, to declared types, and to the equations of a family."""

from collections.abc import Sequence
from typing import assert_never

from qmlrepl.check.bracketing import split_type
from qmlrepl.check.callees import Named
from qmlrepl.check.diagnostics import name_errors, value_errors
from qmlrepl.check.values import operations
from qmlrepl.check.values.scope import Provisional, Scope
from qmlrepl.check.values.statics import (
    NUMBERS,
    Callee,
    Items,
    Reading,
    Register,
    Static,
    Truth,
    as_static,
)
from qmlrepl.source import Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.forms import leaves

StaticPatterns = Sequence[tree.Name | tree.Number]


def bind(pattern: tree.Pattern, value: Static, scope: Scope, binding: Span | None = None) -> None:
    """Bind the pattern's names. With the span of a `binding`, they are provisional."""
    if isinstance(pattern, tree.TuplePattern):
        require_distinct([leaf for leaf in leaves([pattern]) if isinstance(leaf, tree.Name)])
    _bind(pattern, value, scope, binding)


def require_distinct(names: Sequence[tree.Name]) -> None:
    seen: dict[str, tree.Name] = {}
    for name in names:
        if seen.setdefault(name.name, name) is not name:
            raise name_errors.bound_twice(name.name, name.span, seen[name.name].span)


def _bind(pattern: tree.Pattern, value: Static, scope: Scope, binding: Span | None) -> None:
    match pattern:
        case tree.Name():
            scope.bind(pattern.name, Provisional(value, binding) if binding else value)
        case tree.TuplePattern():
            parts = _components(pattern, value)
            for item, part in zip(pattern.items, parts, strict=True):
                _bind(item, part, scope, binding)
        case tree.TypedPattern():
            _bind(
                pattern.pattern, conformed(value, pattern.type, pattern.span, scope), scope, binding
            )
        case tree.Ket() | tree.Index():
            raise value_errors.unfit_pattern(value, pattern.span)
        case _:
            assert_never(pattern)


def _components(pattern: tree.TuplePattern, value: Static) -> Sequence[Static]:
    if isinstance(value, Register):
        parts, start = [], 0
        for its_type in split_type(pattern, value.type):
            parts.append(value.part(start, its_type))
            start += its_type.width
        return parts
    if (found := _regrouped(value, len(pattern.items))) is None:
        raise value_errors.unfit_pattern(value, pattern.span)
    return found


def _regrouped(value: Static, wanted: int) -> Sequence[Static] | None:
    """A tuple as so many components. Tuples group to the right."""
    items = [value]
    while len(items) < max(wanted, 2) and items:
        last = items.pop()
        if not isinstance(last, Items) or last.is_list:
            return None
        items += last.items
    if len(items) > wanted > 0:
        items[wanted - 1 :] = [Items(items[wanted - 1 :], is_list=False)]
    return items if len(items) == wanted else None


def conformed(value: Static, declared: tree.Type, span: Span, scope: Scope) -> Static:
    """The value as its declared type has it. A register keeps its width."""
    match declared:
        case tree.ValueType(name="Bool"):
            return as_static(operations.truth(value, span), truth=True)
        case tree.ValueType():
            if isinstance(value, Truth | Reading):
                return as_static(value.value)
            if isinstance(
                value, (Register, int) if declared.name == "Int" else (Register, *NUMBERS)
            ):
                return value
        case tree.ListType():
            if isinstance(value, Register) or (isinstance(value, Items) and value.is_list):
                items = operations.items_of(value, span)
                scope.context.budget.steps -= len(items) // 16
                if isinstance(declared.item, tree.ValueType) and _plainly(items, declared.item):
                    return value
                scope.context.budget.steps -= len(items)
                return Items(
                    [conformed(e, declared.item, span, scope) for e in items], is_list=True
                )
        case tree.TupleType():
            if parts := _regrouped(value, len(declared.items)):
                pairs = zip(parts, declared.items, strict=True)
                return Items([conformed(*pair, span, scope) for pair in pairs], is_list=False)
        case tree.BaseType() | tree.TensorType() | tree.PowerType():
            # An anonymous definition may be written for qubits, and called inside a value.
            if isinstance(value, int | Register | Reading | Truth):
                return value
        case _:
            assert_never(declared)
    raise value_errors.not_as_declared(value, declared, span)


def _plainly(items: Sequence[Static], declared: tree.ValueType) -> bool:
    allowed = {"Int": (int,), "Num": NUMBERS, "Bool": (Truth,)}[declared.name]
    return set(map(type, items)).issubset(allowed)


def equations_for(callee: Named, use: Span) -> list[tuple[tree.Equation, dict[str, Static]]]:
    """The first equation that fits the static arguments, and its siblings for other kets."""
    found: list[tuple[tree.Equation, dict[str, Static]]] = []
    for equation in callee.definition.equations:
        statics = equation.head.statics
        if found and _numbers(statics) != _numbers(found[0][0].head.statics):
            continue
        if all(map(_fits, statics, callee.arguments)):
            found.append((equation, bind_statics(statics, callee.arguments)))
            if not callee.definition.matches_kets:
                break
    if not found:
        raise name_errors.no_equation(callee, use)
    return found


def bind_statics(patterns: StaticPatterns, arguments: Sequence[Static]) -> dict[str, Static]:
    pairs = zip(patterns, arguments, strict=True)
    return {pattern.name: value for pattern, value in pairs if isinstance(pattern, tree.Name)}


def _numbers(patterns: StaticPatterns) -> list[int | float | None]:
    return [each.value if isinstance(each, tree.Number) else None for each in patterns]


def _fits(pattern: tree.Name | tree.Number, argument: Static) -> bool:
    if isinstance(pattern, tree.Name):
        return True
    number = argument.value if isinstance(argument, Truth) else argument
    return not isinstance(argument, Callee) and number == pattern.value
