"""The state of a closed term. Nothing is computed until a question needs it."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from math import prod

import numpy as np

from qmlrepl import resources
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.engine import information, light_cones, outcomes
from qmlrepl.engine.arrays import DOUBLE, PRECISIONS, Array, Indices, Precision
from qmlrepl.engine.evolution import evolve
from qmlrepl.engine.information import Pauli
from qmlrepl.engine.keys import from_numbers
from qmlrepl.engine.mixtures import Branches, Entries, Fixed, Mixture, Noise, mixture
from qmlrepl.engine.operators import output_task
from qmlrepl.engine.run_limits import Budget
from qmlrepl.engine.schedule import Task
from qmlrepl.errors import QmlError, count

JOINT_QUBITS = 16
"""Up to this width a state is computed whole, whatever the question."""

_LIST_INSTEAD = "Ask for the probabilities, or for a sample."
_SAMPLE_INSTEAD = (
    "Keep fewer qubits in superposition, or try :sample, which can do without the state."
)


def from_circuit(circuit: BlockCircuit, precision: str = "double") -> "OutputState":
    """The state of a circuit's outputs. One with inputs gives its Choi matrix, for `fidelity`."""
    if precision not in PRECISIONS:
        raise QmlError(
            "scope", f"there is no precision {precision!r}", hint="Choose double or single."
        )
    task = output_task(circuit)._replace(precision=PRECISIONS[precision])
    return _CircuitState(task, circuit.name)


def from_purification(purification: Array) -> "OutputState":
    """The state P P†, where P has a row for each output and a column for each garbage value."""
    rows = len(purification)
    branches = np.asarray(purification, np.complex128).reshape(rows, -1).T
    state = Branches(branches, Noise.of(DOUBLE))
    return OutputState(state.qubits, len(branches) > 1, lambda: state)


def from_rows(purification: Array, rows: Sequence[int], qubits: int) -> "OutputState":
    """The same, where P has rows for the given basis states alone."""
    places, branches = np.nonzero(purification)
    keys, amplitudes = from_numbers(rows, qubits)[:, places], purification[places, branches]
    state = Entries(branches.astype(np.uint64), keys, amplitudes, qubits, Noise.of(DOUBLE))
    return OutputState(qubits, purification.shape[1] > 1, lambda: state)


class OutputState:
    """A pure or mixed state. The first qubit is the first character of each key."""

    def __init__(
        self,
        qubits: int,
        has_garbage: bool,
        compute: Callable[[], Mixture],
        precision: Precision = DOUBLE,
    ) -> None:
        self.qubits = qubits
        self._precision = precision
        self._has_garbage = has_garbage
        self._compute = compute

    def is_pure(self) -> bool:
        return not self._has_garbage or self._amplitudes is not None

    def is_diagonal(self) -> bool:
        return information.is_diagonal(self._mixture)

    def vector(self) -> Array:
        """A pure state's vector. Garbage frees its global phase: then it starts out positive."""
        resources.require_memory(
            2 * self._precision.bytes << self.qubits,
            f"the vector of a state on {count(self.qubits, 'qubit')}",
            _LIST_INSTEAD,
        )
        amplitudes, keys = self._pure_amplitudes(), self._mixture.keys
        if keys is None:
            return amplitudes.copy()
        vector: Array = np.zeros(1 << self.qubits, self._precision.dtype)
        vector[keys[0]] = amplitudes
        return vector

    def density(self) -> Array:
        what = f"the density matrix of a state on {count(self.qubits, 'qubit')}"
        budget = Budget(what, _LIST_INSTEAD)
        budget.require(self._precision.bytes << 2 * self.qubits)
        return self._mixture.matrix(budget).astype(self._precision.dtype, copy=False)

    def probabilities(self) -> dict[str, float]:
        outcomes.require_table(self._outcomes.count, self.qubits)
        return self._outcomes.by_bits(*self._outcomes.first(self._outcomes.count))

    def first_amplitudes(self, most: int) -> tuple[dict[str, complex], int]:
        """A pure state's first non-zero amplitudes, and how many there are in all."""
        return self._listed(self._outcomes.first(most)[0])

    def largest_amplitudes(self, most: int) -> tuple[dict[str, complex], int]:
        """A pure state's largest amplitudes, and how many non-zero ones there are in all."""
        return self._listed(self._outcomes.likeliest(most)[0])

    def likeliest(self, most: int) -> tuple[dict[str, float], int]:
        """The likeliest outcomes in the order of their keys, and how many there are in all."""
        return self._outcomes.by_bits(*self._outcomes.likeliest(most)), self._outcomes.count

    def sample(self, shots: int, seed: int | None = None) -> dict[str, int]:
        outcomes.check_sampling(shots, seed)
        return self._outcomes.by_bits(*self._outcomes.draw(shots, seed))

    def probability(self, fixed: Fixed) -> float:
        """The probability that these places hold these bits; exactly 0 if it is only rounding."""
        return prod(
            [
                part._weight(
                    {own: fixed[place] for own, place in enumerate(places) if place in fixed}
                )
                for places, part in self._parts(list(fixed))
            ],
            start=1.0,
        )

    def given(self, fixed: Fixed) -> "OutputState":
        """The state of the other places, given bits whose probability is not 0."""
        groups = [group for group in self._groups if not all(map(fixed.__contains__, group))]
        places = sorted([place for group in groups for place in group])
        if len(places) < self.qubits:
            inner = {own: fixed[place] for own, place in enumerate(places) if place in fixed}
            return self.reduced(places)._given(inner)
        return self._given(fixed)

    def reduced(self, places: Sequence[int]) -> "OutputState":
        """The state of some distinct places, in their order."""
        mixed = self._has_garbage or len(places) < self.qubits
        return self._derived(places, {}, mixed)

    def expect(self, terms: Iterable[tuple[float, Pauli]]) -> float:
        """The expectation of a weighted sum of products of Pauli operators."""
        terms = list(terms)
        by_parts = self._is_easier_by_parts([list(pauli) for _, pauli in terms])
        total = 0.0
        for coefficient, pauli in terms:
            for places, part in (
                self._parts(list(pauli)) if by_parts else [(range(self.qubits), self)]
            ):
                own = {own: pauli[place] for own, place in enumerate(places) if place in pauli}
                value = information.expectation(part._mixture, own)
                coefficient *= value if abs(value) > self._precision.dropped else 0.0
            total += coefficient
        return total

    def entropy(self) -> float:
        """The von Neumann entropy, in bits."""
        if not self._has_garbage:
            return 0.0
        parts = [part for _, part in self._parts(range(self.qubits)) if not part.is_pure()]
        return sum([information.entropy(part._mixture) for part in parts], 0.0)

    def fidelity(self, other: "OutputState") -> float:
        """1 for equal states, and |⟨a|b⟩|² for pure ones."""
        groups = light_cones.connected([*self._groups, *other._groups])
        pairs = (
            [(self, other)]
            if len(groups) < 2
            else ((self.reduced(group), other.reduced(group)) for group in groups)
        )
        return prod([information.fidelity(a._mixture, b._mixture) for a, b in pairs])

    @property
    def _groups(self) -> list[list[int]]:
        """The places, in groups that are known to be independent."""
        return [list(range(self.qubits))]

    def _parts(self, places: Sequence[int]) -> Iterable[tuple[Sequence[int], "OutputState"]]:
        """Independent states that cover these places, each with the places that it has."""
        return [(range(self.qubits), self)]

    def _is_easier_by_parts(self, questions: Sequence[Sequence[int]]) -> bool:
        return False

    def _weight(self, fixed: Fixed) -> float:
        weight = self._mixture.weight(fixed)
        outcome, part, _ = self._mixture.noise
        least = min(part, outcome * 2 ** min(self.qubits - len(fixed), 64))
        return min(weight, 1.0) if weight > least else 0.0

    def _given(self, fixed: Fixed) -> "OutputState":
        rest = [place for place in range(self.qubits) if place not in fixed]
        return self._derived(rest, fixed, self._has_garbage)

    def _derived(self, kept: Sequence[int], fixed: Fixed, has_garbage: bool) -> "OutputState":
        def compute() -> Mixture:
            return self._mixture.part(kept, fixed, self._mixture.weight(fixed))

        return OutputState(len(kept), has_garbage, compute, self._precision)

    @cached_property
    def _mixture(self) -> Mixture:
        return self._compute()

    @cached_property
    def _outcomes(self) -> outcomes.Outcomes:
        return outcomes.Outcomes(self._mixture)

    @cached_property
    def _amplitudes(self) -> Array | None:
        """The amplitude of each row, or None if the state is mixed."""
        if not self._has_garbage:
            return self._mixture.amplitudes()
        return information.pure_vector(self._mixture)

    def _listed(self, rows: Indices) -> tuple[dict[str, complex], int]:
        return self._outcomes.by_bits(rows, self._pure_amplitudes()[rows]), self._outcomes.count

    def _pure_amplitudes(self) -> Array:
        if self._amplitudes is None:
            raise ValueError("a mixed state has no amplitudes")
        return self._amplitudes


class _CircuitState(OutputState):
    """Runs only the parts of a wide circuit that a question is about: 100 coins are not 2^100."""

    def __init__(self, task: Task, name: str) -> None:
        def compute() -> Mixture:
            budget = Budget(f"the state of {name}", _SAMPLE_INSTEAD)
            if task.columns:
                budget = Budget(f"the Choi matrix of {name}", "Compare the states for one input.")
            return mixture(evolve(task, budget))

        super().__init__(len(task.kept), bool(task.garbage), compute, task.precision)
        self._task = task
        self._name = name

    def sample(self, shots: int, seed: int | None = None) -> dict[str, int]:
        outcomes.check_sampling(shots, seed)
        if factors := self._factors:
            return outcomes.draw_apart(factors, self.qubits, shots, seed)
        return super().sample(shots, seed)

    def reduced(self, places: Sequence[int]) -> OutputState:
        if self._is_at_hand():
            return super().reduced(places)
        return _CircuitState(light_cones.restricted(self._task, places), self._name)

    def _is_at_hand(self) -> bool:
        return self._width <= JOINT_QUBITS

    @cached_property
    def _width(self) -> int:
        return light_cones.width(self._task)

    @cached_property
    def _groups(self) -> list[list[int]]:
        if self._is_at_hand():
            return super()._groups
        return light_cones.independent_places(self._task)

    def _parts(self, places: Sequence[int]) -> Iterable[tuple[Sequence[int], OutputState]]:
        if self._is_at_hand() or (len(places) == self.qubits and len(self._groups) == 1):
            return super()._parts(places)
        cone = light_cones.restricted(self._task, places)
        return (
            (
                [places[own] for own in group],
                _CircuitState(light_cones.restricted(cone, group), self._name),
            )
            for group in light_cones.independent_places(cone)
        )

    def _is_easier_by_parts(self, questions: Sequence[Sequence[int]]) -> bool:
        """Whether the light cones of some groups of places are together smaller than the whole."""
        if self._is_at_hand():
            return False
        left = 1 << self._width
        for places in questions:
            for _, part in self._parts(places):
                assert isinstance(part, _CircuitState)
                left -= 1 << part._width
            if left <= 0:
                return False
        return True

    @cached_property
    def _factors(self) -> list[outcomes.Factor]:
        """The independent parts, or none if the whole is as easy to sample."""
        if self.qubits <= JOINT_QUBITS or len(self._groups) < 2:
            return []
        factors = [(places, part._outcomes) for places, part in self._parts(range(self.qubits))]
        return factors if prod(each.count for _, each in factors) > 1 << JOINT_QUBITS else []
