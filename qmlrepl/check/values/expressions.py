"""Expressions as values, types and callees.

Whatever reads qubits is recorded as a core value. Where that cannot be, because a list's length or
a recursion depends on them, the expression is worked out once for each of their basis values.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import assert_never, cast

from qmlrepl import limits
from qmlrepl.check.callees import Anonymous, Named
from qmlrepl.check.context import BlockedError
from qmlrepl.check.diagnostics import limit_errors, name_errors, type_errors, value_errors
from qmlrepl.check.diagnostics.value_errors import NeedsNumbers
from qmlrepl.check.values import operations, value_patterns
from qmlrepl.check.values.classify import is_value_definition, without_empty_weakening
from qmlrepl.check.values.operations import apply, collection, operate, scalar
from qmlrepl.check.values.places import case_of, total_width
from qmlrepl.check.values.scope import Provisional, Qubits, Scope
from qmlrepl.check.values.statics import (
    NUMBERS,
    Callee,
    Items,
    Register,
    Scalar,
    Static,
    Truth,
    as_static,
)
from qmlrepl.core import types
from qmlrepl.core.builtins import BUILT_INS, BuiltIn
from qmlrepl.core.numbers import CONSTANTS, OPERATIONS, Operator, simplest
from qmlrepl.core.values import Read, Value
from qmlrepl.errors import QmlError
from qmlrepl.resolve.definitions import Definition
from qmlrepl.resolve.free_names import names_in
from qmlrepl.source import Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.forms import leaves
from qmlrepl.syntax.list_arguments import with_list_arguments

_CONSTANTS: dict[str, Static] = {**CONSTANTS, "true": Truth.TRUE, "false": Truth.FALSE}

BUILT_IN_FAMILIES = ("Adjoint", "Matrix", "Prepare", "ket")

_INSTANCE_STEPS_PER_VALUE = 50
"""The most that one value counts towards the limit on instances. It has a limit of its own."""

_STEPS_PER_CALL = 4
_SPARE_CONDITIONS = 64
"""A recursion may pass this many conditions that read qubits, and two more for each qubit."""

Visit = Callable[[tree.Binding, tuple[int, ...]], None]
"""Takes a binding, and the round of each loop around it."""


def value_of(node: tree.Expression, scope: Scope) -> Static:
    context = scope.context
    before = context.budget.steps
    try:
        value = _value(node, scope)
    except NeedsNumbers as need:
        value = _by_cases(node, scope, need)
    context.steps += min(before - context.budget.steps, _INSTANCE_STEPS_PER_VALUE)
    return value


def scalar_of(node: tree.Expression, scope: Scope) -> Scalar:
    return scalar(value_of(node, scope), node.span)


def truth_of(node: tree.Expression, scope: Scope) -> Scalar:
    return operations.truth(value_of(node, scope), node.span)


def size_of(node: tree.Expression, scope: Scope) -> int:
    size = operations.known_number(value_of(node, scope), node.span)
    if isinstance(size, int) and size >= 0:
        return size
    raise type_errors.bad_size(size, node.span)


def callee_of(node: tree.Expression, scope: Scope) -> Callee:
    """The definition or instance that `node` names."""
    scope.context.steps += 1
    if isinstance(node, (tree.Name, tree.Instance)):
        callee = _reference(node, scope)
    else:
        callee = _value(node, scope)
    if not isinstance(callee, Callee):
        raise value_errors.not_a_definition(callee, node.span)
    if isinstance(callee, Named) and len(callee.arguments) != callee.definition.arity:
        raise name_errors.wrong_static_count(callee.definition, 0, node.span)
    return callee


def type_of(node: tree.Type, scope: Scope) -> types.Type:
    scope.context.steps += 1
    match node:
        case tree.BaseType():
            return types.QUBIT if node.qubits else types.UNIT
        case tree.TensorType():
            result = types.pair(type_of(node.left, scope), type_of(node.right, scope))
        case tree.PowerType():
            result = types.power(type_of(node.base, scope), size_of(node.exponent, scope))
        case tree.ValueType() | tree.ListType() | tree.TupleType():
            raise type_errors.value_type_on_term(node)
        case _:
            assert_never(node)
    require_width(result.width, node.span)
    return result


def require_width(width: int, span: Span) -> None:
    if width > limits.TYPE_QUBITS:
        raise limit_errors.too_wide(width, span)


def qubit_index(node: tree.Index, register: Qubits, scope: Scope) -> int:
    index = operations.known_number(value_of(node.index, scope), node.index.span)
    return operations.checked_index(index, register.type.width, node.span)


def unroll(
    bindings: Sequence[tree.Binding | tree.Loop],
    scope: Scope,
    visit: Visit,
    rounds: tuple[int, ...] = (),
) -> None:
    """Visit each binding that these stand for, with the names of its loops bound."""
    budget = scope.context.budget
    for binding in bindings:
        if isinstance(binding, tree.Binding):
            visit(binding, rounds)
            continue
        items = operations.items_of(value_of(binding.source, scope), binding.source.span)
        names = [leaf.name for leaf in leaves([binding.pattern]) if isinstance(leaf, tree.Name)]
        hidden = [scope.locals.get(name) for name in names]
        counters = hidden
        for index, item in enumerate(items):
            budget.steps -= 1
            budget.check(binding.span)
            value_patterns.bind(binding.pattern, item, scope)
            counters = [scope.locals[name] for name in names]
            unroll(binding.body, scope, visit, (*rounds, index))
        for name, counter, before in zip(names, counters, hidden, strict=True):
            if scope.locals.get(name) is counter:
                scope.bind(name, before)


def generate(
    node: tree.Comprehension, scope: Scope, visit: Callable[[], None], at: int = 0
) -> None:
    """Call `visit` for each element, with the names of the generators bound."""
    if at == len(node.qualifiers):
        return visit()
    qualifier = node.qualifiers[at]
    if not isinstance(qualifier, tree.Generator):
        holds = as_static(_truth(qualifier, scope))
        if operations.known_number(holds, qualifier.span):
            generate(node, scope, visit, at + 1)
        return None
    budget, mark = scope.context.budget, scope.mark()
    for item in operations.items_of(_value(qualifier.source, scope), qualifier.source.span):
        budget.steps -= 1
        budget.check(node.span)
        try:
            value_patterns.bind(qualifier.pattern, item, scope)
            generate(node, scope, visit, at + 1)
        finally:
            scope.rollback(mark)
    return None


def _value(node: tree.Expression, scope: Scope) -> Static:
    scope.context.budget.steps -= 1
    match node:
        case tree.Number():
            return simplest(node.value)
        case tree.Negation() if isinstance(node.operand, tree.Number):
            return simplest(-node.operand.value)
        case tree.Name() | tree.Instance():
            found = _reference(node, scope)
            if isinstance(found, Named) and _is_constant(found, scope):
                return _call(found, (), node.span, scope)
            return found
        case tree.Operation():
            return _operation(node, scope)
        case tree.Sum():
            total: Scalar = 0
            for sign, operand in zip(node.signs, node.operands, strict=True):
                operands = total, _scalar(operand, scope)
                total = apply("+" if sign > 0 else "-", operands, node.span, scope)
            return as_static(total)
        case tree.Call() | tree.Weakening() | tree.Index():
            return _application(node, scope)
        case tree.Comparison():
            return _comparison(node, scope)
        case tree.Negation():
            return operate("negate", (_scalar(node.operand, scope),), node.span, scope)
        case tree.Conditional() if not node.quantum:
            test = _truth(node.condition, scope)
            if isinstance(test, NUMBERS):
                return _value(node.then if test else node.otherwise, scope)
            then, otherwise = _under(test, node.then, scope), _under(test, node.otherwise, scope)
            return operations.choose(test, then, otherwise, node.condition.span)
        case tree.Tuple() | tree.List():
            items = [_value(item, scope) for item in node.items]
            return collection(items, node.span, is_list=isinstance(node, tree.List))
        case tree.Range():
            return _range(node, scope)
        case tree.Comprehension():
            found_items: list[Static] = []
            generate(node, scope, lambda: found_items.append(_value(node.element, scope)))
            return collection(found_items, node.span)
        case tree.Let():
            return _let(node, scope)
        case tree.Lambda():
            return _anonymous(node, scope)
        case tree.Ket() | tree.Conditional():
            raise value_errors.term_in_value(node.span)
    assert_never(node)


def _scalar(node: tree.Expression, scope: Scope) -> Scalar:
    return scalar(_value(node, scope), node.span)


def _truth(node: tree.Expression, scope: Scope) -> Scalar:
    return operations.truth(_value(node, scope), node.span)


def _operation(node: tree.Operation, scope: Scope) -> Static:
    operator = cast(Operator, node.operator)
    if node.operator == "++":
        sides = [operations.items_of(_value(s, scope), s.span) for s in (node.left, node.right)]
        scope.context.budget.steps -= (len(sides[0]) + len(sides[1])) // 16
        return collection([*sides[0], *sides[1]], node.span)
    if operator not in ("&&", "||"):
        operands = _scalar(node.left, scope), _scalar(node.right, scope)
        return as_static(apply(operator, operands, node.span, scope))
    left = _truth(node.left, scope)
    if isinstance(left, NUMBERS):
        decided = bool(left) == (operator == "||")
        return as_static(left if decided else _truth(node.right, scope), truth=True)
    right = operations.truth(_under(left, node.right, scope), node.right.span)
    return operate(operator, (left, right), node.span, scope)


def _comparison(node: tree.Comparison, scope: Scope) -> Static:
    left, right = _value(node.left, scope), _value(node.right, scope)
    if isinstance(left, Items) and node.operator in ("==", "/="):
        same = operations.equal(left, right, node.span, scope)
        if node.operator == "==":
            return as_static(same, truth=True)
        return operate("not", (same,), node.span, scope)
    operands = scalar(left, node.left.span), scalar(right, node.right.span)
    return operate(cast(Operator, node.operator), operands, node.span, scope)


def _under(condition: Value, node: tree.Expression, scope: Scope) -> Static:
    """A side that is needed only where `condition` says so. Only there does its failure count."""
    scope.context.conditions.append(condition)
    try:
        return _value(node, scope)
    except NeedsNumbers:
        raise
    except QmlError as error:
        if error.kind not in ("type", "amplitude"):
            raise
        raise NeedsNumbers([condition], node.span, error) from None
    finally:
        scope.context.conditions.pop()


def _range(node: tree.Range, scope: Scope) -> Static:
    first = operations.known_whole(_value(node.first, scope), node.first.span)
    last = operations.known_whole(_value(node.last, scope), node.last.span)
    if last - first >= limits.LIST_LENGTH:
        raise limit_errors.long_list(last - first + 1, node.span)
    scope.context.budget.steps -= max(last - first, 0) // 16
    scope.context.budget.check(node.span)
    return Items(range(first, last + 1), is_list=True)


def _let(node: tree.Let, scope: Scope) -> Static:
    def visit(binding: tree.Binding, _: tuple[int, ...]) -> None:
        value_patterns.bind(binding.pattern, _value(binding.value, scope), scope)

    scope.context.budget.check(node.span)
    mark = scope.mark()
    try:
        unroll(node.bindings, scope, visit)
        return _value(node.body, scope)
    finally:
        scope.rollback(mark)


def _by_cases(node: tree.Expression, scope: Scope, need: NeedsNumbers) -> Static:
    """A table of the expression, over the variables that it needs as numbers."""
    places, budget = scope.places, scope.context.budget
    variables = places.read_by(need.values)
    width = total_width(variables)
    if not width or width + places.tabulated > limits.TABLE_QUBITS:
        raise need.otherwise or limit_errors.wide_table(width + places.tabulated, need.place)
    rows: dict[int, Static] = {}
    failures: dict[int, QmlError] = {}
    with budget.for_table():
        for number in range(1 << width):
            budget.check(node.span)
            with places.assuming(case_of(variables, number), in_table=True):
                try:
                    rows[number] = value_of(node, scope)
                except QmlError as error:
                    if error.kind not in ("type", "amplitude") or isinstance(error, NeedsNumbers):
                        raise
                    failures[number] = error.with_traceback(None)
    if not rows:
        raise failures[0]
    index = Read(tuple([place for variable in variables for place in places.of(variable)]))
    return operations.look_up(rows, index, need.place, scope, failures)


def _reference(node: tree.Name | tree.Instance, scope: Scope) -> Static:
    """What a name or an instance stands for. A value definition is not worked out yet."""
    if isinstance(node, tree.Instance):
        return _instance(node, scope)
    match meaning := scope.meaning(node):
        case int() | float() | Callee():
            return meaning
        case Qubits():
            return scope.places.register(meaning.type, meaning.variables)
        case Definition():
            if meaning.broken:
                raise BlockedError
            return scope.context.callees.named(meaning)
        case BuiltIn():
            if node.name not in _CONSTANTS:
                raise name_errors.built_in_misused(node)
            return _CONSTANTS[node.name]
        case None:
            raise scope.context.scopes.unknown_name(node, scope.home, scope.locals)
        case Provisional():
            return scope.places.specialised(meaning.value)
    return scope.places.specialised(meaning)


def _instance(node: tree.Instance, scope: Scope) -> Callee:
    _, name, written = node
    family = scope.meaning(name)
    if isinstance(family, BuiltIn) and name.name in BUILT_IN_FAMILIES and len(written) == 1:
        return _built_in_instance(node, scope)
    if not isinstance(family, Definition) or family.broken:
        passed = _reference(name, scope)
        if not isinstance(passed, Named) or passed.arguments:
            raise name_errors.not_a_family(node)
        family = passed.definition
    if len(written) != family.arity:
        raise name_errors.wrong_static_count(family, len(written), node.span)
    arguments = [_static_argument(argument, scope) for argument in written]
    return scope.context.callees.named(family, tuple(arguments))


def _built_in_instance(node: tree.Instance, scope: Scope) -> Callee:
    callees, family, [argument] = scope.context.callees, node.family.name, node.arguments
    if family == "ket":
        raise value_errors.term_in_value(node.span)
    if family == "Adjoint":
        return callees.inverse(callee_of(argument, scope))
    entries = operations.known(value_of(argument, scope), argument.span)
    if not isinstance(entries, Items):
        raise value_errors.not_a_list(entries, argument.span)
    return callees.tabulated(family, entries)


def _static_argument(node: tree.Expression, scope: Scope) -> Static:
    if isinstance(value := value_of(node, scope), float):
        return value
    value = operations.known(value, node.span)
    return operations.known_number(value, node.span) if isinstance(value, Register) else value


def _anonymous(node: tree.Lambda, scope: Scope) -> Callee:
    mentioned = names_in(node.parameters, [node.body], scope.context.lambdas)
    values: dict[str, Static] = {}
    for name in mentioned.free:
        meaning = scope.meaning(name)
        if isinstance(meaning, Qubits) and not meaning.measured:
            raise name_errors.anonymous_sees_variable(name)
        if meaning is None:
            nearby = [*scope.locals, *mentioned.bound]
            raise scope.context.scopes.unknown_name(name, scope.home, nearby)
        if name.name in scope.locals:
            values[name.name] = operations.known(_reference(name, scope), name.span)
    return scope.context.callees.anonymous(node, scope.home, values)


def _application(written: tree.Call | tree.Weakening | tree.Index, scope: Scope) -> Static:
    if (bare := without_empty_weakening(written, scope)) is not written:
        return _value(bare, scope)
    node = with_list_arguments(written)
    if isinstance(node, tree.Index):
        target = node.target
        local = scope.locals.get(target.name) if isinstance(target, tree.Name) else None
        position = _value(node.index, scope)
        if isinstance(local, Qubits) and isinstance(position, int):
            at = operations.checked_index(position, local.type.width, node.span)
            return scope.places.register(types.QUBIT, [local.variables[at]])
        return operations.item_at(_value(target, scope), position, node.span, scope)
    if not isinstance(node, tree.Call):
        raise value_errors.term_in_value(node.span)
    name = scope.built_in(node.callee)
    if isinstance(node.callee, tree.Number | tree.Operation) or name in _CONSTANTS:
        raise type_errors.missing_star(node.arguments[0])
    if name in OPERATIONS or name in operations.LIST_FUNCTIONS:
        assert name
        return _built_in(name, node, scope)
    if name == "measure":
        raise value_errors.measure_in_value(node.span)
    if name == "ket":
        raise value_errors.term_in_value(node.span)
    callee = callee_of(node.callee, scope)
    is_value = isinstance(callee, Named) and is_value_definition(callee.definition, scope.context)
    if not (is_value or isinstance(callee, Anonymous)):
        raise value_errors.term_in_value(node.span, callee)
    arguments = [_value(argument, scope) for argument in node.arguments]
    return _call(callee, tuple(arguments), node.span, scope)


def _built_in(name: str, node: tree.Call, scope: Scope) -> Static:
    arity, given = BUILT_INS[name].arity, node.arguments
    if len(given) > arity and isinstance(given[arity], tree.Ket | tree.Name):
        raise type_errors.missing_star(given[arity])
    if len(given) != arity:
        raise name_errors.built_in_misused(tree.Name(node.callee.span, name))
    if name in operations.LIST_FUNCTIONS:
        lists = [operations.items_of(_value(each, scope), each.span) for each in given]
        return operations.list_function(name, lists, node.span, scope)
    operands = [(_truth if name == "not" else _scalar)(each, scope) for each in given]
    return operate(cast(Operator, name), operands, node.span, scope)


def _is_constant(callee: Named, scope: Scope) -> bool:
    definition = callee.definition
    return (
        len(callee.arguments) == definition.arity
        and not definition.equations[0].parameters
        and is_value_definition(definition, scope.context)
    )


def _call(callee: Callee, arguments: tuple[Static, ...], span: Span, caller: Scope) -> Static:
    context = caller.context
    if (result := context.results.get((callee, arguments))) is not None:
        return result
    context.budget.steps -= _STEPS_PER_CALL
    context.budget.check(span)
    if len(context.calls) >= limits.NESTING:
        raise limit_errors.deep_value(callee.name, span)
    if len(context.conditions) > _SPARE_CONDITIONS + 2 * caller.places.count and (
        callee in context.calls
    ):
        raise NeedsNumbers(context.conditions[-1:], span)
    context.calls.append(callee)
    try:
        result = _result(callee, arguments, span, caller)
    except QmlError as error:
        if len(context.calls) == 1:
            value_errors.add_use(error, callee.name, span)
        raise
    finally:
        context.calls.pop()
    context.results[callee, arguments] = result
    return result


def _result(callee: Callee, arguments: Sequence[Static], span: Span, caller: Scope) -> Static:
    context = caller.context
    node: tree.Equation | tree.Lambda
    if isinstance(callee, Anonymous):
        node, signature = callee.node, None
        scope = Scope(context, callee.home, callee.values, caller.places)
    else:
        assert isinstance(callee, Named)
        [(node, statics), *_] = value_patterns.equations_for(callee, span)
        signature = callee.definition.signature
        scope = Scope(context, callee.definition, statics, caller.places)
        if not signature and callee in context.unsigned:
            raise name_errors.value_recurses(callee.name, span)
    if len(arguments) != len(node.parameters):
        raise value_errors.wrong_count(callee.name, len(node.parameters), len(arguments), span)
    for index, pattern in enumerate(node.parameters):
        argument = arguments[index]
        if signature:
            argument = value_patterns.conformed(argument, signature.parameters[index], span, scope)
        value_patterns.bind(pattern, argument, scope)
    if signature:
        value = _value(node.body, scope)
        return value_patterns.conformed(value, signature.result, node.body.span, scope)
    context.unsigned.add(callee)
    try:
        value = _value(node.body, scope)
    finally:
        context.unsigned.discard(callee)
    if isinstance(node, tree.Equation) and node.result:
        return value_patterns.conformed(value, node.result, node.body.span, scope)
    return value
