"""The cases of a table as one isometry, which takes in the variables that tell them apart."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits, tolerances
from qmlrepl.check.diagnostics import reading_errors
from qmlrepl.check.elaboration import Elaboration
from qmlrepl.check.reading import angles, totality
from qmlrepl.check.values.places import Case, case_of, total_width
from qmlrepl.core.terms import (
    Binding,
    Ket,
    Let,
    Matrix,
    PhaseShift,
    QuantumIf,
    Term,
    Tuple,
    Use,
    Variable,
)
from qmlrepl.core.types import QUBIT, Type
from qmlrepl.core.values import Constant, Lookup, Read, Value
from qmlrepl.errors import QmlError
from qmlrepl.source import Span

Column = dict[int, complex]

_SMALL_MATRIX_QUBITS = 4
_FEW_CASES = 64
_MOST_SPARSE_PRODUCTS = 2_000_000


def joined(
    blocks: Sequence[Sequence[Term] | None],
    fixed: Sequence[Variable],
    taken: Sequence[Variable],
    span: Span,
    state: Elaboration,
) -> Term | list[Term | None]:
    """One term for all values of the kept variables `fixed`, or else one for each.

    A block has the cases of `taken` for one such value, or is None if a guard keeps that away.
    """
    from qmlrepl.semantics.direct import sparse_columns

    rows = [row for block in blocks if block for row in block]
    if not rows:
        return [None] * len(blocks)
    others = sorted(rows[0].free, key=state.ages.__getitem__)
    inputs = [*taken, *others]
    is_small = rows[0].width <= limits.OVERLAP_QUBITS or not others
    is_small = is_small and total_width([*fixed, *inputs]) <= limits.TABLE_QUBITS
    if not is_small or any(row.reads for row in rows):
        return [_nested(block, taken, span, state) if block else None for block in blocks]
    tables = [[c for row in block or () for c in sparse_columns(row, others)] for block in blocks]
    for number, columns in enumerate(tables):
        if clash := _worst_overlap(columns):
            raise _collision(clash, case_of(fixed, number), taken, inputs, span, state)
    tables = [[_without_zeros(column) for column in columns] for columns in tables]
    if all(len(column) == 1 for columns in tables for column in columns):
        return _permutation(tables, fixed, inputs, rows[0].width, span)
    return [
        _isometry(block, columns, taken, inputs, span, state) if block else None
        for block, columns in zip(blocks, tables, strict=True)
    ]


def as_matrices(
    entries: NDArray[np.complex128],
    its_type: Type,
    fixed: Sequence[Variable],
    taken: Sequence[Variable],
    span: Span,
    state: Elaboration,
) -> list[Term | None]:
    """An isometry for each value of `fixed`, from a column for each value of it and `taken`."""
    terms: list[Term | None] = []
    for number, block in enumerate(np.split(entries, 1 << total_width(fixed), axis=1)):
        if (clash := _largest_product(block))[2] > tolerances.EQUALITY:
            raise _collision(clash, case_of(fixed, number), taken, taken, span, state)
        terms.append(Matrix(block, Tuple([Use(variable) for variable in taken]), its_type, span))
    return terms


def _collision(
    clash: tuple[int, int, float],
    fixed: Case,
    taken: Sequence[Variable],
    inputs: Sequence[Variable],
    span: Span,
    state: Elaboration,
) -> QmlError:
    first, second = [totality.named(fixed | case_of(inputs, at), state) for at in clash[:2]]
    outcome = f"give results that overlap by {clash[2]:.3g}"
    if clash[2] > 1 - tolerances.EQUALITY:
        outcome = "give the same result"
    return reading_errors.collision(span, first, second, outcome, totality.names_of(taken, state))


def _largest_product(columns: NDArray[np.complex128]) -> tuple[int, int, float]:
    sizes = np.triu(np.abs(columns.conj().T @ columns), 1)
    first, second = divmod(int(sizes.argmax()), len(sizes))
    return first, second, float(sizes[first, second])


def _without_zeros(column: Column) -> Column:
    return {row: entry for row, entry in column.items() if abs(entry) > tolerances.FEW_GATES}


def _worst_overlap(columns: Sequence[Column]) -> tuple[int, int, float] | None:
    """Two columns that are not orthogonal, and the size of their inner product."""
    by_row: dict[int, list[tuple[int, complex]]] = defaultdict(list)
    for at, column in enumerate(columns):
        for row, entry in _without_zeros(column).items():
            by_row[row].append((at, entry))
    for sharing in by_row.values():
        certain = [at for at, entry in sharing if abs(entry) > 1 - tolerances.EQUALITY]
        if certain[1:]:
            return certain[0], certain[1], 1.0
    if sum(len(sharing) ** 2 for sharing in by_row.values()) > _MOST_SPARSE_PRODUCTS:
        dense = np.zeros((len(by_row), len(columns)), complex)
        for row, sharing in enumerate(by_row.values()):
            dense[row, [at for at, _ in sharing]] = [entry for _, entry in sharing]
        first, second, size = _largest_product(dense)
    else:
        products: dict[tuple[int, int], complex] = defaultdict(complex, {(0, 0): 0})
        for sharing in by_row.values():
            for (first, one), (second, other) in combinations(sharing, 2):
                products[first, second] += one.conjugate() * other
        first, second = max(products, key=lambda pair: abs(products[pair]))
        size = abs(products[first, second])
    return (first, second, size) if size > tolerances.EQUALITY else None


def _permutation(
    tables: Sequence[Sequence[Column]],
    fixed: Sequence[Variable],
    inputs: Sequence[Variable],
    width: int,
    span: Span,
) -> Term:
    """Basis states go to basis states: a phase for each, and then a ket."""
    some = next(columns for columns in tables if columns)
    entries = [next(iter(column.items())) for columns in tables for column in columns or some]
    variables = [*fixed, *inputs]
    index = Read(tuple(range(total_width(variables))))

    def table(numbers: Sequence[int | float]) -> Value:
        constants = {number: Constant(number) for number in numbers}
        return Lookup({at: constants[number] for at, number in enumerate(numbers)}, index)

    ket = Ket(width, table([row for row, _ in entries]), variables, inputs, span)
    turns = [float(angles.turns_of(entry)) or 0 for _, entry in entries]
    if not any(turns):
        return ket
    return Let([Binding((), PhaseShift(((Fraction(1), table(turns)),), variables, span))], ket)


def _isometry(
    rows: Sequence[Term],
    columns: Sequence[Column],
    taken: Sequence[Variable],
    inputs: Sequence[Variable],
    span: Span,
    state: Elaboration,
) -> Term:
    if rows[0].width > limits.OVERLAP_QUBITS or (
        rows[0].width > _SMALL_MATRIX_QUBITS and len(rows) <= _FEW_CASES
    ):
        return _nested(rows, taken, span, state)
    entries = np.zeros((1 << rows[0].width, len(columns)), complex)
    for at, column in enumerate(columns):
        entries[list(column), at] = list(column.values())
    return Matrix(entries, Tuple([Use(variable) for variable in inputs]), rows[0].type, span)


def _nested(
    rows: Sequence[Term], taken: Sequence[Variable], span: Span, state: Elaboration
) -> Term:
    """An `ifo` on each taken qubit, with a proof for each."""
    bits = [state.variable(f"{v.name}!{k}", QUBIT) for v in taken for k in range(v.width)]
    for bit in reversed(bits):
        try:
            rows = [
                QuantumIf(
                    Use(bit),
                    one,
                    zero,
                    state.context.prover.require(one, span, zero, span, "branch"),
                    span,
                )
                for zero, one in zip(rows[::2], rows[1::2], strict=True)
            ]
        except QmlError as error:
            if error.kind != "orthogonality":
                raise
            names = totality.names_of(taken, state)
            raise reading_errors.not_kept_apart(span, names, error) from None
    return Let([Binding(tuple(bits), Tuple([Use(variable) for variable in taken]))], rows[0])
