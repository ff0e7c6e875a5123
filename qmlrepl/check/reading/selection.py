"""`if` and `ifo` on a value that reads qubits or measured values."""

from qmlrepl.check.demands import require_same_variables, require_same_width, require_strict
from qmlrepl.check.diagnostics import linearity_errors
from qmlrepl.check.diagnostics.value_errors import NeedsNumbers
from qmlrepl.check.elaboration import Elaboration, Kept
from qmlrepl.check.reading import hand_back, kets, totality
from qmlrepl.core.terms import If, Term
from qmlrepl.core.types import QUBIT
from qmlrepl.core.values import Apply, Value
from qmlrepl.syntax import tree


def build_selection(
    node: tree.Conditional, condition: Value, state: Elaboration, kept: Kept | None
) -> Term:
    since, test = state.mark(), node.condition.span
    with state.guarded(condition):
        then = state.whole(node.then, kept), node.then.span
    with state.guarded(Apply("not", (condition,))):
        otherwise = state.whole(node.otherwise, kept), node.otherwise.span
    require_same_width(*then, *otherwise, "branches")
    read = state.places.read_by([condition])
    taken = state.taken(read, kept)
    if taken and kept is None:
        return state.stand_in(then[0].type, read)
    reads_qubits = not state.measured.issuperset(read)

    def measuring() -> Term:
        require_same_variables(*then, *otherwise, noun="branch", strict=False)
        if forgotten := [variable for variable in taken if variable not in then[0].free]:
            raise linearity_errors.forgotten_by_if(forgotten, test)
        truth = kets.of_number(QUBIT, condition, test, state, Kept(None, read))
        return If(truth, then[0], otherwise[0], node.keyword)

    def selecting() -> Term:
        for branch in (then, otherwise) if reads_qubits else ():
            hint = "Measure before or after the ifo. Or write if, which measures its condition."
            require_strict(*branch, "a branch of ifo may not measure", hint)
        totality.require_sound(condition, test, state)
        if not (then[0].free ^ otherwise[0].free).isdisjoint(read):
            raise NeedsNumbers([condition], test)
        require_same_variables(*then, *otherwise, noun="branch", strict=reads_qubits)
        if term := hand_back.select(condition, then[0], otherwise[0], taken, node.span, state):
            return term
        raise NeedsNumbers([condition], test)

    build = measuring if reads_qubits and not node.quantum else selecting
    return state.attempt(build, since, [then[0], otherwise[0]], kept)
