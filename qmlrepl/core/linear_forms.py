"""Values as sums of whole multiples of simpler values, and back."""

from collections.abc import Mapping
from typing import NamedTuple

from qmlrepl.core.values import Apply, Constant, Value


class LinearForm(NamedTuple):
    """`constant + Σ coefficient · atom`. No coefficient is 0, and no atom is itself a sum."""

    terms: Mapping[Value, int]
    constant: int = 0


def whole_constant(value: Value) -> int | None:
    return value.number if isinstance(value, Constant) and isinstance(value.number, int) else None


def linear_form(value: Value) -> LinearForm:
    """Atoms are told apart by identity, so equal ones merge only in a simplified value."""
    parts: dict[Value, list[tuple[Value, int]] | None] = {}
    ordered: list[Value] = []
    pending = [(value, False)]
    while pending:
        node, finished = pending.pop()
        if finished:
            ordered.append(node)
        elif node not in parts:
            parts[node] = _summands(node)
            pending.append((node, True))
            pending += [(part, False) for part, _ in parts[node] or ()]
    # Users come before their operands, so a shared sum is spread only once.
    weights = dict.fromkeys(ordered, 0) | {value: 1}
    terms, constant = {}, 0
    for node in reversed(ordered):
        if (summands := parts[node]) is not None:
            for part, factor in summands:
                weights[part] += weights[node] * factor
        elif (number := whole_constant(node)) is not None:
            constant += weights[node] * number
        elif weights[node]:
            terms[node] = weights[node]
    return LinearForm(terms, constant)


def _summands(node: Value) -> list[tuple[Value, int]] | None:
    match node:
        case Apply("+", (left, right)):
            return [(left, 1), (right, 1)]
        case Apply("-", (left, right)):
            return [(left, 1), (right, -1)]
        case Apply("negate", (operand,)):
            return [(operand, -1)]
        case Apply("*", (Constant(int(factor)), other) | (other, Constant(int(factor)))):
            return [(other, factor)]
    return None


def value_of(form: LinearForm) -> Value:
    total: Value | None = None
    for atom, coefficient in form.terms.items():
        if total is None:
            total = times(coefficient, atom)
        else:
            total = Apply("+" if coefficient > 0 else "-", (total, times(abs(coefficient), atom)))
    return Constant(form.constant) if total is None else plus(total, form.constant)


def times(factor: int, value: Value) -> Value:
    if factor == -1:
        return Apply("negate", (value,))
    return value if factor == 1 else Apply("*", (Constant(factor), value))


def plus(value: Value, number: int) -> Value:
    return Apply("+" if number > 0 else "-", (value, Constant(abs(number)))) if number else value


def trailing_zeros(number: int) -> int:
    """How often 2 divides a number other than 0."""
    return (number & -number).bit_length() - 1


def exponent_of_two(value: Value) -> int | None:
    """The k of a constant 2^k."""
    number = whole_constant(value)
    return trailing_zeros(number) if number and number > 0 and number.bit_count() == 1 else None
