"""Results as the shell prints them: a heading, and a body under it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, assert_never

from qmlrepl.api.circuit_result import Circuit
from qmlrepl.api.matrix_results import Isometry, Superoperator, Unitary
from qmlrepl.api.notebook import circuit_picture
from qmlrepl.api.state_result import State
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.render.matrix_text import (
    Labelled,
    draw_matrix,
    ket_labels,
    name_channel,
    operator_labels,
)
from qmlrepl.render.style import Style
from qmlrepl.render.titles import circuit_heading, extra_wires, heading

if TYPE_CHECKING:
    from qmlrepl.circuit.dynamic import HardwareCircuit


class Drawn(NamedTuple):
    """Lines of text, with their richer form for a notebook, which is made only if it is wanted."""

    lines: list[str]
    latex: Callable[[], str | None] = lambda: None
    svg: Callable[[], str | None] = lambda: None


Result = Circuit | Unitary | Isometry | Superoperator | State | Drawn


def draw_heading(result: Result, style: Style) -> list[str]:
    match result:
        case State() | Drawn():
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
    if isinstance(result, Drawn):
        return result.lines
    inputs, outputs = result.type.inputs, result.type.outputs
    match result:
        case State():
            from qmlrepl.render.states import draw_state  # Kept out of start-up.

            with result._guard():
                return draw_state(result._value, result.type, style)
        case Circuit():
            return drawn_circuit(result.blocks, style).lines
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


def drawn_circuit(circuit: "BlockCircuit | HardwareCircuit", style: Style) -> Drawn:
    from qmlrepl.render.circuit_drawing import draw_circuit  # Kept out of start-up.

    lines = draw_circuit(circuit, width=style.width, ascii=style.ascii)
    return Drawn(["", *lines, ""], svg=lambda: circuit_picture(circuit))


def rich_forms(result: Result) -> dict[str, Callable[[], str | None]]:
    """For each media type, what makes the result's form in it."""
    if isinstance(result, Drawn):
        return {"image/svg+xml": result.svg, "text/latex": result.latex}
    if isinstance(result, Circuit):
        return {"image/svg+xml": result._repr_svg_}
    return {"text/latex": result._repr_latex_}
