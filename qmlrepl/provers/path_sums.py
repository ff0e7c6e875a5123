"""A circuit as a sum over paths (Amy 2018), with decision diagrams for its wires and phases.

The amplitude of going from the free variables to a basis state is `scale()` times the sum of
e^(i·phase) over the values of the path variables for which `support` holds and the wires spell
that state. Each Hadamard gate adds a path variable, and `reduce` takes them away again.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import assert_never

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Diagonal, Permutation
from qmlrepl.circuit.gates import Controls
from qmlrepl.provers.diagrams import (
    FALSE,
    TRUE,
    Diagram,
    Diagrams,
    is_constant,
    members,
    negation,
    offset,
    turned,
)
from qmlrepl.provers.findings import Drift
from qmlrepl.provers.hadamard_form import (
    HALF,
    QUARTER,
    RADIANS,
    TURN,
    Flip,
    Hadamard,
    Step,
    Turn,
    phase_of,
    signed,
    snapped,
)
from qmlrepl.provers.words import Unknowns, Words
from qmlrepl.semantics.work_budget import SPARSE_STEP

_EXPANDED_VARIABLES = 4
"""A truth of so few variables is spread over their products, where equal sums look alike."""

_TRIALS = 3


class PathSum:
    def __init__(
        self,
        diagrams: Diagrams,
        wires: dict[int, Diagram],
        ranks: Mapping[int, float],
        drift: Drift,
        unknowns: Unknowns | None = None,
    ) -> None:
        self.diagrams = diagrams
        self.wires = wires
        self.paths = 0
        self.support = TRUE
        self.terms: dict[Diagram, int] = {}
        """The phase is `angle` and the angles of the truths that hold. None holds at zero."""
        self.angle = 0
        self.halvings = 0
        self._ranks = ranks
        self._drift = drift
        self._unknowns = unknowns
        self._terms_of: dict[int, dict[Diagram, None]] = {}
        self._untried = 0
        self._products: dict[Diagram, dict[Diagram, int]] = {FALSE: {}, TRUE: {TRUE: 1}}
        self._random = Random(0)

    def scale(self) -> complex:
        return phase_of(self.angle) * float(2 ** (-self.halvings / 2))

    def run(self, steps: Iterable[Step]) -> None:
        for step in steps:
            self.diagrams.budget.spend(4 * SPARSE_STEP)
            match step:
                case Hadamard():
                    held, fresh = self.wires[step.wire], self._new_path(self._ranks[step.wire])
                    self.wires[step.wire] = fresh
                    self.add_term(HALF, self.diagrams.both(held, fresh))
                    self.halvings += 1
                    self._sum_out_hidden()
                case Turn():
                    self.add_term(step.angle, self._all_hold(step.controls))
                case Flip():
                    fires = self._all_hold(step.controls)
                    self.wires[step.wire] = self.diagrams.add(self.wires[step.wire], fires)
                case Permutation():
                    self._permute(step)
                case Diagonal():
                    self._shift_phases(step)
                case _:
                    assert_never(step)

    def require_false(self, truth: Diagram) -> None:
        """Keep only the paths on which `truth` does not hold."""
        if not self._solve(truth):
            self.add_term(
                HALF, self.diagrams.both(truth, self._new_path(self.diagrams.rank(truth)))
            )
            self.halvings += 2

    def reduce(self) -> None:
        """Sum out what can be, with changes of variables that take others off the wires."""
        before = -1
        while self.paths != before:
            before, shown = self.paths, 0
            for wire in self.wires:
                held = self.wires[wire]
                variable = self._linear_in(held, ~shown)
                if variable is not None:
                    shown |= 1 << variable
                    if held != self.diagrams.variable(variable):
                        self._substitute(variable, held)
            self._sum_out_hidden()

    def add_term(self, angle: int, truth: Diagram) -> None:
        if self.diagrams.support(truth).bit_count() > _EXPANDED_VARIABLES:
            self._add_plain_term(angle, truth)
            return
        for product, count in self._as_products(truth).items():
            self._add_plain_term(angle * count, product)

    def total(self, terms: Iterable[tuple[Diagram, int]]) -> Diagram:
        """The sum of some terms. The small angles come first, as in adding numbers by hand."""
        diagrams, total = self.diagrams, 0
        for truth, angle in sorted(terms, key=lambda term: abs(signed(term[1]))):
            total = diagrams.add(total, diagrams.choose(truth, angle % TURN, 0))
        return total

    def _add_plain_term(self, angle: int, truth: Diagram) -> None:
        if offset(truth):
            self.angle += angle
            angle, truth = -angle, negation(truth)
        if truth == FALSE or not angle % TURN:
            return
        self.diagrams.budget.spend(3 * SPARSE_STEP)
        angle += self._remove_term(truth)
        paths = self.diagrams.support(truth) & self.paths
        nearest = snapped(angle)
        if nearest != angle and self._may_round(abs(nearest - angle), paths):
            angle = nearest
        self._untried |= paths
        if angle % TURN:
            self.terms[truth] = angle % TURN
            for variable in members(paths):
                self._terms_of[variable][truth] = None

    def _remove_term(self, truth: Diagram) -> int:
        if truth not in self.terms:
            return 0
        paths = self.diagrams.support(truth) & self.paths
        self._untried |= paths
        for variable in members(paths):
            del self._terms_of[variable][truth]
        return self.terms.pop(truth)

    def _may_round(self, distance: int, paths: int) -> bool:
        """Count a small change of phase. Each value of its path variables may add to the error."""
        error = distance * RADIANS * 2.0 ** min(paths.bit_count(), 100)
        if error > tolerances.WHOLE_MATRIX:
            return False
        self._drift.add(error)
        return True

    def _as_products(self, truth: Diagram) -> dict[Diagram, int]:
        """A truth, taken as 0 or 1, as a sum of whole multiples of products of variables."""
        if truth not in self._products:
            variable, low, high = self.diagrams.branches(truth)
            without, within = self._as_products(low), self._as_products(high)
            products, own = dict(without), self.diagrams.variable(variable)
            for product in without | within:
                if count := within.get(product, 0) - without.get(product, 0):
                    products[self.diagrams.both(own, product)] = count
            self._products[truth] = products
        return self._products[truth]

    def _all_hold(self, controls: Controls) -> Diagram:
        wires = self.wires
        return self.diagrams.every([wires[w] if on else negation(wires[w]) for w, on in controls])

    def _permute(self, block: Permutation) -> None:
        if (fires := self._all_hold(block.controls)) == FALSE:
            return
        places = [self.wires[wire] for wire in (*block.reads, *block.targets)]
        words = Words(self.diagrams, places, [block.forward], self._unknowns)
        bits = words.bits(block.forward, len(block.targets))
        for wire, bit in zip(reversed(block.targets), bits, strict=True):
            self.wires[wire] = self.diagrams.choose(fires, bit, self.wires[wire])

    def _shift_phases(self, block: Diagonal) -> None:
        if (fires := self._all_hold(block.controls)) == FALSE:
            return
        places = [self.wires[wire] for wire in block.reads]
        words = Words(self.diagrams, places, [value for _, value in block.angle], self._unknowns)
        for turns, value in block.angle:
            for truth, share in words.polynomial(value).items():
                exact: Fraction = turns * share * TURN
                self._drift.add(RADIANS * (exact.denominator > 1))
                self.add_term(round(exact), self.diagrams.both(fires, truth))

    def _new_path(self, rank: float) -> Diagram:
        variable = self.diagrams.new_variable(rank)
        self.paths |= 1 << variable
        self._untried |= 1 << variable
        self._terms_of[variable] = {}
        return self.diagrams.variable(variable)

    def _movable(self) -> int:
        return self.paths & ~self._unknowns.hidden if self._unknowns else self.paths

    def _sum_out_hidden(self) -> None:
        """Try each path variable that is on no wire, unless nothing has changed since last time."""
        while True:
            self.diagrams.budget.spend(len(self.wires) * SPARSE_STEP // 6)
            hidden = self._untried & self._movable()
            for held in self.wires.values():
                hidden &= ~self.diagrams.support(held)
            for variable in members(hidden):
                self._untried &= ~(1 << variable)
                if self._sum_out(variable):
                    break
            else:
                return

    def _sum_out(self, variable: int) -> bool:
        """With d the angle that the variable adds, the sum over it is 1 + e^(id)."""
        diagrams = self.diagrams
        terms = [(truth, self.terms[truth]) for truth in self._terms_of[variable]]
        diagrams.budget.spend(len(terms) * _TRIALS * 8 * SPARSE_STEP)
        if not self._looks_like_quarters(variable, terms):
            return False
        low = [(diagrams.restrict(truth, variable, False), angle) for truth, angle in terms]
        high = [(diagrams.restrict(truth, variable, True), angle) for truth, angle in terms]
        exact = self.total([*high, *[(truth, -angle) for truth, angle in low]])
        added, distance = diagrams.to_quarters(exact)
        if any(step % HALF for step, _, _ in diagrams.steps(added)):
            return False
        odd = offset(added) % HALF != 0
        depends = diagrams.support(added) & self.paths
        if not odd and depends and self._linear_in(added) is None:
            return False
        if distance and not self._may_round(distance, diagrams.support(exact) & self.paths):
            return False
        for truth, _ in terms:
            self._remove_term(truth)
        self._forget(variable)
        for truth, angle in low:
            self.add_term(angle, truth)
        if odd:  # 1 + i·(−1)^p is √2·e^(iπ/4)·(−i)^p.
            self.halvings -= 1
            self.angle += QUARTER // 2
            self.add_term(-QUARTER, turned(added, -QUARTER))
        else:
            self.halvings -= 2
            self._solve(added)
        return True

    def _looks_like_quarters(self, variable: int, terms: Sequence[tuple[Diagram, int]]) -> bool:
        """A few values of the other variables rule out most hopeless cases, and cheaply."""
        diagrams, at, others = self.diagrams, self.diagrams.at, 0
        for truth, _ in terms:
            others |= diagrams.support(truth)
        draws = [self._random.getrandbits(others.bit_length()) for _ in range(_TRIALS)]
        trials = [set(members(others & draw)) for draw in draws]
        # A product of many variables is seldom true by chance.
        uneven = [truth for truth, angle in terms if angle % QUARTER]
        uneven.sort(key=lambda truth: diagrams.support(truth).bit_count())
        for ones in trials + [diagrams.satisfy(truth) for truth in uneven[:_TRIALS]]:
            on, off = ones | {variable}, ones - {variable}
            added = sum([a * (at(t, on) - at(t, off)) // HALF for t, a in terms])
            if abs(signed(4 * added)) * RADIANS > 4 * tolerances.WHOLE_MATRIX:
                return False
        return True

    def _solve(self, truth: Diagram) -> bool:
        """Keep the paths on which `truth` does not hold, if that takes no new variable."""
        if not self.diagrams.support(truth) & self.paths:
            self.support = self.diagrams.both(self.support, negation(truth))
            return True
        variable = self._linear_in(truth)
        if variable is not None:
            self._substitute(variable, self.diagrams.restrict(truth, variable, False))
            self._forget(variable)
        return variable is not None

    def _linear_in(self, truth: Diagram, allowed: int = -1) -> int | None:
        """The newest path variable whose change always changes `truth`."""
        restrict = self.diagrams.restrict
        candidates = members(self.diagrams.support(truth) & self._movable() & allowed)
        for variable in reversed(list(candidates)):
            if restrict(truth, variable, False) == negation(restrict(truth, variable, True)):
                return variable
        return None

    def _substitute(self, variable: int, truth: Diagram) -> None:
        diagrams = self.diagrams
        terms = [(old, self._remove_term(old)) for old in list(self._terms_of[variable])]
        for old, angle in terms:
            self.add_term(angle, diagrams.substitute(old, variable, truth))
        for wire, held in self.wires.items():
            if not is_constant(held) and diagrams.support(held) >> variable & 1:
                self.wires[wire] = diagrams.substitute(held, variable, truth)

    def _forget(self, variable: int) -> None:
        self.paths &= ~(1 << variable)
        del self._terms_of[variable]
