"""Whether two functions of the same size mean the same, by their direct meanings.

Each method gives a right verdict or raises `TooCostly`. They differ in the sizes that they reach.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from math import prod
from typing import TypeVar

import numpy as np

from qmlrepl import limits, tolerances
from qmlrepl.core.terms import Function
from qmlrepl.semantics.direct import kraus
from qmlrepl.semantics.entry_search import basis_vectors, find_entry
from qmlrepl.semantics.error_bounds import Meanings
from qmlrepl.semantics.packed_variables import varied_inputs
from qmlrepl.semantics.register import Array, require_room
from qmlrepl.semantics.sparse import Vector
from qmlrepl.semantics.verdict import (
    BY_MATRICES,
    Outputs,
    Verdict,
    alike,
    different,
    first_plain,
    relative_phase,
)
from qmlrepl.semantics.work_budget import PRODUCTS_PER_UNIT, Budget, TooCostly

Method = Callable[[Function, Function], Verdict]
_Item = TypeVar("_Item")

_MATRIX_QUBITS = 16
_VECTOR_QUBITS = 20
_FEW_INPUTS = 4
_SAMPLE = 64

_PROBES, _INPUTS = "random state vectors", "running basis inputs"


def methods(first: Function, second: Function) -> list[Method]:
    """Those that suit the two, the most promising first."""
    strict = first.strict and second.strict
    sparse = by_columns if strict else by_records
    if first.type.inputs + first.type.outputs <= _MATRIX_QUBITS:
        return [by_operators, sparse]
    if not strict:
        return [sparse, by_operators]
    return [by_probing, sparse] if first.type.outputs <= _VECTOR_QUBITS else [sparse, by_probing]


def outputs_on(first: Function, second: Function, state: Vector) -> Outputs | None:
    """What the two give for one input, if that is quickly found."""
    with suppress(TooCostly):
        if first.type.outputs <= _MATRIX_QUBITS and first.strict and second.strict:
            return _DensePair(first, second, limits.SEARCH_SECONDS).outputs(state)
        return _SparsePair(first, second, limits.SEARCH_SECONDS / 4).outputs(state)
    return None


def by_operators(first: Function, second: Function) -> Verdict:
    """For any functions whose Kraus operators can be written out."""
    budget = Budget(limits.MEANING_SECONDS / 2)
    strict = first.strict and second.strict
    return compare_operators(kraus(first, budget), kraus(second, budget), strict, budget)


def compare_operators(left: Array, right: Array, strict: bool, budget: Budget) -> Verdict:
    """Kraus operators have the axes (outputs, inputs, garbage)."""

    def outputs(state: Vector) -> Outputs:
        columns, factors = list(state), list(state.values())
        one, other = [np.einsum("ijk,j->ik", side[:, columns], factors) for side in (left, right)]
        return Outputs(one, other)

    if strict:
        phase = relative_phase(outputs({0: 1}))
        gaps = np.abs(left - phase * right).max(axis=(0, 2))
        if gaps.max() <= tolerances.EQUALITY:
            return alike(phase, BY_MATRICES)
        places = [0, first_plain(gaps.tolist())]
    elif not (places := _dense_difference(left, right, budget)):
        return Verdict("channel", method=BY_MATRICES)
    columns = left.shape[1]
    return different(columns.bit_length() - 1, range(columns), places, outputs, BY_MATRICES)


def _dense_difference(left: Array, right: Array, budget: Budget) -> list[int]:
    """Inputs j and k such that the channels differ on |j⟩⟨k|, or none.

    A superoperator has the entries of `X X†`, where `X` has a column for each Kraus operator. So
    the difference of two is known by its products with vectors, and is never written out.
    """
    rows, columns, _ = left.shape
    require_room(3 * (left.size + right.size))
    both = np.concatenate((left, right), axis=2).reshape(rows * columns, -1)
    signs = np.repeat([1, -1], (left.shape[2], right.shape[2]))
    adjoint = (both * signs).conj().T

    def product(vectors: Array, _: bool) -> Array:
        budget.spend(2 * both.size * vectors.shape[1] // PRODUCTS_PER_UNIT)
        result: Array = both @ (adjoint @ vectors)
        return result

    entry = find_entry((len(both), len(both)), product)
    return [entry.row % columns, entry.column % columns] if entry else []


def by_probing(first: Function, second: Function) -> Verdict:
    """For strict functions, with no more than a few state vectors in memory."""
    pair = _DensePair(first, second, limits.MEANING_SECONDS / 2)
    phase = relative_phase(pair.outputs({0: 1}))

    def difference(vectors: Array, adjoint: bool) -> Array:
        one, other, _ = pair.run(vectors, adjoint)
        return one - (phase.conjugate() if adjoint else phase) * other

    width = first.type.inputs
    entry = find_entry((1 << first.type.outputs, 1 << width), difference)
    if entry is None:
        return alike(phase, _PROBES)
    tried = sorted({entry.column, *islice(varied_inputs(width), _FEW_INPUTS)})
    return different(width, tried, [0, entry.column], pair.outputs, _PROBES)


def by_columns(first: Function, second: Function) -> Verdict:
    """For strict functions of any width that keep basis states sparse."""
    pair = _SparsePair(first, second, limits.SEARCH_SECONDS)
    phase = relative_phase(pair.outputs({0: 1}))
    for column in _every_input(first.type.inputs):
        left, right = pair.runs(column)
        for key in left.keys() | right.keys():
            if abs(left.get(key, 0) - phase * right.get(key, 0)) > tolerances.EQUALITY:
                return different(first.type.inputs, [0, column], [0, column], pair.outputs, _INPUTS)
    return alike(phase, _INPUTS)


def by_records(first: Function, second: Function) -> Verdict:
    """For functions of any width that keep basis states sparse, and have few outcomes."""
    pair = _SparsePair(first, second, limits.SEARCH_SECONDS)
    few = list(islice(varied_inputs(first.type.inputs), _FEW_INPUTS))
    places = pair.difference(few) or pair.difference(_every_input(first.type.inputs))
    if not places:
        return Verdict("channel", method=_INPUTS)
    return different(first.type.inputs, sorted({*few, *places}), places, pair.outputs, _INPUTS)


def _every_input(width: int) -> Iterator[int]:
    """Where there are too many, a sample is still tried: it may show a difference."""
    too_many = width > _VECTOR_QUBITS
    yield from islice(varied_inputs(width), _SAMPLE if too_many else None)
    if too_many:
        raise TooCostly(f"some inputs show no difference, and 2^{width} are too many to try")


class _DensePair:
    """Two strict functions, run on state vectors."""

    def __init__(self, first: Function, second: Function, seconds: float) -> None:
        require_room(4 << first.type.outputs)
        self._meanings = Meanings([first, second], Budget(seconds)).dense
        self._maps = [self._meanings.of_function(function) for function in (first, second)]

    def run(self, vectors: Array, adjoint: bool = False) -> Outputs:
        one, other = [self._meanings.run(side, vectors, adjoint) for side in self._maps]
        return Outputs(one[:, :, 0], other[:, :, 0])

    def outputs(self, state: Vector) -> Outputs:
        basis = basis_vectors(list(state), 1 << self._maps[0].inputs)
        return self.run(basis @ np.array([list(state.values())]).T)


class _SparsePair:
    """Two functions, evaluated on one basis input at a time."""

    def __init__(self, first: Function, second: Function, seconds: float) -> None:
        self._functions = first, second
        self._budget = Budget(seconds)
        self._meanings = Meanings([first, second], self._budget).sparse

    def runs(self, column: int) -> list[dict[tuple[int, int], complex]]:
        """Each function's amplitudes, by record and basis state."""
        rows = 1 << self._functions[0].type.outputs
        images = [self._meanings.call(function, column) for function in self._functions]
        return [{divmod(key, rows): a for key, a in image.items()} for image in images]

    def outputs(self, state: Vector) -> Outputs:
        sides = list(zip(*[self.runs(column) for column in state], strict=True))
        rows = sorted({row for side in sides for runs in side for _, row in runs})
        row_at = _numbered(rows)
        purifications = []
        for side in sides:
            record_at = _numbered(record for runs in side for record, _ in runs)
            shape = len(rows), len(record_at)
            self._budget.spend(prod(shape) * min(shape) // PRODUCTS_PER_UNIT)
            require_room(4 * prod(shape))
            purification = np.zeros(shape, complex)
            for factor, runs in zip(state.values(), side, strict=True):
                for (record, row), amplitude in runs.items():
                    purification[row_at[row], record_at[record]] += factor * amplitude
            purifications.append(purification)
        return Outputs(purifications[0], purifications[1], rows)

    def difference(self, columns: Iterable[int]) -> list[int]:
        """As `_dense_difference`, among these inputs, from the non-zero entries of `X` alone."""
        entries = [
            ((column, row), (side, record), amplitude)
            for column in columns
            for side, runs in enumerate(self.runs(column))
            for (record, row), amplitude in runs.items()
        ]
        cell_at = _numbered(cell for cell, _, _ in entries)
        operator_at = _numbered(operator for _, operator, _ in entries)
        cells = np.array([cell_at[cell] for cell, _, _ in entries])
        operators = np.array([operator_at[operator] for _, operator, _ in entries])
        values = np.array([[amplitude] for _, _, amplitude in entries], complex)
        signs = np.array([[-1 if side else 1] for side, _ in operator_at])

        def product(vectors: Array, _: bool) -> Array:
            self._budget.spend(16 * len(values) * vectors.shape[1])
            middle = np.zeros((len(signs), vectors.shape[1]), complex)
            np.add.at(middle, operators, values.conj() * vectors[cells])
            result = np.zeros_like(vectors)
            np.add.at(result, cells, values * (signs * middle)[operators])
            return result

        entry = find_entry((len(cell_at), len(cell_at)), product)
        inputs = [column for column, _ in cell_at]
        return [inputs[entry.row], inputs[entry.column]] if entry else []


def _numbered(items: Iterable[_Item]) -> dict[_Item, int]:
    return {item: at for at, item in enumerate(dict.fromkeys(items))}
