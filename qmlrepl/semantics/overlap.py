"""Whether two strict terms are orthogonal, by their inner product `T†U`."""

from collections.abc import Sequence
from typing import NamedTuple

from qmlrepl import limits
from qmlrepl.core.terms import Call, Term, Use, Variable, parts_of
from qmlrepl.semantics.basis_states import Evaluator, Frame, telling_inputs
from qmlrepl.semantics.entry_search import Entry, find_entry, inner_products, largest_entry
from qmlrepl.semantics.error_bounds import Array
from qmlrepl.semantics.linear_maps import Chain, Dagger
from qmlrepl.semantics.meaning import Meanings
from qmlrepl.semantics.work_budget import SECOND, SPARSE_STEP, Budget, TooCostly

_DENSE_QUBITS = 18
_FEW_INPUTS = 14


class Overlap(NamedTuple):
    """An entry of `T†U`. An input is a number for each variable, first qubit most significant."""

    left_input: dict[Variable, int]
    right_input: dict[Variable, int]
    value: complex


class Undecided(Exception):
    """The inner product is too costly to compute. The argument says why, as a clause."""


class Side:
    """A term, with its variables in a fixed order."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.variables = _in_order_of_use(term)
        self.inputs = sum([variable.width for variable in self.variables])
        self.frame = Frame(self.variables)

    def values(self, basis_input: int) -> dict[Variable, int]:
        return {variable: self.frame.read(variable, basis_input) for variable in self.variables}


def overlap(left: Term, right: Term) -> Overlap | None:
    """An entry of `T†U` above 1e-9, or None if the terms are orthogonal.

    The terms are strict and equally wide. Their inputs are independent, even where they are the
    same variables.
    """
    first, second = map(Side, _without_common_functions(left, right))
    reasons = []
    for method in (by_all_columns, by_probing, by_search):
        try:
            entry = method(first, second)
        except TooCostly as reason:
            reasons.append(str(reason))
            continue
        if entry is None:
            return None
        return Overlap(first.values(entry.row), second.values(entry.column), entry.value)
    raise Undecided(reasons[1])


def _without_common_functions(left: Term, right: Term) -> tuple[Term, Term]:
    """A strict function keeps inner products, however long it would take to run."""
    while isinstance(left, Call) and isinstance(right, Call) and left.function is right.function:
        left, right = left.argument, right.argument
    return left, right


def by_all_columns(left: Side, right: Side) -> Entry | None:
    """For terms that are small, or spell their amplitudes out: about one walk over their text."""
    steps = 2_000 + 8 * min(left.term.size + right.term.size, 1_000_000)
    if left.term.size + right.term.size > limits.SOURCE_CHARACTERS:
        steps = 100_000
    if (1 << left.inputs) + (1 << right.inputs) > steps // 8:
        raise TooCostly("it has too many inputs")
    budget = Budget(steps * SPARSE_STEP)
    evaluator = Evaluator(budget)
    bras, kets = [
        [evaluator.image(side.term, side.frame, value) for value in range(1 << side.inputs)]
        for side in (left, right)
    ]
    return largest_entry(inner_products(bras, kets, budget))


def by_probing(left: Side, right: Side) -> Entry | None:
    """For any terms whose state vectors are small enough."""
    width = left.term.width
    if width > _DENSE_QUBITS:
        raise TooCostly("it has too many qubits")
    meanings = Meanings(Budget((30 if width <= limits.OVERLAP_QUBITS else 2) * SECOND))
    bra, ket = meanings.of(left.term, left.variables), meanings.of(right.term, right.variables)
    product = Chain(right.inputs, [ket, Dagger(bra)])

    def multiply(vectors: Array, adjoint: bool) -> Array:
        return meanings.run(product, vectors, adjoint)[:, :, 0]

    return find_entry((1 << left.inputs, 1 << right.inputs), multiply)


def by_search(left: Side, right: Side) -> Entry | None:
    """For wide, sparse terms: a proof if one has few inputs, and otherwise perhaps a witness."""
    if left.inputs < right.inputs:
        entry = by_search(right, left)
        return entry and Entry(entry.column, entry.row, entry.value.conjugate())
    evaluator = Evaluator(Budget(SECOND if right.inputs <= _FEW_INPUTS else SECOND // 5))
    for column in telling_inputs(right.inputs):
        state = evaluator.image(right.term, right.frame, column)
        rows = evaluator.pull_back(left.term, left.frame, state)
        if entry := largest_entry({(row, column): value for row, value in rows.items()}):
            return entry
    return None


def _in_order_of_use(term: Term) -> Sequence[Variable]:
    """A term's free variables in the order of its text; a set's order differs between runs."""
    found: list[Variable] = []
    missing = set(term.free)
    pending = [term]
    while missing:
        part = pending.pop()
        if isinstance(part, Use) and part.variable in missing:
            missing.remove(part.variable)
            found.append(part.variable)
        elif not missing.isdisjoint(part.free):
            pending += reversed(parts_of(part))
    return found
