"""`if` and `ifo`, on a term or on a value."""

from qmlrepl.check import reading, variables
from qmlrepl.check.demands import require_same_variables, require_same_width, require_strict
from qmlrepl.check.diagnostics import type_errors
from qmlrepl.check.elaboration import Draft, Elaboration, Kept
from qmlrepl.check.values.classify import Shape, shape_of
from qmlrepl.check.values.expressions import truth_of
from qmlrepl.check.values.statics import NUMBERS
from qmlrepl.core.terms import Basis, If, QuantumIf, Term, Use
from qmlrepl.errors import QmlError
from qmlrepl.source import Span
from qmlrepl.syntax import tree

Part = tuple[Term, Span]


def chosen_branch(node: tree.Conditional, state: Elaboration) -> tree.Expression | None:
    """The branch that a conditional stands for, if its condition is a known value."""
    is_value = shape_of(node.condition, state.scope) is Shape.VALUE
    if is_value and isinstance(holds := truth_of(node.condition, state.scope), NUMBERS):
        return node.then if holds else node.otherwise
    return None


def build_conditional(node: tree.Conditional, state: Elaboration, kept: Kept | None) -> Term:
    since, test = state.mark(), node.condition
    shape = shape_of(test, state.scope)
    if shape is Shape.EITHER and (term := state.as_plain_term(test)):
        draft = Draft(test, term)
    elif shape is Shape.TERM or (shape is Shape.EITHER and not _is_truth_value(test, state)):
        draft = state.draft(test)
    elif isinstance(holds := truth_of(test, state.scope), NUMBERS):
        return state.term(node.then if holds else node.otherwise, kept)
    else:
        return reading.selection.build_selection(node, holds, state, kept)
    if draft.term.width != 1:
        raise type_errors.wide_condition(draft.term.type, test.span)
    bare = variables.named_qubits(test, state)
    if bare and isinstance(draft.term, Basis) and state.places.tabulated and node.quantum:
        return state.term(node.then if draft.term.bit else node.otherwise, kept)
    tested = [v for v in bare.variables if v not in state.places.known] if bare else []
    with state.places.assuming(dict.fromkeys(tested, 1)):
        then = state.whole(node.then, kept), node.then.span
    with state.places.assuming(dict.fromkeys(tested, 0)):
        otherwise = state.whole(node.otherwise, kept), node.otherwise.span
    require_same_width(*then, *otherwise, "branches")
    later = kept and Kept(kept, then[0].free | then[0].reads | otherwise[0].reads)
    condition = state.finish(draft, later)

    def build() -> Term:
        if not node.quantum:
            require_same_variables(*then, *otherwise, noun="branch", strict=False)
            return If(condition, then[0], otherwise[0], node.keyword)
        try:
            return quantum_choice((condition, test.span), then, otherwise, node.span, state)
        except QmlError as error:
            if error.kind == "orthogonality":
                state.temporaries.uncompute_one(tested, ())
            raise

    return state.attempt(build, since, [then[0], condition, otherwise[0]], kept)


def quantum_choice(
    condition: Part, then: Part, otherwise: Part, span: Span, state: Elaboration
) -> Term:
    for part, noun in ((condition, "the condition"), (then, "a branch"), (otherwise, "a branch")):
        hint = "Measure before or after the ifo. Or write if, which measures its condition."
        require_strict(*part, f"{noun} of ifo may not measure", hint)
    require_same_variables(*then, *otherwise, noun="branch", strict=True)
    test = condition[0]
    control = test.variable.name if isinstance(test, Use) else "its condition"
    proof = state.context.prover.require(*then, *otherwise, "branch", control)
    return QuantumIf(test, then[0], otherwise[0], proof, span)


def _is_truth_value(node: tree.Expression, state: Elaboration) -> bool:
    """For a condition such as `if a then b else c`, which is no well-formed term."""
    try:
        truth_of(node, state.scope)
    except QmlError as error:
        if error.kind == "limit":
            raise
        return False
    return True
