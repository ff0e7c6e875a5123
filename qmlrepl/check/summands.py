"""A sum as it is written: its summands, with their amplitudes multiplied out."""

from collections.abc import Callable

from qmlrepl.check import reading, sums, variables
from qmlrepl.check.amplitudes import Mixture, Summand, mixture
from qmlrepl.check.conditionals import chosen_branch
from qmlrepl.check.demands import require_same_width
from qmlrepl.check.diagnostics import type_errors, value_errors
from qmlrepl.check.elaboration import Elaboration, Kept
from qmlrepl.check.values.classify import head_of, takes_values
from qmlrepl.check.values.expressions import generate, scalar_of
from qmlrepl.check.values.operations import apply
from qmlrepl.check.values.statics import NUMBERS, Scalar
from qmlrepl.core.terms import Term
from qmlrepl.core.values import Angle
from qmlrepl.syntax import tree
from qmlrepl.syntax.list_arguments import with_list_arguments

_STEPS_PER_SUMMAND = 8
"""Weighing a summand takes about as long as this many other terms."""


def is_sum_of_terms(node: tree.Expression, state: Elaboration) -> bool:
    """Whether `node` calls `sum`. Where a term stands, its list is one of terms."""
    if not isinstance(node, tree.Call | tree.Weakening):
        return False
    if state.scope.built_in(head_of(node)) != "sum":
        return False
    call = with_list_arguments(node)
    return isinstance(call, tree.Call) and len(call.arguments) == 1


def build_sum(node: tree.Expression, state: Elaboration, kept: Kept | None) -> Term:
    since = state.mark()
    node_inside, factor = factored(node, 1, state)
    amplitude, angle = _split(factor, node, state)
    gatherer = _Gatherer(state, kept)
    summand = gatherer.summand(node_inside, amplitude, ())
    if summand.span == node.span and isinstance(summand.body, Mixture):
        written = summand.body
    else:
        written = mixture([summand], node.span)
    items = sums.leaves(written)
    state.context.steps += _STEPS_PER_SUMMAND * len(items)
    for _, term, span in items:
        require_same_width(items[0][1], items[0][2], term, span, "summands")
    parts = [term for _, term, _ in items]
    term = state.attempt(lambda: sums.superpose(written, items, state.context), since, parts, kept)
    return reading.phases.shifted(angle, term, node.span, state, kept) if angle else term


class _Gatherer:
    def __init__(self, state: Elaboration, kept: Kept | None) -> None:
        self._state = state
        self._kept = kept

    def summand(self, node: tree.Expression, amplitude: complex, angle: Angle) -> Summand:
        """A phase that reads qubits goes down to the innermost summands."""
        state, inner = self._state, list[Summand]()
        if isinstance(node, tree.Sum):
            for operand, sign in zip(node.operands, node.signs, strict=True):
                inner.append(self._operand(operand, sign, angle))
        elif is_sum_of_terms(node, state):
            visit_elements(node, state, lambda item: inner.append(self._operand(item, 1, angle)))
            if not inner:
                raise type_errors.empty_sum(node.span)
        else:
            term = state.whole(node, self._kept)
            if angle:
                term = reading.phases.shifted(angle, term, node.span, state, self._kept)
            return Summand(amplitude, term, node.span)
        return Summand(amplitude, mixture(inner, node.span), node.span)

    def _operand(self, written: tree.Expression, sign: int, angle: Angle) -> Summand:
        node, factor = factored(written, sign, self._state)
        amplitude, own = _split(factor, written, self._state)
        return self.summand(node, amplitude, angle + own)


def visit_elements(
    call: tree.Expression, state: Elaboration, visit: Callable[[tree.Expression], None]
) -> None:
    """Go through the summands of a `sum`, with the names of its generators bound."""
    call = with_list_arguments(call)
    assert isinstance(call, tree.Call)
    pending = [call.arguments[0]]
    while pending:
        node = pending.pop()
        if isinstance(node, tree.List):
            for item in node.items:
                visit(item)
        elif isinstance(node, tree.Comprehension):

            def visit_one(element: tree.Expression = node.element) -> None:
                state.context.budget.steps -= _STEPS_PER_SUMMAND
                visit(element)

            generate(node, state.scope, visit_one)
        elif isinstance(node, tree.Operation) and node.operator == "++":
            pending += [node.right, node.left]
        else:
            raise type_errors.not_a_list_of_terms(node.span)


def factored(
    node: tree.Expression, factor: Scalar, state: Elaboration
) -> tuple[tree.Expression, Scalar]:
    """What is left when the factors around a summand are taken off, and their product."""
    scope = state.scope
    while True:
        match node:
            case tree.Negation(span, node):
                factor = apply("negate", (factor,), span, scope)
            case tree.Operation(span, "*", left, node):
                factor = apply("*", (factor, scalar_of(left, scope)), span, scope)
            case tree.Operation(span, "/", node, right):
                factor = apply("/", (factor, scalar_of(right, scope)), span, scope)
            case tree.Conditional() if chosen := chosen_branch(node, state):
                node = chosen
            case tree.Weakening() if _discards_nothing(node, state):
                node = node.term
            case _:
                return node, factor


def _discards_nothing(node: tree.Weakening, state: Elaboration) -> bool:
    return not (takes_values(head_of(node), state.scope) or variables.weakened(node, state))


def _split(factor: Scalar, node: tree.Expression, state: Elaboration) -> tuple[complex, Angle]:
    if not isinstance(factor, NUMBERS):
        return reading.phases.split_amplitude(factor, node.span, state)
    try:
        return complex(factor), ()
    except OverflowError as failure:
        raise value_errors.undefined(failure, node.span) from None
