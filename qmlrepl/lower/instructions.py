"""A circuit in the standard gates that OpenQASM and Qiskit share.

The general gate `U` is never used: the OpenQASM 3 specification and Qiskit give it different
phases, and under a control that would be a different circuit.
"""

from cmath import exp
from collections.abc import Iterator, Sequence
from math import atan2, hypot, pi
from typing import NamedTuple, assert_never

from qmlrepl import tolerances
from qmlrepl.circuit.dynamic import HardwareCircuit, Measure, Reset
from qmlrepl.circuit.gate_names import (
    GateName,
    angle_of,
    as_single,
    gate_name,
    matrix_of,
    name_up_to_phase,
)
from qmlrepl.circuit.gates import Controls, Gate, Matrix, Phase, Single, Swap
from qmlrepl.circuit.operations import with_controls
from qmlrepl.circuit.typed import GateCircuit

FIXED_PHASES = {"s": pi / 2, "sdg": -pi / 2, "t": pi / 4, "tdg": -pi / 4}
"""The named phase gates whose controlled forms have no name of their own."""


class Instruction(NamedTuple):
    """A gate of `circuit.gate_names`, or `swap`."""

    name: str
    targets: tuple[int, ...]
    controls: Controls = ()
    angle: float | None = None


class Lowered(NamedTuple):
    instructions: list[Instruction]
    phase: float


class Guarded(NamedTuple):
    """Instructions that run where each bit of the condition, if it has any, has its value."""

    condition: Controls
    instructions: list[Instruction]


Statement = Guarded | Measure | Reset


def lower(circuit: GateCircuit) -> Lowered:
    """The circuit's gates, and then the swaps that put its wires in their final order."""
    lowered = lower_gates(circuit.gates)
    lowered.instructions.extend(_closing_swaps(circuit.order))
    return lowered


def lower_gates(gates: Sequence[Gate]) -> Lowered:
    instructions, factor = [], 1 + 0j
    for gate in gates:
        for step in _steps(gate):
            if step.name == "gphase":
                factor *= exp(1j * (step.angle or 0))
            else:
                instructions.append(step)
    phase = angle_of(factor)
    return Lowered(instructions, phase if abs(phase) > tolerances.MANY_GATES else 0.0)


def lower_steps(circuit: HardwareCircuit) -> list[Statement]:
    """A dynamic circuit, with consecutive gates under one condition taken together."""
    statements: list[Statement] = []
    for step in circuit.steps:
        if isinstance(step, Measure | Reset):
            statements.append(step)
            continue
        controls, condition = circuit.split(step.controls)
        instructions = lower_gates([with_controls(step, controls)]).instructions
        last = statements[-1] if statements else None
        if isinstance(last, Guarded) and last.condition == condition:
            last.instructions.extend(instructions)
        elif instructions:
            statements.append(Guarded(condition, instructions))
    return statements


def with_positive_controls(instruction: Instruction) -> list[Instruction]:
    """An instruction with each control that fires on 0 turned round by two X gates."""
    flips = [Instruction("x", (wire,)) for wire, value in instruction.controls if not value]
    positive = tuple((wire, True) for wire, _ in instruction.controls)
    return [*flips, instruction._replace(controls=positive), *flips]


def _closing_swaps(order: Sequence[int]) -> Iterator[Instruction]:
    held = list(range(len(order)))
    place_of = list(held)
    for place, wanted in enumerate(order):
        if (other := place_of[wanted]) != place:
            yield Instruction("swap", (place, other))
            held[other], place_of[held[place]] = held[place], other


def _steps(gate: Gate) -> list[Instruction]:
    match gate:
        case Single():
            return _single(*gate)
        case Phase() if any(value for _, value in gate.controls):
            return _single(*as_single(gate))
        case Phase():
            return _phase(angle_of(gate.factor), gate.controls)
        case Swap():
            return _swap(*gate)
    assert_never(gate)


def _swap(first: int, second: int, controls: Controls) -> list[Instruction]:
    if len(controls) <= 1:
        return [Instruction("swap", (first, second), controls)]
    # Qiskit would put the controls on all three CNOTs of a swap.
    outer = Instruction("x", (first,), ((second, True),))
    return [outer, Instruction("x", (second,), (*controls, (first, True))), outer]


def _single(matrix: Matrix, target: int, controls: Controls) -> list[Instruction]:
    angle, named = name_up_to_phase(matrix) or (0.0, None)
    # Under several controls a phase left over is costly, and Qiskit takes more CNOTs for Rx and Ry
    # than for Rz.
    if named and (len(controls) <= 1 or (angle == 0 and named.name not in ("rx", "ry"))):
        return _named(named, target, controls) + _phase(angle, controls)
    return _diagonalised(matrix, target, controls) if controls else _euler(matrix, target)


def _named(gate: GateName, target: int, controls: Controls = ()) -> list[Instruction]:
    return [] if gate.name == "id" else [Instruction(gate.name, (target,), controls, gate.angle)]


def _turn(name: str, angle: float, target: int, controls: Controls = ()) -> list[Instruction]:
    """A rotation or a phase gate, by its fixed name if it has one; nothing for mere rounding."""
    turn = GateName(name, angle)
    named = gate_name(matrix_of(turn)) or turn
    is_rounding = named.angle is not None and abs(named.angle) <= tolerances.MANY_GATES
    return [] if is_rounding else _named(named, target, controls)


def _phase(angle: float, controls: Controls) -> list[Instruction]:
    if abs(angle) <= tolerances.MANY_GATES:
        return []
    if not controls:
        return [Instruction("gphase", (), angle=angle)]
    _, target, others = as_single(Phase(exp(1j * angle), controls))
    flip = [] if (target, True) in controls else [Instruction("x", (target,))]
    return flip + _turn("p", angle, target, others) + flip


def _euler(matrix: Matrix, target: int) -> list[Instruction]:
    """Any gate as e^(iα) P(φ) Ry(θ) P(λ)."""
    overall, a, c = _special(matrix)
    half_difference = angle_of(c)
    half_sum = -angle_of(a) if abs(a) > tolerances.MANY_GATES else half_difference
    return [
        *_turn("p", half_sum - half_difference, target),
        *_turn("ry", 2 * atan2(abs(c), abs(a)), target),
        *_turn("p", half_sum + half_difference, target),
        *_phase(overall - half_sum, ()),
    ]


def _diagonalised(matrix: Matrix, target: int, controls: Controls) -> list[Instruction]:
    """A controlled gate as V D V†: only the diagonal D needs the controls."""
    overall, a, c = _special(matrix)
    # The gate turns the Bloch sphere by twice `half_turn` about the axis (x, y, z).
    x, y, z = -c.imag, c.real, -a.imag
    half_turn = atan2(hypot(x, y, z), a.real)
    polar, azimuth = atan2(hypot(x, y), z), atan2(y, x)
    if abs(c) <= tolerances.MANY_GATES:
        half_turn, polar, azimuth = angle_of(a.conjugate()), 0.0, 0.0
    return [
        *_turn("p", -azimuth, target),
        *_turn("ry", -polar, target),
        *_diagonal(overall, half_turn, target, controls),
        *_turn("ry", polar, target),
        *_turn("p", azimuth, target),
    ]


def _diagonal(
    overall: float, half_turn: float, target: int, controls: Controls
) -> list[Instruction]:
    """e^(i overall) Rz(2 half_turn) under controls, as one gate where that can be."""
    on_zero, on_one = (angle_of(exp(1j * (overall + sign * half_turn))) for sign in (-1, 1))
    if abs(on_zero) <= tolerances.MANY_GATES:
        return _turn("p", on_one, target, controls)
    if abs(on_one) <= tolerances.MANY_GATES:
        flip = [Instruction("x", (target,))]
        return flip + _turn("p", on_zero, target, controls) + flip
    if abs(abs(half_turn) - pi / 2) <= tolerances.MANY_GATES:
        return _turn("p", pi, target, controls) + _phase(on_zero, controls)
    return _turn("rz", 2 * half_turn, target, controls) + _phase(overall, controls)


def _special(matrix: Matrix) -> tuple[float, complex, complex]:
    """The matrix as e^(iγ) times one of determinant 1: γ, and that one's first column."""
    a, b, c, d = matrix
    overall = angle_of(a * d - b * c) / 2
    return overall, a * exp(-1j * overall), c * exp(-1j * overall)
