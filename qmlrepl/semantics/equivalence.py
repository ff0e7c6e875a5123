"""Whether two functions of the same size mean the same, and if not, an input that shows it."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice
from typing import Literal

import numpy as np

from qmlrepl.core.terms import Function
from qmlrepl.semantics.budget import PRODUCTS_PER_UNIT, SECOND, Budget, TooCostly, limited
from qmlrepl.semantics.direct import kraus
from qmlrepl.semantics.entries import basis_vectors, find_entry
from qmlrepl.semantics.meaning import Meanings
from qmlrepl.semantics.register import require_room
from qmlrepl.semantics.rounding import TOLERANCE, Array
from qmlrepl.semantics.sparse import Evaluator, Vector, telling_inputs

Relation = Literal["equal", "phase", "channel", "different"]
Pair = tuple[Array, Array]

_HALF = math.sqrt(0.5)
_PLAIN_TO_SEE = 1e-3
_MATRIX_QUBITS = 16
_VECTOR_QUBITS = 20
_HINT = "Try fewer qubits."


class Verdict:
    """How two functions relate.

    For "equal" and "phase", the first is `phase` times the second. For "different", `input` is a
    pure state, as amplitudes by bits, on which their `outputs` differ.
    """

    def __init__(
        self,
        relation: Relation,
        phase: complex = 1,
        input: dict[str, complex] | None = None,
        outputs: Callable[[], Pair] | None = None,
    ) -> None:
        self.relation = relation
        self.phase = phase
        self.input = input or {}
        self._outputs = outputs

    @cached_property
    def outputs(self) -> Pair:
        """Two purifications, with a row for each basis state; a `limit` error if too wide."""
        if self._outputs is None:
            raise ValueError("only different functions have outputs that tell them apart")
        with limited("the state that tells them apart", _HINT):
            return self._outputs()

    def __repr__(self) -> str:
        return f"<Verdict {self.relation}>"


def compare(first: Function, second: Function) -> Verdict:
    strict = first.body.strict and second.body.strict
    if first is second:
        return Verdict("equal" if strict else "channel")
    inputs, outputs = first.type.inputs, first.type.outputs
    with limited(f"comparing {first.name} with {second.name}", _HINT):
        if not strict or inputs + outputs <= _MATRIX_QUBITS:
            return _by_operators(first, second, strict)
        if outputs <= _VECTOR_QUBITS:
            try:
                return _by_probing(first, second)
            except TooCostly:
                pass
        return _by_columns(first, second)


def _by_operators(first: Function, second: Function, strict: bool) -> Verdict:
    budget = Budget(30 * SECOND)
    left, right = kraus(first, budget), kraus(second, budget)
    if strict:
        phase = _phase(left[:, 0], right[:, 0])
        gaps = np.abs(left - phase * right).max(axis=(0, 2))
        if gaps.max() <= TOLERANCE:
            return _alike(phase)
        places = [0, _first_plain(gaps.tolist())]
    elif not (places := _channel_difference(left, right, budget)):
        return Verdict("channel")

    def outputs(state: Vector) -> Pair:
        return _output(left, state), _output(right, state)

    candidates = _candidates(range(left.shape[1]), places)
    return _different(first, candidates, outputs, outputs)


def _channel_difference(left: Array, right: Array, budget: Budget) -> list[int]:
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


def _by_probing(first: Function, second: Function) -> Verdict:
    """For strict functions, with no more than a few state vectors in memory."""
    meanings = Meanings(Budget(30 * SECOND))
    left, right = meanings.of_function(first), meanings.of_function(second)
    columns = 1 << first.type.inputs

    def run(vectors: Array, adjoint: bool = False) -> Pair:
        one, other = meanings.run(left, vectors, adjoint), meanings.run(right, vectors, adjoint)
        return one[:, :, 0], other[:, :, 0]

    def outputs(state: Vector) -> Pair:
        return run(basis_vectors(list(state), columns) @ np.array([list(state.values())]).T)

    phase = _phase(*outputs({0: 1}))

    def difference(vectors: Array, adjoint: bool) -> Array:
        one, other = run(vectors, adjoint)
        return one - (phase.conjugate() if adjoint else phase) * other

    entry = find_entry((1 << first.type.outputs, columns), difference)
    if entry is None:
        return _alike(phase)
    tried = sorted({entry.column, *islice(telling_inputs(first.type.inputs), 4)})
    return _different(first, _candidates(tried, [0, entry.column]), outputs, outputs)


def _by_columns(first: Function, second: Function) -> Verdict:
    """For strict functions of any width that keep basis states sparse."""
    evaluator = Evaluator(Budget(2 * SECOND))

    def compact(state: Vector, rows: Sequence[int] | None = None) -> Pair:
        """The outputs on the given rows, or else on those where either is not zero."""
        images = [[evaluator.call(f, value) for value in state] for f in (first, second)]
        rows = rows or sorted(set().union(*images[0], *images[1]))
        result = np.zeros((2, len(rows), 1), complex)
        index = rows.index if isinstance(rows, range) else {r: at for at, r in enumerate(rows)}.get
        for side, vectors in zip(result, images, strict=True):
            for factor, vector in zip(state.values(), vectors, strict=True):
                for row, amplitude in vector.items():
                    side[index(row)] += factor * amplitude
        return result[0], result[1]

    def outputs(state: Vector) -> Pair:
        require_room(2 << first.type.outputs)
        return compact(state, range(1 << first.type.outputs))

    phase = _phase(*compact({0: 1}))
    for column in telling_inputs(first.type.inputs):
        left, right = compact({column: 1})
        if np.abs(left - phase * right).max() > TOLERANCE:
            return _different(first, _candidates([0, column], [0, column]), compact, outputs)
    return _alike(phase)


def _phase(left: Array, right: Array) -> complex:
    """The factor that brings the second unit vector nearest to the first."""
    product = complex(np.vdot(right, left))
    return product / abs(product) if abs(product) > _HALF else 1


def _alike(phase: complex) -> Verdict:
    return Verdict("equal") if abs(phase - 1) <= TOLERANCE else Verdict("phase", phase)


def _candidates(basis: Sequence[int], places: Sequence[int]) -> list[Vector]:
    """Inputs, simplest first. Those built on j and k span |j⟩⟨k|, so one of them must tell."""
    j, k = sorted(places)
    states: list[Vector] = [{value: 1} for value in basis]
    if j != k:
        states += [{j: _HALF, k: _HALF}, {j: _HALF, k: _HALF * 1j}]
    return states


def _different(
    function: Function,
    candidates: Sequence[Vector],
    compact: Callable[[Vector], Pair],
    outputs: Callable[[Vector], Pair],
) -> Verdict:
    """The first input that tells plainly. `compact` may leave out the rows that are zero."""
    distances = []
    for candidate in candidates:
        distances.append(_distance(*compact(candidate)))
        if distances[-1] >= _PLAIN_TO_SEE:
            break
    state = candidates[_first_plain(distances)]
    width = function.type.inputs
    kets = {f"{value:0{width}b}" if width else "": complex(a) for value, a in state.items()}
    return Verdict("different", input=kets, outputs=lambda: outputs(state))


def _first_plain(distances: Sequence[float]) -> int:
    bar = min(_PLAIN_TO_SEE, max(distances) / 2)
    return next(at for at, distance in enumerate(distances) if distance >= bar)


def _distance(left: Array, right: Array) -> float:
    """The Frobenius distance of two purifications' density matrices, taken within their span."""
    both = np.concatenate((left, right), axis=1)
    if len(both) > both.shape[1]:
        both = np.asarray(np.linalg.qr(both, mode="r"))
    one, other = np.split(both, [left.shape[1]], axis=1)
    return float(np.linalg.norm(one @ one.conj().T - other @ other.conj().T))


def _output(operators: Array, state: Vector) -> Array:
    output: Array = np.einsum("ijk,j->ik", operators[:, list(state)], list(state.values()))
    return output
