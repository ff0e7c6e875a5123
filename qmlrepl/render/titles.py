"""The line above a result: its name, its type and a remark."""

from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.errors import count
from qmlrepl.render.safe_text import shorten, text_width
from qmlrepl.render.style import Style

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


def circuit_heading(circuit: BlockCircuit, style: Style) -> list[str]:
    return heading(circuit.name, circuit.type, wire_counts(circuit), style)


def wire_counts(circuit: BlockCircuit) -> str:
    wires = extra_wires(circuit.heap, circuit.garbage, circuit.scratch)
    return f"{wires}, {count(len(circuit.gates), 'gate')}"


def extra_wires(heap: int, garbage: int, scratch: int) -> str:
    return f"heap {heap}, garbage {garbage}" + (f", scratch {scratch}" if scratch else "")
