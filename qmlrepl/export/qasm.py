"""What the two versions of OpenQASM write alike."""

from collections.abc import Iterable
from math import isclose, pi

from qmlrepl import tolerances
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.export.headings import title
from qmlrepl.render.number_text import multiple_of_pi


def comments(circuit: GateCircuit) -> list[str]:
    """The type, and which qubits are what at each end."""
    going_in = _ranges({"inputs": circuit.inputs, "heap in |0>": circuit.heap})
    coming_out = _ranges(
        {"outputs": circuit.outputs, "garbage": circuit.garbage, "scratch in |0>": circuit.scratch}
    )
    return [
        f"// {title(circuit, ascii_type=True)}",
        f"// Going in: {going_in}",
        f"// Coming out: {coming_out}",
    ]


def statement(gate: str, angle: float | None, wires: Iterable[int]) -> str:
    argument = "" if angle is None else f"({angle_text(angle)})"
    return f"{gate}{argument} {', '.join(f'q[{wire}]' for wire in wires)};"


def angle_text(angle: float) -> str:
    """An angle at full precision: `3*pi/8`, `0.3` or `1.0e-07`."""
    above, below = multiple_of_pi(angle) or (0, 1)
    if above and isclose(above * pi / below, angle, rel_tol=tolerances.FEW_OPERATIONS):
        factor = {1: "", -1: "-"}.get(above, f"{above}*")
        return f"{factor}pi" + (f"/{below}" if below > 1 else "")
    text = repr(float(angle))
    # OpenQASM 2 has no real number without a point.
    return text if "." in text else text.replace("e", ".0e")


def _ranges(sizes: dict[str, int]) -> str:
    parts, first = [], 0
    for role, size in sizes.items():
        if size:
            last = f" to q[{first + size - 1}]" if size > 1 else ""
            parts.append(f"q[{first}]{last} {role}")
        first += size
    return "; ".join(parts) or "no qubits"
