"""Values that are defined on every basis state, for blocks and their gates.

A term's value need only be defined where the guards around it hold, but a circuit works out both
sides of every choice. What a total value gives where its source is undefined does not matter.
"""

from collections.abc import Sequence
from math import gcd

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits
from qmlrepl.core.evaluation import Numbers, evaluate_where_defined, every_basis_state
from qmlrepl.core.guards import unsafe_node
from qmlrepl.core.intervals import bounds, has_circuit, is_computable
from qmlrepl.core.numbers import TRUTH_OPERATORS
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.values import (
    Angle,
    Apply,
    Constant,
    Lookup,
    Read,
    Value,
    nodes_of,
    places_read,
    with_operands,
)
from qmlrepl.errors import QmlError

_ALWAYS_WHOLE = TRUTH_OPERATORS | {"floor", "ceil", "round", "gcd", "invmod", "powmod"}


def total(value: Value) -> Value:
    """A whole value that is defined everywhere: this one, if it surely is."""
    if bounds(value) and unsafe_node(value) is None:
        return value
    return computable(value, Simplifier())


def total_angle(angle: Angle) -> Angle:
    return tuple(
        [
            (turns, value if unsafe_node(value) is None else _total_real(value))
            for turns, value in angle
        ]
    )


def _total_real(value: Value) -> Value:
    result = with_whole_parts_computable(value, Simplifier())
    return result if is_computable(result) else _table(value, whole=False)


def computable(value: Value, simplifier: Simplifier) -> Value:
    """A simplified whole value, each node of which has a circuit and is defined everywhere."""
    result = with_whole_parts_computable(value, simplifier)
    return (
        result if simplifier.ranges[result] else simplifier.simplified(_table(result, whole=True))
    )


def with_whole_parts_computable(value: Value, simplifier: Simplifier) -> Value:
    value = simplifier.simplified(value)
    done: dict[Value, Value] = {}
    for source in nodes_of([value]):
        node = simplifier.simplified(with_operands(source, done.__getitem__))
        if has_circuit(node, simplifier.ranges):
            node = _guarded(node, simplifier)
        elif simplifier.ranges[node] or (
            isinstance(node, Apply) and node.operator in _ALWAYS_WHOLE
        ):
            node = _table(node, whole=True)
        elif isinstance(node, Lookup) and node.default is None:
            node = Lookup(node.items, node.index, Constant(0))
        done[source] = simplifier.simplified(node)
    return done[value]


def _guarded(node: Value, simplifier: Simplifier) -> Value:
    match node:
        case Apply("div" | "mod", (top, divisor)):
            low, high = simplifier.ranges[divisor] or (0, 0)
            if low <= 0 <= high:
                nonzero = Apply("bor", (divisor, Apply("==", (divisor, Constant(0)))))
                if low == 0:
                    nonzero = Apply("max", (divisor, Constant(1)))
                return Apply(node.operator, (top, nonzero))
        case Apply("powmod", (Constant(int(base)) as first, exponent, Constant(int(size)) as last)):
            if gcd(base, size) != 1 and (simplifier.ranges[exponent] or (0, 0))[0] < 0:
                return Apply("powmod", (first, Apply("max", (exponent, Constant(0))), last))
        case Lookup(items, index, None):
            low, high = simplifier.ranges[index] or (0, 0)
            if not all(key in items for key in range(low, high + 1)):
                return Lookup(items, index, Constant(0))
    return node


def require_table(qubits: int) -> None:
    if qubits > limits.TABLE_QUBITS:
        raise QmlError(
            "limit",
            f"this value needs a table of {qubits} qubits, and the limit is {limits.TABLE_QUBITS}",
            hint="Read fewer qubits, or use whole-number arithmetic, which needs no table.",
        )


def tabulate(value: Value, places: Sequence[int]) -> tuple[Numbers, NDArray[np.bool_]]:
    """The value for each number that the places spell, and where it is defined."""
    require_table(len(places))
    numbers, defined = evaluate_where_defined(value, every_basis_state(places))
    return np.broadcast_to(numbers, 1 << len(places)), np.broadcast_to(defined, 1 << len(places))


def _table(value: Value, whole: bool) -> Value:
    places = places_read([value])
    numbers, defined = tabulate(value, places)
    entries = [
        number if is_defined and (isinstance(number, int) or not whole) else 0
        for number, is_defined in zip(numbers.tolist(), defined.tolist(), strict=True)
    ]
    constants = {number: Constant(number.real) for number in set(entries)}
    items = {key: constants[number] for key, number in enumerate(entries)}
    return Lookup(items, Read(tuple(places)))
