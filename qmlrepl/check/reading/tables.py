"""Reading terms case by case: for each basis value of what is read, put in the numbers."""

from collections.abc import Callable, Sequence

from qmlrepl import limits
from qmlrepl.check.demands import require_same_variables, require_same_width, require_strict
from qmlrepl.check.diagnostics import limit_errors, reading_errors
from qmlrepl.check.diagnostics.value_errors import NeedsNumbers
from qmlrepl.check.elaboration import Elaboration, Kept
from qmlrepl.check.reading import long_sums, side_by_side, totality
from qmlrepl.check.reading.basis_choices import as_one_ket
from qmlrepl.check.reading.hand_back import plain_select
from qmlrepl.check.values.places import Case, case_of, total_width
from qmlrepl.check.values.statics import Reading, Truth
from qmlrepl.core.terms import Faulty, Term, Variable
from qmlrepl.core.values import Read
from qmlrepl.errors import QmlError
from qmlrepl.syntax import tree

_MOST_FAILED_SAMPLES = 8
_STEPS_PER_CASE = 100
_STEPS_PER_TERM = 10
"""A term takes about as long to check as this many values."""


def by_cases(
    node: tree.Expression,
    read: Sequence[Variable],
    state: Elaboration,
    kept: Kept | None,
    reason: NeedsNumbers,
) -> Term:
    taken = state.taken(read, kept)
    width = total_width(read) + state.places.tabulated
    if taken and kept is None:
        return state.stand_in(_Table(node, read, state, None).sample().type, read)
    if taken and kept and (term := as_one_ket(node, state, kept)):
        return term
    if width > limits.CASE_QUBITS:
        if taken and not reason.otherwise:
            raise reading_errors.unproved(node.span, totality.names_of(taken, state))
        raise reason.otherwise or limit_errors.wide_table(width, reason.place, limits.CASE_QUBITS)
    return _Table(node, read, state, kept).build()


def as_a_whole(
    node: tree.Expression, read: Sequence[Variable], state: Elaboration, kept: Kept, fault: QmlError
) -> Term | None:
    """A reading term may be an isometry although some part of it is none."""
    read = [variable for variable in read if variable not in state.places.known]
    is_narrow = total_width(read) + state.places.tabulated <= limits.CASE_QUBITS
    depth = len(state.context.chain)
    try:
        term = as_one_ket(node, state, kept) if read else None
        return term or (_Table(node, read, state, kept).build() if read and is_narrow else None)
    except QmlError as error:
        if isinstance(fault, reading_errors.Unproved) and error.kind == "orthogonality":
            raise
        state.context.unwind(depth)
        return None


class _Table:
    def __init__(
        self, node: tree.Expression, read: Sequence[Variable], state: Elaboration, kept: Kept | None
    ) -> None:
        self._node = node
        self._state = state
        self._kept = kept
        self._read = read
        self._taken = state.taken(read, kept)
        self._fixed = [variable for variable in read if variable not in self._taken]
        self._since = state.mark()
        self._first: Term | None = None
        self._instance_work = state.context.instance_work

    def sample(self) -> Term:
        """The sketch of one case, for its type."""
        state, failures = self._state, 0
        depth = len(state.context.chain)
        for number in range(1 << min(total_width(self._read), limits.CASE_QUBITS)):
            case = case_of(self._read, number)
            state.context.unwind(depth)
            try:
                if self._is_reached(case):
                    return self._row(case)
            except QmlError as error:
                # A guard that also reads other variables may keep this case away.
                if not state.guards or error.kind == "limit" or failures == _MOST_FAILED_SAMPLES:
                    raise
                failures += 1
        return self._row(case_of(self._read, 0))

    def build(self) -> Term:
        state, span = self._state, self._node.span
        if self._taken and not state.guards and (term := self._at_once()):
            return term
        blocks: list[list[Term] | None] = []
        for number in range(1 << total_width(self._fixed)):
            fixed = case_of(self._fixed, number)
            cases = [case_of(self._taken, each) for each in range(1 << total_width(self._taken))]
            is_reached = self._is_reached(fixed)
            blocks.append([self._alike(fixed | case) for case in cases] if is_reached else None)
        first = self._first or self._row(case_of(self._read, 0))
        if not state.is_sure(self._since, self._kept):
            return Faulty(first.type, [first])
        self._note()
        if self._taken:
            joined = side_by_side.joined(blocks, self._fixed, self._taken, span, state)
        else:
            joined = [block[0] if block else None for block in blocks]
        if not isinstance(joined, list):
            return joined
        return self._selected(joined, self._fixed_places()) or first

    def _at_once(self) -> Term | None:
        state, fixed, taken = self._state, self._fixed, self._taken
        if not (found := long_sums.columns_of(self._node, [*fixed, *taken], state)):
            return None
        its_type, entries = found
        self._note()
        terms = side_by_side.as_matrices(entries, its_type, fixed, taken, self._node.span, state)
        return self._selected(terms, self._fixed_places())

    def _fixed_places(self) -> list[int]:
        return [place for variable in self._fixed for place in self._state.places.of(variable)]

    def _note(self) -> None:
        names = ", ".join(totality.names_of(self._read, self._state))
        self._state.notes[self._node.span] = f"is checked case by case, over {names}"

    def _is_reached(self, case: Case) -> bool:
        places = self._state.places
        with places.assuming(case):
            guards = [places.specialised(Reading(guard, True)) for guard in self._state.guards]
        return Truth.FALSE not in guards

    def _alike(self, case: Case) -> Term:
        """A case that has the type and the variables of the first."""
        term, span = self._row(case), self._node.span
        first = self._first = self._first or term

        def check() -> Term:
            require_same_width(first, span, term, span, "cases")
            if self._state.is_sure(self._since, self._kept):
                strict = not self._state.measured.issuperset(self._read)
                if strict:
                    hint = "Measure before or after it, or measure what it reads."
                    require_strict(term, span, "what reads a qubit may not measure", hint)
                require_same_variables(first, span, term, span, noun="case", strict=strict)
            return term

        return self._noting(case, check)

    def _row(self, case: Case) -> Term:
        state, budget = self._state, self._state.context.budget
        steps = state.context.steps
        with budget.for_table(), state.places.assuming(case, in_table=True), state.raising():
            term = self._noting(case, lambda: state.whole(self._node, self._kept))
            budget.steps -= _STEPS_PER_CASE + _STEPS_PER_TERM * (state.context.steps - steps)
            budget.check(self._node.span)
        # The limit on tables is the one that counts this work.
        state.context.steps, state.context.instance_work = steps, self._instance_work
        return term

    def _noting(self, case: Case, work: Callable[[], Term]) -> Term:
        try:
            return work()
        except NeedsNumbers:
            raise
        except QmlError as error:
            if error.kind != "limit":
                reading_errors.in_case(error, totality.named(case, self._state))
            raise

    def _selected(self, terms: Sequence[Term | None], places: Sequence[int]) -> Term | None:
        """A choice by one qubit after another. No choice is needed where a side is not reached."""
        if not places:
            return terms[0]
        otherwise = self._selected(terms[: len(terms) // 2], places[1:])
        then = self._selected(terms[len(terms) // 2 :], places[1:])
        if not (then and otherwise):
            return then or otherwise
        return plain_select(Read((places[0],)), then, otherwise, self._node.span, self._state)
