"""The meaning of terms on one basis state at a time, at any width.

A vector is a dictionary from basis states to amplitudes. With every variable in a basis state,
sharing a variable and reading it are both just looking it up.

Where a term measures, the bits of a key above the term's own qubits number a *record*: the outcomes
so far. They decide what is measured next, so a record names one Kraus operator for every input.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import assert_never

import numpy as np

from qmlrepl import limits, tolerances
from qmlrepl.core import terms
from qmlrepl.core.evaluation import evaluate_at, phase_at
from qmlrepl.core.terms import Function, Term, Variable
from qmlrepl.core.values import Value, nodes_of
from qmlrepl.semantics.packed_variables import Frame, ket_table, number_of, total_width
from qmlrepl.semantics.register import Array
from qmlrepl.semantics.work_budget import NUMPY_CALL, SPARSE_STEP, Budget, TooCostly

Vector = dict[int, complex]


class SparseMeanings:
    """Columns of Kraus operators, and of the adjoints of isometries.

    Each call on each value is made once. Amplitudes up to `negligible` are dropped, and a function
    in `stand_ins` is run as the one given there.
    """

    def __init__(
        self,
        budget: Budget,
        stand_ins: Mapping[Function, Function] | None = None,
        negligible: float = tolerances.FEW_GATES,
    ) -> None:
        self._budget = budget
        self._stand_ins = stand_ins or {}
        self._negligible = negligible
        self._frames: dict[Function, Frame] = {}
        self._calls: dict[tuple[Function, int, bool], Vector] = {}
        self._records: dict[tuple[int, ...], int] = {}
        self._inverses: dict[tuple[terms.Ket, int], dict[int, list[int]]] = {}

    def call(self, function: Function, value: int, inverse: bool = False) -> Vector:
        """A function, or its adjoint, on a basis state. The result must not be changed."""
        function = self._stand_ins.get(function, function)
        key = function, value, inverse
        if key not in self._calls:
            if function not in self._frames:
                self._frames[function] = Frame(function.parameters)
            frame, body = self._frames[function], function.body
            self._calls[key] = (
                self.preimage(body, frame, value, 0) if inverse else self.image(body, frame, value)
            )
        return self._calls[key]

    def apply(self, function: Function, vector: Vector) -> Vector:
        inputs, outputs = function.type.inputs, function.type.outputs
        return self._then(vector, inputs, outputs, lambda value: self.call(function, value))

    def image(self, term: Term, frame: Frame, environment: int) -> Vector:
        """The state of a term whose variables are in the given basis states."""
        self._budget.spend(SPARSE_STEP)

        def of(part: Term) -> Vector:
            return self.image(part, frame, environment)

        match term:
            case terms.Basis():
                return {int(term.bit): 1}
            case terms.Use():
                return {frame.read(term.variable, environment): 1}
            case terms.Tuple():
                return self._tuple_image(term, frame, environment)
            case terms.Call() | terms.Adjoint():
                function, inverse = term.function, isinstance(term, terms.Adjoint)
                return self._then(
                    of(term.argument),
                    term.argument.width,
                    term.width,
                    lambda v: self.call(function, v, inverse),
                )
            case terms.QuantumIf() | terms.If():
                branches, condition = (term.otherwise, term.then), of(term.condition)
                if isinstance(term, terms.If):
                    condition = self._then(
                        condition,
                        term.condition.width,
                        term.condition.width,
                        lambda v: self._seen(v, {v: 1}, 1),
                    )
                return self._then(
                    condition, term.condition.width, term.width, lambda bit: of(branches[bit])
                )
            case terms.Let():
                return self._let_image(term, frame, environment)
            case terms.Scale():
                return self._combine([(term.phase, of(term.term))])
            case terms.Sum():
                first, second = term.amplitudes
                return self._combine([(first, of(term.then)), (second, of(term.otherwise))])
            case terms.Discard():
                return self._seen(
                    frame.gather(term.variables, environment), of(term.term), term.width
                )
            case terms.Ket():
                number = self._number(term.value, term.variables, frame, environment)
                return {number % (1 << term.width): 1}
            case terms.PhaseShift():
                return {0: self._phase(term, frame, environment)}
            case terms.Select():
                bit = self._number(term.condition, term.variables, frame, environment)
                chosen = of(term.then if bit else term.otherwise)
                return chosen if term.strict else self._seen(bit, chosen, term.width)
            case terms.Release():
                claimed = number_of(term.bits)
                return self._then(
                    of(term.term),
                    term.term.width,
                    term.width,
                    lambda v: {0: 1} if v == claimed else {},
                )
            case terms.Matrix():
                entries = term.entries
                return self._then(
                    of(term.argument),
                    term.argument.width,
                    term.width,
                    lambda v: self._sparse(entries[:, v]),
                )
            case terms.Faulty():
                raise ValueError("a faulty term has no meaning")
        assert_never(term)

    def preimage(self, term: Term, frame: Frame, value: int, later: int) -> Vector:
        """The adjoint of a strict term on a basis state, as a vector of environments.

        `later` holds the variables that it reads: going backwards, their use has come first.
        """
        self._budget.spend(SPARSE_STEP)

        def of(part: Term) -> Vector:
            return self.preimage(part, frame, value, later)

        match term:
            case terms.Basis():
                return {0: 1} if value == term.bit else {}
            case terms.Use():
                return {value << frame.offset(term.variable): 1}
            case terms.Tuple():
                return self._tuple_preimage(term, frame, value, later)
            case terms.Call() | terms.Adjoint():
                argument = self.call(term.function, value, isinstance(term, terms.Call))
                return self.pull_back(term.argument, frame, argument, later)
            case terms.QuantumIf():
                known = frame.mask(term.then.free)
                then = self._undo(term.condition, frame, 1, of(term.then), known, later)
                otherwise = self._undo(term.condition, frame, 0, of(term.otherwise), known, later)
                return self._combine([(1, otherwise), (1, then)])
            case terms.Let():
                return self._let_preimage(term, frame, value, later)
            case terms.Scale():
                return self._combine([(term.phase.conjugate(), of(term.term))])
            case terms.Sum():
                first, second = [amplitude.conjugate() for amplitude in term.amplitudes]
                return self._combine([(first, of(term.then)), (second, of(term.otherwise))])
            case terms.Ket():
                return self._ket_preimage(term, frame, value, later)
            case terms.PhaseShift():
                return {0: self._phase(term, frame, later).conjugate()}
            case terms.Select():
                bit = self._number(term.condition, term.variables, frame, later)
                return of(term.then if bit else term.otherwise)
            case terms.Release():
                return self.preimage(term.term, frame, number_of(term.bits), later)
            case terms.Matrix():
                row = self._sparse(term.entries[value].conj())
                return self.pull_back(term.argument, frame, row, later)
            case terms.Discard() | terms.If() | terms.Faulty():
                raise ValueError("only a strict term has an adjoint")
        assert_never(term)

    def pull_back(self, term: Term, frame: Frame, vector: Vector, later: int) -> Vector:
        """The adjoint of a term on any vector."""
        return self._combine([(a, self.preimage(term, frame, v, later)) for v, a in vector.items()])

    def _then(self, vector: Vector, width: int, to: int, step: Callable[[int], Vector]) -> Vector:
        """Go on from each basis state of `width` qubits, to a state of `to` qubits."""
        mask = (1 << width) - 1
        return self._combine(
            [
                (amplitude, self._after(key >> width, step(key & mask), to))
                for key, amplitude in vector.items()
            ]
        )

    def _seen(self, outcome: int, vector: Vector, width: int) -> Vector:
        return self._after(self._record(outcome), vector, width)

    def _after(self, record: int, vector: Vector, width: int) -> Vector:
        """The vector, with `record` put before its own records."""
        if not record:
            return vector
        self._make_room(2 * len(vector))
        mask = (1 << width) - 1
        return {
            (self._record(record, key >> width) if key >> width else record) << width
            | key & mask: a
            for key, a in vector.items()
        }

    def _record(self, *content: int) -> int:
        """The number for one outcome, or for two records in a row. No measurement is 0."""
        return self._records.setdefault(content, len(self._records) + 1)

    def _tuple_image(self, term: terms.Tuple, frame: Frame, environment: int) -> Vector:
        # Parts in a basis state, which most are, go into `plain` and cost no dictionary.
        vector: Vector = {0: 1}
        plain, shift = 0, term.width
        mask = (1 << shift) - 1
        for part in term.parts:
            shift -= part.width
            if isinstance(part, terms.Basis):
                plain |= part.bit << shift
            elif isinstance(part, terms.Use):
                plain |= frame.read(part.variable, environment) << shift
            else:
                factor = self.image(part, frame, environment)
                self._make_room(len(vector) * len(factor))
                above, own = part.width, (1 << part.width) - 1
                placed = {
                    key >> above << term.width | (key & own) << shift: b
                    for key, b in factor.items()
                }
                vector = {
                    v & mask | w: a * b
                    for v, a in vector.items()
                    for w, b in self._after(v >> term.width, placed, term.width).items()
                }
        self._make_room(len(vector) + len(term.parts) // 2)
        return {value | plain: amplitude for value, amplitude in vector.items()}

    def _let_image(self, term: terms.Let, frame: Frame, start: int) -> Vector:
        state: dict[tuple[int, int], complex] = {(0, start): 1}
        for (variables, value), dying in zip(term.bindings, frame.dying(term), strict=True):
            kept = ~(dying | frame.mask(variables))
            after: dict[tuple[int, int], complex] = {}
            for (record, environment), amplitude in state.items():
                image = self._after(record, self.image(value, frame, environment), value.width)
                self._make_room(len(image) * (1 + len(variables)), len(after))
                for result, factor in image.items():
                    key = (
                        result >> value.width,
                        environment & kept | frame.scatter(variables, result),
                    )
                    after[key] = after.get(key, 0) + amplitude * factor
            state = {key: a for key, a in after.items() if abs(a) > self._negligible}
        return self._combine(
            [
                (a, self._after(record, self.image(term.body, frame, environment), term.width))
                for (record, environment), a in state.items()
            ]
        )

    def _tuple_preimage(self, term: terms.Tuple, frame: Frame, value: int, later: int) -> Vector:
        state: Vector = {0: 1}
        known = 0
        for part in reversed(term.parts):
            state = self._undo(part, frame, value & ((1 << part.width) - 1), state, known, later)
            if not state:
                break
            known |= frame.mask(part.free)
            value >>= part.width
        return state

    def _let_preimage(self, term: terms.Let, frame: Frame, value: int, later: int) -> Vector:
        state = self.preimage(term.body, frame, value, later)
        known = frame.mask(term.body.free)
        for variables, bound in reversed(term.bindings):
            kept = ~frame.mask(variables)
            known &= kept
            pieces = []
            for environment, amplitude in state.items():
                result = frame.gather(variables, environment)
                rest: Vector = {environment & kept: 1}
                pieces.append((amplitude, self._undo(bound, frame, result, rest, known, later)))
            state = self._combine(pieces)
            known |= frame.mask(bound.free)
        return state

    def _undo(
        self, part: Term, frame: Frame, value: int, state: Vector, known: int, later: int
    ) -> Vector:
        """Add the variables of a `part` with that `value` to a state of the `known` variables."""
        shared = known & frame.mask(part.free)
        joined: Vector = {}
        piece = None
        for first, a in state.items():
            if piece is None or part.reads:
                piece = self.preimage(part, frame, value, later & ~known | first)
            self._make_room(1 + len(piece), len(joined))
            for second, b in piece.items():
                if not (first ^ second) & shared:
                    joined[first | second] = a * b
        return joined

    def _ket_preimage(self, term: terms.Ket, frame: Frame, value: int, later: int) -> Vector:
        if not term.erased:
            return {0: 1} if value in self.image(term, frame, later) else {}
        kept = {v: frame.read(v, later) for v in term.variables if v in term.reads}
        key = term, frame.gather(list(kept), later)
        if key not in self._inverses:
            if total_width(term.erased) > limits.TABLE_QUBITS:
                raise TooCostly("a ket in it erases too many qubits to be run backwards")
            numbers = ket_table(term, term.erased, self._budget, kept).tolist()
            self._budget.spend(len(numbers) * SPARSE_STEP // 2)
            inverse = self._inverses[key] = {}
            for erased, number in enumerate(numbers):
                inverse.setdefault(number, []).append(erased)
        return {frame.scatter(term.erased, v): 1 for v in self._inverses[key].get(value, ())}

    def _number(
        self, value: Value, variables: Sequence[Variable], frame: Frame, environment: int
    ) -> int:
        number = evaluate_at(value, self._bits([value], variables, frame, environment))
        assert isinstance(number, int)
        return number

    def _phase(self, term: terms.PhaseShift, frame: Frame, environment: int) -> complex:
        values = [value for _, value in term.angle]
        return phase_at(term.angle, self._bits(values, term.variables, frame, environment))

    def _bits(
        self, values: list[Value], variables: Sequence[Variable], frame: Frame, environment: int
    ) -> list[int]:
        """The variables' bits, for values whose evaluation is paid for here."""
        self._budget.spend(2 * NUMPY_CALL * len(nodes_of(values)))
        number = frame.gather(variables, environment)
        return [number >> shift & 1 for shift in reversed(range(total_width(variables)))]

    def _sparse(self, amplitudes: Array) -> Vector:
        self._budget.spend(NUMPY_CALL + len(amplitudes))
        rows = np.flatnonzero(amplitudes)
        return dict(zip(rows.tolist(), amplitudes[rows].tolist(), strict=True))

    def _combine(self, summands: list[tuple[complex, Vector]]) -> Vector:
        if len(summands) == 1 and summands[0][0] == 1:
            return summands[0][1]
        total: Vector = {}
        for factor, vector in summands:
            self._make_room(1 + len(vector), len(total))
            for value, amplitude in vector.items():
                total[value] = total.get(value, 0) + factor * amplitude
        return {value: a for value, a in total.items() if abs(a) > self._negligible}

    def _make_room(self, new: int, present: int = 0) -> None:
        if present + new > limits.SPARSE_MEANING_AMPLITUDES:
            raise TooCostly(
                f"a state in it has more than {limits.SPARSE_MEANING_AMPLITUDES:,} amplitudes"
            )
        self._budget.spend(SPARSE_STEP * new // 2)
