"""The words in a drawing or an exported file: its title, and the labels of gates and wires."""

from collections.abc import Sequence
from math import pi
from typing import Literal, NamedTuple

from qmlrepl import tolerances
from qmlrepl.circuit.dynamic import HardwareCircuit
from qmlrepl.circuit.gate_names import name_up_to_phase, phase_on_zero
from qmlrepl.circuit.gates import Matrix
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.render.number_text import DEFAULT_DIGITS, format_angle
from qmlrepl.render.safe_text import printable, shorten, to_ascii

Drawable = BlockCircuit | HardwareCircuit

Role = Literal["input", "heap", "output", "garbage", "scratch", "bit"]

_LONGEST_TEXT = 100
_SIGNS = ((0.0, ""), (pi, "−"), (pi / 2, "i"), (-pi / 2, "−i"))
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class GateLabel(NamedTuple):
    """A gate's name in parts, for each medium to set in its own way: −H, S†, Ry(π/3), U₁."""

    letter: str
    subscript: str = ""
    dagger: bool = False
    angle: float | None = None
    sign: str = ""

    def text(self, digits: int = DEFAULT_DIGITS, ascii: bool = False) -> str:
        dagger = ("dg" if ascii else "†") if self.dagger else ""
        text = f"{self.sign}{self.letter}{self.subscript.translate(_SUBSCRIPTS)}{dagger}"
        return (to_ascii(text) if ascii else text) + self.argument(digits, ascii)

    def argument(self, digits: int = DEFAULT_DIGITS, ascii: bool = False) -> str:
        """The angle in brackets, however tiny, if there is one."""
        if self.angle is None:
            return ""
        if abs(self.angle) < tolerances.FEW_GATES:
            return f"({self.angle:.{digits}g})"
        return f"({format_angle(self.angle, digits=digits, ascii=ascii)})"


class WireEnd(NamedTuple):
    role: Role
    place: int | None = None
    """From 1 among the ends of this role; given only where they are out of order."""


def gate_label(matrix: Matrix) -> GateLabel | None:
    """The short name of exactly this matrix, if it has one."""
    angle, named = name_up_to_phase(matrix) or (0.0, None)
    sign = next(
        (text for value, text in _SIGNS if abs(angle - value) <= tolerances.MANY_GATES), None
    )
    on_zero = phase_on_zero(matrix)
    if sign != "" and on_zero is not None:
        is_sign = abs(on_zero - pi) <= tolerances.MANY_GATES
        return GateLabel("Z", sign="−") if is_sign else GateLabel("P", "0", angle=on_zero)
    if named is None or sign is None:
        return None
    if named.name == "sx":
        return GateLabel("SX", sign=sign)
    letter, rest = named.name[0].upper(), named.name[1:]
    return GateLabel(letter, rest if letter == "R" else "", rest == "dg", named.angle, sign)


def placed(role: Role, wires: Sequence[int]) -> dict[int, WireEnd]:
    """The ends of the wires that hold the outputs, or the garbage, first to last."""
    in_order = list(wires) == sorted(wires)
    return {wire: WireEnd(role, None if in_order else n) for n, wire in enumerate(wires, 1)}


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
