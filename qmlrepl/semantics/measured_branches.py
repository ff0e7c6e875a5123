"""The meaning of terms that measure, on one basis state at a time, at any width.

A *record* lists the outcomes of a run's measurements, in order. The outcomes so far decide what is
measured next, so each record names one Kraus operator, the same for every input.
"""

from collections.abc import Callable

from qmlrepl import tolerances
from qmlrepl.core import terms
from qmlrepl.core.terms import Function, Term
from qmlrepl.semantics.basis_states import Evaluator, Frame
from qmlrepl.semantics.work_budget import SPARSE_STEP, Budget

Record = tuple[int, ...]

Runs = dict[tuple[Record, int], complex]
"""Amplitudes by record and basis state."""


class Outcomes:
    """Columns of Kraus operators. Each call on each value is made once."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._strict = Evaluator(budget)
        self._frames: dict[Function, Frame] = {}
        self._calls: dict[tuple[Function, int], Runs] = {}

    def call(self, function: Function, value: int) -> Runs:
        """A function on a basis state. The result must not be changed."""
        if function.body.strict:
            return {((), row): a for row, a in self._strict.call(function, value).items()}
        if (function, value) not in self._calls:
            if function not in self._frames:
                self._frames[function] = Frame(function.parameters)
            self._calls[function, value] = self._image(function.body, self._frames[function], value)
        return self._calls[function, value]

    def _image(self, term: Term, frame: Frame, environment: int) -> Runs:
        if term.strict:
            vector = self._strict.image(term, frame, environment)
            return {((), row): amplitude for row, amplitude in vector.items()}
        match term:
            case terms.Tuple():
                return self._tuple_image(term, frame, environment)
            case terms.Let():
                return self._let_image(term, frame, environment)
            case terms.Call():
                argument = self._image(term.argument, frame, environment)
                return self._then(argument, lambda value: self.call(term.function, value))
            case terms.Discard():
                seen: Runs = {((frame.gather(term.variables, environment),), environment): 1}
                return self._then(seen, lambda same: self._image(term.term, frame, same))
        assert isinstance(term, terms.If)
        branches = term.otherwise, term.then
        condition = self._image(term.condition, frame, environment)
        measured = {((*record, bit), bit): a for (record, bit), a in condition.items()}
        return self._then(measured, lambda bit: self._image(branches[bit], frame, environment))

    def _tuple_image(self, term: terms.Tuple, frame: Frame, environment: int) -> Runs:
        runs: Runs = {((), 0): 1}
        for part in term.parts:
            runs = self._beside(runs, self._image(part, frame, environment), part.width)
        return runs

    def _beside(self, left: Runs, right: Runs, width: int) -> Runs:
        entries = right.items()
        return self._then(left, lambda high: {(r, high << width | v): a for (r, v), a in entries})

    def _let_image(self, term: terms.Let, frame: Frame, start: int) -> Runs:
        runs: Runs = {((), start): 1}
        for binding, dying in zip(term.bindings, frame.dying(term), strict=True):
            runs = self._bind(runs, binding, frame, ~(dying | frame.mask(binding.variables)))
        return self._then(runs, lambda environment: self._image(term.body, frame, environment))

    def _bind(self, runs: Runs, binding: terms.Binding, frame: Frame, kept: int) -> Runs:
        def extend(environment: int) -> Runs:
            image = self._image(binding.value, frame, environment).items()
            rest = environment & kept
            return {(r, rest | frame.scatter(binding.variables, v)): a for (r, v), a in image}

        return self._then(runs, extend)

    def _then(self, runs: Runs, step: Callable[[int], Runs]) -> Runs:
        """Go on from each basis state. Runs interfere only if their records are the same."""
        total: Runs = {}
        for (record, value), amplitude in runs.items():
            for (more, result), factor in step(value).items():
                self._budget.spend(2 * SPARSE_STEP + 4 * (len(record) + len(more)))
                key = record + more, result
                total[key] = total.get(key, 0) + amplitude * factor
        return {
            key: amplitude
            for key, amplitude in total.items()
            if abs(amplitude) > tolerances.FEW_GATES
        }
