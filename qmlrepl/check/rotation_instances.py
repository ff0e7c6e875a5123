"""The prelude's rotations by a known angle, made from one checked instance of their family.

A converted circuit has thousands of angles. For all but special ones, checking would find the same
term and the same proof each time, with other amplitudes.
"""

import cmath
import math

from qmlrepl.check.callees import Named
from qmlrepl.check.context import Context
from qmlrepl.core.terms import QFALSE, QTRUE, Factoring, Function, QuantumIf, Scale, Step, Sum, Term
from qmlrepl.source import Span

_FAMILIES = frozenset(("Rx", "Ry", "Rz", "Phase"))
_MODEL_ANGLE = 1
_NEAR_SPECIAL = 1e-6
"""Closer to a multiple of π/4, an amplitude may be 0 or be recognised as exact."""

_LARGEST_ANGLE = 1e6


def rotation_instance(callee: Named, use: Span, context: Context) -> Function | None:
    """None for any other callee, and for an angle that needs a check of its own."""
    family = callee.definition
    if family.origin != "prelude" or family.name not in _FAMILIES:
        return None
    [angle] = callee.arguments
    if not isinstance(angle, float) or not abs(angle) < _LARGEST_ANGLE:
        return None
    if abs(math.remainder(angle, math.pi / 4)) < _NEAR_SPECIAL:
        return None
    model = context.instantiate(context.callees.named(family, (_MODEL_ANGLE,)), use)
    assert isinstance(model.body, QuantumIf)
    body = _turned(model.body, family.name, angle)
    return Function(callee.name, model.type, model.parameters, body, model.span)


def _turned(model: QuantumIf, family: str, angle: float) -> QuantumIf:
    then: Term
    otherwise: Term
    if family == "Phase":
        then, otherwise, proof = Scale(cmath.rect(1, angle), QTRUE), QFALSE, model.proof
    elif family == "Rz":
        half = cmath.rect(1, angle / 2)
        then, otherwise, proof = Scale(half, QTRUE), Scale(half.conjugate(), QFALSE), model.proof
    else:
        cosine, sine = complex(math.cos(angle / 2)), complex(math.sin(angle / 2))
        above, below = (-sine, sine) if family == "Ry" else (-1j * sine, -1j * sine)
        then, otherwise = _sum(model.then, cosine, above), _sum(model.otherwise, below, cosine)
        factoring = Factoring(QTRUE, QFALSE, (Step(0, (cosine, above, below, cosine)),))
        proof = model.proof._replace(left=then, right=otherwise, factoring=factoring)
    return QuantumIf(model.condition, then, otherwise, proof, model.span)


def _sum(model: Term, one: complex, zero: complex) -> Sum:
    assert isinstance(model, Sum)
    return Sum((one, zero), QTRUE, QFALSE, model.proof, model.span)
