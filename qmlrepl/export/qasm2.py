"""OpenQASM 2, in the gates of the original `qelib1.inc`. It has no global phase."""

from itertools import islice

from qmlrepl import limits
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.errors import QmlError
from qmlrepl.export.qasm import comments, statement
from qmlrepl.lower.instructions import Instruction, lower
from qmlrepl.lower.multi_control import decompose


def to_qasm2(circuit: GateCircuit, measure: bool = False) -> str:
    measured = circuit.outputs if measure else 0
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', *comments(circuit)]
    if circuit.wires:
        lines.append(f"qreg q[{circuit.wires}];")
    if measured:
        lines.append(f"creg c[{measured}];")
    lines += _statements(circuit)
    lines += [f"measure q[{wire}] -> c[{wire}];" for wire in range(measured)]
    return "\n".join(lines) + "\n"


def _statements(circuit: GateCircuit) -> list[str]:
    steps: list[Instruction] = []
    for instruction in lower(circuit).instructions:
        steps += islice(decompose(instruction, circuit.wires), limits.GATES + 1 - len(steps))
        if len(steps) > limits.GATES:
            raise QmlError(
                "limit",
                f"in OpenQASM 2 this circuit has more than {limits.GATES:,} gates",
                hint="Export it as qasm3, where a gate with many controls stays one gate.",
            )
    texts = {step: _statement(step) for step in set(steps)}
    return [texts[step] for step in steps]


def _statement(step: Instruction) -> str:
    name = "c" * len(step.controls) + ("u1" if step.name == "p" else step.name)
    return statement(name, step.angle, [*(wire for wire, _ in step.controls), *step.targets])
