"""The facts of every gate and block. A new kind of operation is described here, and only here."""

from cmath import phase
from collections.abc import Callable, Sequence
from math import pi
from typing import TypeVar, assert_never, cast

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation
from qmlrepl.circuit.gate_names import name_up_to_phase
from qmlrepl.circuit.gates import NOT, Controls, Matrix, Phase, Single, Swap, adjoint
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.values import (
    Angle,
    Value,
)

Op = TypeVar("Op", bound=Operation)
"""An operation that is changed into one of the same kind."""


def is_gate(operation: Operation) -> bool:
    return isinstance(operation, (Single, Phase, Swap))


def targets(operation: Operation) -> tuple[int, ...]:
    """The wires whose basis value it may change."""
    match operation:
        case Single():
            return (operation.target,)
        case Phase() | Diagonal():
            return ()
        case Swap():
            return operation.first, operation.second
        case Permutation() | MatrixBlock():
            return operation.targets
    assert_never(operation)


def reads(operation: Operation) -> tuple[int, ...]:
    """The wires, other than controls, on which it depends and whose basis value it keeps."""
    match operation:
        case Single() | Phase() | Swap() | MatrixBlock():
            return ()
        case Permutation() | Diagonal():
            return operation.reads
    assert_never(operation)


def sources(operation: Operation) -> tuple[int, ...]:
    """All the wires whose basis value it keeps: the controls, then those that it reads."""
    return (*[wire for wire, _ in operation.controls], *reads(operation))


def wires(operation: Operation) -> tuple[int, ...]:
    """The controls, then the wires that it reads, then the targets."""
    if isinstance(operation, Single) and not operation.controls:
        return (operation.target,)
    return (*[wire for wire, _ in operation.controls], *reads(operation), *targets(operation))


def wire_set(operation: Operation) -> frozenset[int]:
    return frozenset(wires(operation))


def inverse(operation: Op) -> Op:
    return cast(Op, _inverse(operation))


def undone(operations: Sequence[Op]) -> list[Op]:
    """The inverse of a sequence."""
    return [inverse(operation) for operation in reversed(operations)]


def _inverse(operation: Operation) -> Operation:
    match operation:
        case Single():
            return Single(adjoint(operation.matrix), operation.target, operation.controls)
        case Swap():
            return operation
        case Phase():
            return Phase(operation.factor.conjugate(), operation.controls)
        case Permutation():
            forward, backward, read, changed, label, controls = operation
            return Permutation(backward, forward, read, changed, _daggered(label), controls)
        case Diagonal():
            angle, read, label, controls = operation
            return Diagonal(_opposite(angle), read, _daggered(label), controls)
        case MatrixBlock():
            matrix, label = operation.matrix.conj().T, _daggered(operation.label)
            return MatrixBlock(matrix, operation.targets, label, operation.controls)
    assert_never(operation)


def conjugate(operation: Op) -> Op:
    """The operation whose matrix has the conjugate entries."""
    return cast(Op, _conjugate(operation))


def _conjugate(operation: Operation) -> Operation:
    match operation:
        case Single():
            a, b, c, d = [entry.conjugate() for entry in operation.matrix]
            return Single((a, b, c, d), operation.target, operation.controls)
        case Swap() | Permutation():
            return operation
        case Phase() | Diagonal():
            return _inverse(operation)
        case MatrixBlock():
            matrix = operation.matrix.conj()
            return MatrixBlock(matrix, operation.targets, operation.label, operation.controls)
    assert_never(operation)


def with_controls(operation: Op, controls: Controls) -> Op:
    """The operation under these controls, in place of its own."""
    return cast(Op, _rewired(operation, int, controls))


def controlled(operation: Op, controls: Controls) -> Op:
    """The operation under these controls, and then its own."""
    return with_controls(operation, controls + operation.controls) if controls else operation


def renumbered(operation: Op, number: Callable[[int], int], outer: Controls = ()) -> Op:
    """The operation with each wire `w` moved to `number(w)`, and then under `outer` controls."""
    if operation.controls:
        outer += tuple([(number(wire), value) for wire, value in operation.controls])
    return cast(Op, _rewired(operation, number, outer))


def _rewired(operation: Operation, number: Callable[[int], int], controls: Controls) -> Operation:
    match operation:
        case Single():
            return Single(operation.matrix, number(operation.target), controls)
        case Phase():
            return Phase(operation.factor, controls)
        case Swap():
            return Swap(number(operation.first), number(operation.second), controls)
        case Permutation():
            forward, backward, read, changed, label, _ = operation
            read, changed = tuple(map(number, read)), tuple(map(number, changed))
            return Permutation(forward, backward, read, changed, label, controls)
        case Diagonal():
            read = tuple(map(number, operation.reads))
            return Diagonal(operation.angle, read, operation.label, controls)
        case MatrixBlock():
            changed = tuple(map(number, operation.targets))
            return MatrixBlock(operation.matrix, changed, operation.label, controls)
    assert_never(operation)


def is_diagonal(operation: Operation) -> bool:
    """Whether it only multiplies each basis state by a phase."""
    match operation:
        case Single():
            return abs(operation.matrix[1]) < tolerances.ONE_GATE
        case Phase() | Diagonal():
            return True
        case Swap() | Permutation() | MatrixBlock():
            return False
    assert_never(operation)


def is_permutation(operation: Operation) -> bool:
    """Whether it takes each basis state to a basis state, with no phase."""
    match operation:
        case Single():
            return operation.matrix == NOT
        case Swap() | Permutation():
            return True
        case Phase() | Diagonal() | MatrixBlock():
            return False
    assert_never(operation)


def mixes(operation: Operation) -> bool:
    """Whether it may turn a basis state into a superposition."""
    match operation:
        case Single():
            return min(abs(operation.matrix[0]), abs(operation.matrix[1])) >= tolerances.ONE_GATE
        case Phase() | Swap() | Permutation() | Diagonal():
            return False
        case MatrixBlock():
            return True
    assert_never(operation)


def is_clifford(operation: Operation) -> bool:
    """Whether it is a gate that takes Pauli operators to Pauli operators. No block counts."""
    controls = len(operation.controls)
    match operation:
        case Single() if controls == 0:
            return _keeps_paulis(operation.matrix)
        case Single():
            return controls == 1 and _is_pauli(operation.matrix)
        case Phase():
            return controls == 0 or (controls <= 2 and _is_multiple(operation.factor, controls))
        case Swap():
            return controls == 0
        case Permutation() | Diagonal() | MatrixBlock():
            return False
    assert_never(operation)


def name(operation: Operation) -> str:
    """A block's label, or a gate's OpenQASM name up to a phase, without its controls and angle."""
    match operation:
        case Single():
            named = name_up_to_phase(operation.matrix)
            return named[1].name if named else "u"
        case Phase():
            return "gphase"
        case Swap():
            return "swap"
        case Permutation() | Diagonal() | MatrixBlock():
            return operation.label
    assert_never(operation)


def same_block(first: Operation, second: Operation) -> bool:
    """Whether both are the same block on the same wires, whatever their labels and controls."""
    if (reads(first), targets(first)) != (reads(second), targets(second)):
        return False
    match first:
        case Single() | Phase() | Swap():
            return False
        case Permutation():
            return isinstance(second, Permutation) and _same_value(first.forward, second.forward)
        case Diagonal():
            return (
                isinstance(second, Diagonal)
                and [turns for turns, _ in first.angle] == [turns for turns, _ in second.angle]
                and all(map(_same_value, _values(first.angle), _values(second.angle)))
            )
        case MatrixBlock():
            return isinstance(second, MatrixBlock) and np.array_equal(first.matrix, second.matrix)
    assert_never(first)


def _values(angle: Angle) -> list[Value]:
    return [value for _, value in angle]


def _same_value(first: Value, second: Value) -> bool:
    if first is second:
        return True
    simplifier = Simplifier()
    return simplifier.simplified(first) is simplifier.simplified(second)


def _daggered(label: str) -> str:
    return label[:-1] if label.endswith("†") else f"{label}†"


def _opposite(angle: Angle) -> Angle:
    return tuple([(-turns, value) for turns, value in angle])


def _is_multiple(factor: complex, quarters: int = 1) -> bool:
    """Whether a number's angle is a multiple of so many quarter turns."""
    steps = phase(factor) / (quarters * pi / 2)
    return abs(steps - round(steps)) <= tolerances.WHOLE_MATRIX


def _is_pauli(matrix: Matrix) -> bool:
    """Whether it is I, X, Y or Z, times a power of i."""
    a, b, c, d = matrix
    first, second, off = (a, d, b) if abs(a) > abs(b) else (b, c, a)
    return (
        abs(off) <= tolerances.WHOLE_MATRIX
        and _is_multiple(first)
        and _is_multiple(second / first, 2)
    )


def _keeps_paulis(matrix: Matrix) -> bool:
    a, b, c, d = matrix
    e, f, g, h = adjoint(matrix)
    from_z = (a * e - b * g, a * f - b * h, c * e - d * g, c * f - d * h)
    from_x = (b * e + a * g, b * f + a * h, d * e + c * g, d * f + c * h)
    return _is_pauli(from_z) and _is_pauli(from_x)
