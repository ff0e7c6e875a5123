"""The three kinds of gate. Each has controls on wires other than its targets."""

from math import sqrt
from typing import NamedTuple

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
