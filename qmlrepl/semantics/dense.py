"""The meaning of a core term as a linear map, by induction on the term.

A term's map takes the variables that it uses or reads to its qubits, followed by those it reads.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import assert_never

import numpy as np

from qmlrepl.core import terms
from qmlrepl.core.terms import Binding, Function, Term, Variable
from qmlrepl.semantics import linear_maps
from qmlrepl.semantics.linear_maps import Map
from qmlrepl.semantics.packed_variables import Frame, ket_table, phase_table, total_width
from qmlrepl.semantics.register import Array, Register, require_room
from qmlrepl.semantics.work_budget import NUMPY_CALL, Budget

Layout = Sequence[Variable]
"""The variables that the leading qubits hold, in order."""

_Choice = terms.Sum | terms.QuantumIf | terms.If | terms.Select

_ALWAYS_NARROW = 20


class DenseMeanings:
    """Builds maps, each function's once, and runs them within one budget.

    A function in `stand_ins` is run as the one given there.
    """

    def __init__(
        self, budget: Budget, stand_ins: Mapping[Function, Function] | None = None
    ) -> None:
        self._budget = budget
        self._stand_ins = stand_ins or {}
        self._functions: dict[Function, Map] = {}
        self._remembered: list[linear_maps.Remembered] = []

    def of_function(self, function: Function) -> Map:
        function = self._stand_ins.get(function, function)
        if function not in self._functions:
            body = function.body
            self._functions[function] = self._remember(self.of(body, function.parameters), body)
        return self._functions[function]

    def of(self, term: Term, layout: Layout, kept: Layout = ()) -> Map:
        """The map from the variables in `layout` to a term's qubits, followed by the `kept` ones.

        Over a variable that is read and not kept, it is the sum Σᵣ ⟦tᵣ⟧ ⟨r|.
        """
        steps: list[Map] = []
        self._add_keeping(term, layout, kept, steps)
        return linear_maps.Chain(total_width(layout), steps)

    def kraus(self, function: Function) -> Array:
        """A function's Kraus operators, with axes (outputs, inputs, garbage)."""
        columns = 1 << function.type.inputs
        require_room(columns << function.type.outputs)
        meaning = self.of_function(function)
        self.plan([meaning], columns)
        return self._run_planned(meaning, np.eye(columns, dtype=complex), False)

    def run(self, meaning: Map, vectors: Array, adjoint: bool = False) -> Array:
        """A map on each column, with axes (outputs, columns, garbage)."""
        self.plan([meaning], vectors.shape[1])
        return self._run_planned(meaning, vectors, adjoint)

    def plan(self, meanings: Sequence[Map], columns: int) -> None:
        """Pay for a run of each in advance, so that a refusal comes before any work."""
        require_room(max([meaning.peak for meaning in meanings]) * columns)
        work = sum([meaning.demand(1, columns) for meaning in meanings])
        # A map is made after its parts, so in reverse each is settled after all its users.
        for part in reversed(self._remembered):
            work += part.settle()
        self._budget.spend(work)

    def _bind(
        self,
        bindings: Sequence[Binding],
        later: Collection[Variable],
        layout: Layout,
        steps: list[Map],
    ) -> Layout:
        """Run bindings, sharing what is needed again or `later`. The newest variables lead."""
        last_use = {
            variable: at
            for at, (_, value) in enumerate(bindings)
            for variable in (*value.free, *value.reads)
        }
        last_use.update(dict.fromkeys(later, len(bindings)))
        for at, (variables, value) in enumerate(bindings):
            inputs = [v for v in layout if v in value.free or v in value.reads]
            others = [v for v in layout if last_use[v] > at and v not in value.reads]
            _arrange(layout, inputs + others, steps)
            self._add(value, inputs, steps)
            read = _read_by(value, inputs)
            layout = [*variables, *read, *others]
            if spent := [variable for variable in read if last_use[variable] == at]:
                rest = [variable for variable in layout if variable not in spent]
                _arrange(layout, spent + rest, steps)
                steps.append(linear_maps.Matrix(np.ones((1, 1 << total_width(spent)), complex)))
                layout = rest
        return layout

    def _run_planned(self, meaning: Map, vectors: Array, adjoint: bool) -> Array:
        register = Register(vectors.reshape(-1, 1), self._budget)
        meaning.apply(register, adjoint)
        return register.amplitudes.reshape(-1, vectors.shape[1], register.rank)

    def _remember(self, meaning: Map, term: Term) -> Map:
        self._remembered.append(linear_maps.Remembered(meaning, term.strict))
        return self._remembered[-1]

    def _add(self, term: Term, layout: Layout, steps: list[Map]) -> None:
        """Append the steps that turn `layout` into the term's value, and then what it reads."""
        self._budget.spend(NUMPY_CALL)
        match term:
            case terms.Use():
                pass
            case terms.Basis():
                _arrange(layout, [term], steps)
            case terms.Tuple():
                self._add_tuple(term, layout, steps)
            case terms.Let():
                read = _read_by(term, layout)
                later = term.body.free.union(term.body.reads, read)
                layout = self._bind(term.bindings, later, layout, steps)
                self._add_keeping(term.body, layout, read, steps)
            case terms.Call():
                self._add(term.argument, layout, steps)
                steps.append(self.of_function(term.function))
            case terms.Adjoint():
                self._add(term.argument, layout, steps)
                steps.append(linear_maps.Dagger(self.of_function(term.function)))
            case terms.Scale():
                steps.append(linear_maps.Matrix(np.array([[term.phase]], complex)))
                self._add(term.term, layout, steps)
            case terms.Discard():
                self._add_discard(term, layout, steps)
            case terms.Sum() | terms.QuantumIf() | terms.If() | terms.Select():
                steps.append(self._remember(self._choice(term, layout), term))
            case terms.Ket():
                steps.append(self._ket(term, layout))
            case terms.PhaseShift():
                steps.append(linear_maps.Phases(phase_table(term, layout, self._budget)))
            case terms.Release():
                self._add(term.term, layout, steps)
                picks = [linear_maps.ONE if bit else linear_maps.ZERO for bit in term.bits]
                steps.append(linear_maps.Dagger(linear_maps.Wiring(0, picks)))
            case terms.Matrix():
                self._add(term.argument, layout, steps)
                steps.append(linear_maps.Matrix(term.entries))
            case terms.Faulty():
                raise ValueError("a faulty term has no meaning")
            case _:
                assert_never(term)

    def _add_keeping(self, term: Term, layout: Layout, kept: Layout, steps: list[Map]) -> None:
        if list(kept) == _read_by(term, layout):
            self._add(term, layout, steps)
        else:
            result = Variable("result", term.type)
            layout = self._bind([Binding((result,), term)], kept, layout, steps)
            _arrange(layout, [result, *kept], steps)

    def _add_discard(self, term: terms.Discard, layout: Layout, steps: list[Map]) -> None:
        read, inner = _read_by(term, layout), term.term
        if inner.reads.isdisjoint(term.variables):  # Then the state narrows before the work.
            inputs = [v for v in layout if v in inner.free or v in inner.reads]
            _arrange(layout, [*term.variables, *inputs], steps)
            steps.append(linear_maps.Trace(total_width(term.variables)))
            self._add(inner, inputs, steps)
        else:
            result = Variable("result", term.type)
            layout = self._bind(
                [Binding((result,), inner)], [*term.variables, *read], layout, steps
            )
            _arrange(layout, [*term.variables, result, *read], steps)
            steps.append(linear_maps.Trace(total_width(term.variables)))

    def _choice(self, term: _Choice, layout: Layout) -> Map:
        steps: list[Map] = []
        read = _read_by(term, layout)
        if isinstance(term, terms.Sum):
            steps.append(linear_maps.Matrix(np.array(term.amplitudes[::-1], complex).reshape(2, 1)))
            rest = layout
        else:
            condition = (
                terms.Ket(1, term.condition, term.variables, (), term.span)
                if isinstance(term, terms.Select)
                else term.condition
            )
            control = Binding((Variable("control", condition.type),), condition)
            rest = self._bind([control], term.then.free.union(read), layout, steps)[1:]
        then, otherwise = self.of(term.then, rest, read), self.of(term.otherwise, rest, read)
        # A `Select` that is not strict reads only what has been measured.
        measured = isinstance(term, terms.If) or (
            isinstance(term, terms.Select) and not term.strict
        )
        steps.append(linear_maps.Cases(then, otherwise, measured))
        return linear_maps.Chain(total_width(layout), steps)

    def _ket(self, term: terms.Ket, layout: Layout) -> Map:
        read, frame = _read_by(term, layout), Frame(layout)
        outputs = term.width + total_width(read)
        require_room(1 << outputs)
        rows = ket_table(term, layout, self._budget).astype(np.int64)
        states = np.arange(len(rows))
        for variable in read:
            bits = states >> frame.offset(variable) & (1 << variable.width) - 1
            rows = rows << variable.width | bits
        return linear_maps.Relabelling(rows, outputs)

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
        items += _read_by(term, layout)
        needed = [item for item in items if isinstance(item, Variable)]
        _arrange(self._bind(bindings, needed, layout, steps), items, steps)


def _read_by(term: Term, layout: Layout) -> list[Variable]:
    return [variable for variable in layout if variable in term.reads] if term.reads else []


def _arrange(layout: Layout, items: Sequence[Variable | terms.Basis], steps: list[Map]) -> None:
    """Append the wiring that lines the qubits up as `items`."""
    if (width := sum([item.width for item in items])) > _ALWAYS_NARROW:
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
