"""Circuits that a stabilizer simulator can run, in the gates that it knows by name."""

from collections.abc import Iterable
from math import pi

from qmlrepl import tolerances
from qmlrepl.lower.instructions import Instruction

_UNCONTROLLED = frozenset(("x", "y", "z", "h", "s", "sdg", "sx", "swap"))
_PAULIS = frozenset(("x", "y", "z"))
_QUARTER_TURNS = {"p": ("s",), "rz": ("s",), "rx": ("sx",), "ry": ("z", "h")}


def as_clifford(instructions: Iterable[Instruction]) -> list[Instruction] | None:
    """The same circuit up to a global phase, or None if a gate is not a Clifford gate."""
    cliffords = []
    for instruction in instructions:
        if (steps := _steps(instruction)) is None:
            return None
        cliffords += steps
    return cliffords


def _steps(instruction: Instruction) -> list[Instruction] | None:
    name, targets, controls, angle = instruction
    if len(controls) > 1:
        return None
    if angle is None:
        return [instruction] if name in (_PAULIS if controls else _UNCONTROLLED) else None
    unit = pi if controls else pi / 2
    turns = round(angle / unit)
    if abs(angle - turns * unit) > tolerances.WHOLE_MATRIX:
        return None
    if not controls:
        return [Instruction(step, targets) for step in _QUARTER_TURNS[name]] * (turns % 4)
    if name == "p":
        return [Instruction("z", targets, controls)] * (turns % 2)
    # A half turn is −i times the Pauli gate of its axis, and the control takes that phase.
    wire, value = controls[0]
    pauli = Instruction(name[1], targets, controls)
    return [pauli, Instruction("sdg" if value else "s", (wire,))] * (turns % 4)
