"""Results as the shell prints them: a heading, and a body under it."""

from typing import assert_never

from qmlrepl.api.circuit_result import Circuit
from qmlrepl.api.matrix_results import Isometry, Superoperator, Unitary
from qmlrepl.api.state_result import State
from qmlrepl.render.matrices import Labelled, draw_matrix, ket_labels, name_channel, operator_labels
from qmlrepl.render.style import Style
from qmlrepl.render.titles import circuit_heading, extra_wires, heading

Result = Circuit | Unitary | Isometry | Superoperator | State


def draw_heading(result: Result, style: Style) -> list[str]:
    match result:
        case State():
            return []
        case Circuit():
            return circuit_heading(result.blocks, style)
        case Unitary():
            remark = f"unitary, {extra_wires(result.heap, result.garbage, result.scratch)}"
        case Isometry():
            where = " (the second ket)" if result.type.outputs else " (the only ket)"
            remark = f"isometry, garbage {result.garbage}{where if result.garbage else ''}"
        case Superoperator():
            name = name_channel(result.matrix)
            remark = f"superoperator: {name}" if name else "superoperator"
        case _:
            assert_never(result)
    return heading(result.name, result.type, remark, style)


def draw_body(result: Result, style: Style) -> list[str]:
    inputs, outputs = result.type.inputs, result.type.outputs
    match result:
        case State():
            from qmlrepl.render.states import draw_state  # Kept out of start-up.

            with result._guard():
                return draw_state(result._value, result.type, style)
        case Circuit():
            from qmlrepl.render.circuit_drawing import draw_circuit

            return ["", *draw_circuit(result.blocks, width=style.width, ascii=style.ascii), ""]
        case Unitary():
            row = ket_labels(outputs, result.garbage, result.scratch)
            column = ket_labels(inputs, result.heap)
        case Isometry():
            row, column = ket_labels(outputs, result.garbage), ket_labels(inputs)
        case Superoperator():
            row, column = operator_labels(outputs), operator_labels(inputs)
        case _:
            assert_never(result)
    labelled = Labelled(result.matrix, row, column)
    return draw_matrix(labelled, style, prefer_table=isinstance(result, Unitary))
