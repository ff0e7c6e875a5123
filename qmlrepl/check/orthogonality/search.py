"""The search for a proof by one set of rules."""

from collections.abc import Callable, Sequence

from qmlrepl.check.orthogonality.constants import Constants
from qmlrepl.check.orthogonality.views import flatten
from qmlrepl.core.terms import Factoring, Proof, Scale, Term, Tuple, Variable, scaled

Rule = Callable[["Search", Term, Term], Proof | None]
"""Proves that two equally wide terms have orthogonal ranges, or gives None.

Neither term has a phase or needless brackets around it. Their inputs are independent, but for
the search's `kept` variables, which have one value on both sides.
"""


class OutOfStepsError(Exception):
    """The search has taken all the steps that it was given."""


class Search:
    """Remembers every outcome, so that a deep call graph is walked once."""

    def __init__(self, rules: Sequence[Rule], constants: Constants) -> None:
        self.constants = constants
        self.steps = 0
        self.kept: frozenset[Variable] = frozenset()
        self._rules = rules
        self._last_step = 0
        self._outcomes: dict[tuple[Term, Term, frozenset[Variable]], Proof | None] = {}
        self._tuples: dict[tuple[Term, ...], Term] = {}

    def start(self, left: Term, right: Term, steps: int) -> Proof | None:
        """Look for a proof within `steps` steps; past them, raise OutOfStepsError."""
        self._last_step = self.steps + steps
        self.kept = left.reads | right.reads
        return self.prove(left, right)

    def prove(self, left: Term, right: Term) -> Proof | None:
        (left_phase, bare_left), (right_phase, bare_right) = self._bare(left), self._bare(right)
        key = bare_left, bare_right, self.kept
        if key not in self._outcomes:
            self._outcomes[key] = self._by_first_rule(bare_left, bare_right)
        proof = self._outcomes[key]
        if not (proof and proof.factoring):
            return proof
        simple_left, simple_right, steps = proof.factoring
        phased = Factoring(
            scaled(left_phase, simple_left), scaled(right_phase, simple_right), steps
        )
        return proof._replace(factoring=phased)

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > self._last_step:
            raise OutOfStepsError

    def tuple_of(self, parts: Sequence[Term]) -> Term:
        """The same term for the same parts, so that its outcomes are remembered."""
        if len(parts) == 1:
            return parts[0]
        key = tuple(parts)
        return self._tuples.get(key) or self._tuples.setdefault(key, Tuple(parts))

    def _by_first_rule(self, left: Term, right: Term) -> Proof | None:
        self.spend()
        if left is right or _is_unitary(left) or _is_unitary(right):
            return None
        for rule in self._rules:
            if proof := rule(self, left, right):
                return proof
        return None

    def _bare(self, term: Term) -> tuple[complex, Term]:
        if not isinstance(term, Tuple | Scale):
            return 1, term
        phase, parts = flatten(term)
        return phase, self.tuple_of(parts)


def _is_unitary(term: Term) -> bool:
    """With as many inputs as outputs a term reaches every state: nothing is orthogonal to it."""
    return sum([variable.width for variable in term.free]) == term.width
