"""Decision diagrams for functions from bits to angles, with an angle on each edge.

A diagram is one whole number: a node, above the angle where all variables are 0. Equal functions
are equal numbers. A truth value is 0 or half a turn, so that adding is exclusive or.
"""

from collections.abc import Container, Iterator
from functools import reduce

from qmlrepl.provers.hadamard_form import ANGLE_BITS, HALF, QUARTER, TURN, signed
from qmlrepl.semantics.work_budget import SPARSE_STEP, Budget

Diagram = int
Level = tuple[float, int]
"""Variables with greater levels are tested first."""

FALSE, TRUE = 0, HALF

_ANGLE = TURN - 1
_STEP = 5 * SPARSE_STEP
_BOTTOM: Level = (float("-inf"), 0)


def is_constant(diagram: Diagram) -> bool:
    return diagram < TURN


def offset(diagram: Diagram) -> int:
    """The angle where all variables are 0."""
    return diagram & _ANGLE


def turned(diagram: Diagram, angle: int) -> Diagram:
    return diagram & ~_ANGLE | (diagram + angle) & _ANGLE


def negation(truth: Diagram) -> Diagram:
    return truth ^ HALF


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Diagrams:
    """The nodes of some diagrams. Variables are numbered, and a set of them is a mask."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._levels: list[Level] = []
        self._nodes: list[tuple[int, Diagram, Diagram]] = [(-1, 0, 0)]
        self._node_levels = [_BOTTOM]
        self._supports = [0]
        self._unique: dict[tuple[int, Diagram, Diagram], Diagram] = {}
        self._sums: dict[tuple[Diagram, Diagram], Diagram] = {}
        self._choices: dict[tuple[Diagram, Diagram, Diagram], Diagram] = {}
        self._restrictions: dict[tuple[Diagram, int, bool], Diagram] = {}
        self._roundings: dict[Diagram, tuple[Diagram, int]] = {0: (0, 0)}

    def new_variable(self, rank: float) -> int:
        self._levels.append((rank, len(self._levels)))
        return len(self._levels) - 1

    def variable(self, variable: int) -> Diagram:
        return self._node(variable, FALSE, TRUE)

    def rank(self, diagram: Diagram) -> float:
        """That of the first variable that it tests."""
        return self._node_levels[diagram >> ANGLE_BITS][0]

    def support(self, diagram: Diagram) -> int:
        return self._supports[diagram >> ANGLE_BITS]

    def branches(self, diagram: Diagram) -> tuple[int, Diagram, Diagram]:
        """The first variable, and the diagram where it is 0 and where it is 1."""
        variable, low, high = self._nodes[diagram >> ANGLE_BITS]
        angle = diagram & _ANGLE
        return variable, low | angle, high & ~_ANGLE | (high + angle) & _ANGLE

    def add(self, first: Diagram, second: Diagram) -> Diagram:
        angle = (first + second) & _ANGLE
        first, second = first & ~_ANGLE, second & ~_ANGLE
        if not first or not second:
            return first | second | angle
        key = (first, second) if first < second else (second, first)
        result = self._sums.get(key)
        if result is None:
            self.budget.spend(_STEP)
            levels = self._node_levels
            level = max(levels[first >> ANGLE_BITS], levels[second >> ANGLE_BITS])
            (a, b), (c, d) = self._sides(first, level), self._sides(second, level)
            result = self._sums[key] = self._node(level[1], self.add(a, c), self.add(b, d))
        return result | angle

    def choose(self, truth: Diagram, then: Diagram, otherwise: Diagram) -> Diagram:
        if truth & HALF:
            truth, then, otherwise = truth ^ HALF, otherwise, then
        if not truth or then == otherwise:
            return otherwise
        angle = otherwise & _ANGLE
        if angle:
            then, otherwise = turned(then, -angle), otherwise - angle
        key = truth, then, otherwise
        result = self._choices.get(key)
        if result is None:
            self.budget.spend(_STEP)
            levels = self._node_levels
            level = max(
                levels[truth >> ANGLE_BITS],
                levels[then >> ANGLE_BITS],
                levels[otherwise >> ANGLE_BITS],
            )
            (a, b), (c, d) = self._sides(truth, level), self._sides(then, level)
            e, f = self._sides(otherwise, level)
            result = self._node(level[1], self.choose(a, c, e), self.choose(b, d, f))
            self._choices[key] = result
        return result | angle

    def both(self, first: Diagram, second: Diagram) -> Diagram:
        return self.choose(max(first, second), min(first, second), FALSE)

    def either(self, first: Diagram, second: Diagram) -> Diagram:
        return negation(self.both(negation(first), negation(second)))

    def every(self, truths: list[Diagram]) -> Diagram:
        return reduce(self.both, sorted(truths, key=self.rank), TRUE)

    def restrict(self, diagram: Diagram, variable: int, value: bool) -> Diagram:
        if not self._supports[diagram >> ANGLE_BITS] >> variable & 1:
            return diagram
        key = diagram & ~_ANGLE, variable, value
        result = self._restrictions.get(key)
        if result is None:
            self.budget.spend(_STEP)
            first, low, high = self._nodes[diagram >> ANGLE_BITS]
            if first == variable:
                result = high if value else low
            else:
                low = self.restrict(low, variable, value)
                result = self._node(first, low, self.restrict(high, variable, value))
            self._restrictions[key] = result
        return turned(result, diagram & _ANGLE)

    def substitute(self, diagram: Diagram, variable: int, truth: Diagram) -> Diagram:
        high = self.restrict(diagram, variable, True)
        return self.choose(truth, high, self.restrict(diagram, variable, False))

    def at(self, diagram: Diagram, ones: Container[int]) -> int:
        """The angle where these variables are 1, and no others."""
        angle = diagram
        while diagram >= TURN:
            variable, low, high = self._nodes[diagram >> ANGLE_BITS]
            diagram = high if variable in ones else low
            angle += diagram
        return angle & _ANGLE

    def satisfy(self, truth: Diagram) -> set[int]:
        """Few variables that make it true if they alone are 1. It must not be `FALSE`."""
        ones = set()
        while not truth & HALF:
            variable, low, high = self.branches(truth)
            truth = low or high
            if not low:
                ones.add(variable)
        return ones

    def to_quarters(self, diagram: Diagram) -> tuple[Diagram, int]:
        """A diagram of whole quarter turns, and a bound on its distance from this one."""
        node, angle = diagram & ~_ANGLE, diagram & _ANGLE
        if node not in self._roundings:
            self.budget.spend(_STEP)
            variable, low, high = self._nodes[node >> ANGLE_BITS]
            (low, one), (high, other) = self.to_quarters(low), self.to_quarters(high)
            self._roundings[node] = self._node(variable, low, high), max(one, other)
        rounded, distance = self._roundings[node]
        nearest = (angle + QUARTER // 2) // QUARTER * QUARTER
        return turned(rounded, nearest), distance + abs(angle - nearest)

    def steps(self, diagram: Diagram) -> Iterator[tuple[int, frozenset[int], int]]:
        """For each node: by how much its variable changes the angle, after which others are 1."""
        pending = [(diagram >> ANGLE_BITS, frozenset[int]())]
        seen = {0}
        for node, ones in pending:
            if node not in seen:
                seen.add(node)
                self.budget.spend(_STEP)
                variable, low, high = self._nodes[node]
                yield signed(high & _ANGLE), ones, variable
                pending += [(low >> ANGLE_BITS, ones), (high >> ANGLE_BITS, ones | {variable})]

    def _sides(self, diagram: Diagram, level: Level) -> tuple[Diagram, Diagram]:
        node = diagram >> ANGLE_BITS
        if self._node_levels[node] is not level:
            return diagram, diagram
        _, low, high = self._nodes[node]
        angle = diagram & _ANGLE
        return low | angle, high & ~_ANGLE | (high + angle) & _ANGLE

    def _node(self, variable: int, low: Diagram, high: Diagram) -> Diagram:
        if low == high:
            return low
        angle = low & _ANGLE
        key = variable, low - angle, turned(high, -angle) if angle else high
        node = self._unique.get(key)
        if node is None:
            node = self._unique[key] = len(self._nodes) << ANGLE_BITS
            self._nodes.append(key)
            self._node_levels.append(self._levels[variable])
            supports = self._supports
            supports.append(
                supports[low >> ANGLE_BITS] | supports[high >> ANGLE_BITS] | 1 << variable
            )
        return node | angle
