"""Isometries and superoperators straight from core terms, without a circuit."""

import numpy as np

from qmlrepl import resources
from qmlrepl.core.terms import Function
from qmlrepl.semantics.error_bounds import Array
from qmlrepl.semantics.meaning import Meanings
from qmlrepl.semantics.register import AMPLITUDE_BYTES, require_room
from qmlrepl.semantics.work_budget import PRODUCTS_PER_UNIT, SECOND, Budget, limited

_HINT = "Try fewer qubits, or the circuit semantics."


def kraus(function: Function, budget: Budget) -> Array:
    """A function's Kraus operators, with axes (outputs, inputs, garbage). Raises `TooCostly`."""
    columns = 1 << function.type.inputs
    require_room(columns << function.type.outputs)
    meanings = Meanings(budget)
    meaning = meanings.of_function(function)
    meanings.plan(meaning, columns)
    return meanings.run_planned(meaning, np.eye(columns, dtype=complex))


def isometry(function: Function) -> tuple[int, Array]:
    """The number of garbage qubits, and the isometry with rows (outputs, garbage).

    For a function that measures this is one purification of many, with the least garbage.
    """
    with limited(f"the direct meaning of {function.name}", _HINT):
        operators = kraus(function, Budget(60 * SECOND))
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
    budget = Budget(60 * SECOND)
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
