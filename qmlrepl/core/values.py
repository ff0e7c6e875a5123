"""Values that read qubits: one small expression tree, for terms and blocks alike.

Lists, tuples and calls are gone by now, and whatever reads no qubit is a `Constant`. Truth values
are 0 and 1. Nodes compare by identity and may be shared, so a walk must remember what it has seen.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Final, assert_never

from qmlrepl.core.numbers import Number
from qmlrepl.core.numbers import Operator as Operator


class Constant:
    __slots__ = __match_args__ = ("number",)

    def __init__(self, number: Number) -> None:
        self.number: Final = number


class Read:
    """The whole number that the qubits at these places spell, the first most significant."""

    __slots__ = __match_args__ = ("places",)

    def __init__(self, places: tuple[int, ...]) -> None:
        self.places: Final = places


class Apply:
    """The operands of `&&`, `||` and `not` are 0 or 1, and the first two skip a needless one."""

    __slots__ = __match_args__ = ("operator", "operands")

    def __init__(self, operator: Operator, operands: tuple[Value, ...]) -> None:
        self.operator: Final = operator
        self.operands: Final = operands


class Conditional:
    """The condition is 0 or 1. Only the chosen side need be defined."""

    __slots__ = __match_args__ = ("condition", "then", "otherwise")

    def __init__(self, condition: Value, then: Value, otherwise: Value) -> None:
        self.condition: Final = condition
        self.then: Final = then
        self.otherwise: Final = otherwise


class Lookup:
    """`items[index]`. An index that is missing gives `default`, or else is an error."""

    __slots__ = __match_args__ = ("items", "index", "default")

    def __init__(
        self, items: Mapping[int, Value], index: Value, default: Value | None = None
    ) -> None:
        self.items: Final = items
        self.index: Final = index
        self.default: Final = default


Value = Constant | Read | Apply | Conditional | Lookup

Angle = tuple[tuple[Fraction, Value], ...]
"""Σ cₖ·vₖ whole turns, with real vₖ: the phase is e^(2πi Σ cₖ·vₖ).

Where vₖ is whole, its share is exact at any width, since it is reduced before it is rounded.
"""


def operands_of(value: Value) -> tuple[Value, ...]:
    match value:
        case Constant() | Read():
            return ()
        case Apply():
            return value.operands
        case Conditional():
            return value.condition, value.then, value.otherwise
        case Lookup():
            default = () if value.default is None else (value.default,)
            return value.index, *default, *value.items.values()
    assert_never(value)


def nodes_of(roots: Iterable[Value]) -> list[Value]:
    """Each node once, operands before their users."""
    seen: set[Value] = set()
    ordered: list[Value] = []
    pending = [(root, False) for root in roots][::-1]
    while pending:
        node, finished = pending.pop()
        if finished:
            ordered.append(node)
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            pending += [(operand, False) for operand in reversed(operands_of(node))]
    return ordered


def places_read(roots: Iterable[Value]) -> list[int]:
    reads = [node for node in nodes_of(roots) if isinstance(node, Read)]
    return sorted({place for read in reads for place in read.places})


def with_operands(value: Value, new: Callable[[Value], Value]) -> Value:
    """The node with each operand replaced."""
    match value:
        case Constant() | Read():
            return value
        case Apply():
            return Apply(value.operator, tuple([new(operand) for operand in value.operands]))
        case Conditional():
            return Conditional(new(value.condition), new(value.then), new(value.otherwise))
        case Lookup():
            items = {key: new(item) for key, item in value.items.items()}
            default = None if value.default is None else new(value.default)
            return Lookup(items, new(value.index), default)
    assert_never(value)


def with_reads(value: Value, replace: Callable[[Read], Value]) -> Value:
    """The value with each `Read` replaced. Shared nodes stay shared."""
    done: dict[Value, Value] = {}
    for node in nodes_of([value]):
        if isinstance(node, Read):
            done[node] = replace(node)
        else:
            done[node] = with_operands(node, done.__getitem__)
    return done[value]
