"""Quantum variables: binding them, using them, and the demand that each is used."""

from collections.abc import Container, Sequence

from qmlrepl.check.diagnostics import linearity_errors, name_errors
from qmlrepl.check.elaboration import Elaboration
from qmlrepl.check.values.expressions import qubit_index
from qmlrepl.check.values.scope import Provisional, Qubits
from qmlrepl.core.terms import Term, Tuple, Use, Variable, basis_state
from qmlrepl.core.types import QUBIT, Type
from qmlrepl.source import Span
from qmlrepl.syntax import tree

Bound = list[tuple[Variable, Span]]
"""Variables with the places where they were bound."""


def bind_name(
    name: tree.Name, its_type: Type, state: Elaboration, *, measured: bool = False
) -> list[Variable]:
    if its_type.width > 1 and (measured or name.name in state.indexed):
        variables = [state.variable(f"{name.name}!{k}", QUBIT) for k in range(its_type.width)]
    else:
        variables = [state.variable(name.name, its_type)] if its_type.width else []
    if measured:
        state.measured.update(variables)
    state.scope.bind(name.name, Qubits(its_type, list(variables), measured))
    return variables


def named_qubits(node: tree.Expression, state: Elaboration) -> Qubits | None:
    """The qubits that `x` or `xs!k` stands for, if it is a quantum variable."""
    name = node.target if isinstance(node, tree.Index) else node
    local = state.scope.locals.get(name.name) if isinstance(name, tree.Name) else None
    if not isinstance(local, Qubits) or local.measured:
        return None
    if isinstance(node, tree.Index):
        return Qubits(QUBIT, [local.variables[qubit_index(node, local, state.scope)]])
    return local


def use(qubits: Qubits, state: Elaboration) -> Term:
    """A variable whose value is known here is that constant."""
    known = state.places.known
    if not known and len(qubits.variables) == 1 and qubits.variables[0].type is qubits.type:
        return Use(qubits.variables[0])
    parts = [basis_state(known[v], v.type) if v in known else Use(v) for v in qubits.variables]
    if len(parts) == 1 and parts[0].type is qubits.type:
        return parts[0]
    return Tuple(parts, qubits.type)


def require_variable(name: tree.Name, state: Elaboration, verb: str) -> Qubits:
    meaning = state.scope.meaning(name)
    if isinstance(meaning, Provisional):
        state.temporaries.needs_term(meaning)
    if meaning is None:
        raise state.context.scopes.unknown_name(name, state.scope.home, state.scope.locals)
    if not isinstance(meaning, Qubits):
        raise name_errors.not_a_variable(name, verb)
    return meaning


def weakened(node: tree.Weakening, state: Elaboration) -> list[Variable]:
    """The variables that a weakening really discards."""
    if node.names is None:
        raise name_errors.list_after_term(node)
    variables: list[Variable] = []
    for item in node.names:
        name = item.target if isinstance(item, tree.Index) else item
        if not isinstance(name, tree.Name):
            raise name_errors.list_after_term(node)
        if node.as_list and len(node.names) == 1 and isinstance(state.scope.meaning(name), int):
            raise name_errors.list_after_term(node)
        require_variable(name, state, "weakened")
        if qubits := named_qubits(item, state):
            variables += qubits.variables
    return [variable for variable in dict.fromkeys(variables) if variable not in state.places.known]


def visible(bound: Bound, state: Elaboration) -> set[Variable]:
    """Those of the variables that no later binding hides."""
    names = {variable.name for variable, _ in bound}
    locals_ = [state.scope.locals.get(name.split("!")[0]) for name in names]
    return {v for local in locals_ if isinstance(local, Qubits) for v in local.variables}


def require_used(
    bound: Bound,
    used: Container[Variable],
    body: Span,
    seen: Container[Variable],
    state: Elaboration,
) -> None:
    lost: Sequence[tuple[Variable, Span]] = [each for each in bound if each[0] not in used]
    if lost:
        state.temporaries.uncompute_partly_read([variable for variable, _ in lost])
        state.report(linearity_errors.unused(lost, body, all(v in seen for v, _ in lost)))
