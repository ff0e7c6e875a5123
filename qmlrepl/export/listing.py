"""A circuit as registers and statements: what OpenQASM and Qiskit are written from."""

from typing import NamedTuple

from qmlrepl.circuit.dynamic import DynamicCircuit, HardwareCircuit, Measure
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.lower.instructions import Guarded, Statement, lower, lower_steps
from qmlrepl.render.circuit_labels import title
from qmlrepl.render.safe_text import to_ascii

OUTPUTS = "out"
"""The register for the measured outputs of a dynamic circuit."""

MEASURED = "m"
"""The register for its other bits."""


class Listing(NamedTuple):
    name: str
    qubits: int
    registers: dict[str, list[int]]
    """The classical registers, each with its bits from index 0. None is empty."""
    statements: list[Statement]
    phase: float = 0.0

    def bit_names(self) -> dict[int, str]:
        return {
            bit: f"{name}[{index}]"
            for name, bits in self.registers.items()
            for index, bit in enumerate(bits)
        }


def listing_of(circuit: GateCircuit | HardwareCircuit, measure: bool = False) -> Listing:
    """With `measure`, the outputs are measured; a dynamic circuit has already done that."""
    if isinstance(circuit, DynamicCircuit):
        outputs = list(circuit.outputs) if measure else []
        others = sorted(set(range(circuit.qubits, circuit.wires)).difference(outputs))
        registers = {name: bits for name, bits in ((MEASURED, others), (OUTPUTS, outputs)) if bits}
        return Listing(circuit.name, circuit.qubits, registers, lower_steps(circuit))
    instructions, phase = lower(circuit)
    bits = [circuit.wires + wire for wire in range(circuit.outputs if measure else 0)]
    statements: list[Statement] = [Guarded((), instructions)]
    statements += [Measure(wire, bit) for wire, bit in enumerate(bits)]
    return Listing(circuit.name, circuit.wires, {"c": bits} if bits else {}, statements, phase)


def comments(circuit: GateCircuit | HardwareCircuit, listing: Listing) -> list[str]:
    """The type, and which wires are what at each end. Some readers take only ASCII."""
    heap = listing.qubits - circuit.inputs
    going_in = _ranges({"inputs": circuit.inputs, "heap in |0>": heap})
    if isinstance(circuit, DynamicCircuit):
        bits = listing.bit_names()
        names = [bits.get(wire) or f"q[{wire}]" for wire in circuit.outputs]
        coming_out = f"the outputs, first to last, are {', '.join(names)}" if names else "no qubits"
    else:
        sizes = (circuit.outputs, circuit.garbage, circuit.scratch)
        coming_out = _ranges(
            dict(zip(("outputs", "garbage", "scratch in |0>"), sizes, strict=True))
        )
    return [to_ascii(title(circuit)), f"Going in: {going_in}", f"Coming out: {coming_out}"]


def _ranges(sizes: dict[str, int]) -> str:
    parts, first = [], 0
    for role, size in sizes.items():
        if size:
            last = f" to q[{first + size - 1}]" if size > 1 else ""
            parts.append(f"q[{first}]{last} {role}")
        first += size
    return "; ".join(parts) or "no qubits"
