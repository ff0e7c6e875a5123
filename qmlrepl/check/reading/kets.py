"""`ket{n} e`, and the truth values and measured values that stand as terms."""

from collections.abc import Sequence

from qmlrepl.check.diagnostics import name_errors, reading_errors, value_errors
from qmlrepl.check.elaboration import Elaboration, Kept
from qmlrepl.check.reading import totality
from qmlrepl.check.values.expressions import require_width, size_of, value_of
from qmlrepl.check.values.operations import apply, scalar
from qmlrepl.check.values.statics import (
    NUMBERS,
    Items,
    Register,
    Scalar,
    Static,
    is_truth,
    register_of_bits,
)
from qmlrepl.core.intervals import bounds
from qmlrepl.core.numbers import show_number
from qmlrepl.core.terms import Ket, Term, Tuple, Variable, basis_state
from qmlrepl.core.types import QUBIT, Type, qubits
from qmlrepl.core.values import Read, Value
from qmlrepl.source import Span
from qmlrepl.syntax import tree


def build_ket(node: tree.Call, state: Elaboration, kept: Kept | None) -> Term:
    return of_number(*_parts(node, state), node.span, state, kept)


def of_value(value: Static, span: Span, state: Elaboration, kept: Kept | None) -> Term | None:
    """The term that a truth value or a register's number stands for, or a tuple of them."""
    if isinstance(value, Register):
        return of_number(value.type, value.number, span, state, kept)
    if is_truth(value):
        return of_number(QUBIT, scalar(value, span), span, state, kept)
    if not isinstance(value, Items) or value.is_list:
        return None
    later, parts = kept and Kept(kept), []
    for item in reversed(value.items):
        if not (part := of_value(item, span, state, later)):
            return None
        parts.append(part)
        if later:
            later.add(part)
    return Tuple(parts[::-1])


def as_value(node: tree.Expression, state: Elaboration) -> Static:
    """What the register of a `ket` or a truth value would hold."""
    if not (isinstance(node, tree.Call) and state.scope.is_ket(node)):
        return value_of(node, state.scope)
    its_type, number = _parts(node, state)
    size = 1 << its_type.width
    if isinstance(number, NUMBERS):
        return Register(its_type, _whole(number, node.span) % size)
    if not (limits := bounds(number)) or limits[0] < 0 or limits[1] >= size:
        # Unlike mod, band is undefined for a number that is not whole.
        reduced = apply(
            "mod" if limits else "band",
            (number, size if limits else size - 1),
            node.span,
            state.scope,
        )
        assert not isinstance(reduced, NUMBERS)
        number = reduced
    if isinstance(number, Read) and (zeros := its_type.width - len(number.places)):
        return register_of_bits(its_type, [0] * zeros + [Read((at,)) for at in number.places])
    return Register(its_type, number)


def of_number(
    its_type: Type, number: Scalar, span: Span, state: Elaboration, kept: Kept | None
) -> Term:
    if isinstance(number, NUMBERS):
        return basis_state(_whole(number, span), its_type)
    variables = state.places.read_by([number])
    erased = state.taken(variables, kept)
    if erased and kept is None:
        return state.stand_in(its_type, variables)
    totality.require_sound(number, span, state)
    if not bounds(number):
        for each in dict.fromkeys(totality.all_values(number, span, state).tolist()):
            _whole(each, span)
    value = state.places.renumbered(number, variables)
    if erased:
        _require_erasure(value, its_type.width, variables, erased, span, state)
    ket = Ket(its_type.width, value, variables, erased, span)
    return ket if ket.type == its_type else Tuple((ket,), its_type)


def _parts(node: tree.Call, state: Elaboration) -> tuple[Type, Scalar]:
    head = node.callee
    if not isinstance(head, tree.Instance) or len(head.arguments) != 1 or len(node.arguments) != 1:
        raise name_errors.built_in_misused(tree.Name(node.span, "ket"))
    width = size_of(head.arguments[0], state.scope)
    require_width(width, node.span)
    [argument] = node.arguments
    return qubits(width), scalar(value_of(argument, state.scope), argument.span)


def _whole(number: Scalar, span: Span) -> int:
    if not isinstance(number, int):
        assert isinstance(number, NUMBERS)
        raise value_errors.not_whole(number, span)
    return number


def _require_erasure(
    value: Value,
    width: int,
    variables: Sequence[Variable],
    erased: Sequence[Variable],
    span: Span,
    state: Elaboration,
) -> None:
    places = [place for variable in variables for place in state.places.of(variable)]
    from qmlrepl.core.erasure import Erasure, find_erasure  # Kept out of start-up.

    taken = set(erased)
    lost = [at for at, place in enumerate(places) if state.places.owner(place) in taken]
    found = find_erasure(value, width, lost)
    if isinstance(found, Erasure):
        return
    names = totality.names_of(erased, state)
    if found:
        inputs = [
            {p: bits.get(at, 0) for at, p in enumerate(places)}
            for bits in (found.first, found.second)
        ]
        if all(totality.may_be_reached(bits, state) for bits in inputs):
            first, second = [totality.inputs_at(bits, state) for bits in inputs]
            outcome = f"both give {show_number(found.result)}"
            raise reading_errors.collision(span, first, second, outcome, names)
    raise reading_errors.unproved(span, names)
