"""The demand that a value is defined for each basis value of what it reads."""

from collections.abc import Iterable, Mapping

from qmlrepl import limits
from qmlrepl.check.diagnostics import limit_errors, reading_errors, value_errors
from qmlrepl.check.elaboration import Elaboration
from qmlrepl.check.values.scope import Qubits
from qmlrepl.core.evaluation import (
    Numbers,
    UndefinedValue,
    evaluate,
    evaluate_at,
    every_basis_state,
)
from qmlrepl.core.guards import unsafe_node
from qmlrepl.core.intervals import is_computable
from qmlrepl.core.terms import Variable
from qmlrepl.core.values import Conditional, Constant, Lookup, Value, places_read
from qmlrepl.errors import QmlError
from qmlrepl.source import Span


def require_sound(value: Value, span: Span, state: Elaboration) -> None:
    """It is defined wherever its branch is taken, and it has a circuit."""
    width = len(places_read([value]))
    if width > limits.TABLE_QUBITS and not is_computable(value):
        raise limit_errors.wide_table(width, span)
    if doubtful := unsafe_node(value, state.guards):
        if width > limits.TABLE_QUBITS:
            raise reading_errors.maybe_undefined(state.places.spans.get(doubtful, span))
        all_values(value, span, state)


def all_values(value: Value, span: Span, state: Elaboration, elsewhere: int = 0) -> Numbers:
    """The value in each basis state. It counts as `elsewhere` where its branch is not taken."""
    places = places_read([value])
    if len(places) > limits.TABLE_QUBITS:
        raise limit_errors.wide_table(len(places), span)
    for guard in reversed(state.guards):
        guarded = Conditional(guard, value, Constant(elsewhere))
        if len(more := places_read([guarded])) <= limits.TABLE_QUBITS:
            value, places = guarded, more
    try:
        return evaluate(value, every_basis_state(places))
    except UndefinedValue as failure:
        shifts = reversed(range(len(places)))
        bits = {place: failure.position >> at & 1 for place, at in zip(places, shifts, strict=True)}
        error = _undefined(failure, bits, span, state)
        raise reading_errors.in_case(error, inputs_at(bits, state)) from None


def may_be_reached(bits: Mapping[int, int], state: Elaboration) -> bool:
    """Whether no condition around this branch, of those on just these qubits, rules them out."""
    guards = [guard for guard in state.guards if bits.keys() >= set(places_read([guard]))]
    try:
        return all(evaluate_at(guard, bits) for guard in guards)
    except UndefinedValue:
        return False


def inputs_at(bits: Mapping[int, int], state: Elaboration) -> dict[str, int]:
    """Some qubits' values, by their places, as numbers for the user's variables."""
    case = {}
    for variable in dict.fromkeys(map(state.places.owner, sorted(bits))):
        case[variable] = 0
        for place in state.places.of(variable):
            case[variable] = case[variable] << 1 | bits.get(place, 0)
    return named(case, state)


def named(case: Mapping[Variable, int], state: Elaboration) -> dict[str, int]:
    """Where all the qubits of an indexed register are there, they count as one number."""
    inputs: dict[str, int] = {}
    for variable in sorted(case, key=state.ages.__getitem__):
        name = variable.name.split("!")[0]
        register = state.scope.locals.get(name)
        parts = register.variables if isinstance(register, Qubits) else []
        if name in inputs and variable in parts:
            continue
        if variable in parts and all(part in case for part in parts):
            inputs[name] = 0
            for part in parts:
                inputs[name] = inputs[name] << part.width | case[part]
        else:
            inputs[variable.name] = case[variable]
    return inputs


def names_of(variables: Iterable[Variable], state: Elaboration) -> list[str]:
    return list(named(dict.fromkeys(variables, 0), state))


def _undefined(
    failure: UndefinedValue, bits: Mapping[int, int], span: Span, state: Elaboration
) -> QmlError:
    node, place = failure.node, state.places.spans.get(failure.node, span)
    if not (isinstance(node, Lookup) and isinstance(failure.cause, LookupError)):
        return value_errors.undefined(failure.cause, place)
    index = evaluate_at(node.index, bits)
    if node in state.places.failures and isinstance(index, int):
        return state.places.failures[node][index]
    return value_errors.bad_index(index, len(node.items), place)
