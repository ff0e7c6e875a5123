"""What a circuit would cost on a device."""

from collections import Counter
from functools import cache
from math import pi
from typing import NamedTuple, assert_never

from qmlrepl import tolerances
from qmlrepl.circuit.dynamic import Measure, Reset
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.lower.dynamic import hardware_circuit
from qmlrepl.lower.elementary import decomposed, elementary
from qmlrepl.lower.gate_circuit import lower_blocks
from qmlrepl.lower.instructions import FIXED_PHASES, Guarded, Instruction, lower_steps


class Cost(NamedTuple):
    """The size of the dynamic circuit, once it has only CNOTs and one-qubit gates."""

    wires: int
    """The qubits."""
    depth: int
    """The longest chain of gates, measurements and resets, each waiting for the one before."""
    cnots: int
    t_gates: int
    """The rotations by an odd multiple of π/4, about any of the three axes."""
    rotations: int
    """The rotations by any other angle, but for the multiples of π/2."""
    measurements: int


def cost(circuit: BlockCircuit) -> Cost:
    dynamic = hardware_circuit(lower_blocks(circuit))
    pieces = cache(elementary)
    uses: Counter[Instruction] = Counter()
    ready = [0] * dynamic.wires
    for statement in decomposed(lower_steps(dynamic), dynamic.qubits):
        match statement:
            case Guarded(condition, instructions):
                uses.update(instructions)
                start = max((ready[bit] for bit, _ in condition), default=0)
                for instruction in instructions:
                    _schedule(pieces(instruction), ready, start)
            case Measure(qubit, bit):
                ready[qubit] = ready[bit] = ready[qubit] + 1
            case Reset(qubit):
                ready[qubit] += 1
            case _:
                assert_never(statement)
    kinds: Counter[str] = Counter()
    for instruction, number in uses.items():
        for piece in pieces(instruction):
            kinds[_kind(piece)] += number
    measurements = sum(isinstance(step, Measure) for step in dynamic.steps)
    depth = max(ready, default=0)
    return Cost(dynamic.qubits, depth, kinds["cnot"], kinds["t"], kinds["rotation"], measurements)


def _schedule(gates: list[Instruction], ready: list[int], start: int) -> None:
    """Move on the time at which each wire is free. No gate begins before `start`."""
    for _, (target,), controls, _ in gates:
        other = controls[0][0] if controls else target
        ready[target] = ready[other] = max(ready[target], ready[other], start) + 1


def _kind(gate: Instruction) -> str:
    if gate.controls:
        return "cnot"
    eighths = (gate.angle or FIXED_PHASES.get(gate.name, 0)) / (pi / 4)
    nearest = round(eighths)
    # Relative, since the last rotations of a wide Fourier transform are tiny, and yet real.
    if abs(eighths - nearest) > tolerances.WHOLE_CIRCUIT * abs(nearest):
        return "rotation"
    return "t" if nearest % 2 else "clifford"
