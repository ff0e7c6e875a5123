"""Refusing a circuit that is too large, before the time to compile it has been spent."""

from qmlrepl import limits
from qmlrepl.core import terms
from qmlrepl.core.terms import Function, Term
from qmlrepl.errors import QmlError


def require_size(function: Function) -> None:
    size = function.size
    if size > limits.EXPANDED_TERMS:
        shown = f"{size:,}" if size.bit_length() < 50 else f"about 2^{size.bit_length() - 1}"
        raise QmlError(
            "limit",
            f"with its calls written out, {function.name} has {shown} terms, "
            f"and the limit for a circuit is {limits.EXPANDED_TERMS:,}",
            hint="Use fewer repetitions. On a few qubits, try `:set semantics direct`, "
            "which needs no circuit.",
        )
    if size > limits.GATES and (gates := _plain_gates(function.body, {})) > limits.GATES:
        raise too_many_gates(gates)


def too_many_gates(least: int) -> QmlError:
    return QmlError(
        "limit",
        f"this circuit has {least:,} gates or more, and the limit is {limits.GATES:,}",
        hint="Use fewer repetitions or a smaller size. "
        "An ifo that no constant qubit separates triples a branch: see :why.",
    )


def _plain_gates(term: Term, known: dict[Function, int]) -> int:
    """The gates that the text plainly asks for: its phases, sums and rotations.

    Sharing and erasing add more, which the builder counts as it goes.
    """
    gates = int(isinstance(term, terms.Scale | terms.Sum))
    parts = terms.parts_of(term)
    actions: list[object] = []
    if isinstance(term, terms.Call | terms.Adjoint):
        actions = [term.function]
    elif isinstance(term, terms.Choice) and (factoring := term.proof.factoring):
        parts = (*parts[:-2], factoring.left, factoring.right)
        actions = [step.action for step in factoring.steps]
    for part in parts:
        gates += _plain_gates(part, known)
    for action in actions:
        if not isinstance(action, Function):
            gates += 1
            continue
        if action not in known:
            known[action] = _plain_gates(action.body, known)
        gates += known[action]
    return gates
