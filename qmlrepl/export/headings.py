"""The words at the top of an exported file."""

from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.render.safe_text import printable, shorten, to_ascii

_LONGEST_TEXT = 100


def title(circuit: GateCircuit, *, ascii_type: bool = False) -> str:
    """The name and the type on one line, whatever a subject's text holds."""
    kind = type_text(circuit)
    return f"{name_text(circuit)} : {to_ascii(kind) if ascii_type else kind}"


def name_text(circuit: GateCircuit) -> str:
    return printable(shorten(circuit.name, _LONGEST_TEXT))


def type_text(circuit: GateCircuit) -> str:
    """The type as written, or by its widths where that is too long."""
    text = str(circuit.type)
    if len(text) <= _LONGEST_TEXT:
        return text
    widths = [circuit.inputs, circuit.outputs] if circuit.inputs else [circuit.outputs]
    return " ⊸ ".join(f"Q2^{width}" for width in widths)
