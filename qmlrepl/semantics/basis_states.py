"""The meaning of strict terms on one basis state at a time, at any width.

A vector is a dictionary from basis states to amplitudes. With every variable in a basis state,
sharing is just reading a variable twice.
"""

from collections.abc import Iterable, Sequence
from random import Random

import numpy as np

from qmlrepl import tolerances
from qmlrepl.core import terms
from qmlrepl.core.terms import Function, Term, Variable
from qmlrepl.semantics.error_bounds import LONG, Rounding
from qmlrepl.semantics.work_budget import SPARSE_STEP, Budget, TooCostly

Vector = dict[int, complex]

_LONGEST_VECTOR = 1 << 18


class Frame:
    """Packs the values of one scope's variables into one number, an *environment*.

    The inputs stand lowest, so the number of a basis input is its own environment.
    """

    def __init__(self, inputs: Sequence[Variable]) -> None:
        self._offsets: dict[Variable, int] = {}
        self._used = 0
        self._dying: dict[terms.Let, list[int]] = {}
        for variable in reversed(inputs):
            self.offset(variable)

    def offset(self, variable: Variable) -> int:
        if variable not in self._offsets:
            self._offsets[variable] = self._used
            self._used += variable.width
        return self._offsets[variable]

    def mask(self, variables: Iterable[Variable]) -> int:
        bits = 0
        for variable in variables:
            bits |= ((1 << variable.width) - 1) << self.offset(variable)
        return bits

    def read(self, variable: Variable, environment: int) -> int:
        return environment >> self.offset(variable) & ((1 << variable.width) - 1)

    def gather(self, variables: Sequence[Variable], environment: int) -> int:
        value = 0
        for variable in variables:
            value = value << variable.width | self.read(variable, environment)
        return value

    def scatter(self, variables: Sequence[Variable], value: int) -> int:
        environment = 0
        for variable in reversed(variables):
            environment |= (value & ((1 << variable.width) - 1)) << self.offset(variable)
            value >>= variable.width
        return environment

    def dying(self, let: terms.Let) -> list[int]:
        """For each binding, the mask of the variables that it is the last to use."""
        if let not in self._dying:
            needed = set(let.body.free)
            masks = []
            for binding in reversed(let.bindings):
                masks.append(self.mask(binding.value.free - needed))
                needed |= binding.value.free
            self._dying[let] = masks[::-1]
        return self._dying[let]


class Evaluator:
    """Columns of isometries and of their adjoints. Each call on each value is made once."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._rounding = Rounding()
        self._frames: dict[Function, Frame] = {}
        self._calls: dict[tuple[Function, int, bool], Vector] = {}

    def call(self, function: Function, value: int, inverse: bool = False) -> Vector:
        """A function, or its adjoint, on a basis state. The result must not be changed."""
        key = function, value, inverse
        if key not in self._calls:
            if function not in self._frames:
                self._frames[function] = Frame(function.parameters)
            frame, body = self._frames[function], function.body
            vector = (
                self.preimage(body, frame, value) if inverse else self.image(body, frame, value)
            )
            if body.size > LONG and self._rounding.matters_to(vector.values()):
                whole = not inverse or function.type.inputs == body.width
                amplitudes = np.array(list(vector.values()), complex)
                exact = self._rounding.steadied(amplitudes, body.size, 1 if whole else None)
                vector = _pruned(dict(zip(vector, exact.tolist(), strict=True)))
            self._calls[key] = vector
        return self._calls[key]

    def image(self, term: Term, frame: Frame, environment: int) -> Vector:
        """The state of a term whose variables are in the given basis states."""
        self._budget.spend(SPARSE_STEP)
        match term:
            case terms.Basis():
                return {int(term.bit): 1}
            case terms.Use():
                return {frame.read(term.variable, environment): 1}
            case terms.Tuple():
                return self._tuple_image(term, frame, environment)
            case terms.Scale():
                self._rounding.note(term.phase)
                return self._combine([(term.phase, self.image(term.term, frame, environment))])
            case terms.Sum():
                self._rounding.note(*term.amplitudes)
                then = self.image(term.then, frame, environment)
                otherwise = self.image(term.otherwise, frame, environment)
                return self._combine([(term.amplitudes[0], then), (term.amplitudes[1], otherwise)])
            case terms.QuantumIf():
                branches = term.otherwise, term.then
                condition = self.image(term.condition, frame, environment).items()
                return self._combine(
                    [(a, self.image(branches[bit], frame, environment)) for bit, a in condition]
                )
            case terms.Call() | terms.Adjoint():
                inverse = isinstance(term, terms.Adjoint)
                argument = self.image(term.argument, frame, environment).items()
                return self._combine(
                    [(a, self.call(term.function, v, inverse)) for v, a in argument]
                )
            case terms.Let():
                return self._let_image(term, frame, environment)
        raise ValueError("only a strict term has an isometry of its own")

    def preimage(self, term: Term, frame: Frame, value: int) -> Vector:
        """The adjoint of a term on a basis state, as a vector of environments."""
        self._budget.spend(SPARSE_STEP)
        match term:
            case terms.Basis():
                return {0: 1} if value == term.bit else {}
            case terms.Use():
                return {value << frame.offset(term.variable): 1}
            case terms.Tuple():
                return self._tuple_preimage(term, frame, value)
            case terms.Scale():
                self._rounding.note(term.phase)
                inner = self.preimage(term.term, frame, value)
                return self._combine([(term.phase.conjugate(), inner)])
            case terms.Sum():
                self._rounding.note(*term.amplitudes)
                first, second = term.amplitudes
                then = self.preimage(term.then, frame, value)
                otherwise = self.preimage(term.otherwise, frame, value)
                return self._combine([(first.conjugate(), then), (second.conjugate(), otherwise)])
            case terms.QuantumIf():
                return self._choice_preimage(term, frame, value)
            case terms.Call() | terms.Adjoint():
                argument = self.call(term.function, value, isinstance(term, terms.Call))
                return self.pull_back(term.argument, frame, argument)
            case terms.Let():
                return self._let_preimage(term, frame, value)
        raise ValueError("only a strict term has an adjoint")

    def pull_back(self, term: Term, frame: Frame, vector: Vector) -> Vector:
        """The adjoint of a term on any vector."""
        return self._combine([(a, self.preimage(term, frame, v)) for v, a in vector.items()])

    def _tuple_image(self, term: terms.Tuple, frame: Frame, environment: int) -> Vector:
        # Parts in a basis state, which most are, go into `plain` and cost no dictionary.
        vector: Vector = {0: 1}
        plain, shift = 0, term.width
        for part in term.parts:
            shift -= part.width
            if isinstance(part, terms.Basis):
                plain |= part.bit << shift
            elif isinstance(part, terms.Use):
                plain |= frame.read(part.variable, environment) << shift
            else:
                factor = self.image(part, frame, environment).items()
                self._make_room(len(vector) * len(factor))
                vector = {v | w << shift: a * b for v, a in vector.items() for w, b in factor}
        self._make_room(len(vector) + len(term.parts) // 2)
        return {value | plain: amplitude for value, amplitude in vector.items()}

    def _let_image(self, term: terms.Let, frame: Frame, start: int) -> Vector:
        state: Vector = {start: 1}
        for (variables, value), dying in zip(term.bindings, frame.dying(term), strict=True):
            kept = ~(dying | frame.mask(variables))
            after: Vector = {}
            for environment, amplitude in state.items():
                image = self.image(value, frame, environment)
                self._make_room(len(image) * (1 + len(variables)), len(after))
                for result, factor in image.items():
                    key = environment & kept | frame.scatter(variables, result)
                    after[key] = after.get(key, 0) + amplitude * factor
            state = _pruned(after)
        return self._combine([(a, self.image(term.body, frame, e)) for e, a in state.items()])

    def _tuple_preimage(self, term: terms.Tuple, frame: Frame, value: int) -> Vector:
        state: Vector = {0: 1}
        known, shift = 0, term.width
        for part in term.parts:
            shift -= part.width
            piece = self.preimage(part, frame, value >> shift & ((1 << part.width) - 1))
            mask = frame.mask(part.free)
            state = self._join(state, piece, known & mask)
            if not state:
                break
            known |= mask
        return state

    def _choice_preimage(self, term: terms.QuantumIf, frame: Frame, value: int) -> Vector:
        shared = frame.mask(term.condition.free & term.then.free)
        cases: list[tuple[complex, Vector]] = []
        for bit, branch in enumerate((term.otherwise, term.then)):
            if state := self.preimage(branch, frame, value):
                condition = self.preimage(term.condition, frame, bit)
                cases.append((1, self._join(state, condition, shared)))
        return self._combine(cases)

    def _let_preimage(self, term: terms.Let, frame: Frame, value: int) -> Vector:
        state = self.preimage(term.body, frame, value)
        known = frame.mask(term.body.free)
        for variables, bound in reversed(term.bindings):
            kept, used = ~frame.mask(variables), frame.mask(bound.free)
            pieces = []
            for environment, amplitude in state.items():
                piece = self.preimage(bound, frame, frame.gather(variables, environment))
                pieces.append((amplitude, self._join({environment & kept: 1}, piece, known & used)))
            state = self._combine(pieces)
            known = known & kept | used
        return state

    def _join(self, left: Vector, right: Vector, shared: int) -> Vector:
        """The product of two vectors of environments, where they agree on the shared variables."""
        self._make_room(1 + len(left) * len(right))
        return {
            first | second: a * b
            for first, a in left.items()
            for second, b in right.items()
            if not (first ^ second) & shared
        }

    def _combine(self, summands: list[tuple[complex, Vector]]) -> Vector:
        if len(summands) == 1 and summands[0][0] == 1:
            return summands[0][1]
        total: Vector = {}
        for factor, vector in summands:
            self._make_room(1 + len(vector), len(total))
            for value, amplitude in vector.items():
                total[value] = total.get(value, 0) + factor * amplitude
        return _pruned(total)

    def _make_room(self, new: int, present: int = 0) -> None:
        if present + new > _LONGEST_VECTOR:
            raise TooCostly(f"a state in it has more than {_LONGEST_VECTOR:,} amplitudes")
        self._budget.spend(SPARSE_STEP * new // 2)


def _pruned(vector: Vector) -> Vector:
    return {
        value: amplitude
        for value, amplitude in vector.items()
        if abs(amplitude) > tolerances.FEW_GATES
    }


def telling_inputs(width: int) -> Iterable[int]:
    """Every basis input once, with a few varied ones first."""
    count = 1 << width
    draw = Random(width).getrandbits
    first = dict.fromkeys([0, count - 1, *[draw(width) for _ in range(14)]])
    yield from first
    yield from (value for value in range(count) if value not in first)
