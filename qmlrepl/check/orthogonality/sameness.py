"""Whether two strict terms are the same but for a phase and the names of their variables."""

from collections.abc import Callable, Iterator, Sequence
from typing import assert_never

from qmlrepl import tolerances
from qmlrepl.check.orthogonality.views import flatten
from qmlrepl.core.terms import (
    Adjoint,
    Basis,
    Call,
    Choice,
    Ket,
    Let,
    Matrix,
    PhaseShift,
    QuantumIf,
    Release,
    Select,
    Sum,
    Term,
    Use,
    Variable,
)
from qmlrepl.core.values import Apply, Conditional, Constant, Lookup, Read, Value, operands_of

_Reading = Ket | PhaseShift | Select


class Renaming:
    """A one-to-one pairing of variables, grown while two terms are compared."""

    def __init__(self, spend: Callable[[], None]) -> None:
        self.forward: dict[Variable, Variable] = {}
        self._backward: dict[Variable, Variable] = {}
        self._spend = spend

    def branch_phases(self, left: Choice, right: Choice) -> Iterator[tuple[bool, complex, complex]]:
        """Each way that the branches pair up: crosswise or not, and the two phases.

        The phases turn `left.then` and `left.otherwise` into their partners.
        """
        for crossed in (False, True):
            size = len(self.forward)
            partners = (right.otherwise, right.then) if crossed else (right.then, right.otherwise)
            first = self.phase(left.then, partners[0])
            if first and (second := self.phase(left.otherwise, partners[1])):
                yield crossed, first, second
            while len(self.forward) > size:
                del self._backward[self.forward.popitem()[1]]

    def phase(self, left: Term, right: Term) -> complex | None:
        """The number that makes `right` of `left`, if there is one."""
        (left_phase, lefts), (right_phase, rights) = flatten(left), flatten(right)
        phase = self._product(lefts, rights, self._part_phase)
        return phase and phase * right_phase / left_phase

    def _product(
        self,
        lefts: Sequence[Term],
        rights: Sequence[Term],
        compare: Callable[[Term, Term], complex | None],
    ) -> complex | None:
        if len(lefts) != len(rights):
            return None
        total: complex = 1
        for left, right in zip(lefts, rights, strict=True):
            if left.width != right.width or not (phase := compare(left, right)):
                return None
            total *= phase
        return total

    def _part_phase(self, left: Term, right: Term) -> complex | None:
        if isinstance(left, Basis) and isinstance(right, Basis):
            return 1 if left.bit == right.bit else None
        if isinstance(left, Use) and isinstance(right, Use):
            return 1 if self._pair(left.variable, right.variable) else None
        self._spend()
        match left, right:
            case (Call(function=f, argument=t), Call(function=g, argument=u)) | (
                Adjoint(function=f, argument=t),
                Adjoint(function=g, argument=u),
            ):
                return self.phase(t, u) if f is g else None
            case Let(), Let():
                return self._let_phase(left, right)
            case Sum(), Sum():
                return self._sum_phase(left, right)
            case QuantumIf(), QuantumIf():
                control = self.phase(left.condition, right.condition)
                then = control and self.phase(left.then, right.then)
                otherwise = then and self.phase(left.otherwise, right.otherwise)
                if control and then and otherwise and agree(then, otherwise):
                    return control * then
            case Select(), Select() if self._reads_alike(left, right):
                then = self.phase(left.then, right.then)
                otherwise = then and self.phase(left.otherwise, right.otherwise)
                if then and otherwise and agree(then, otherwise):
                    return then
            case Ket(), Ket() if self._reads_alike(left, right):
                partners = {self.forward[variable] for variable in left.erased}
                return 1 if partners == right.free else None
            case PhaseShift(), PhaseShift() if self._reads_alike(left, right):
                return 1 if [c for c, _ in left.angle] == [c for c, _ in right.angle] else None
            case Release(), Release() if left.bits == right.bits:
                return self.phase(left.term, right.term)
            case Matrix(), Matrix() if left.entries is right.entries:
                return self.phase(left.argument, right.argument)
        return None

    def _reads_alike(self, left: _Reading, right: _Reading) -> bool:
        mine, theirs = _values_of(left), _values_of(right)
        return (
            (len(left.variables), len(mine)) == (len(right.variables), len(theirs))
            and all(map(self._pair, left.variables, right.variables))
            and all(same_value(a, b, self._spend) for a, b in zip(mine, theirs, strict=True))
        )

    def _let_phase(self, left: Let, right: Let) -> complex | None:
        if len(left.bindings) != len(right.bindings):
            return None
        for (mine, _), (theirs, _) in zip(left.bindings, right.bindings, strict=True):
            if len(mine) != len(theirs) or not all(map(self._pair, mine, theirs)):
                return None
        lefts = [*(binding.value for binding in left.bindings), left.body]
        rights = [*(binding.value for binding in right.bindings), right.body]
        return self._product(lefts, rights, self.phase)

    def _sum_phase(self, left: Sum, right: Sum) -> complex | None:
        # Sums are built in a fixed order wherever a constant qubit tells their summands apart.
        then = self.phase(left.then, right.then)
        otherwise = then and self.phase(left.otherwise, right.otherwise)
        if not (then and otherwise):
            return None
        first, second = right.amplitudes[0] * then, right.amplitudes[1] * otherwise
        phase = left.amplitudes[0].conjugate() * first + left.amplitudes[1].conjugate() * second
        same = agree(first, phase * left.amplitudes[0]) and agree(
            second, phase * left.amplitudes[1]
        )
        return phase if same else None

    def _pair(self, left: Variable, right: Variable) -> bool:
        if left in self.forward or right in self._backward:
            return self.forward.get(left) is right
        self.forward[left], self._backward[right] = right, left
        return left.width == right.width


def _values_of(term: _Reading) -> list[Value]:
    if isinstance(term, PhaseShift):
        return [value for _, value in term.angle]
    return [term.value if isinstance(term, Ket) else term.condition]


def same_value(left: Value, right: Value, spend: Callable[[], None]) -> bool:
    """Whether two values are written alike."""
    pending, seen = [(left, right)], set()
    while pending:
        mine, theirs = pair = pending.pop()
        if mine is not theirs and pair not in seen:
            spend()
            seen.add(pair)
            if type(mine) is not type(theirs) or _head(mine) != _head(theirs):
                return False
            pending += zip(operands_of(mine), operands_of(theirs), strict=True)
    return True


def _head(value: Value) -> object:
    """All of a node but its operands."""
    match value:
        case Constant():
            return value.number
        case Read():
            return value.places
        case Apply():
            return value.operator, len(value.operands)
        case Conditional():
            return None
        case Lookup():
            return list(value.items), value.default is None
    assert_never(value)


def agree(first: complex, second: complex) -> bool:
    return abs(first - second) <= tolerances.MANY_GATES
