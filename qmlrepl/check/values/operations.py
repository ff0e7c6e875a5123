"""Operations on values. One that reads no qubit is done at once, and any other is recorded."""

from collections.abc import Callable, Mapping, Sequence

from qmlrepl import limits
from qmlrepl.check.diagnostics import limit_errors, value_errors
from qmlrepl.check.diagnostics.value_errors import NeedsNumbers
from qmlrepl.check.values.scope import Scope
from qmlrepl.check.values.statics import (
    NUMBERS,
    Items,
    Reading,
    Register,
    Scalar,
    Static,
    Truth,
    as_static,
    as_value,
    is_truth,
    values_in,
)
from qmlrepl.core.intervals import bounds
from qmlrepl.core.numbers import FAILURES, OPERATIONS, TRUTH_OPERATORS, Number, Operator, simplest
from qmlrepl.core.values import Apply, Conditional, Lookup, Value
from qmlrepl.errors import QmlError
from qmlrepl.source import Span

_NEUTRAL = {"+": 0, "*": 1, "&&": 1, "||": 0}
_FOLDS: dict[str, Operator] = {"sum": "+", "product": "*", "all": "&&", "any": "||"}

LIST_FUNCTIONS = frozenset((*_FOLDS, "length", "reverse", "zip"))


def scalar(static: Static, span: Span) -> Scalar:
    if isinstance(static, NUMBERS):
        return static
    if isinstance(static, Truth | Reading):
        return static.value
    if isinstance(static, Register):
        return static.number
    raise value_errors.not_a_number(static, span)


def known_number(static: Static, span: Span) -> Number:
    number = scalar(static, span)
    if not isinstance(number, NUMBERS):
        raise NeedsNumbers([number], span)
    return number


def known_whole(static: Static, span: Span) -> int:
    number = known_number(static, span)
    if not isinstance(number, int):
        raise value_errors.not_whole(number, span)
    return number


def truth(static: Static, span: Span) -> Scalar:
    """A truth value, or a number that can only be 0 or 1."""
    if is_truth(static) or (isinstance(static, int) and 0 <= static <= 1):
        return scalar(static, span)
    if isinstance(static, Reading) and bounds(static.value) in ((0, 0), (0, 1), (1, 1)):
        return static.value
    raise value_errors.not_a_truth_value(static, span)


def apply(operator: Operator, operands: Sequence[Scalar], span: Span, scope: Scope) -> Scalar:
    for operand in operands:
        if not isinstance(operand, NUMBERS):
            return _recorded(operator, operands, span, scope)
    try:
        return simplest(OPERATIONS[operator](*operands))
    except FAILURES as failure:
        raise value_errors.undefined(failure, span) from None


def _recorded(operator: Operator, operands: Sequence[Scalar], span: Span, scope: Scope) -> Scalar:
    if operator in _NEUTRAL and _NEUTRAL[operator] in operands:
        return operands[1 - operands.index(_NEUTRAL[operator])]
    value = Apply(operator, tuple([as_value(operand) for operand in operands]))
    scope.places.spans[value] = span
    return value


def operate(operator: Operator, operands: Sequence[Scalar], span: Span, scope: Scope) -> Static:
    return as_static(apply(operator, operands, span, scope), truth=operator in TRUTH_OPERATORS)


def equal(left: Static, right: Static, span: Span, scope: Scope) -> Scalar:
    if not (isinstance(left, Items) and isinstance(right, Items)):
        return apply("==", (scalar(left, span), scalar(right, span)), span, scope)
    if len(left.items) != len(right.items):
        return 0
    scope.context.budget.steps -= len(left.items)
    scope.context.budget.check(span)
    pairs = zip(left.items, right.items, strict=True)
    return _fold("&&", [equal(first, second, span, scope) for first, second in pairs], span, scope)


def collection(items: Sequence[Static], span: Span, *, is_list: bool = True) -> Items:
    if len(items) > limits.LIST_LENGTH:
        raise limit_errors.long_list(len(items), span)
    made = Items(items, is_list=is_list)
    if made.depth > limits.LIST_DEPTH:
        raise limit_errors.deep_list(span)
    return made


def items_of(static: Static, span: Span) -> Sequence[Static]:
    """The items of a list, or the qubits of a register."""
    if isinstance(static, Items) and static.is_list:
        return static.items
    if isinstance(static, Register):
        return [static.bit(index) for index in range(static.type.width)]
    raise value_errors.not_a_list(static, span)


def list_function(name: str, lists: Sequence[Sequence[Static]], span: Span, scope: Scope) -> Static:
    items = lists[0]
    if name == "length":
        return len(items)
    scope.context.budget.steps -= len(items) // 2
    scope.context.budget.check(span)
    if name == "reverse":
        return collection(items[::-1], span)
    if name == "zip":
        pairs = zip(*lists, strict=False)
        return collection([Items(pair, is_list=False) for pair in pairs], span)
    logical = _FOLDS[name] in TRUTH_OPERATORS
    operands = [(truth if logical else scalar)(item, span) for item in items]
    return as_static(_fold(_FOLDS[name], operands, span, scope), truth=logical)


def _fold(operator: Operator, operands: Sequence[Scalar], span: Span, scope: Scope) -> Scalar:
    """The known operands in a row, and the others as a balanced tree, whose adders are narrow."""
    result: Scalar = _NEUTRAL[operator]
    level: list[Scalar] = []
    for operand in operands:
        if isinstance(operand, NUMBERS):
            result = apply(operator, (result, operand), span, scope)
        else:
            level.append(operand)
    while len(level) > 1:
        pairs = [level[at : at + 2] for at in range(0, len(level), 2)]
        level = [apply(operator, pair, span, scope) if pair[1:] else pair[0] for pair in pairs]
    return apply(operator, (level[0], result), span, scope) if level else result


def item_at(target: Static, position: Static, span: Span, scope: Scope) -> Static:
    index = scalar(position, span)
    if isinstance(target, Register) and isinstance(index, NUMBERS):
        return target.bit(checked_index(index, target.type.width, span))
    items = items_of(target, span)
    if isinstance(index, NUMBERS):
        return items[checked_index(index, len(items), span)]
    scope.context.budget.steps -= len(items)
    return look_up(dict(enumerate(items)), index, span, scope)


def checked_index(index: Number, length: int, span: Span) -> int:
    if not (isinstance(index, int) and 0 <= index < length):
        raise value_errors.bad_index(index, length, span)
    return index


def choose(condition: Value, then: Static, otherwise: Static, span: Span) -> Static:
    def combine(sides: Sequence[Value]) -> Value:
        return Conditional(condition, sides[0], sides[1])

    return _merged([then, otherwise], combine, NeedsNumbers([condition], span))


def look_up(
    items: Mapping[int, Static],
    index: Value,
    span: Span,
    scope: Scope,
    failures: Mapping[int, QmlError] | None = None,
) -> Static:
    def combine(values: Sequence[Value]) -> Value:
        table = Lookup(dict(zip(items, values, strict=True)), index)
        scope.places.spans[table] = span
        if failures:
            scope.places.failures[table] = failures
        return table

    return _merged(list(items.values()), combine, NeedsNumbers([index], span))


def _merged(
    alternatives: Sequence[Static],
    combine: Callable[[Sequence[Value]], Value],
    unlike: NeedsNumbers,
) -> Static:
    """One value for a choice among several. Lists must be equally long, and merge item by item."""
    lists = [each for each in alternatives if isinstance(each, Items)]
    if lists:
        first = lists[0]
        if len(lists) < len(alternatives) or any(len(e.items) != len(first.items) for e in lists):
            raise unlike
        columns = zip(*[each.items for each in lists], strict=True)
        return Items([_merged(each, combine, unlike) for each in columns], is_list=first.is_list)
    try:
        scalars = [scalar(each, unlike.place) for each in alternatives]
    except QmlError:
        raise unlike from None
    nodes = {each: as_value(each) for each in scalars}
    value = combine([nodes[each] for each in scalars])
    types = {each.type if isinstance(each, Register) else None for each in alternatives}
    if len(types) == 1 and (its_type := types.pop()):
        return Register(its_type, value)
    return Reading(value, all(map(is_truth, alternatives)))


def known(static: Static, span: Span) -> Static:
    """A value that reads no qubit."""
    if reading := values_in(static):
        raise NeedsNumbers(reading, span)
    return static
