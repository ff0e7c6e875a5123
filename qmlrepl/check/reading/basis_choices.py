"""An `ifo` between basis states as one ket, so that it has the reach and the circuit of a ket."""

from collections.abc import Sequence

from qmlrepl.check import variables
from qmlrepl.check.elaboration import Elaboration, Kept
from qmlrepl.check.reading import kets
from qmlrepl.check.values.classify import Shape, shape_of
from qmlrepl.check.values.expressions import truth_of
from qmlrepl.check.values.statics import NUMBERS, Register, Scalar, as_value
from qmlrepl.core.linear_forms import times
from qmlrepl.core.terms import Term
from qmlrepl.core.types import Type, product, qubits
from qmlrepl.core.values import Apply, Conditional, Constant, Value
from qmlrepl.errors import QmlError
from qmlrepl.syntax import tree

_Fields = list[tuple[int, Value]]
"""The width and the number of each component."""


def as_one_ket(node: tree.Expression, state: Elaboration, kept: Kept) -> Term | None:
    if not isinstance(node, tree.Conditional):
        return None
    depth = len(state.context.chain)
    try:
        found = _basis_state(node, state, kept)
    except QmlError:
        state.context.unwind(depth)
        return None
    return found and kets.of_number(found[0], _joined(found[1]), node.span, state, kept)


def _basis_state(
    node: tree.Expression, state: Elaboration, kept: Kept
) -> tuple[Type, _Fields] | None:
    match node:
        case tree.Ket(_, symbols) if symbols.isdigit():
            return qubits(len(symbols)), [(len(symbols), Constant(int(symbols, 2)))]
        case tree.Tuple():
            parts = [part for item in node.items if (part := _basis_state(item, state, kept))]
            if len(parts) == len(node.items):
                fields = [field for _, own in parts for field in own]
                return product([its_type for its_type, _ in parts]), fields
        case tree.Conditional(quantum=True) if shape_of(node.condition, state.scope) is Shape.VALUE:
            holds = truth_of(node.condition, state.scope)
            if isinstance(holds, NUMBERS):
                return _basis_state(node.then if holds else node.otherwise, state, kept)
            then = _basis_state(node.then, state, kept)
            otherwise = then and _basis_state(node.otherwise, state, kept)
            if then and otherwise and then[0].width == otherwise[0].width:
                return then[0], _chosen(holds, then[1], otherwise[1])
        case _ if _is_register(node, state, kept):
            register = kets.as_value(node, state)
            assert isinstance(register, Register)
            return register.type, [(register.type.width, as_value(register.number))]
    return None


def _is_register(node: tree.Expression, state: Elaboration, kept: Kept) -> bool:
    """A kept variable is left out: the term uses it, where a ket would only read it."""
    if named := variables.named_qubits(node, state):
        return not any(variable in kept for variable in named.variables)
    return isinstance(node, tree.Call) and state.scope.is_ket(node)


def _chosen(condition: Value, then: _Fields, otherwise: _Fields) -> _Fields:
    """Component by component if they line up, so that one that is handed on needs no choice."""
    if [width for width, _ in then] != [width for width, _ in otherwise]:
        width = sum([width for width, _ in then])
        then, otherwise = [[(width, as_value(_joined(side)))] for side in (then, otherwise)]
    pairs = zip(then, otherwise, strict=True)
    return [(width, Conditional(condition, one, other)) for (width, one), (_, other) in pairs]


def _joined(fields: Sequence[tuple[int, Value]]) -> Scalar:
    number = fields[0][1] if fields else Constant(0)
    for width, value in fields[1:]:
        number = Apply("+", (times(1 << width, number), value))
    return number
