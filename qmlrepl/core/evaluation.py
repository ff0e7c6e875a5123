"""The one evaluator of values, over many basis states at once.

Whole numbers are worked in int64 where no result can overflow it. Everything else goes number by
number through `numbers.OPERATIONS`, so that an array holds just what a static value would be.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, assert_never

import numpy as np
from numpy.typing import NDArray

from qmlrepl.core.numbers import FAILURES, OPERATIONS, TRUTH_OPERATORS, Number, Operator, simplest
from qmlrepl.core.values import (
    Angle,
    Apply,
    Conditional,
    Constant,
    Lookup,
    Read,
    Value,
    nodes_of,
    operands_of,
)

Numbers = NDArray[Any]
"""int64, or else an object array of Python numbers."""

Reader = Callable[[tuple[int, ...]], Numbers]
"""The numbers that some places spell. Its arrays need only broadcast against each other."""

Bits = Sequence[int] | Mapping[int, int]
"""One basis state, by place."""

_SMALL = 1 << 62
_QUARTER_TURNS = np.array([1, 1j, -1, -1j])


class UndefinedValue(Exception):
    """`node` fails with `cause`, first for the basis state at the flat `position`."""

    def __init__(self, node: Value, cause: Exception, position: int) -> None:
        super().__init__(cause)
        self.node = node
        self.cause = cause
        self.position = position


class _Column(NamedTuple):
    numbers: Numbers
    undefined: NDArray[np.bool_] | None = None
    """It counts only if it gets past every guard. The numbers there are arbitrary."""


def evaluate(value: Value, read: Reader) -> Numbers:
    """The value in each basis state; of shape (1,) if it reads nothing."""
    numbers, undefined = _columns([value], read)[value]
    if undefined is not None and undefined.any():
        raise _first_failure(value, read, numbers, undefined)
    return numbers


def evaluate_where_defined(value: Value, read: Reader) -> tuple[Numbers, NDArray[np.bool_]]:
    """The value in each basis state, and whether it is defined there. The two broadcast."""
    numbers, undefined = _columns([value], read)[value]
    return numbers, np.ones(1, bool) if undefined is None else ~undefined


def evaluate_or_zero(value: Value, read: Reader) -> Numbers:
    """For a value in a branch, which need not be defined where the branch is not taken."""
    numbers, undefined = _columns([value], read)[value]
    return numbers if undefined is None else np.where(undefined, 0, numbers)


def evaluate_at(value: Value, bits: Bits) -> Number:
    number: Number = evaluate(value, _reader(bits)).item(0)
    return number


def phases(
    angle: Angle, read: Reader, evaluator: Callable[[Value, Reader], Numbers] = evaluate
) -> NDArray[np.complex128]:
    turns: NDArray[np.float64] = np.zeros(1)
    for coefficient, value in angle:
        turns = turns + _fraction_of_turn(coefficient, evaluator(value, read))
        turns -= np.rint(turns)
    quarters = np.rint(4 * turns)
    result: NDArray[np.complex128] = np.exp(2j * np.pi * (turns - quarters / 4))
    result *= _QUARTER_TURNS[quarters.astype(np.int8) & 3]
    return result


def phase_at(angle: Angle, bits: Bits) -> complex:
    return complex(phases(angle, _reader(bits))[0])


def every_basis_state(places: Sequence[int]) -> Reader:
    """A reader that counts through all values of `places`, the first most significant."""
    states = np.arange(1 << len(places))
    shifts = {place: len(places) - 1 - index for index, place in enumerate(places)}

    def read(wanted: tuple[int, ...]) -> Numbers:
        numbers = np.zeros(len(states), np.int64 if len(wanted) <= 62 else object)
        for place in wanted:
            numbers = numbers << 1 | states >> shifts[place] & 1
        return numbers

    return read


def _reader(bits: Bits) -> Reader:
    def read(places: tuple[int, ...]) -> Numbers:
        number = 0
        for place in places:
            number = number << 1 | int(bits[place])
        return _array([number])

    return read


def _fraction_of_turn(coefficient: Fraction, numbers: Numbers) -> NDArray[np.float64]:
    if numbers.dtype == object:
        shares = [float(coefficient * Fraction(number) % 1) for number in numbers.flat]
        return np.array(shares).reshape(numbers.shape)
    # The first 64 bits of the coefficient wrap round exactly, and the rest is under a turn.
    high, low = divmod(coefficient % 1 * (1 << 64), 1)
    wrapped = (numbers.astype(np.uint64) * np.uint64(high)).view(np.int64)
    return (wrapped + numbers * float(low)) * 2.0**-64


def _columns(roots: Sequence[Value], read: Reader) -> dict[Value, _Column]:
    nodes = nodes_of(roots)
    users = Counter([operand for node in nodes for operand in operands_of(node)] + [*roots])
    columns: dict[Value, _Column] = {}
    for node in nodes:
        columns[node] = _column(node, columns, read)
        for operand in operands_of(node):
            users[operand] -= 1
            if not users[operand]:
                del columns[operand]
    return columns


def _column(node: Value, columns: Mapping[Value, _Column], read: Reader) -> _Column:
    match node:
        case Constant():
            return _Column(_array([node.number]))
        case Read():
            numbers = read(node.places)
            return _Column(numbers if numbers.dtype == object else np.asarray(numbers, np.int64))
        case Conditional():
            return _choose(columns[node.condition], columns[node.then], columns[node.otherwise])
        case Apply("&&" | "||", (left, right)):
            first, second = columns[left], columns[right]
            sides = (second, first) if node.operator == "&&" else (first, second)
            return _choose(first, *sides)
        case Apply():
            operands = [columns[operand] for operand in node.operands]
            numbers, undefined = _apply(node.operator, [operand.numbers for operand in operands])
            return _Column(numbers, _either(undefined, *[o.undefined for o in operands]))
        case Lookup():
            return _look_up(node, columns)
    assert_never(node)


def _choose(condition: _Column, then: _Column, otherwise: _Column) -> _Column:
    holds = condition.numbers != 0
    return _Column(
        np.where(holds, then.numbers, otherwise.numbers),
        _either(
            condition.undefined,
            None if then.undefined is None else then.undefined & holds,
            None if otherwise.undefined is None else otherwise.undefined & ~holds,
        ),
    )


def _look_up(node: Lookup, columns: Mapping[Value, _Column]) -> _Column:
    index = columns[node.index]
    keys, where = np.unique(index.numbers, return_inverse=True)
    where = where.reshape(index.numbers.shape)
    items = [node.items.get(key, node.default) for key in keys.tolist()]
    table = _array([item.number if isinstance(item, Constant) else 0 for item in items])
    missing = np.array([item is None for item in items], bool)
    result = _Column(table[where], _either(index.undefined, missing[where]))
    for item in dict.fromkeys(items):
        if item is not None and not isinstance(item, Constant):
            chosen = np.array([other is item for other in items])[where]
            result = _choose(_Column(chosen, index.undefined), columns[item], result)
    return result


def _either(*masks: NDArray[np.bool_] | None) -> NDArray[np.bool_] | None:
    result = None
    for mask in masks:
        if mask is not None and mask.any():
            result = mask if result is None else result | mask
    return result


def _apply(operator: Operator, operands: Sequence[Numbers]) -> _Column:
    if all(operand.dtype != object for operand in operands):
        result = _apply_in_int64(operator, operands)
        if result is not None:
            return result
    function = OPERATIONS[operator]
    spread = np.broadcast_arrays(*operands)
    known: dict[tuple[Number, ...], Number | None] = {}
    results = []
    for arguments in zip(*[operand.ravel().tolist() for operand in spread], strict=True):
        if arguments not in known:
            try:
                known[arguments] = simplest(function(*arguments))
            except FAILURES:
                known[arguments] = None
        results.append(known[arguments])
    shape = spread[0].shape
    undefined = np.array([number is None for number in results], bool).reshape(shape)
    return _Column(_array([number or 0 for number in results]).reshape(shape), undefined)


def _apply_in_int64(operator: Operator, operands: Sequence[Numbers]) -> _Column | None:
    first, last = operands[0], operands[-1]
    match operator:
        case "not":
            return _Column((first == 0).astype(np.int64))
        case _ if operator in TRUTH_OPERATORS:
            return _Column(OPERATIONS[operator](first, last).astype(np.int64))
        case "+" | "-" if _magnitude(first) + _magnitude(last) < _SMALL:
            return _Column(OPERATIONS[operator](first, last))
        case "*" if _magnitude(first) * _magnitude(last) < _SMALL:
            return _Column(first * last)
        case "^" if last.min(initial=0) >= 0 and (
            (_magnitude(first) <= 1) or _magnitude(first).bit_length() * _magnitude(last) <= 62
        ):
            return _Column(first**last)
        case "div" | "mod":
            zero = last == 0
            return _Column(OPERATIONS[operator](first, last + zero), zero)
        case "powmod" if (
            operands[1].min(initial=0) >= 0
            and last.min(initial=1) > 0
            and _magnitude(last) ** 2 < _SMALL
        ):
            return _Column(_power_modulo(first, operands[1], last))
        case "popcount":
            rest = np.abs(first)
            bits = [rest >> shift & 1 for shift in range(_magnitude(first).bit_length())]
            return _Column(sum(bits, np.zeros_like(first)))
        case _ if operator in _NEVER_OVERFLOWING:
            return _Column(_NEVER_OVERFLOWING[operator](*operands))
    return None


_NEVER_OVERFLOWING: dict[Operator, Callable[..., Numbers]] = {
    "negate": np.negative,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
    "gcd": np.gcd,
    "xor": np.bitwise_xor,
    "band": np.bitwise_and,
    "bor": np.bitwise_or,
}


def _power_modulo(base: Numbers, exponent: Numbers, modulus: Numbers) -> Numbers:
    square = base % modulus
    result = np.ones(np.broadcast_shapes(square.shape, exponent.shape), np.int64) % modulus
    for shift in range(_magnitude(exponent).bit_length()):
        result = np.where(exponent >> shift & 1, result * square % modulus, result)
        square = square * square % modulus
    return result


def _magnitude(numbers: Numbers) -> int:
    return max(int(numbers.max(initial=0)), -int(numbers.min(initial=0)))


def _array(numbers: Sequence[Number]) -> Numbers:
    small = all(isinstance(number, int) and -_SMALL < number < _SMALL for number in numbers)
    return np.array(numbers, np.int64 if small else object)


def _first_failure(
    value: Value, read: Reader, numbers: Numbers, undefined: NDArray[np.bool_]
) -> UndefinedValue:
    """Follow the first undefined basis state down to the operation that fails there."""
    reads = {node.places: read(node.places) for node in nodes_of([value]) if isinstance(node, Read)}
    shape = np.broadcast_shapes(numbers.shape, undefined.shape, *[r.shape for r in reads.values()])
    position = int(np.broadcast_to(undefined, shape).argmax())
    columns = _columns(
        nodes_of([value]),
        lambda places: np.broadcast_to(reads[places], shape).flat[position : position + 1],
    )
    node = value
    while True:
        operands = _needed_operands(node, columns)
        failing = [o for o in operands if _either(columns[o].undefined) is not None]
        if not failing:
            break
        node = failing[0]
    arguments = [columns[operand].numbers.item(0) for operand in operands]
    cause: Exception = IndexError(*arguments)
    if isinstance(node, Apply):
        try:
            simplest(OPERATIONS[node.operator](*arguments))
        except FAILURES as failure:
            cause = failure
    return UndefinedValue(node, cause, position)


def _needed_operands(node: Value, columns: Mapping[Value, _Column]) -> Sequence[Value]:
    if isinstance(node, Conditional):
        holds = columns[node.condition].numbers.item(0)
        return node.condition, node.then if holds else node.otherwise
    if isinstance(node, Lookup):
        item = node.items.get(columns[node.index].numbers.item(0), node.default)
        return (node.index,) if item is None else (node.index, item)
    return operands_of(node)
