"""Isometries and superoperators straight from core terms, without a circuit."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from qmlrepl import limits, resources
from qmlrepl.core.terms import Function, Term, Variable
from qmlrepl.semantics.error_bounds import Meanings
from qmlrepl.semantics.packed_variables import Frame, total_width
from qmlrepl.semantics.register import AMPLITUDE_BYTES, Array, require_room
from qmlrepl.semantics.sparse import Vector
from qmlrepl.semantics.work_budget import PRODUCTS_PER_UNIT, Budget, TooCostly, limited

_HINT = "Try fewer qubits, or the circuit semantics."
_TABLE, _TABLE_HINT = "the table of this term", "Let it read fewer qubits."


def kraus(function: Function, budget: Budget) -> Array:
    """A function's Kraus operators, with axes (outputs, inputs, garbage). Raises `TooCostly`."""
    require_room(1 << function.type.inputs + function.type.outputs)
    return Meanings([function], budget).dense.kraus(function)


def columns(term: Term, variables: Sequence[Variable]) -> Array:
    """The matrix of a strict term on all that it uses or reads. It need not be an isometry."""
    with limited(_TABLE, _TABLE_HINT):
        count = 1 << total_width(variables)
        require_room(count << term.width)
        with suppress(TooCostly):
            return _dense_columns(term, variables)
        matrix = np.zeros((1 << term.width, count), complex)
    for at, column in enumerate(sparse_columns(term, variables)):
        matrix[list(column), at] = list(column.values())
    return matrix


def sparse_columns(term: Term, variables: Sequence[Variable]) -> list[Vector]:
    """The non-zero entries of `columns`, by row."""
    with limited(_TABLE, _TABLE_HINT):
        meanings = Meanings([term], Budget(limits.MEANING_SECONDS / 2)).sparse
        frame = Frame(variables)
        return [meanings.image(term, frame, value) for value in range(1 << total_width(variables))]


def _dense_columns(term: Term, variables: Sequence[Variable]) -> Array:
    """The read variables stay beside the result, so one run serves all their values."""
    read = [variable for variable in variables if variable in term.reads]
    used = [variable for variable in variables if variable not in term.reads]
    meanings = Meanings([term], Budget(limits.MEANING_SECONDS / 2)).dense
    meaning = meanings.of(term, used + read, read)
    vectors = np.eye(1 << total_width(used), dtype=complex).repeat(1 << total_width(read), axis=0)
    ran = read + used
    result = meanings.run(meaning, vectors).reshape(-1, *[1 << v.width for v in ran])
    axes = [1 + ran.index(variable) for variable in variables]
    return result.transpose(0, *axes).reshape(len(result), -1)


def isometry(function: Function) -> tuple[int, Array]:
    """The number of garbage qubits, and the isometry with rows (outputs, garbage).

    For a function that measures this is one purification of many, with the least garbage.
    """
    with limited(f"the direct meaning of {function.name}", _HINT):
        operators = kraus(function, Budget(limits.MEANING_SECONDS))
        rows, columns, rank = operators.shape
        if rank == 1:
            return 0, np.ascontiguousarray(operators[:, :, 0])
        garbage = (rank - 1).bit_length()
        require_room(operators.size + (rows * columns << garbage))
    matrix = np.zeros((rows, 1 << garbage, columns), complex)
    matrix[:, :rank] = operators.transpose(0, 2, 1)
    return garbage, matrix.reshape(-1, columns)


def superoperator(function: Function) -> Array:
    """The matrix that acts on a density matrix read row by row."""
    entries = 1 << 2 * (function.type.inputs + function.type.outputs)
    resources.require_memory(
        entries * AMPLITUDE_BYTES,
        f"the superoperator of {function.name}",
        "Its isometry is smaller: try runI.",
    )
    budget = Budget(limits.MEANING_SECONDS)
    with limited(f"the direct meaning of {function.name}", _HINT):
        operators = kraus(function, budget)
        rows, columns, rank = operators.shape
        budget.spend(entries * rank // PRODUCTS_PER_UNIT)
    conjugates = operators.conj().reshape(-1, rank).T
    result = np.empty((rows, rows, columns, columns), complex)
    for row in range(rows):
        block = (operators[row] @ conjugates).reshape(columns, rows, columns)
        result[row] = block.transpose(1, 0, 2)
    return result.reshape(rows * rows, columns * columns)
