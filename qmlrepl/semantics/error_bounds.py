"""A bound on the rounding error of a meaning, where each level of calls can double it.

Every rounded step counts, and so does whatever is dropped. Past the bound there is no answer. The
one way back to zero is a table whose exact entries are known: they lie in a set with gaps wider
than the error, so the nearest members are the true ones.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, assert_never

import numpy as np

from qmlrepl import limits, tolerances
from qmlrepl.core import terms
from qmlrepl.core.intervals import bounds
from qmlrepl.core.terms import Function, Term, Variable
from qmlrepl.core.types import QUBIT, power
from qmlrepl.semantics.dense import DenseMeanings
from qmlrepl.semantics.register import Array
from qmlrepl.semantics.sparse import SparseMeanings
from qmlrepl.semantics.work_budget import Budget, TooCostly

_MOST_STEPS = int(tolerances.ERROR_BOUND / tolerances.ONE_STEP)
_TABLE_QUBITS = 16
_ROOT_ORDER = 1 << 20
_TABLE_HALVINGS = 12


class Meanings:
    """Both interpreters, for some terms. Raises `TooCostly` if rounding could show in them."""

    def __init__(
        self, roots: Sequence[Term | Function], budget: Budget, in_turn: bool = False
    ) -> None:
        """If the roots run `in_turn`, their errors add up."""
        tables = _ExactTables(budget)
        sizes = [(root.body if isinstance(root, Function) else root).size for root in roots]
        steps = sum(sizes) if in_turn else max(sizes)
        if steps > _MOST_STEPS:
            sizes = [tables.accuracy(root).steps for root in roots]
            steps = 1 + (sum(sizes) if in_turn else max(sizes))
        if steps > _MOST_STEPS:
            raise TooCostly("it is so long that rounding errors could show in the result")
        negligible = min(tolerances.FEW_GATES, tolerances.ERROR_BOUND / steps)
        self.dense = DenseMeanings(budget, tables.stand_ins)
        self.sparse = SparseMeanings(budget, tables.stand_ins, negligible)


class _Accuracy(NamedTuple):
    """If `order` is not 0, the true entries are sums of such roots of unity over √2^`halvings`."""

    steps: int = 0
    """The rounded steps on the longest way through."""
    order: int = 1
    halvings: int = 0


_EXACT, _ROUNDED = _Accuracy(), _Accuracy(1, 0)


def _in_turn(parts: Iterable[_Accuracy]) -> _Accuracy:
    steps, orders, halvings = zip(_EXACT, *parts, strict=True)
    return _Accuracy(sum(steps), _common_order(orders), sum(halvings))


def _either(*parts: _Accuracy) -> _Accuracy:
    steps, orders, halvings = zip(*parts, strict=True)
    return _Accuracy(max(steps), _common_order(orders), max(halvings))


def _common_order(orders: Iterable[int]) -> int:
    order = math.lcm(*orders)
    return order if order <= _ROOT_ORDER else 0


class _ExactTables:
    """Goes up the call graph, and puts an exact table for each function that has one."""

    def __init__(self, budget: Budget) -> None:
        self.stand_ins: dict[Function, Function] = {}
        self._budget = budget
        self._functions: dict[Function, _Accuracy] = {}

    def accuracy(self, term: Term | Function) -> _Accuracy:
        if isinstance(term, Function):
            if term not in self._functions:
                self._functions[term] = self._tabulate(term, self.accuracy(term.body))
            return self._functions[term]
        parts = [self.accuracy(part) for part in terms.parts_of(term)]
        match term:
            case terms.Use() | terms.Basis() | terms.Ket() | terms.Faulty():
                return _EXACT
            case terms.Tuple() | terms.Let() | terms.Release():
                return _in_turn(parts)
            case terms.Call() | terms.Adjoint():
                return _in_turn([*parts, self.accuracy(term.function)])
            case terms.Scale():
                return _in_turn([*parts, _of_number(term.phase)])
            case terms.Sum():
                first, second = term.amplitudes
                return _in_turn([_either(*parts), _either(_of_number(first), _of_number(second))])
            case terms.QuantumIf() | terms.Select():
                return _in_turn([*parts[:-2], _either(*parts[-2:])])
            case terms.If():
                return _in_turn([parts[0], _either(*parts[1:]), _Accuracy(1)])
            case terms.Discard():
                return _in_turn([*parts, _Accuracy(1)])
            case terms.PhaseShift():
                return _of_angle(term)
            case terms.Matrix():
                entries = np.unique(term.entries).tolist()
                few = len(entries) <= 1 << _TABLE_HALVINGS
                own = _either(*[_of_number(entry) for entry in entries]) if few else _ROUNDED
                return _in_turn([*parts, own._replace(steps=own.steps * (1 + term.width))])
        assert_never(term)

    def _tabulate(self, function: Function, accuracy: _Accuracy) -> _Accuracy:
        if not (accuracy.steps and accuracy.order):
            return accuracy
        if function.type.inputs + function.type.outputs > _TABLE_QUBITS:
            return accuracy
        strict = function.strict
        error = accuracy.steps * tolerances.ONE_STEP + tolerances.FEW_OPERATIONS
        if strict and not accuracy.halvings:
            # Columns of norm 1 whose entries are algebraic integers hold one root of unity each.
            order, gap = math.lcm(accuracy.order, 2), 1 / accuracy.order
        elif 8 % accuracy.order == 0:
            # The field norm of a non-zero integer of ℤ[ω] is at least 1. A channel has squares.
            halvings = max(accuracy.halvings, _TABLE_HALVINGS) * (1 if strict else 2)
            order, gap = 8, 2.0 ** -min(halvings + 3, 1000)
        else:
            return accuracy
        if 4 * error < gap:
            with suppress(TooCostly):
                operators = DenseMeanings(self._budget, self.stand_ins).kraus(function)
                exact, halvings = _nearest_exact(operators, order)
                if np.abs(exact - operators).max() <= error:
                    self.stand_ins[function] = _from_table(function, exact)
                    return _Accuracy(1, order, halvings)
        return accuracy


def _of_number(number: complex) -> _Accuracy:
    """A root of unity over a power of √2 is taken to be meant, if only its own rounding is off."""
    if number in (0, 1, -1, 1j, -1j):
        return _Accuracy(0, 4)
    halvings = round(-2 * math.log2(abs(number)))
    turn = Fraction(cmath.phase(number) / math.tau).limit_denominator(limits.ROOT_OF_UNITY_ORDER)
    exact = _root_of_unity(turn) * math.sqrt(2.0**-halvings)
    # Each part is held to its own size, so that 1 + 1e-20 i is not 1.
    for part, ideal in ((number.real, exact.real), (number.imag, exact.imag)):
        if abs(part - ideal) > (tolerances.ONE_OPERATION * abs(number) if ideal else 0):
            return _ROUNDED
    return _Accuracy(1, math.lcm(turn.denominator, 8 if halvings else 1), halvings)


def _root_of_unity(turn: Fraction) -> complex:
    quarters = round(4 * turn)
    rest = cmath.exp(1j * math.tau * float(turn - Fraction(quarters, 4)))
    return rest * (1, 1j, -1, -1j)[quarters % 4]


def _of_angle(shift: terms.PhaseShift) -> _Accuracy:
    if not all(bounds(value) for _, value in shift.angle):  # Only whole values have bounds.
        return _Accuracy(len(shift.angle), 0)
    order = _common_order([coefficient.denominator for coefficient, _ in shift.angle])
    return _Accuracy(0 if order in (1, 2, 4) else len(shift.angle), order)


def _nearest_exact(operators: Array, order: int) -> tuple[Array, int]:
    """Each entry as a root of unity over a power of √2, or 0, and the highest such power."""
    squares = np.abs(operators) ** 2
    present = squares > 2.0 ** -(_TABLE_HALVINGS + 0.5)
    halvings = np.rint(-np.log2(squares[present]))
    places, where = np.unique(
        np.rint(np.angle(operators[present]) / math.tau * order), return_inverse=True
    )
    roots = np.array([_root_of_unity(Fraction(int(place), order)) for place in places], complex)
    exact = np.zeros_like(operators)
    exact[present] = roots[where] * np.sqrt(2.0**-halvings)
    return exact, int(halvings.max(initial=0))


def _from_table(function: Function, operators: Array) -> Function:
    """A function with these Kraus operators."""
    rows, columns, rank = operators.shape
    garbage = Variable("garbage", power(QUBIT, (rank - 1).bit_length()))
    entries = np.zeros((1 << garbage.width, rows, columns), complex)
    entries[:rank] = operators.transpose(2, 0, 1)
    argument = terms.Tuple([terms.Use(parameter) for parameter in function.parameters])
    its_type = power(QUBIT, garbage.width + function.type.outputs)
    body: Term = terms.Matrix(entries.reshape(-1, columns), argument, its_type, function.span)
    if garbage.width:
        result = Variable("result", function.type.result)
        kept = terms.Discard(terms.Use(result), [garbage], function.span)
        body = terms.Let([terms.Binding((garbage, result), body)], kept)
    return Function(function.name, function.type, function.parameters, body, function.span)
