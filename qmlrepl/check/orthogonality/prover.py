"""Deciding orthogonality: rules first, the cheapest circuits first, then the inner product."""

from contextlib import suppress

from qmlrepl import limits
from qmlrepl.check.orthogonality import rules
from qmlrepl.check.orthogonality.constants import Constants
from qmlrepl.check.orthogonality.refusals import Noun, overlapping, unproved
from qmlrepl.check.orthogonality.search import OutOfStepsError, Rule, Search
from qmlrepl.core.terms import Proof, Term
from qmlrepl.source import Span

SCRATCH_FREE_RULES: tuple[Rule, ...] = (
    rules.axiom,
    rules.pair,
    rules.sup,
    rules.common_branches,
    rules.common_function,
    rules.look_inside,
)
RULES = (
    *SCRATCH_FREE_RULES,
    rules.common_condition,
    rules.each_branch,
    rules.substitution,
    rules.constant,
)

_CONSTANT_FIRST = tuple(dict.fromkeys((rules.constant, *RULES)))
_SHORT_SEARCH = 200
_STEPS_PER_INNER_PRODUCT = 200


class Prover:
    def __init__(self) -> None:
        self.constants = Constants()
        self._scratch_free = Search(SCRATCH_FREE_RULES, self.constants)
        self._all = Search(RULES, self.constants)
        self._constants_first = Search(_CONSTANT_FIRST, self.constants)
        self._with_parts = Search((*_CONSTANT_FIRST, _narrow_part), self.constants)
        self._inner_products = 0

    @property
    def work(self) -> int:
        """The effort so far, in steps."""
        steps = self._scratch_free.steps + self._all.steps
        steps += self._constants_first.steps + self._with_parts.steps
        return steps + self._inner_products * _STEPS_PER_INNER_PRODUCT

    def require(
        self,
        left: Term,
        left_span: Span,
        right: Term,
        right_span: Span,
        noun: Noun,
        control: str = "",
    ) -> Proof:
        """The proof that two strict terms are orthogonal, or the error that they may not be.

        What either of them reads is kept, and so has one value on both sides.
        """
        if proof := self._by_rules(left, right):
            return proof
        from qmlrepl.semantics.overlap import Undecided, overlap  # Rules settle most programs.

        self._inner_products += 1
        try:
            witness = overlap(left, right, left.reads | right.reads)
        except Undecided:
            with suppress(OutOfStepsError):
                proof = self._with_parts.start(left, right, limits.RULE_STEPS)
            if proof := proof or _by_circuits(left, right, left_span):
                return proof
            raise unproved(left_span, right_span, noun, left.width) from None
        if witness:
            raise overlapping(left_span, right_span, noun, control, witness)
        return _computed(left, right)

    def _by_rules(self, left: Term, right: Term) -> Proof | None:
        # For narrow terms a long search costs more than the inner product that it would spare.
        narrow = left.width <= limits.OVERLAP_QUBITS
        with suppress(OutOfStepsError):
            if proof := self._scratch_free.start(left, right, limits.RULE_STEPS):
                return proof
        with suppress(OutOfStepsError):
            return self._all.start(left, right, _SHORT_SEARCH)
        # Comparing branch by branch is quadratic, and one constant qubit can spare all of it.
        with suppress(OutOfStepsError):
            steps = _SHORT_SEARCH * left.width if narrow else limits.RULE_STEPS
            return self._constants_first.start(left, right, steps)
        return None


def _narrow_part(search: Search, left: Term, right: Term) -> Proof | None:
    """The inner product as a rule, for the narrow parts of terms that are too wide for it."""
    from qmlrepl.semantics.overlap import Undecided, overlap

    if left.width <= limits.OVERLAP_QUBITS:
        search.spend(_STEPS_PER_INNER_PRODUCT + (1 << left.width))
        with suppress(Undecided):
            return None if overlap(left, right, search.kept) else _computed(left, right)
    return None


def _by_circuits(left: Term, right: Term, span: Span) -> Proof | None:
    from qmlrepl.provers.impossible_outcomes import are_orthogonal
    from qmlrepl.semantics.overlap import Side, kept_in_order

    kept = kept_in_order(left, right, left.reads | right.reads)
    if are_orthogonal(Side(left, kept).function(span), Side(right, kept).function(span)):
        return Proof("circuits", left, right, (), "no path leads from one's range to the other's")
    return None


def _computed(left: Term, right: Term) -> Proof:
    return Proof("inner product", left, right, (), "computed to be 0 for every pair of inputs")
