"""OpenQASM 3, with the global phase."""

from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.export.qasm import angle_text, comments, statement
from qmlrepl.lower.instructions import FIXED_PHASES, Instruction, lower, with_positive_controls

_CONTROLLED_NAMES = frozenset(("cx", "cy", "cz", "ch", "cp", "crx", "cry", "crz", "cswap", "ccx"))


def to_qasm3(circuit: GateCircuit, measure: bool = False) -> str:
    instructions, phase = lower(circuit)
    measured = circuit.outputs if measure else 0
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";', *comments(circuit)]
    if circuit.wires:
        lines.append(f"qubit[{circuit.wires}] q;")
    if measured:
        lines.append(f"bit[{measured}] c;")
    if phase:
        lines.append(f"gphase({angle_text(phase)});")
    for instruction in instructions:
        lines += map(_statement, _with_one_modifier(instruction))
    lines += [f"c[{wire}] = measure q[{wire}];" for wire in range(measured)]
    return "\n".join(lines) + "\n"


def _with_one_modifier(instruction: Instruction) -> list[Instruction]:
    # Qiskit expands stacked modifiers one by one: `ctrl(2) @ negctrl(2) @ z` becomes 138 CNOTs,
    # and `ctrl(4) @ z` 36.
    is_mixed = len({value for _, value in instruction.controls}) > 1
    return with_positive_controls(instruction) if is_mixed else [instruction]


def _statement(instruction: Instruction) -> str:
    name, targets, controls, angle = instruction
    wires = [*(wire for wire, _ in controls), *targets]
    if not controls:
        return statement(name, angle, wires)
    modifier = "ctrl" if controls[0][1] else "negctrl"
    if modifier == "ctrl" and len(controls) == 1 and name in FIXED_PHASES:
        return statement("cp", FIXED_PHASES[name], wires)
    if modifier == "ctrl" and (short := "c" * len(controls) + name) in _CONTROLLED_NAMES:
        return statement(short, angle, wires)
    number = f"({len(controls)})" if len(controls) > 1 else ""
    return statement(f"{modifier}{number} @ {name}", angle, wires)
