"""The three kinds of gate. Each has controls on wires other than its targets."""

from collections.abc import Container
from math import sqrt
from typing import NamedTuple

from qmlrepl.core.terms import Rows

Matrix = Rows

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

IDENTITY: Matrix = (1, 0, 0, 1)
NOT: Matrix = (0, 1, 1, 0)
HADAMARD: Matrix = (sqrt(0.5), sqrt(0.5), sqrt(0.5), -sqrt(0.5))


def scalar(factor: complex) -> Matrix:
    return (factor, 0, 0, factor)


def adjoint(matrix: Matrix) -> Matrix:
    a, b, c, d = matrix
    return (a.conjugate(), c.conjugate(), b.conjugate(), d.conjugate())


def without(controls: Controls, wire: int) -> Controls:
    return tuple([control for control in controls if control[0] != wire])


def negated(controls: Controls, wires: Container[int]) -> Controls:
    return tuple([(wire, value != (wire in wires)) for wire, value in controls])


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
