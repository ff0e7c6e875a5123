"""Values in a plainer form: constants folded, and one node for all that are written alike."""

from typing import assert_never

from qmlrepl.core.intervals import Interval, range_of
from qmlrepl.core.linear_forms import exponent_of_two, whole_constant
from qmlrepl.core.numbers import FAILURES, OPERATIONS, simplest
from qmlrepl.core.values import (
    Apply,
    Conditional,
    Constant,
    Lookup,
    Read,
    Value,
    operands_of,
    with_operands,
)


class Simplifier:
    """Its results equal their sources wherever those are defined, and may be defined elsewhere.

    It remembers every node, so a value may be built up from its results at no extra cost.
    """

    def __init__(self) -> None:
        self.ranges: dict[Value, Interval | None] = {}
        self.places: dict[Value, int] = {}
        """The places that each result reads, as a mask."""
        self._results: dict[Value, Value] = {}
        self._by_spelling: dict[object, Value] = {}

    def simplified(self, value: Value) -> Value:
        results, pending = self._results, [value]
        while pending:
            node = pending[-1]
            if node in results:
                pending.pop()
            elif waiting := [operand for operand in operands_of(node) if operand not in results]:
                pending += waiting
            else:
                results[node] = self._shared(with_operands(node, results.__getitem__))
        return results[value]

    def within(self, value: Value, low: int, high: int) -> bool:
        """Whether a simplified value is surely whole, and between these ends."""
        found = self.ranges[value]
        return found is not None and low <= found[0] and found[1] <= high

    def _shared(self, node: Value) -> Value:
        key = spelling(node)
        if key not in self._by_spelling:
            found = range_of(node, self.ranges)
            if found and found[0] == found[1] and not isinstance(node, Constant):
                result = self.simplified(Constant(found[0]))
            elif (plainer := self._plainer(node)) is not None:
                result = self.simplified(plainer)
            else:
                result = self._results[node] = node
                self.ranges[node] = found
                self.places[node] = self._places_of(node)
            self._by_spelling[key] = result
        return self._by_spelling[key]

    def _places_of(self, node: Value) -> int:
        mask = sum({1 << place for place in node.places}) if isinstance(node, Read) else 0
        for operand in operands_of(node):
            mask |= self.places[operand]
        return mask

    def _plainer(self, node: Value) -> Value | None:
        match node:
            case Conditional(Constant(holds)):
                return node.then if holds else node.otherwise
            case Conditional(Apply("not", (condition,))):
                return Conditional(condition, node.otherwise, node.then)
            case Conditional() if node.then is node.otherwise:
                return node.then
            case Conditional(condition, Constant(1), Constant(0)):
                return condition
            case Lookup(items, Constant(int(index)), default):
                return items.get(index, default)
            case Apply() if all(isinstance(operand, Constant) for operand in node.operands):
                numbers = [each.number for each in node.operands if isinstance(each, Constant)]
                try:
                    return Constant(simplest(OPERATIONS[node.operator](*numbers)))
                except FAILURES:
                    return None
            case Apply():
                return self._plainer_operation(node) or self._plainer_bits(node)
        return None

    def _plainer_operation(self, node: Apply) -> Value | None:
        match node:
            case (
                Apply("+" | "xor" | "bor" | "||", (Constant(0), other) | (other, Constant(0)))
                | Apply("*" | "&&", (Constant(1), other) | (other, Constant(1)))
                | Apply("-", (other, Constant(0)))
                | Apply("^" | "/", (other, Constant(1)))
                | Apply("not", (Apply("not", (other,)),))
            ):
                return other
            case Apply("floor" | "ceil" | "round" | "real" | "conj", (other,)) if self.ranges[
                other
            ]:
                return other
            case Apply("floor", (Apply("/", (top, bottom)),)) if (
                self.ranges[top] and self.ranges[bottom]
            ):
                return Apply("div", (top, bottom))
            case Apply(
                "==" | "/=", (Constant(0 | 1 as bit), other) | (other, Constant(0 | 1 as bit))
            ):
                if self.within(other, 0, 1):
                    return other if (node.operator == "==") == bit else Apply("not", (other,))
            case Apply("mod", (other, Constant(int(modulus)))) if self.within(
                other, 0, modulus - 1
            ):
                return other
            case Apply("div", (other, Constant(1))) if self.ranges[other]:
                return other
        return None

    def _plainer_bits(self, node: Apply) -> Value | None:
        """A mask as a remainder, and a part of a register as a shorter one."""
        match node:
            case Apply("band", (Constant() as mask, other) | (other, Constant() as mask)):
                size = Constant((whole_constant(mask) or 0) + 1)
                if exponent_of_two(size):
                    return Apply("mod", (other, size))
            case Apply("div" | "mod", (Read(places), size)) if bits := exponent_of_two(size):
                return Read(places[:-bits] if node.operator == "div" else places[-bits:])
        return None


def spelling(node: Value) -> object:
    """A key that is equal for nodes that do the same to the same operands."""
    match node:
        case Constant():
            return type(node.number), node.number
        case Read():
            return node.places
        case Apply():
            return node.operator, node.operands
        case Conditional():
            return operands_of(node)
        case Lookup():
            return tuple(node.items), operands_of(node)
    assert_never(node)
