"""The results of the run commands: a heading, and a body under it."""

from qmlrepl.api.circuit_result import Circuit
from qmlrepl.api.matrix_results import Isometry, Superoperator, Unitary
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.errors import count
from qmlrepl.render.matrices import Labelled, draw_matrix, ket_labels, name_channel, operator_labels
from qmlrepl.render.safe_text import shorten, text_width
from qmlrepl.render.style import Style

Evaluation = Circuit | Unitary | Isometry | Superoperator

_GAP = " " * 6
_LONGEST_NAME = 60


def typed_name(name: str, type: object, style: Style) -> str:
    """`Had : Q2 ⊸ Q2`."""
    return f"{style.paint('name', name)} : {style.paint('type', str(type))}"


def heading(name: str, type: object, remark: str, style: Style) -> list[str]:
    """A typed name with a remark beside it, or below where the line is full."""
    name = shorten(name, _LONGEST_NAME)
    first = typed_name(name, type, style)
    if text_width(style.text(f"{name} : {type}{_GAP}{remark}")) <= style.width:
        return [first + _GAP + style.text(remark)]
    return [first, style.text(remark)]


def wire_counts(circuit: GateCircuit) -> str:
    return f"{_extra_wires(circuit)}, {count(len(circuit.gates), 'gate')}"


def draw_heading(result: Evaluation, style: Style) -> list[str]:
    return heading(result.name, result.type, _remark(result), style)


def draw_body(result: Evaluation, style: Style) -> list[str]:
    if isinstance(result, Circuit):
        from qmlrepl.render.circuit_drawing import draw_circuit  # Kept out of start-up.

        return ["", *draw_circuit(result.blocks, width=style.width, ascii=style.ascii), ""]
    inputs, outputs = result.type.inputs, result.type.outputs
    if isinstance(result, Unitary):
        row = ket_labels(outputs, result.garbage, result.scratch)
        column = ket_labels(inputs, result.heap)
    elif isinstance(result, Isometry):
        row, column = ket_labels(outputs, result.garbage), ket_labels(inputs)
    else:
        row, column = operator_labels(outputs), operator_labels(inputs)
    labelled = Labelled(result.matrix, row, column)
    return draw_matrix(labelled, style, prefer_table=isinstance(result, Unitary))


def _remark(result: Evaluation) -> str:
    if isinstance(result, Circuit):
        return wire_counts(result.lowered)
    if isinstance(result, Unitary):
        return f"unitary, {_extra_wires(result)}"
    if isinstance(result, Isometry):
        where = " (the second ket)" if result.type.outputs else " (the only ket)"
        return f"isometry, garbage {result.garbage}{where if result.garbage else ''}"
    name = name_channel(result.matrix)
    return f"superoperator: {name}" if name else "superoperator"


def _extra_wires(result: GateCircuit | Unitary) -> str:
    scratch = f", scratch {result.scratch}" if result.scratch else ""
    return f"heap {result.heap}, garbage {result.garbage}{scratch}"
