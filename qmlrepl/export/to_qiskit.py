"""A typed circuit as a Qiskit `QuantumCircuit`."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.extras import require
from qmlrepl.lower.instructions import Instruction, lower


def to_qiskit(circuit: GateCircuit) -> Any:
    """The unitary of `runM`, global phase included, with wire k as qubit k of the register `q`."""
    instructions, phase = lower(circuit)
    built = build(instructions, circuit.wires)
    built.name, built.global_phase = circuit.name, phase
    return built


def build(instructions: Iterable[Instruction], wires: int) -> Any:
    qiskit = require("qiskit", "qiskit", "a Qiskit circuit")
    standard = qiskit.circuit.library.get_standard_gate_name_mapping()

    @cache  # Qiskit decomposes most controlled gates as soon as they are made.
    def gate(name: str, angle: float | None, values: tuple[bool, ...]) -> Any:
        plain = standard[name] if angle is None else standard[name].base_class(angle)
        state = sum(value << place for place, value in enumerate(values))
        return plain.control(len(values), ctrl_state=state, annotated=False) if values else plain

    built = qiskit.QuantumCircuit(wires) if wires else qiskit.QuantumCircuit()
    for name, targets, controls, angle in instructions:
        values = tuple(value for _, value in controls)
        built.append(gate(name, angle, values), [*(wire for wire, _ in controls), *targets])
    return built
