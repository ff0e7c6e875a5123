"""A short cut for the lines of a converted circuit, such as `Ry{0.3} q` and `CNot a b`.

It gives the term that the general rules would, and leaves to them whatever it is not sure of.
"""

from qmlrepl.check import variables
from qmlrepl.check.diagnostics.value_errors import NeedsNumbers
from qmlrepl.check.elaboration import Elaboration
from qmlrepl.check.values.classify import Shape, shape_of
from qmlrepl.check.values.expressions import callee_of
from qmlrepl.check.values.statics import Callee
from qmlrepl.core import terms
from qmlrepl.errors import QmlError
from qmlrepl.resolve.definitions import Definition
from qmlrepl.resolve.free_names import names_in
from qmlrepl.syntax import tree


class GateCalls:
    def __init__(self, state: Elaboration) -> None:
        self._state = state
        self._on_qubits: dict[str, bool] = {}
        self._callees: dict[str, tuple[Callee, list[str]]] = {}
        """By their text, with the names in it: a local of such a name gives it a new meaning."""

    def term(self, node: tree.Expression) -> terms.Call | None:
        """The call of a definition with one variable, or qubit of one, for each parameter."""
        if not isinstance(node, tree.Call):
            return None
        state, (span, head, written) = self._state, node
        given = []
        for argument in written:
            try:
                qubits = variables.named_qubits(argument, state)
            except QmlError:  # The general rules may find another fault first.
                return None
            if qubits is None:
                return None
            given.append(variables.use(qubits, state))
        callee = self._callee(head)
        if callee is None:
            return None
        function = state.context.instantiate(callee, head.span)
        if [each.width for each in function.type.parameters] != [each.width for each in given]:
            return None
        state.context.steps += 2 + len(given)
        return terms.Call(function, terms.Tuple(given) if given[1:] else given[0], span)

    def _callee(self, head: tree.Expression) -> Callee | None:
        scope, text = self._state.scope, head.span.text
        if (known := self._callees.get(text)) and scope.locals.keys().isdisjoint(known[1]):
            return known[0]
        family, arguments = head[1:] if isinstance(head, tree.Instance) else (head, ())
        if not isinstance(family, tree.Name) or family.name in scope.locals:
            return None
        if family.name not in self._on_qubits:
            is_defined = isinstance(scope.meaning(family), Definition)
            self._on_qubits[family.name] = is_defined and shape_of(family, scope) is Shape.TERM
        if not self._on_qubits[family.name]:
            return None
        try:
            callee = callee_of(head, scope)
        except NeedsNumbers:
            return None
        names = [family.name, *_names(arguments)]
        if scope.locals.keys().isdisjoint(names):
            self._callees[text] = callee, names
        return callee


def _names(arguments: tuple[tree.Expression, ...]) -> list[str]:
    for argument in arguments:
        unsigned = argument.operand if isinstance(argument, tree.Negation) else argument
        if not isinstance(unsigned, tree.Number):
            return [name.name for name in names_in((), arguments).free]
    return []
