"""The prelude's rotations by a known angle, made from one checked instance of their family.

A converted circuit has thousands of angles. For all but special ones, checking would find the same
term and the same proof each time, with other amplitudes. Mostly the matrix is all that is asked.
"""

import cmath
import math
from collections.abc import Callable
from functools import cached_property

from qmlrepl import tolerances
from qmlrepl.core.terms import (
    QFALSE,
    QTRUE,
    Factoring,
    Function,
    QuantumIf,
    Rows,
    Scale,
    Step,
    Sum,
    Term,
    scaled,
)

MODEL_ANGLE = 1
"""That of the instance which is checked."""

_LARGEST_ANGLE = 1e6


def _about_x(angle: float) -> Rows:
    cosine, across = complex(math.cos(angle / 2)), -1j * math.sin(angle / 2)
    return cosine, across, across, cosine


def _about_y(angle: float) -> Rows:
    cosine, sine = complex(math.cos(angle / 2)), complex(math.sin(angle / 2))
    return cosine, -sine, sine, cosine


def _about_z(angle: float) -> Rows:
    half = cmath.rect(1, angle / 2)
    return half.conjugate(), 0, 0, half


MATRICES: dict[str, Callable[[float], Rows]] = {
    "Rx": _about_x,
    "Ry": _about_y,
    "Rz": _about_z,
    "Phase": lambda angle: (1 + 0j, 0, 0, cmath.rect(1, angle)),
}


def is_ordinary(angle: float) -> bool:
    """Whether an instance by this angle has the term and the proof of the model."""
    if abs(angle) >= _LARGEST_ANGLE:
        return False
    return abs(math.remainder(angle, math.pi / 4)) >= tolerances.SPECIAL_ANGLE


class Rotation(Function):
    """The model with another matrix. Its body is written when something first looks inside."""

    def __init__(self, name: str, model: Function, matrix: Rows) -> None:
        self.name, self.matrix, self._model = name, matrix, model
        self.type, self.parameters, self.span = model.type, model.parameters, model.span
        self.size, self.strict, self.notes = model.size, True, ()

    @cached_property
    def body(self) -> Term:  # type: ignore[override]
        model, (low, above, below, high) = self._model.body, self.matrix
        assert isinstance(model, QuantumIf)
        if not above:
            branches = Scale(high, QTRUE), scaled(low, QFALSE)
            return QuantumIf(model.condition, *branches, model.proof, model.span)
        then, otherwise = _sum(model.then, high, above), _sum(model.otherwise, below, low)
        factoring = Factoring(QTRUE, QFALSE, (Step(0, self.matrix),))
        proof = model.proof._replace(left=then, right=otherwise, factoring=factoring)
        return QuantumIf(model.condition, then, otherwise, proof, model.span)


def _sum(model: Term, one: complex, zero: complex) -> Sum:
    assert isinstance(model, Sum)
    return Sum((one, zero), QTRUE, QFALSE, model.proof, model.span)
