"""Whether two strict terms are orthogonal, by their inner product `T†U`."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from qmlrepl import limits
from qmlrepl.core.terms import Call, Function, Term, Tuple, Use, Variable
from qmlrepl.core.types import FunctionType
from qmlrepl.semantics.entry_search import Entry, find_entry, inner_products, largest_entry
from qmlrepl.semantics.error_bounds import Meanings
from qmlrepl.semantics.linear_maps import Chain, Dagger
from qmlrepl.semantics.packed_variables import Frame, inputs_in_order, total_width, varied_inputs
from qmlrepl.semantics.register import Array
from qmlrepl.semantics.sparse import SparseMeanings, Vector
from qmlrepl.semantics.work_budget import SECOND, SPARSE_STEP, Budget, TooCostly
from qmlrepl.source import Span

_DENSE_QUBITS = 18
_DENSE_QUBITS_WITH_KEPT = 22
_FEW_INPUTS = 14


class Overlap(NamedTuple):
    """An entry of `T†U`. An input is a number for each variable, first qubit most significant."""

    left_input: dict[Variable, int]
    right_input: dict[Variable, int]
    value: complex


class Undecided(Exception):
    """The inner product is too costly to compute. The argument says why, as a clause."""


class Side:
    """A term, with its variables in a fixed order that ends in the `kept` ones.

    Those count as outputs too, so that only their equal values meet in the inner product.
    """

    def __init__(self, term: Term, kept: Sequence[Variable] = ()) -> None:
        self.term = term
        self.kept = kept
        self.variables = [*[v for v in inputs_in_order(term) if v not in kept], *kept]
        self.inputs = total_width(self.variables)
        self.kept_width = total_width(kept)
        self.frame = Frame(self.variables)

    def values(self, basis_input: int) -> dict[Variable, int]:
        return {variable: self.frame.read(variable, basis_input) for variable in self.variables}

    def function(self, span: Span) -> Function:
        body = Tuple([self.term, *[Use(variable) for variable in self.kept]])
        its_type = FunctionType(tuple([variable.type for variable in self.variables]), body.type)
        return Function("a branch", its_type, self.variables, body, span)

    def column(self, meanings: SparseMeanings, basis_input: int) -> Vector:
        kept = basis_input % (1 << self.kept_width)
        state = meanings.image(self.term, self.frame, basis_input)
        return {row << self.kept_width | kept: amplitude for row, amplitude in state.items()}


def overlap(left: Term, right: Term, kept: Collection[Variable] = ()) -> Overlap | None:
    """An entry of `T†U` above 1e-9, or None if the terms are orthogonal.

    The terms are strict and equally wide. The `kept` variables have one value on both sides. All
    other inputs are independent, even where they are the same variables.
    """
    left, right = _without_common_functions(left, right)
    equal = kept_in_order(left, right, kept)
    first, second = Side(left, equal), Side(right, equal)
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


def kept_in_order(left: Term, right: Term, kept: Collection[Variable]) -> list[Variable]:
    inputs = dict.fromkeys([*inputs_in_order(left), *inputs_in_order(right)] if kept else ())
    return [variable for variable in inputs if variable in kept]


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
    budget = Budget(steps * SPARSE_STEP / SECOND)
    meanings = Meanings([left.term, right.term], budget).sparse
    bras, kets = [
        [side.column(meanings, value) for value in range(1 << side.inputs)]
        for side in (left, right)
    ]
    return largest_entry(inner_products(bras, kets, budget))


def by_probing(left: Side, right: Side) -> Entry | None:
    """For any terms whose state vectors are small enough."""
    width = left.term.width
    if width > _DENSE_QUBITS or width + left.kept_width > _DENSE_QUBITS_WITH_KEPT:
        raise TooCostly("it has too many qubits")
    narrow = width <= limits.OVERLAP_QUBITS
    budget = Budget(limits.MEANING_SECONDS / 2 if narrow else limits.SEARCH_SECONDS)
    meanings = Meanings([left.term, right.term], budget).dense
    bra, ket = [meanings.of(side.term, side.variables, side.kept) for side in (left, right)]
    product = Chain(right.inputs, [ket, Dagger(bra)])

    def multiply(vectors: Array, adjoint: bool) -> Array:
        return meanings.run(product, vectors, adjoint)[:, :, 0]

    return find_entry((1 << left.inputs, 1 << right.inputs), multiply)


def by_search(left: Side, right: Side) -> Entry | None:
    """For wide, sparse terms: a proof if one has few inputs, and otherwise perhaps a witness."""
    if left.inputs < right.inputs:
        entry = by_search(right, left)
        return entry and Entry(entry.column, entry.row, entry.value.conjugate())
    if not left.term.reads.issubset(left.kept):
        raise TooCostly("it reads qubits that are not fixed")
    budget = Budget(limits.SEARCH_SECONDS / (2 if right.inputs <= _FEW_INPUTS else 10))
    meanings = Meanings([left.term, right.term], budget).sparse
    shared = left.frame.mask(left.term.free.intersection(left.kept))
    for column in varied_inputs(right.inputs):
        kept = column % (1 << left.kept_width)
        state = meanings.image(right.term, right.frame, column)
        rows = meanings.pull_back(left.term, left.frame, state, kept).items()
        entries = {(row | kept, column): a for row, a in rows if not (row ^ kept) & shared}
        if entry := largest_entry(entries):
            return entry
    return None
