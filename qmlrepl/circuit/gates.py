"""The three kinds of gate. Each has controls on wires other than its targets."""

from collections.abc import Container
from math import sqrt
from typing import NamedTuple

from qmlrepl import tolerances

Matrix = tuple[complex, complex, complex, complex]
"""A 2×2 unitary, row by row."""

Controls = tuple[tuple[int, bool], ...]
"""Distinct wires, each with the value on which the gate fires."""


class Single(NamedTuple):
    """A one-qubit gate."""

    matrix: Matrix
    target: int
    controls: Controls = ()


class Swap(NamedTuple):
    first: int
    second: int
    controls: Controls = ()


class Phase(NamedTuple):
    """A factor of magnitude 1. Without controls it is the global phase."""

    factor: complex
    controls: Controls = ()


Gate = Single | Swap | Phase

NOT: Matrix = (0, 1, 1, 0)
HADAMARD: Matrix = (sqrt(0.5), sqrt(0.5), sqrt(0.5), -sqrt(0.5))


def scalar(factor: complex) -> Matrix:
    return (factor, 0, 0, factor)


def targets(gate: Gate) -> tuple[int, ...]:
    if isinstance(gate, Single):
        return (gate.target,)
    return (gate.first, gate.second) if isinstance(gate, Swap) else ()


def wires(gate: Gate) -> tuple[int, ...]:
    """The control wires, then the targets."""
    return (*[wire for wire, _ in gate.controls], *targets(gate))


def inverse(gate: Gate) -> Gate:
    if isinstance(gate, Single):
        a, b, c, d = gate.matrix
        matrix = (a.conjugate(), c.conjugate(), b.conjugate(), d.conjugate())
        return Single(matrix, gate.target, gate.controls)
    return Phase(gate.factor.conjugate(), gate.controls) if isinstance(gate, Phase) else gate


def with_controls(gate: Gate, controls: Controls) -> Gate:
    if isinstance(gate, Single):
        return Single(gate.matrix, gate.target, controls)
    if isinstance(gate, Swap):
        return Swap(gate.first, gate.second, controls)
    return Phase(gate.factor, controls)


def without(controls: Controls, wire: int) -> Controls:
    return tuple([control for control in controls if control[0] != wire])


def negated(controls: Controls, wires: Container[int]) -> Controls:
    return tuple([(wire, value != (wire in wires)) for wire, value in controls])


def wire_set(gate: Gate) -> frozenset[int]:
    if not gate.controls:
        return frozenset(targets(gate))
    return frozenset(dict(gate.controls)).union(targets(gate))


def seen_from(gate: Single | Phase, target: int) -> Single:
    """A gate on `target`, or a phase with a control there, as a 2×2 matrix on that wire."""
    if isinstance(gate, Single):
        return gate
    on_one = (target, True) in gate.controls
    matrix: Matrix = (1, 0, 0, gate.factor) if on_one else (gate.factor, 0, 0, 1)
    return Single(matrix, target, without(gate.controls, target))


def action(gate: Single | Phase) -> Matrix:
    """What a gate does where its controls hold."""
    return gate.matrix if isinstance(gate, Single) else scalar(gate.factor)


def is_diagonal(gate: Gate) -> bool:
    """Whether the gate only multiplies each basis state by a phase."""
    return isinstance(gate, Phase) or (
        isinstance(gate, Single) and abs(gate.matrix[1]) < tolerances.ONE_GATE
    )


def mixes(gate: Gate) -> bool:
    """Whether the gate can turn a basis state into a superposition."""
    return (
        isinstance(gate, Single)
        and min(abs(gate.matrix[0]), abs(gate.matrix[1])) >= tolerances.ONE_GATE
    )


def conjugate(gate: Gate) -> Gate:
    if isinstance(gate, Single):
        a, b, c, d = (entry.conjugate() for entry in gate.matrix)
        return Single((a, b, c, d), gate.target, gate.controls)
    return Phase(gate.factor.conjugate(), gate.controls) if isinstance(gate, Phase) else gate
