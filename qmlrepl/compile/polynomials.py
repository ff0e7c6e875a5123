"""Values that are short polynomials in their bits, and so need only controls and phase gates."""

from collections.abc import Sequence
from fractions import Fraction
from typing import assert_never

import numpy as np

from qmlrepl.core.evaluation import UndefinedValue, evaluate, every_basis_state
from qmlrepl.core.numbers import TRUTH_OPERATORS
from qmlrepl.core.values import (
    Apply,
    Conditional,
    Constant,
    Lookup,
    Read,
    Value,
    nodes_of,
    places_read,
)

Cube = frozenset[tuple[int, bool]]
"""1 where each of these places has its value, and 0 elsewhere."""

Polynomial = dict[Cube, Fraction]
"""A sum of cubes, with no coefficient 0."""

_ALWAYS: Cube = frozenset()

_TABLE_PLACES = 8
"""A truth value on this many places is tabulated, to see whether it is a conjunction."""


def conjunction(condition: Value) -> tuple[Cube, bool] | None:
    """A cube, and whether the condition is that cube or else its negation."""
    terms = polynomial(condition)
    if terms is None or _as_conjunction(terms) is None:
        terms = _tabulated(condition)
    return None if terms is None else _as_conjunction(terms)


def polynomial(value: Value) -> Polynomial | None:
    """The value as a polynomial with at most one term for each of its places, and a constant."""
    most = len(places_read([value])) + 1
    done: dict[Value, Polynomial | None] = {}
    for node in nodes_of([value]):
        terms = _expanded(node, done)
        done[node] = terms if terms is None or len(terms) <= most else None
    return done[value]


def _as_conjunction(terms: Polynomial) -> tuple[Cube, bool] | None:
    for candidate, positive in ((terms, True), (_negation(terms), False)):
        if list(candidate.values()) == [1]:
            return next(iter(candidate)), positive
    return None


def _expanded(node: Value, done: dict[Value, Polynomial | None]) -> Polynomial | None:
    match node:
        case Constant(number):
            if isinstance(number, complex):
                return None
            return {_ALWAYS: Fraction(number)} if number else {}
        case Read(places):
            bits = [{frozenset([(place, True)]): Fraction(1)} for place in reversed(places)]
            return _sum([(1 << shift, bit) for shift, bit in enumerate(bits)])
        case Conditional():
            chosen, then, otherwise = done[node.condition], done[node.then], done[node.otherwise]
            if chosen is None or then is None or otherwise is None:
                return None
            first, second = _product(chosen, then), _product(_negation(chosen), otherwise)
            return None if first is None or second is None else _sum([(1, first), (1, second)])
        case Apply("==" | "/=", (Read(places), Constant(k)) | (Constant(k), Read(places))):
            equal = _equality(places, k)
            return equal if node.operator == "==" else _negation(equal)
        case Apply():
            operands = [terms for operand in node.operands if (terms := done[operand]) is not None]
            return _applied(node, operands) if len(operands) == len(node.operands) else None
        case Lookup():
            return None
    assert_never(node)


def _applied(node: Apply, operands: Sequence[Polynomial]) -> Polynomial | None:
    match node.operator, operands:
        case "+" | "-", (left, right):
            return _sum([(1, left), (1 if node.operator == "+" else -1, right)])
        case "negate", (only,):
            return _sum([(-1, only)])
        case "*" | "&&", (left, right):
            return _product(left, right)
        case "/", (left, right) if list(right) == [_ALWAYS]:
            return _sum([(1 / right[_ALWAYS], left)])
        case "not", (only,):
            return _negation(only)
        case "||", (left, right):
            neither = _product(_negation(left), _negation(right))
            return None if neither is None else _negation(neither)
    # Only where the operands are short, so that no large part is walked again and again.
    short = node.operator in TRUTH_OPERATORS and sum(map(len, operands)) <= _TABLE_PLACES + 2
    return _tabulated(node) if short else None


def _equality(places: Sequence[int], number: object) -> Polynomial:
    if not isinstance(number, int) or not 0 <= number < 1 << len(places):
        return {}
    bits = [bool(number >> shift & 1) for shift in range(len(places))]
    cube = frozenset(zip(reversed(places), bits, strict=True))
    return {cube: Fraction(1)} if _is_possible(cube) else {}


def _tabulated(truth: Value) -> Polynomial | None:
    """A truth value as a cube or its negation, if its table shows it to be one."""
    places = places_read([truth])
    if len(places) > _TABLE_PLACES:
        return None
    try:
        table = evaluate(truth, every_basis_state(places)).astype(bool)
    except UndefinedValue:
        return None
    table = np.broadcast_to(table, 1 << len(places))
    for wanted in (True, False):
        states = np.flatnonzero(table == wanted)
        if not len(states):
            continue
        cube = frozenset(
            (place, bool(states[0] >> shift & 1))
            for shift, place in enumerate(reversed(places))
            if not ((states ^ states[0]) >> shift & 1).any()
        )
        if len(states) << len(cube) == len(table):
            return {cube: Fraction(1)} if wanted else _negation({cube: Fraction(1)})
    return None


def _sum(parts: Sequence[tuple[int | Fraction, Polynomial]]) -> Polynomial:
    total: Polynomial = {}
    for factor, terms in parts:
        for cube, coefficient in terms.items():
            share = coefficient if factor == 1 else factor * coefficient
            total[cube] = total[cube] + share if cube in total else share
    return {cube: coefficient for cube, coefficient in total.items() if coefficient}


def _product(left: Polynomial, right: Polynomial) -> Polynomial | None:
    """None where both are long, since the product would be longer than either."""
    if min(len(left), len(right)) > 2:
        return None
    pairs = [(ours | theirs, a * b) for ours, a in left.items() for theirs, b in right.items()]
    return _sum([(1, {cube: coefficient}) for cube, coefficient in pairs if _is_possible(cube)])


def _negation(terms: Polynomial) -> Polynomial:
    if list(terms.values()) == [1] and len(cube := next(iter(terms))) == 1:
        return {frozenset([(place, not value) for place, value in cube]): Fraction(1)}
    return _sum([(1, {_ALWAYS: Fraction(1)}), (-1, terms)])


def _is_possible(cube: Cube) -> bool:
    return len(dict(cube)) == len(cube)
