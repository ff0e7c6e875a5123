"""Quick estimates of CNOT counts, for choosing between circuits with the same meaning."""

from collections.abc import Iterable, Sequence
from typing import assert_never

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import MatrixBlock
from qmlrepl.circuit.gates import Gate, Phase, Single, Swap
from qmlrepl.lower.synthesis.linear_algebra import Array, changed_bits, qubits_of

# By the number of controls, with no spare wire. Past the tables, each control adds the same.
_REFLECTION = (0, 1, 6, 14, 36)
_ROTATION = (0, 2, 8, 20, 44)
_FOR_EACH_FURTHER_CONTROL = 40

_UNDER_A_CONTROL = 3
"""How many times more a matrix costs with a control."""


def cheapest(circuits: Iterable[list[Gate]]) -> list[Gate]:
    """The circuit with the fewest CNOTs; the first of several."""
    return min(circuits, key=estimated_cnots)


def estimated_cnots(operations: Sequence[Gate | MatrixBlock]) -> int:
    return sum(map(_cnots, operations))


def generic_cnots(inputs: int, outputs: int) -> int:
    """About what synthesis takes for an isometry that has no structure."""
    if inputs == outputs:
        return max(0, (22 * 4**outputs - 72 * 2**outputs + 80) // 48) if outputs != 2 else 3
    thin = (1 << inputs) * ((1 << outputs) - outputs - 1)
    return min(thin, generic_cnots(outputs, outputs) * 3 // 4)


def table_cnots(qubits: int, targets: int = 0) -> int:
    """What synthesis takes for a diagonal, or for a multiplexor with one target."""
    return (1 << qubits) - 2 + targets * ((1 << qubits - 1) - 1)


def matrix_cnots(matrix: Array) -> int:
    inputs, outputs = sorted(map(qubits_of, matrix.shape))
    if inputs == outputs and (targets := changed_bits(matrix).bit_count()) <= 1:
        return table_cnots(outputs, targets)
    return generic_cnots(inputs, outputs)


def _cnots(operation: Gate | MatrixBlock) -> int:
    controls = len(operation.controls)
    match operation:
        case Single():
            trace = operation.matrix[0] + operation.matrix[3]
            return _controlled(controls, abs(trace) <= tolerances.WHOLE_CIRCUIT)
        case Phase():
            is_sign = abs(operation.factor + 1) <= tolerances.WHOLE_CIRCUIT
            return _controlled(max(controls - 1, 0), is_sign)
        case Swap():
            return 2 + _controlled(controls + 1, True)
        case MatrixBlock():
            alone = matrix_cnots(operation.matrix)
            return alone * _UNDER_A_CONTROL if controls else alone
    assert_never(operation)


def _controlled(controls: int, reflection: bool) -> int:
    table = _REFLECTION if reflection else _ROTATION
    listed = min(controls, len(table) - 1)
    return table[listed] + _FOR_EACH_FURTHER_CONTROL * (controls - listed)
