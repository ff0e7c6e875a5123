"""OpenQASM 3, and OpenQASM 2 in the gates of the original `qelib1.inc`."""

from collections.abc import Container, Iterable, Iterator
from functools import cache
from itertools import product
from typing import assert_never

from qmlrepl import limits
from qmlrepl.circuit.dynamic import HardwareCircuit, Measure, Reset
from qmlrepl.circuit.gates import Controls
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.exact_numbers import angle_text
from qmlrepl.export import diagnostics
from qmlrepl.export.listing import MEASURED, OUTPUTS, Listing, comments, listing_of
from qmlrepl.lower.elementary import decomposed
from qmlrepl.lower.instructions import FIXED_PHASES, Guarded, Instruction, with_positive_controls

_CONTROLLED_NAMES = frozenset(("cx", "cy", "cz", "ch", "cp", "crx", "cry", "crz", "cswap", "ccx"))


def _call(gate: str, angle: float | None, wires: Iterable[int]) -> str:
    argument = "" if angle is None else f"({angle_text(angle)})"
    return f"{gate}{argument} {', '.join(f'q[{wire}]' for wire in wires)};"


# OpenQASM 3


def to_qasm3(circuit: GateCircuit | HardwareCircuit, measure: bool = False) -> str:
    listing = listing_of(circuit, measure)
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    lines += [f"// {line}" for line in comments(circuit, listing)]
    if listing.qubits:
        lines.append(f"qubit[{listing.qubits}] q;")
    lines += [f"bit[{len(bits)}] {name};" for name, bits in listing.registers.items()]
    if listing.phase:
        lines.append(f"gphase({angle_text(listing.phase)});")
    names, call = listing.bit_names(), cache(_call3)
    for statement in listing.statements:
        match statement:
            case Guarded(condition, instructions):
                calls = [call(step) for each in instructions for step in _with_one_modifier(each)]
                # Qiskit's importer has no `&&`.
                tests = [f"if ({'' if value else '!'}{names[bit]}) {{ " for bit, value in condition]
                lines += ["".join(tests) + " ".join(calls) + " }" * len(tests)] if tests else calls
            case Measure(qubit, bit):
                lines.append(f"{names[bit]} = measure q[{qubit}];")
            case Reset(qubit):
                lines.append(f"reset q[{qubit}];")
            case _:
                assert_never(statement)
    return "\n".join(lines) + "\n"


def _with_one_modifier(instruction: Instruction) -> list[Instruction]:
    # Qiskit expands stacked modifiers one by one: `ctrl(2) @ negctrl(2) @ z` becomes 138 CNOTs,
    # and `ctrl(4) @ z` 36.
    is_mixed = len({value for _, value in instruction.controls}) > 1
    return with_positive_controls(instruction) if is_mixed else [instruction]


def _call3(instruction: Instruction) -> str:
    name, targets, controls, angle = instruction
    wires = [*(wire for wire, _ in controls), *targets]
    if not controls:
        return _call(name, angle, wires)
    modifier = "ctrl" if controls[0][1] else "negctrl"
    if modifier == "ctrl" and len(controls) == 1 and name in FIXED_PHASES:
        return _call("cp", FIXED_PHASES[name], wires)
    if modifier == "ctrl" and (short := "c" * len(controls) + name) in _CONTROLLED_NAMES:
        return _call(short, angle, wires)
    number = f"({len(controls)})" if len(controls) > 1 else ""
    return _call(f"{modifier}{number} @ {name}", angle, wires)


# OpenQASM 2


def to_qasm2(circuit: GateCircuit | HardwareCircuit, measure: bool = False) -> str:
    """The circuit up to its global phase."""
    listing = listing_of(circuit, measure)
    tested = _tested_registers(listing)
    register_of = {bit: name for name, bits in tested.items() for bit in bits}
    # An output that is also tested is measured twice, once into each register.
    others = {
        name: kept
        for name, bits in listing.registers.items()
        if (kept := [bit for bit in bits if name == OUTPUTS or bit not in register_of])
    }
    homes = [listing._replace(registers=registers).bit_names() for registers in (tested, others)]
    listing = listing._replace(registers=tested | others)
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";']
    lines += [f"// {line}" for line in comments(circuit, listing)]
    if listing.qubits:
        lines.append(f"qreg q[{listing.qubits}];")
    lines += [f"creg {name}[{len(bits)}];" for name, bits in listing.registers.items()]
    written: set[int] = set()
    call = cache(_call2)
    for statement in decomposed(listing.statements, listing.qubits, diagnostics.TRY_QASM3):
        match statement:
            case Guarded((), instructions):
                lines += map(call, instructions)
            case Guarded(condition, instructions):
                name = register_of[condition[0][0]]
                for value in _values(condition, tested[name], written):
                    lines += [f"if ({name} == {value}) {call(each)}" for each in instructions]
            case Measure(qubit, bit):
                written.add(bit)
                lines += [f"measure q[{qubit}] -> {home[bit]};" for home in homes if bit in home]
            case Reset(qubit):
                lines.append(f"reset q[{qubit}];")
            case _:
                assert_never(statement)
    return "\n".join(lines) + "\n"


def _tested_registers(listing: Listing) -> dict[str, list[int]]:
    """An `if` compares one whole register, so bits that are ever tested together share one."""
    groups: dict[int, frozenset[int]] = {}
    for statement in listing.statements:
        if isinstance(statement, Guarded):
            joined = {groups.get(bit, frozenset([bit])) for bit, _ in statement.condition}
            group = frozenset[int]().union(*joined)
            groups |= dict.fromkeys(group, group)
    ordered = sorted(map(sorted, set(groups.values())))
    return {f"{MEASURED}{number}": bits for number, bits in enumerate(ordered)}


def _values(condition: Controls, register: list[int], written: Container[int]) -> Iterator[int]:
    """The values of a register that meet a condition. A bit is 0 until it is written."""
    wanted = dict(condition)
    free = [1 << k for k, bit in enumerate(register) if bit in written and bit not in wanted]
    if len(free) > limits.UNTESTED_BITS:
        raise diagnostics.condition_beyond_qasm2(len(wanted), len(free))
    fixed = sum(1 << k for k, bit in enumerate(register) if wanted.get(bit))
    return (fixed + sum(choice) for choice in product(*[(0, weight) for weight in free]))


def _call2(step: Instruction) -> str:
    name = "c" * len(step.controls) + ("u1" if step.name == "p" else step.name)
    return _call(name, step.angle, [*(wire for wire, _ in step.controls), *step.targets])
