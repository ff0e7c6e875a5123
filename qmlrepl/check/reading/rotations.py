"""The prelude's rotations by an angle that reads kept variables, with no table."""

import math
from fractions import Fraction

import numpy as np

from qmlrepl.check.calls import build_argument
from qmlrepl.check.elaboration import Elaboration, Kept
from qmlrepl.check.reading import angles, phases
from qmlrepl.check.values.expressions import value_of
from qmlrepl.check.values.statics import Items, values_in
from qmlrepl.core.terms import Binding, Faulty, Let, Matrix, Term, Use
from qmlrepl.core.types import QUBIT
from qmlrepl.core.values import Read
from qmlrepl.resolve.definitions import Definition
from qmlrepl.syntax import tree

_EIGENVECTORS = {
    "Phase": None,
    "Rz": None,
    "Rx": np.array([[1, 1], [1, -1]], complex) * math.sqrt(0.5),
    "Ry": np.array([[1, 1], [1j, -1j]], complex) * math.sqrt(0.5),
}
"""In the basis of these columns, each rotation is a phase shift."""


def by_kept_value(node: tree.Call, state: Elaboration, kept: Kept | None) -> Term | None:
    head, span = node.callee, node.span
    if not isinstance(head, tree.Instance) or len(head.arguments) != 1:
        return None
    family = state.scope.meaning(head.family)
    if not isinstance(family, Definition) or family.origin != "prelude":
        return None
    if family.name not in _EIGENVECTORS:
        return None
    radians = value_of(head.arguments[0], state.scope)
    if isinstance(radians, Items) or not (values := values_in(radians)):
        return None
    angle, imaginary = angles.real_and_imaginary(values[0])
    variables = state.places.read_by(values)
    taken = state.taken(variables, kept)
    if imaginary or not phases.is_real(angle) or (taken and kept is not None):
        return None
    by_zero = state.context.instantiate(state.context.callees.named(family, (0,)), head.span)
    argument = build_argument(by_zero, span, node.arguments, state, kept)
    if taken:
        return state.stand_in(QUBIT, variables)
    if isinstance(argument, Faulty):
        return argument
    if not (argument.strict or state.measured.issuperset(variables)):
        return None
    phases.require_sound(angle, span, state)
    qubit = state.variable("rotated", QUBIT)
    shift = angles.times(angle, Read(tuple(state.places.of(qubit))))
    if family.name != "Phase":
        shift += tuple([(share * Fraction(-1, 2), value) for share, value in angle])
    result: Term = Use(qubit)
    if (basis := _EIGENVECTORS[family.name]) is not None:
        argument = Matrix(basis.conj().T, argument, QUBIT, span)
        result = Matrix(basis, result, QUBIT, span)
    turn = Binding((), phases.phase_shift(shift, span, state))
    return Let([Binding((qubit,), argument), turn], result)
