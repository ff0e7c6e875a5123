"""Whether the ranges and the guards around each operation show that it is defined."""

from collections.abc import Iterable, Mapping
from math import gcd, inf, isqrt
from typing import NamedTuple

from qmlrepl import limits
from qmlrepl.core.evaluation import UndefinedValue, evaluate, every_basis_state
from qmlrepl.core.intervals import Interval, Ranges, is_polynomial, range_of, ranges_of
from qmlrepl.core.linear_forms import linear_form
from qmlrepl.core.numbers import OPERATIONS, Operator
from qmlrepl.core.simplification import spelling
from qmlrepl.core.values import (
    Apply,
    Conditional,
    Constant,
    Lookup,
    Value,
    nodes_of,
    operands_of,
    places_read,
    with_operands,
)

OPPOSITES: Mapping[Operator, Operator] = {
    "==": "/=", "/=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">",
}  # fmt: skip

_STEPS_BEFORE_A_TABLE = 100

_Sum = frozenset[tuple[Value, int]]


class _Fact(NamedTuple):
    """What the guards say of one sum."""

    low: float = -inf
    high: float = inf
    excluded: frozenset[int] = frozenset()


_Facts = Mapping[_Sum, _Fact]


def unsafe_node(value: Value, assuming: Iterable[Value] = ()) -> Value | None:
    """A node that may be undefined where it is needed and the truth values `assuming` hold.

    For few qubits the answer is exact.
    """
    guards = list(assuming)
    ranges = ranges_of([value])
    if all(_is_defined(node, ranges, {}) for node in ranges):
        return None
    shared: dict[Value, Value] = {}
    by_spelling: dict[object, Value] = {}
    for node in nodes_of([value, *guards]):
        copy = with_operands(node, shared.__getitem__)
        shared[node] = by_spelling.setdefault(spelling(copy), copy)
    search, places = _Search(shared), places_read([value, *guards])
    if len(places) > limits.TABLE_QUBITS:
        return search.unsafe(value, guards, limits.GUARD_STEPS)
    if search.unsafe(value, guards, _STEPS_BEFORE_A_TABLE) is None:
        return None
    for guard in reversed(guards):
        value = Conditional(guard, value, Constant(0))
    try:
        evaluate(value, every_basis_state(places))
    except UndefinedValue as failure:
        return failure.node
    return None


class _Search:
    def __init__(self, shared: Mapping[Value, Value]) -> None:
        self._shared = shared
        self._ranges = ranges_of(shared.values())
        self._doubtful = {node for node in self._ranges if not _is_defined(node, self._ranges, {})}
        self._above_doubtful = set(self._doubtful)
        for node in self._ranges:
            if not self._above_doubtful.isdisjoint(operands_of(node)):
                self._above_doubtful.add(node)

    def unsafe(self, value: Value, guards: list[Value], steps: int) -> Value | None:
        facts: _Facts = {}
        for guard in guards:
            facts = self._given(facts, guard, True)
        pending = [(value, facts)]
        seen: set[tuple[Value, frozenset[tuple[_Sum, _Fact]]]] = set()
        while pending:
            node, facts = pending.pop()
            shared, visit = self._shared[node], (node, frozenset(facts.items()))
            if shared not in self._above_doubtful or visit in seen:
                continue
            seen.add(visit)
            if len(seen) > steps:
                return next(n for n in nodes_of([node]) if self._shared[n] in self._doubtful)
            if shared in self._doubtful and not _is_defined(shared, _under(shared, facts), facts):
                return node
            pending += reversed(self._needed(node, facts))
        return None

    def _needed(self, node: Value, facts: _Facts) -> list[tuple[Value, _Facts]]:
        """The operands, each with what holds where it is needed."""
        match node:
            case Conditional(condition, then, otherwise):
                sides = {True: then, False: otherwise}
            case Apply("&&" | "||", (condition, right)):
                sides = {node.operator == "&&": right}
            case _:
                return [(operand, facts) for operand in operands_of(node)]
        possible = self._ranges[self._shared[condition]] or (0, 1)
        return [(condition, facts)] + [
            (side, self._given(facts, condition, truth))
            for truth, side in sides.items()
            if possible != (not truth, not truth)
        ]

    def _given(self, facts: _Facts, guard: Value, truth: bool) -> _Facts:
        result = dict(facts)
        for node, holds in conjuncts(self._shared[guard], truth):
            match node:
                case Apply(operator, (left, right)) if operator in OPPOSITES:
                    if self._ranges[left] and self._ranges[right]:
                        relation = operator if holds else OPPOSITES[operator]
                        _learn(result, Apply("-", (left, right)), relation)
                case _:
                    _learn(result, node, "/=" if holds else "==")
        return result


def conjuncts(condition: Value, truth: bool) -> list[tuple[Value, bool]]:
    """The parts that must all have their truth values, for the condition to have this one."""
    parts, pending = [], [(condition, truth)]
    seen = set()
    while pending:
        node, truth = step = pending.pop()
        if step not in seen:
            seen.add(step)
            match node:
                case Apply("not", (operand,)):
                    pending.append((operand, not truth))
                case Apply("&&" | "||") if (node.operator == "&&") == truth:
                    pending += [(operand, truth) for operand in reversed(node.operands)]
                case _:
                    parts.append(step)
    return parts


def _learn(facts: dict[_Sum, _Fact], difference: Value, relation: Operator) -> None:
    """Note that a whole number stands in this relation to 0."""
    terms, constant = linear_form(difference)
    below, at, above = [OPERATIONS[relation](number, 0) for number in (-1, 0, 1)]
    for sign, may_be_less, may_be_more in ((1, below, above), (-1, above, below)):
        key = frozenset([(atom, sign * factor) for atom, factor in terms.items()])
        low, high, excluded = facts.get(key, _Fact())
        border = -sign * constant
        facts[key] = _Fact(
            low if may_be_less else max(low, border + (not at)),
            high if may_be_more else min(high, border - (not at)),
            excluded if at else excluded | {border},
        )


def _fact_on(node: Value, facts: _Facts) -> _Fact:
    if not facts:
        return _Fact()
    terms, constant = linear_form(node)
    low, high, excluded = facts.get(frozenset(terms.items()), _Fact())
    return _Fact(
        low if low == -inf else low + constant,
        high if high == inf else high + constant,
        frozenset([number + constant for number in excluded]),
    )


def _under(root: Value, facts: _Facts) -> Ranges:
    ranges: dict[Value, Interval | None] = {}
    for node in nodes_of([root]):
        ranges[node] = found = range_of(node, ranges)
        if found:
            fact = _fact_on(node, facts)
            low, high = int(max(found[0], fact.low)), int(min(found[1], fact.high))
            while low in fact.excluded:
                low += 1
            while high in fact.excluded:
                high -= 1
            ranges[node] = (low, high) if low <= high else found
    return ranges


def _is_defined(node: Value, ranges: Ranges, facts: _Facts) -> bool:
    """Whether the node is defined, given that its operands are."""
    match node:
        case Lookup(items, index, None):
            found, excluded = ranges[index], _fact_on(index, facts).excluded
            return bool(found) and all(k in items or k in excluded for k in _numbers(found))
        case Lookup():
            return ranges[node.index] is not None
        case Apply("/" | "div" | "mod", (top, divisor)):
            real = node.operator == "/" or (ranges[top] and ranges[divisor])
            return bool(real) and _is_nonzero(divisor, ranges, facts)
        case Apply("invmod" | "powmod", (base, *exponent, modulus)):
            if not (ranges[node] and _is_nonzero(modulus, ranges, facts)):
                return False
            lowest = [(ranges[each] or (-1, 0))[0] for each in exponent] or [-1]
            return lowest[0] >= 0 or _is_coprime(base, modulus, ranges, facts)
        case Apply("cos" | "sin" | "sqrt" | "acos" | "asin" | "atan" | "arg", (operand,)):
            return (found := ranges[operand]) is not None and max(-found[0], found[1]) < 1e300
        case Apply() if all(ranges[operand] for operand in node.operands):
            return ranges[node] is not None
        case Apply():
            # A sum or product without a range is either real, or too large.
            return is_polynomial(node, ranges)
    return True


def _numbers(interval: Interval | None) -> range:
    return range(interval[0], interval[1] + 1) if interval else range(0)


def _is_nonzero(value: Value, ranges: Ranges, facts: _Facts) -> bool:
    match value:
        case Constant():
            return value.number != 0
        case _ if (found := ranges[value]) and 0 not in _numbers(found):
            return True
        case _ if 0 in _fact_on(value, facts).excluded:
            return True
        case Apply("negate" | "abs", (operand,)):
            return _is_nonzero(operand, ranges, facts)
        case Apply("*", (left, right)):
            return _is_nonzero(left, ranges, facts) and (
                right is left or _is_nonzero(right, ranges, facts)
            )
    terms, constant = linear_form(value)
    step = gcd(*terms.values())
    return all(ranges[atom] for atom in terms) and step > 1 and constant % step != 0


def _is_coprime(base: Value, modulus: Value, ranges: Ranges, facts: _Facts) -> bool:
    for key, fact in facts.items():
        match list(key):
            case [(Apply("gcd", pair), 1)] if set(pair) == {base, modulus} and fact.high == 1:
                return True
    found = ranges[base]
    if not (found and isinstance(modulus, Constant) and isinstance(modulus.number, int)):
        return False
    if found[0] == found[1]:
        return gcd(found[0], modulus.number) == 1
    # Numbers below the least factor of the modulus have none in common with it.
    size = abs(modulus.number)
    last = min(found[1], isqrt(size))
    is_below = found[0] > 0 and found[1] < size and last < 1 << limits.TABLE_QUBITS
    return is_below and all(size % factor for factor in range(2, last + 1))
