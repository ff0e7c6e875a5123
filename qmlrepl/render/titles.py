"""The line above a result: its name, its type and a remark."""

from typing import TYPE_CHECKING

from qmlrepl.circuit.operations import is_gate
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.errors import count
from qmlrepl.render.safe_text import shorten
from qmlrepl.render.style import Style
from qmlrepl.text_width import text_width

if TYPE_CHECKING:
    from qmlrepl.circuit.dynamic import HardwareCircuit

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


def dynamic_heading(circuit: "HardwareCircuit", style: Style) -> list[str]:
    from qmlrepl.circuit.dynamic import Measure, Reset  # Kept out of start-up.

    measurements = sum(isinstance(step, Measure) for step in circuit.steps)
    resets = sum(isinstance(step, Reset) for step in circuit.steps)
    numbers = {
        "qubit": circuit.qubits,
        "gate": len(circuit.steps) - measurements - resets,
        "measurement": measurements,
        "reset": resets,
    }
    remark = ", ".join(count(number, noun) for noun, number in numbers.items())
    return heading(circuit.name, circuit.type, remark, style)


def wire_counts(circuit: BlockCircuit) -> str:
    gates = sum(map(is_gate, circuit.gates))
    boxes = len(circuit.gates) - gates
    counts = (
        f"{extra_wires(circuit.heap, circuit.garbage, circuit.scratch)}, {count(gates, 'gate')}"
    )
    return f"{counts}, {boxes:,} {'box' if boxes == 1 else 'boxes'}" if boxes else counts


def extra_wires(heap: int, garbage: int, scratch: int) -> str:
    return f"heap {heap}, garbage {garbage}" + (f", scratch {scratch}" if scratch else "")
