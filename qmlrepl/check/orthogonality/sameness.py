"""Whether two strict terms are the same but for a phase and the names of their variables."""

from collections.abc import Callable, Iterator, Sequence

from qmlrepl import tolerances
from qmlrepl.check.orthogonality.views import flatten
from qmlrepl.core.terms import (
    Adjoint,
    Basis,
    Call,
    Choice,
    Let,
    QuantumIf,
    Sum,
    Term,
    Use,
    Variable,
)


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
        return None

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


def agree(first: complex, second: complex) -> bool:
    return abs(first - second) <= tolerances.MANY_GATES
