"""The meaning of a core term as a linear map, by induction on the term."""

from collections.abc import Iterable, Sequence

import numpy as np

from qmlrepl.core import terms
from qmlrepl.core.terms import Binding, Function, Term, Variable
from qmlrepl.core.types import QUBIT
from qmlrepl.semantics import linear_maps
from qmlrepl.semantics.error_bounds import Array, Rounding
from qmlrepl.semantics.linear_maps import Map
from qmlrepl.semantics.register import Register, require_room
from qmlrepl.semantics.work_budget import NUMPY_CALL, Budget

Layout = Sequence[Variable]
"""The variables that the leading qubits hold, in order."""

_ALWAYS_NARROW = 20


class Meanings:
    """Builds maps, each function's once, and runs them within one budget."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._rounding = Rounding()
        self._functions: dict[Function, Map] = {}
        self._remembered: list[linear_maps.Remembered] = []

    def of_function(self, function: Function) -> Map:
        if function not in self._functions:
            body = function.body
            self._functions[function] = self._remember(self.of(body, function.parameters), body)
        return self._functions[function]

    def of(self, term: Term, layout: Layout) -> Map:
        """The map from a term's free variables, in the given order, to its qubits."""
        steps: list[Map] = []
        self._add(term, layout, steps)
        return linear_maps.Chain(_width(layout), steps)

    def run(self, meaning: Map, vectors: Array, adjoint: bool = False) -> Array:
        """A map on each column, with axes (outputs, columns, garbage)."""
        self.plan(meaning, vectors.shape[1])
        return self.run_planned(meaning, vectors, adjoint)

    def plan(self, meaning: Map, columns: int) -> None:
        """Pay for a run in advance, so that a refusal comes before any work."""
        require_room(meaning.peak * columns)
        work = meaning.demand(1, columns)
        # A map is made after its parts, so in reverse each is settled after all its users.
        for part in reversed(self._remembered):
            work += part.settle()
        self._budget.spend(work)

    def run_planned(self, meaning: Map, vectors: Array, adjoint: bool = False) -> Array:
        register = Register(vectors.reshape(-1, 1), self._budget)
        meaning.apply(register, adjoint)
        return register.amplitudes.reshape(-1, vectors.shape[1], register.rank)

    def _remember(self, meaning: Map, term: Term) -> Map:
        self._remembered.append(
            linear_maps.Remembered(meaning, term.strict, term.size, self._rounding)
        )
        return self._remembered[-1]

    def _add(self, term: Term, layout: Layout, steps: list[Map]) -> None:
        """Append the steps that turn the leading qubits from `layout` into the term's value."""
        self._budget.spend(NUMPY_CALL)
        match term:
            case terms.Basis():
                _arrange(layout, [term], steps)
            case terms.Tuple():
                self._add_tuple(term, layout, steps)
            case terms.Let():
                self._add(
                    term.body, self._bind(term.bindings, term.body.free, layout, steps), steps
                )
            case terms.Call():
                self._add(term.argument, layout, steps)
                steps.append(self.of_function(term.function))
            case terms.Adjoint():
                self._add(term.argument, layout, steps)
                steps.append(linear_maps.Dagger(self.of_function(term.function)))
            case terms.Scale():
                self._rounding.note(term.phase)
                steps.append(linear_maps.Matrix(np.array([[term.phase]], complex)))
                self._add(term.term, layout, steps)
            case terms.Discard():
                kept = [variable for variable in layout if variable in term.term.free]
                _arrange(layout, [*term.variables, *kept], steps)
                steps.append(linear_maps.Trace(_width(term.variables)))
                self._add(term.term, kept, steps)
            case terms.Sum() | terms.QuantumIf() | terms.If():
                steps.append(self._remember(self._choice(term, layout), term))

    def _choice(self, term: terms.Sum | terms.QuantumIf | terms.If, layout: Layout) -> Map:
        steps: list[Map] = []
        if isinstance(term, terms.Sum):
            self._rounding.note(*term.amplitudes)
            steps.append(linear_maps.Matrix(np.array(term.amplitudes[::-1], complex).reshape(2, 1)))
            rest = layout
        else:
            control = Binding((Variable("control", QUBIT),), term.condition)
            rest = self._bind([control], term.then.free, layout, steps)[1:]
        then, otherwise = self.of(term.then, rest), self.of(term.otherwise, rest)
        steps.append(linear_maps.Cases(then, otherwise, measured=isinstance(term, terms.If)))
        return linear_maps.Chain(_width(layout), steps)

    def _add_tuple(self, term: terms.Tuple, layout: Layout, steps: list[Map]) -> None:
        bindings = []
        items: list[Variable | terms.Basis] = []
        for part in term.parts:
            if isinstance(part, terms.Basis):
                items.append(part)
            elif isinstance(part, terms.Use):
                items.append(part.variable)
            else:
                items.append(result := Variable("part", part.type))
                bindings.append(Binding((result,), part))
        needed = [item for item in items if isinstance(item, Variable)]
        _arrange(self._bind(bindings, needed, layout, steps), items, steps)

    def _bind(
        self,
        bindings: Sequence[Binding],
        later: Iterable[Variable],
        layout: Layout,
        steps: list[Map],
    ) -> Layout:
        """Run bindings, sharing what is needed again or `later`. The newest variables lead."""
        last_use = {name: at for at, (_, value) in enumerate(bindings) for name in value.free}
        last_use.update(dict.fromkeys(later, len(bindings)))
        for at, (variables, value) in enumerate(bindings):
            used = [variable for variable in layout if variable in value.free]
            kept = [variable for variable in layout if last_use[variable] > at]
            _arrange(layout, used + kept, steps)
            self._add(value, used, steps)
            layout = [*variables, *kept]
        return layout


def _arrange(layout: Layout, items: Sequence[Variable | terms.Basis], steps: list[Map]) -> None:
    """Append the wiring that lines the qubits up as `items`."""
    if (width := _width(items)) > _ALWAYS_NARROW:
        require_room(1 << width)
    starts, inputs = {}, 0
    for variable in layout:
        starts[variable] = inputs
        inputs += variable.width
    picks: list[int] = []
    for item in items:
        if isinstance(item, Variable):
            picks += range(starts[item], starts[item] + item.width)
        else:
            picks.append(linear_maps.ONE if item.bit else linear_maps.ZERO)
    wiring = linear_maps.Wiring(inputs, picks)
    if steps and isinstance(previous := steps[-1], linear_maps.Wiring):
        steps.pop()
        wiring = previous.then(wiring)
    if not wiring.is_identity():
        steps.append(wiring)


def _width(items: Sequence[Variable | terms.Basis]) -> int:
    return sum([item.width for item in items])
