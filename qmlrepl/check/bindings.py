"""`let`: its loops unrolled, its values put in, and its terms bound."""

from collections.abc import Sequence
from typing import NamedTuple

from qmlrepl.check import reading, variables
from qmlrepl.check.diagnostics import limit_errors, name_errors
from qmlrepl.check.elaboration import Draft, Elaboration, Kept
from qmlrepl.check.gate_calls import GateCalls
from qmlrepl.check.patterns import match_pattern
from qmlrepl.check.temporaries import Temporary
from qmlrepl.check.values import value_patterns
from qmlrepl.check.values.classify import Shape, is_quantum, shape_of
from qmlrepl.check.values.expressions import qubit_index, unroll, value_of
from qmlrepl.check.values.scope import Role
from qmlrepl.check.values.statics import Callee, Reading, Static, values_in
from qmlrepl.core.terms import Binding, Discard, Let, Release, Term, Use, Variable
from qmlrepl.core.types import QUBIT
from qmlrepl.source import Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.forms import leaves


class _Step(NamedTuple):
    """A binding of a term, with the scope's mark from before it."""

    draft: Draft
    mark: int
    variables: tuple[Variable, ...]
    releases: Sequence[Binding]


def build_let(node: tree.Let, state: Elaboration, kept: Kept | None) -> Term:
    start = state.scope.mark()
    try:
        return _Let(state).build(node, kept)
    finally:
        state.scope.rollback(start)


def measured_operand(node: tree.Expression, state: Elaboration) -> tree.Expression | None:
    """The `t` of `measure t`."""
    if not isinstance(node, tree.Call) or state.scope.built_in(node.callee) != "measure":
        return None
    if len(node.arguments) != 1 or isinstance(node.callee, tree.Instance):
        raise name_errors.built_in_misused(tree.Name(node.callee.span, "measure"))
    return node.arguments[0]


class _Let:
    def __init__(self, state: Elaboration) -> None:
        self._state = state
        self._gates = GateCalls(state)
        self._steps: list[_Step] = []
        self._bound: variables.Bound = []
        self._outcomes: list[Variable] = []
        self._measurement: Span | None = None

    def build(self, outer: tree.Let, kept: Kept | None) -> Term:
        state, since = self._state, self._state.mark()
        node: tree.Expression = outer
        while isinstance(node, tree.Let):
            unroll(node.bindings, state.scope, self._binding)
            node = node.body
        seen = variables.visible(self._bound, state)
        body = state.finish(state.draft(node), kept)
        values = [step.draft.term for step in self._steps]
        if kept is not None:
            later = Kept(kept)
            later.add(body)
            for at, step in reversed(list(enumerate(self._steps))):
                state.scope.rollback(step.mark)
                values[at] = state.finish(step.draft, later)
                later.add(values[at])
        if kept is not None or state.mark().reads == since.reads:
            used = body.free.union(*[value.free for value in values])
            variables.require_used(self._bound, used, node.span, seen, state)
        bindings = []
        for step, value in zip(self._steps, values, strict=True):
            bindings += [Binding(step.variables, value), *step.releases]
        if self._outcomes and self._measurement:
            body = Discard(body, self._outcomes, self._measurement)
        return Let(bindings, body) if bindings else body

    def _binding(self, binding: tree.Binding, rounds: tuple[int, ...]) -> None:
        state, (pattern, node) = self._state, binding
        if rounds:
            state.context.budget.bindings -= 1
            if state.context.budget.bindings < 0:
                raise limit_errors.long_loop(node.span)
        if call := self._gates.term(node):
            self._bind_draft(pattern, Draft(node, call))
        elif (role := state.temporaries.roles.get(node.span)) is Role.VALUE:
            state.notes[pattern.span] = "is computed for each read, and uncomputed after it"
            self._bind_value(binding, reading.kets.as_value(node, state))
        elif (shape := shape_of(node, state.scope)) is Shape.TERM:
            self._bind_term(binding)
        elif shape is Shape.EITHER and (term := state.as_plain_term(node)):
            self._bind_draft(pattern, Draft(node, term))
        elif role is Role.TERM or is_quantum(pattern):
            self._bind_term(binding)
        elif self._makes_register(node, value := value_of(node, state.scope)):
            self._bind_term(binding, is_ket=True)
        else:
            self._bind_value(binding, value)

    def _makes_register(self, node: tree.Expression, value: Static) -> bool:
        """An `if` names a value, unless that stands as a term: it is then between terms."""
        is_truth = isinstance(value, Reading) and value.is_truth
        return is_truth and not isinstance(node, tree.Conditional) and self._reads_qubits(value)

    def _reads_qubits(self, value: Static) -> bool:
        parts = values_in(value)
        return bool(parts and self._state.taken(self._state.places.read_by(parts), None))

    def _bind_value(self, binding: tree.Binding, value: Static) -> None:
        state, span = self._state, binding.value.span
        # A variable that is known here reads as a plain number, and may yet be meant as a term.
        is_open = span in state.temporaries.roles or self._reads_qubits(value)
        is_open = is_open or (bool(state.places.known) and not isinstance(value, Callee))
        if isinstance(value, Reading) and _ends_in_variable(binding.value, state):
            state.temporaries.may_be_term(span, value)
        value_patterns.bind(binding.pattern, value, state.scope, span if is_open else None)

    def _bind_term(self, binding: tree.Binding, *, is_ket: bool = False) -> None:
        state, (pattern, node) = self._state, binding
        has_only_names = all(isinstance(leaf, tree.Name) for leaf in leaves([pattern]))
        if has_only_names and (operand := measured_operand(node, state)):
            self._bind_outcomes(pattern, state.draft(operand))
            self._measurement = self._measurement or node.span
            return
        draft = state.draft(node)
        bound = self._bind_draft(pattern, draft)
        if has_only_names and (is_ket or state.scope.is_ket(node)):
            state.temporaries.add(Temporary(node.span, bound, draft.reads))

    def _bind_outcomes(self, pattern: tree.Pattern, draft: Draft) -> None:
        state, outcomes = self._state, []
        mark = state.scope.mark()
        for name, its_type in match_pattern(pattern, draft.term.type, state.scope):
            assert isinstance(name, tree.Name)
            outcomes += variables.bind_name(name, its_type, state, measured=True)
        self._outcomes += outcomes
        self._steps.append(_Step(draft, mark, tuple(outcomes), ()))

    def _bind_draft(self, pattern: tree.Pattern, draft: Draft) -> list[Variable]:
        state = self._state
        mark = state.scope.mark()
        bound: list[Variable] = []
        releases = []
        replaced: dict[str, Span] = {}
        for leaf, its_type in match_pattern(pattern, draft.term.type, state.scope):
            if isinstance(leaf, tree.Ket):
                bound.append(state.variable(leaf.span.text, its_type))
                bits = [symbol == "1" for symbol in leaf.symbols]
                releases.append(Binding((), Release(Use(bound[-1]), bits, leaf.span)))
                state.claims += 1
                continue
            if isinstance(leaf, tree.Name):
                new = variables.bind_name(leaf, its_type, state)
            else:
                new = [self._replace(leaf, replaced)]
            bound += new
            for variable in new:
                self._bound.append((variable, leaf.span))
        self._steps.append(_Step(draft, mark, tuple(bound), releases))
        return bound

    def _replace(self, leaf: tree.Index, replaced: dict[str, Span]) -> Variable:
        state, name = self._state, leaf.target
        assert isinstance(name, tree.Name)
        register = variables.require_variable(name, state, "changed qubit by qubit")
        if register.measured:
            raise name_errors.not_a_variable(name, "changed qubit by qubit")
        index = qubit_index(leaf, register, state.scope)
        variable = state.variable(f"{name.name}!{index}", QUBIT)
        if replaced.setdefault(variable.name, leaf.span) is not leaf.span:
            raise name_errors.bound_twice(variable.name, leaf.span, replaced[variable.name])
        state.scope.replace(register, index, variable)
        return variable


def _ends_in_variable(node: tree.Expression, state: Elaboration) -> bool:
    while isinstance(node, tree.Sum | tree.Operation):
        node = node.operands[-1] if isinstance(node, tree.Sum) else node.right
    return isinstance(node, tree.Name | tree.Index) and bool(variables.named_qubits(node, state))
