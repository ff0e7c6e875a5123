"""`Matrix{rows}` and `Prepare{amplitudes}`, from their lists to isometries."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits, tolerances
from qmlrepl.check.callees import Tabulated
from qmlrepl.check.context import Context
from qmlrepl.check.diagnostics import limit_errors, matrix_errors, value_errors
from qmlrepl.check.values.operations import scalar
from qmlrepl.check.values.statics import NUMBERS, Items, Register, Static, Truth
from qmlrepl.core.terms import NOTHING, Function, Matrix, Use, Variable
from qmlrepl.core.types import FunctionType, qubits
from qmlrepl.source import Span

Entries = NDArray[np.complex128]


def build_tabulated(callee: Tabulated, use: Span, context: Context) -> Function:
    if callee.family == "Prepare":
        entries = _state(callee.entries, use)
    else:
        entries = _nearest_isometry(_matrix(callee.entries, use), use, context)
    outputs, inputs = [size.bit_length() - 1 for size in entries.shape]
    parameters = [Variable("x", qubits(inputs))] if inputs else []
    body = Matrix(entries, Use(parameters[0]) if inputs else NOTHING, qubits(outputs), use)
    its_type = FunctionType(tuple([parameter.type for parameter in parameters]), body.type)
    return Function(callee.name, its_type, parameters, body, use)


def _state(amplitudes: Items, use: Span) -> Entries:
    _require_power_of_two(len(amplitudes.items), "amplitude", use, "Prepare")
    column = _numbers(amplitudes, use, "Prepare")
    largest = np.abs(column.view(float)).max()
    if not largest:
        raise matrix_errors.zero_state(use)
    column = (column.view(float) / largest).view(complex)  # Squares of its own may overflow.
    return np.asarray(column / np.linalg.norm(column), complex).reshape(-1, 1)


def _matrix(rows: Items, use: Span) -> Entries:
    if not rows.is_list:
        raise matrix_errors.misshapen("a matrix is a list of rows", use, "Matrix")
    _require_power_of_two(len(rows.items), "row", use, "Matrix")
    lengths = {len(row.items) if isinstance(row, Items) else None for row in rows.items}
    if None in lengths:
        raise matrix_errors.misshapen("each row of a matrix is a list", use, "Matrix")
    columns = lengths.pop() or 0
    if lengths:
        raise matrix_errors.misshapen("these rows have different lengths", use, "Matrix")
    _require_power_of_two(columns, "column", use, "Matrix")
    if (qubits := (len(rows.items) * columns).bit_length() - 1) > limits.MATRIX_ENTRY_BITS:
        raise limit_errors.large_matrix(qubits, limits.MATRIX_ENTRY_BITS, use)
    return np.array([_numbers(row, use, "Matrix") for row in rows.items])


def _numbers(row: Static, use: Span, family: str) -> Entries:
    if not (isinstance(row, Items) and row.is_list):
        raise matrix_errors.misshapen(f"{family} takes its numbers in a list", use, family)
    items: Sequence[object] = [
        scalar(each, use) if isinstance(each, Truth | Register) else each for each in row.items
    ]
    if not all(isinstance(item, NUMBERS) for item in items):
        raise matrix_errors.misshapen(f"the entries of {family} are numbers", use, family)
    try:
        return np.array(items, complex)
    except OverflowError as failure:
        raise value_errors.undefined(failure, use) from None


def _require_power_of_two(size: int, noun: str, use: Span, family: str) -> None:
    if size.bit_count() != 1:
        raise matrix_errors.not_a_power_of_two(size, noun, use, family)


def _nearest_isometry(entries: Entries, use: Span, context: Context) -> Entries:
    rows, columns = entries.shape
    if rows < columns:
        raise matrix_errors.loses_qubits(rows, columns, use)
    if np.abs(entries.view(float)).max() > 2:  # Far from any isometry, and too large to square.
        raise matrix_errors.no_isometry(entries.clip(-1e100, 1e100), use)
    if np.abs(entries.conj().T @ entries - np.eye(columns)).max() <= tolerances.FEW_OPERATIONS:
        return entries  # Its zeros stay exact.
    left, _, right = np.linalg.svd(entries, full_matrices=False)
    nearest: Entries = left @ right
    distance = float(np.abs(nearest - entries).max())
    if distance > tolerances.ROUNDED_MATRIX:
        raise matrix_errors.no_isometry(entries, use)
    if distance > tolerances.EQUALITY:
        context.warn(matrix_errors.rounded(distance, use))
    nearest[(entries == 0) & (np.abs(nearest) <= tolerances.FEW_OPERATIONS)] = 0
    return nearest
