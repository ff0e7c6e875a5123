"""The name and type at the top of a picture or an exported file."""

from qmlrepl.circuit.dynamic import HardwareCircuit
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.render.safe_text import printable, shorten, to_ascii

Drawable = BlockCircuit | HardwareCircuit

_LONGEST_TEXT = 100


def title(circuit: Drawable, *, ascii_type: bool = False) -> str:
    """The name and the type on one line, whatever a subject's text holds."""
    kind = type_text(circuit)
    return f"{name_text(circuit)} : {to_ascii(kind) if ascii_type else kind}"


def name_text(circuit: Drawable) -> str:
    return printable(shorten(circuit.name, _LONGEST_TEXT))


def type_text(circuit: Drawable) -> str:
    """The type as written, or by its widths where that is too long."""
    text = str(circuit.type)
    if len(text) <= _LONGEST_TEXT:
        return text
    inputs, outputs = circuit.type.inputs, circuit.type.outputs
    return " ⊸ ".join(f"Q2^{width}" for width in ([inputs, outputs] if inputs else [outputs]))
