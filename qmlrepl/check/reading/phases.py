"""Amplitudes that read qubits. One of constant magnitude is a number times a phase shift."""

import cmath
import math
from fractions import Fraction

import numpy as np

from qmlrepl import limits, tolerances
from qmlrepl.check.diagnostics.value_errors import NeedsNumbers
from qmlrepl.check.elaboration import Elaboration, Kept
from qmlrepl.check.reading import angles, totality
from qmlrepl.core.intervals import bounds, is_computable
from qmlrepl.core.terms import Binding, Faulty, Let, PhaseShift, Term
from qmlrepl.core.totals import tabulate
from qmlrepl.core.values import Angle, Apply, Conditional, Constant, Value, places_read
from qmlrepl.source import Span


def split_amplitude(amplitude: Value, span: Span, state: Elaboration) -> tuple[complex, Angle]:
    """Where its magnitude varies, the sum around it needs a table."""
    try:
        found = by_form(amplitude) or _by_table(amplitude)
    except OverflowError:
        found = None
    if not found or not cmath.isfinite(found[0]):
        raise NeedsNumbers([amplitude], span)
    return found


def shifted(angle: Angle, term: Term, span: Span, state: Elaboration, kept: Kept | None) -> Term:
    """`term` times a phase. What the phase takes in, the term must use: that keeps it apart."""
    values = [value for _, value in angle]
    variables = state.places.read_by(values)
    taken = state.taken(variables, kept)
    if taken and kept is None:
        return state.stand_in(term.type, variables)
    if isinstance(term, Faulty):
        return term
    if not term.free.issuperset(taken) or not (term.strict or state.measured.issuperset(variables)):
        raise NeedsNumbers(values, span)
    require_sound(angle, span, state)
    return Let([Binding((), phase_shift(angle, span, state))], term)


def require_sound(angle: Angle, span: Span, state: Elaboration) -> None:
    for _, value in angle:
        totality.require_sound(value, span, state)


def phase_shift(angle: Angle, span: Span, state: Elaboration) -> Term:
    variables = state.places.read_by([value for _, value in angle])
    renumbered = [(share, state.places.renumbered(value, variables)) for share, value in angle]
    return PhaseShift(tuple(renumbered), variables, span)


def is_real(angle: Angle) -> bool:
    return all(_is_real(value) for _, value in angle)


def _is_real(value: Value) -> bool:
    if bounds(value) or is_computable(value):
        return True
    if len(places := places_read([value])) > limits.TABLE_QUBITS:
        return False
    numbers, defined = tabulate(value, places)
    return not any(number.imag for number in numbers[defined].tolist())


def by_form(amplitude: Value) -> tuple[complex, Angle] | None:
    match amplitude:
        case Constant(number):
            return complex(number), ()
        case Apply("negate", (operand,)) if found := by_form(operand):
            return -found[0], found[1]
        case Apply("*" | "/" as operator, (left, right)):
            if not ((first := by_form(left)) and (second := by_form(right))):
                return None
            if operator == "*":
                return first[0] * second[0], first[1] + second[1]
            inverse = tuple([(-share, value) for share, value in second[1]])
            return (first[0] / second[0], first[1] + inverse) if second[0] else None
        case Apply("exp", (exponent,)):
            real, imaginary = angles.real_and_imaginary(exponent)
            if all(value is angles.ONE for _, value in real) and is_real(imaginary):
                return math.exp(sum([share for share, _ in real]) * angles.TURN), imaginary
        case Apply("^", (Constant(base), exponent)) if _same_size(base, 1) and bounds(exponent):
            return 1, ((angles.turns_of(complex(base)), exponent),)
        case Conditional(test, Constant(then), Constant(other)) if _same_size(then, other):
            return complex(other), ((angles.turns_of(complex(then) / complex(other)), test),)
    return None


def _by_table(amplitude: Value) -> tuple[complex, Angle] | None:
    if len(places := places_read([amplitude])) > limits.TABLE_QUBITS:
        return None
    numbers, defined = tabulate(amplitude, places)
    sizes = np.abs(numbers[defined].astype(complex))
    if not len(sizes) or not _same_size(float(sizes.min()), float(sizes.max())):
        return None
    return float(sizes.max()), ((1 / angles.TURN, Apply("arg", (amplitude,))),)


def _same_size(first: complex | Fraction, second: complex | Fraction) -> bool:
    return bool(second) and abs(abs(complex(first) / complex(second)) - 1) <= tolerances.FEW_GATES
