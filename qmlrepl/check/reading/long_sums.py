"""A long sum of kets, such as the Fourier transform by its formula, for all cases at once.

It is only a faster way to a table. Where anything is amiss, the cases one by one say what.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qmlrepl import resources, tolerances
from qmlrepl.check import summands
from qmlrepl.check.elaboration import Elaboration
from qmlrepl.check.reading import kets, phases
from qmlrepl.check.values.places import total_width
from qmlrepl.check.values.statics import Register, Scalar, as_value
from qmlrepl.core import evaluation
from qmlrepl.core.terms import Variable
from qmlrepl.core.types import Type
from qmlrepl.core.values import Value
from qmlrepl.errors import QmlError
from qmlrepl.syntax import tree

_FEW_SUMMANDS = 16
_MOST_ROW_QUBITS = 12


def columns_of(
    node: tree.Expression, read: Sequence[Variable], state: Elaboration
) -> tuple[Type, NDArray[np.complex128]] | None:
    """The sum's type, and its state for each number that the variables spell."""
    depth = len(state.context.chain)
    try:
        with state.context.budget.for_table():
            return _columns(node, read, state)
    except (QmlError, evaluation.UndefinedValue, OverflowError):
        state.context.unwind(depth)
        return None


def _columns(
    node: tree.Expression, read: Sequence[Variable], state: Elaboration
) -> tuple[Type, NDArray[np.complex128]] | None:
    inside, factor = summands.factored(node, 1, state)
    found: list[tuple[Scalar, Register | None]] = []

    def add(element: tree.Expression) -> None:
        term, amplitude = summands.factored(element, 1, state)
        is_ket = isinstance(term, tree.Call) and state.scope.is_ket(term)
        register = kets.as_value(term, state) if is_ket else None
        found.append((amplitude, register if isinstance(register, Register) else None))

    if summands.is_sum_of_terms(inside, state):
        summands.visit_elements(inside, state, add)
    registers = [register for _, register in found if register]
    widths = {register.type.width for register in registers}
    if not _FEW_SUMMANDS <= len(registers) == len(found) or len(widths) > 1:
        return None
    amplitudes = [as_value(amplitude) for amplitude, _ in found]
    numbers = [as_value(register.number) for register in registers]
    all_read = state.places.read_by([as_value(factor), *amplitudes, *numbers])
    if max(widths) > _MOST_ROW_QUBITS or not set(read).issuperset(all_read):
        return None
    shape = 1 << max(widths), 1 << total_width(read)
    resources.require_memory(48 * shape[0] * shape[1], "this sum", "Use fewer qubits.")
    reader = evaluation.every_basis_state([p for v in read for p in state.places.of(v)])
    entries, is_filled = np.zeros(shape, complex), np.zeros(shape, bool)
    cases = np.arange(shape[1])
    for count, (amplitude, number) in enumerate(zip(amplitudes, numbers, strict=True)):
        resources.report_progress("checking case by case", count / len(numbers))
        rows = evaluation.evaluate(number, reader).astype(int)
        if is_filled[rows, cases].any():
            return None
        is_filled[rows, cases] = True
        entries[rows, cases] = _evaluated(amplitude, reader, node, state)
    outer = _evaluated(as_value(factor), reader, node, state)
    sizes = np.abs(entries)
    norms = np.linalg.norm(sizes, axis=0)
    is_even = sizes.min(axis=0, where=is_filled, initial=np.inf) >= sizes.max(axis=0) * (
        1 - tolerances.EXACT_WEIGHT
    )
    is_exact = _is_one(np.abs(outer) * norms) | (is_even & (norms > 0) & _is_one(np.abs(outer)))
    if not is_exact.all():
        return None
    entries *= outer / np.abs(outer) / norms
    return registers[0].type, entries


def _evaluated(
    amplitude: Value, reader: evaluation.Reader, node: tree.Expression, state: Elaboration
) -> NDArray[np.complex128]:
    if found := phases.by_form(amplitude):
        return found[0] * evaluation.phases(found[1], reader)
    # Numbers that are not whole are worked out one by one.
    numbers = evaluation.evaluate(amplitude, reader)
    state.context.budget.steps -= len(numbers)
    state.context.budget.check(node.span)
    return numbers.astype(complex)


def _is_one(norms: NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.abs(norms * norms - 1) <= tolerances.EXACT_WEIGHT
