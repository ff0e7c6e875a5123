"""A function's body: one equation, or several that match kets and mean nested `ifo`s."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qmlrepl.check import variables
from qmlrepl.check.conditionals import quantum_choice
from qmlrepl.check.demands import require_same_width
from qmlrepl.check.diagnostics import type_errors
from qmlrepl.check.elaboration import Elaboration, Kept
from qmlrepl.check.patterns import Match, match_patterns
from qmlrepl.check.values.scope import Qubits
from qmlrepl.check.values.statics import Static
from qmlrepl.core.terms import Term, Use, Variable
from qmlrepl.core.types import QUBIT, Type
from qmlrepl.errors import QmlError
from qmlrepl.source import Span
from qmlrepl.syntax import tree

Clause = tree.Equation | tree.Lambda


class _Case(NamedTuple):
    clause: Clause
    values: Mapping[str, Static]
    match: Match
    bits: dict[int, int]
    """What its kets say of the input qubits."""


def build_body(
    name: str,
    equations: Sequence[tuple[Clause, Mapping[str, Static]]],
    types: Sequence[Type],
    state: Elaboration,
) -> tuple[list[Variable], Term]:
    """The parameters' variables, and the body."""
    cases = [_case(clause, values, types, state) for clause, values in equations]
    if cases[0].bits or cases[1:]:
        tree_ = _DecisionTree(name, cases, sum(each.width for each in types), state)
        return tree_.inputs, tree_.build(cases)[0]
    bound: variables.Bound = []
    for leaf, its_type in cases[0].match:
        assert isinstance(leaf, tree.Name)
        bound += [(v, leaf.span) for v in variables.bind_name(leaf, its_type, state)]
    return [variable for variable, _ in bound], _body(cases[0].clause.body, bound, state)


def _case(
    clause: Clause, values: Mapping[str, Static], types: Sequence[Type], state: Elaboration
) -> _Case:
    state.scope.locals = dict(values)
    match = match_patterns(clause.parameters, types, state.scope)
    bits, start = dict[int, int](), 0
    for leaf, its_type in match:
        if isinstance(leaf, tree.Ket):
            bits |= {start + at: int(symbol) for at, symbol in enumerate(leaf.symbols)}
        start += its_type.width
    return _Case(clause, values, match, bits)


def _body(node: tree.Expression, bound: variables.Bound, state: Elaboration) -> Term:
    since = state.mark()
    term = state.whole(node, Kept())
    if state.is_sure(since, Kept()) or state.mark().reads == since.reads:
        variables.require_used(bound, term.free, node.span, dict(bound), state)
    return term


class _DecisionTree:
    def __init__(self, name: str, cases: Sequence[_Case], width: int, state: Elaboration) -> None:
        self._name = name
        self._state = state
        self._first = cases[0].clause.span
        names = [""] * width
        for case in cases:
            for leaf, at, its_type in _placed(case.match):
                for k in range(its_type.width):
                    names[at + k] = leaf.name + (f"!{k}" if its_type.width > 1 else "")
        self.inputs = [state.variable(name or f"x{at}", QUBIT) for at, name in enumerate(names)]

    def build(self, cases: Sequence[_Case]) -> tuple[Term, Span]:
        state, known = self._state, self._state.places.known
        state.context.steps += len(cases)
        state.context.budget.steps -= 4 * len(cases)
        state.context.budget.check(self._first)
        open_bits = [{at for at in case.bits if self.inputs[at] not in known} for case in cases]
        if not any(open_bits):
            return self._leaf(cases)
        at = min(set.intersection(*open_bits) or set.union(*open_bits))
        since, sides = state.mark(), []
        for bit in (1, 0):
            with state.places.assuming({self.inputs[at]: bit}):
                sides.append(self.build([c for c in cases if c.bits.get(at, bit) == bit]))
        require_same_width(*sides[0], *sides[1], "equations")
        condition = Use(self.inputs[at])

        def choice() -> Term:
            try:
                return quantum_choice(
                    (condition, self._first), sides[0], sides[1], self._first, state
                )
            except QmlError as error:
                if error.kind == "orthogonality":
                    error.message = error.message.replace("this ifo", self._name)
                    error.hint = "Equations for different kets must give orthogonal results."
                raise

        parts = [sides[0][0], condition, sides[1][0]]
        return state.attempt(choice, since, parts, Kept()), sides[0][1]

    def _leaf(self, cases: Sequence[_Case]) -> tuple[Term, Span]:
        state, known = self._state, self._state.places.known
        if len(cases) != 1:
            bits = "".join([str(known.get(variable, 0)) for variable in self.inputs])
            if not cases:
                raise type_errors.uncovered(self._name, bits, self._first)
            first, second = [case.clause.span for case in cases[:2]]
            raise type_errors.covered_twice(self._name, bits, first, second)
        [case] = cases
        state.scope.locals = dict(case.values)
        bound: variables.Bound = []
        for leaf, at, its_type in _placed(case.match):
            qubits = self.inputs[at : at + its_type.width]
            state.scope.bind(leaf.name, Qubits(its_type, qubits))
            bound += [(variable, leaf.span) for variable in qubits if variable not in known]
        return _body(case.clause.body, bound, state), case.clause.body.span


def _placed(match: Match) -> list[tuple[tree.Name, int, Type]]:
    """Each name, with the place of its first qubit."""
    found, start = [], 0
    for leaf, its_type in match:
        if isinstance(leaf, tree.Name):
            found.append((leaf, start, its_type))
        start += its_type.width
    return found
