"""The demands on `if` and `ifo`."""

from qmlrepl.check.linearity import require_same_variables
from qmlrepl.check.orthogonality.prover import Prover
from qmlrepl.check.patterns import describe
from qmlrepl.check.strictness import require_strict
from qmlrepl.core.terms import If, QuantumIf, Term
from qmlrepl.errors import Label, QmlError
from qmlrepl.syntax import tree


def require_condition(condition: Term, node: tree.Conditional) -> None:
    if condition.width != 1:
        raise QmlError(
            "type",
            "a condition must be one qubit",
            Label(node.condition.span, f"this is {describe(condition.type)}"),
            hint="Split it with let, and test its qubits one by one."
            if condition.width
            else "Test a term of type Q2.",
        )


def build_conditional(
    node: tree.Conditional, condition: Term, then: Term, otherwise: Term, prover: Prover
) -> Term:
    then_span, otherwise_span = node.then.span, node.otherwise.span
    if node.quantum:
        for part, span, noun in (
            (condition, node.condition.span, "the condition"),
            (then, then_span, "a branch"),
            (otherwise, otherwise_span, "a branch"),
        ):
            require_strict(
                part,
                span,
                f"{noun} of ifo may not measure",
                "Measure before or after the ifo. Or write if, which measures its condition.",
            )
    require_same_variables(
        then, then_span, otherwise, otherwise_span, noun="branch", strict=node.quantum
    )
    if not node.quantum:
        return If(condition, then, otherwise, node.keyword)
    control = node.condition.name if isinstance(node.condition, tree.Name) else "its condition"
    proof = prover.require(then, then_span, otherwise, otherwise_span, "branch", control)
    return QuantumIf(condition, then, otherwise, proof, node.span)
