"""Any circuit as Hadamard gates, and steps that take basis states to basis states.

An angle is a whole number of 2^-64 turns, so that angles add up and cancel exactly.
"""

import cmath
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple, assert_never

from qmlrepl import limits, tolerances
from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation
from qmlrepl.circuit.gates import Controls, Matrix, Phase, Single, Swap
from qmlrepl.circuit.operations import controlled, with_controls
from qmlrepl.provers.findings import Drift
from qmlrepl.semantics.work_budget import TooCostly

ANGLE_BITS = 64
TURN = 1 << ANGLE_BITS
HALF, QUARTER = TURN // 2, TURN // 4
RADIANS = math.tau / TURN
"""The size of the unit."""

_GRID = 1 << 22
"""A rounded angle is taken to be a multiple of this, if it is within rounding of one."""


class Hadamard(NamedTuple):
    wire: int


class Turn(NamedTuple):
    """A phase, where the controls hold."""

    angle: int
    controls: Controls


class Flip(NamedTuple):
    wire: int
    controls: Controls


Step = Hadamard | Turn | Flip | Permutation | Diagonal


def signed(angle: int) -> int:
    """The same angle, within half a turn of 0."""
    return (angle + HALF) % TURN - HALF


def phase_of(angle: int) -> complex:
    quarters = (angle + QUARTER // 2) // QUARTER
    rest = cmath.rect(1, (angle - quarters * QUARTER) * RADIANS)
    return rest * (1, 1j, -1, -1j)[quarters % 4]


def snapped(angle: int) -> int:
    nearest = (angle + _GRID // 2) // _GRID * _GRID
    return nearest if abs(angle - nearest) * RADIANS <= tolerances.FEW_GATES else angle


def elementary_steps(operations: Iterable[Operation], drift: Drift) -> list[Step]:
    splitter = _Splitter(drift)
    steps = [step for operation in operations for step in splitter.steps(operation)]
    return [step for step in steps if not isinstance(step, Turn) or step.angle]


class _Splitter:
    def __init__(self, drift: Drift) -> None:
        self._drift = drift

    def steps(self, operation: Operation) -> Iterator[Step]:
        controls = operation.controls
        match operation:
            case Permutation() | Diagonal():
                yield operation
            case Phase():
                yield Turn(self._angle(operation.factor), controls)
            case Swap(first, second, _):
                outer = Flip(first, ((second, True),))
                yield from (outer, Flip(second, (*controls, (first, True))), outer)
            case Single():
                yield from self._single(operation.matrix, operation.target, controls)
            case MatrixBlock():
                from qmlrepl.lower.synthesis.isometries import matrix_gates

                if len(operation.targets) > limits.PROOF_MATRIX_QUBITS:
                    raise TooCostly("a matrix in it has too many qubits")
                gates = matrix_gates(with_controls(operation, ()))
                self._drift.add(tolerances.FEW_GATES * len(gates))
                for gate in gates:
                    yield from self.steps(controlled(gate, controls))
            case _:
                assert_never(operation)

    def _single(self, matrix: Matrix, wire: int, controls: Controls) -> Iterator[Step]:
        a, b, c, d = matrix
        one = (*controls, (wire, True))
        if abs(b) <= tolerances.FEW_GATES:
            self._drift.add(abs(b))
            yield from self._phases(a, d, wire, controls)
        elif abs(a) <= tolerances.FEW_GATES:
            self._drift.add(abs(a))
            yield from self._phases(c, b, wire, controls)
            yield Flip(wire, controls)
        elif not controls and abs(abs(a) - abs(b)) <= tolerances.FEW_GATES:
            self._drift.add(abs(abs(a) - abs(b)))
            yield from (Turn(self._angle(b / a), one), Hadamard(wire))
            yield from self._phases(a, c, wire, controls)
        else:
            # H·diag(1, e^(2it))·H is e^(it) (cos t, −i sin t; −i sin t, cos t), and H·H is nothing.
            tilt = cmath.rect(1, math.atan2(abs(b), abs(a)))
            before = 1j * b / a if abs(a) >= abs(b) else d / c * -1j
            lower = d / before if abs(a) >= abs(b) else 1j * c
            upper = a if abs(a) >= abs(b) else 1j * b / before
            self._drift.add(tolerances.FEW_OPERATIONS)
            yield Turn(self._angle(before), one)
            yield from (Hadamard(wire), Turn(self._angle(tilt * tilt), one), Hadamard(wire))
            yield from self._phases(upper / tilt, lower / tilt, wire, controls)

    def _phases(self, zero: complex, one: complex, wire: int, controls: Controls) -> list[Step]:
        common = self._angle(zero)
        extra = (self._angle(one) - common) % TURN
        return [Turn(common, controls), Turn(self._snap(extra), (*controls, (wire, True)))]

    def _angle(self, number: complex) -> int:
        radians = cmath.phase(number)
        return self._snap(round(radians / RADIANS))

    def _snap(self, angle: int) -> int:
        nearest = snapped(angle)
        self._drift.add(abs(angle - nearest) * RADIANS)
        return nearest % TURN
