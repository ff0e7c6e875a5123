"""The state of a closed term. Nothing is computed until a question needs it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from math import prod

import numpy as np

from qmlrepl import resources, tolerances
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.engine import outcomes
from qmlrepl.engine.arrays import AMPLITUDE_BYTES, Array, Indices, Reals, scattered_phases, squared
from qmlrepl.engine.evolution import evolve
from qmlrepl.engine.keys import WORD_BITS
from qmlrepl.engine.mixtures import Branches, Mixture, mixture
from qmlrepl.engine.operators import output_task
from qmlrepl.engine.run_limits import Budget
from qmlrepl.engine.schedule import Task, independent_parts
from qmlrepl.engine.sparse import Sparse
from qmlrepl.errors import count

_JOINT_QUBITS = 16
_LIST_INSTEAD = "Ask for the probabilities, or for a sample."
_RUN_ELSEWHERE = (
    "Keep fewer qubits in superposition. For a wide circuit with little entanglement, "
    "try :sample, also after :set engine aer."
)


def from_circuit(circuit: BlockCircuit) -> "OutputState":
    """The state of the outputs of a circuit without inputs."""
    return _CircuitState(output_task(circuit), circuit.name)


def from_purification(purification: Array) -> "OutputState":
    """The state P P†, where P has a row for each output and a column for each garbage value."""
    rows = len(purification)
    branches = np.asarray(purification, np.complex128).reshape(rows, -1).T
    return OutputState(rows.bit_length() - 1, len(branches) > 1, lambda: Branches(branches))


def from_rows(purification: Array, rows: Sequence[int], qubits: int) -> "OutputState":
    """The same, where P has rows for the given basis states alone."""
    places, branches = np.nonzero(purification)
    state = Sparse({}, qubits)
    state.wires = {bit: bit for bit in range(qubits)}
    shifts = range(0, qubits + 1, WORD_BITS)
    words = np.array([[(row >> at) % 2**WORD_BITS for row in rows] for at in shifts], np.uint64)
    state.keys = np.vstack((branches.astype(np.uint64), words[:, places]))
    state.amplitudes = purification[places, branches]
    return OutputState(qubits, purification.shape[1] > 1, lambda: mixture(state))


class OutputState:
    """A pure or mixed state. The first qubit is the first character of each key."""

    def __init__(self, qubits: int, has_garbage: bool, compute: Callable[[], Mixture]) -> None:
        self.qubits = qubits
        self._has_garbage = has_garbage
        self._compute = compute

    def is_pure(self) -> bool:
        return not self._has_garbage or self._amplitudes is not None

    def is_diagonal(self) -> bool:
        """Whether ρ acts as its diagonal does, on a vector that nothing else would cancel on."""
        diagonal = self._mixture.diagonal()
        probe = scattered_phases(len(diagonal))
        rest = self._mixture.times(probe)
        probe *= diagonal
        rest -= probe
        return bool(np.abs(rest).max() < tolerances.WHOLE_MATRIX)

    def vector(self) -> Array:
        """A pure state's vector. Garbage frees its global phase: then it starts out positive."""
        resources.require_memory(
            2 * AMPLITUDE_BYTES << self.qubits,
            f"the vector of a state on {count(self.qubits, 'qubit')}",
            _LIST_INSTEAD,
        )
        amplitudes, keys = self._pure_amplitudes(), self._mixture.keys
        if keys is None:
            return amplitudes.copy()
        vector = np.zeros(1 << self.qubits, np.complex128)
        vector[keys[0]] = amplitudes
        return vector

    def density(self) -> Array:
        what = f"the density matrix of a state on {count(self.qubits, 'qubit')}"
        budget = Budget(what, _LIST_INSTEAD)
        budget.require(AMPLITUDE_BYTES << 2 * self.qubits)
        return self._mixture.matrix(budget)

    def probabilities(self) -> dict[str, float]:
        rows, weights = self._outcomes
        return outcomes.by_bits(rows, weights, self._mixture.keys, self.qubits)

    def first_amplitudes(self, most: int) -> tuple[dict[str, complex], int]:
        """A pure state's first non-zero amplitudes, and how many there are in all."""
        amplitudes = self._pure_amplitudes()
        return outcomes.first_amplitudes(amplitudes, self._mixture.keys, self.qubits, most)

    def largest_amplitudes(self, most: int) -> tuple[dict[str, complex], int]:
        """A pure state's largest amplitudes, and how many non-zero ones there are in all."""
        amplitudes = self._pure_amplitudes()
        return outcomes.largest_amplitudes(amplitudes, self._mixture.keys, self.qubits, most)

    def likeliest(self, most: int) -> tuple[dict[str, float], int]:
        """The likeliest outcomes in the order of their keys, and how many there are in all."""
        rows, weights = self._outcomes
        top = outcomes.largest(weights, most)
        return outcomes.by_bits(rows[top], weights[top], self._mixture.keys, self.qubits), len(rows)

    def sample(self, shots: int, seed: int | None = None) -> dict[str, int]:
        outcomes.check_sampling(shots, seed)
        rows, weights = self._outcomes
        drawn, counts = outcomes.draw(weights, shots, seed)
        return outcomes.by_bits(rows[drawn], counts, self._mixture.keys, self.qubits)

    @cached_property
    def _mixture(self) -> Mixture:
        return self._compute()

    @cached_property
    def _outcomes(self) -> tuple[Indices, Reals]:
        """The rows that can come up, and their probabilities."""
        weights = self._mixture.diagonal()
        rows = np.flatnonzero(weights > self._mixture.noise)
        if len(rows) < len(weights):
            weights = weights[rows]
        weights /= weights.sum()
        return rows, weights

    @cached_property
    def _amplitudes(self) -> Array | None:
        """The amplitude of each row, or None if the state is mixed."""
        if not self._has_garbage:
            return self._mixture.amplitudes()
        # One column of ρ, scaled, accounts for the whole trace exactly if ρ has rank 1.
        diagonal = self._mixture.diagonal()
        pivot = int(diagonal.argmax())
        selector = np.zeros(len(diagonal), np.complex128)
        selector[pivot] = diagonal[pivot] ** -0.5
        column = self._mixture.times(selector)
        weights = squared(column)
        if diagonal.sum() - weights.sum() > tolerances.WHOLE_MATRIX:
            return None
        first = int(np.argmax(weights > tolerances.EQUALITY**2))
        size = abs(column[first])
        column *= size / column[first]
        column[first] = size
        return column

    def _pure_amplitudes(self) -> Array:
        if self._amplitudes is None:
            raise ValueError("a mixed state has no amplitudes")
        return self._amplitudes


class _CircuitState(OutputState):
    """Samples a wide circuit part by part, where it falls into parts: 100 coins are not 2^100."""

    def __init__(self, task: Task, name: str) -> None:
        def compute() -> Mixture:
            return mixture(evolve(task, Budget(f"the state of {name}", _RUN_ELSEWHERE)))

        super().__init__(len(task.kept), bool(task.garbage), compute)
        self._task = task
        self._name = name

    def sample(self, shots: int, seed: int | None = None) -> dict[str, int]:
        outcomes.check_sampling(shots, seed)
        if factors := self._factors:
            return outcomes.draw_apart(factors, self.qubits, shots, seed)
        return super().sample(shots, seed)

    @cached_property
    def _factors(self) -> list[outcomes.Factor]:
        """The independent parts, or none if the whole is as easy to sample."""
        tasks = independent_parts(self._task) if self.qubits > _JOINT_QUBITS else []
        if len(tasks) < 2:
            return []
        places = {wire: place for place, wire in enumerate(self._task.kept)}
        factors = []
        for task in tasks:
            part = _CircuitState(task, self._name)
            own = [places[wire] for wire in task.kept]
            factors.append(outcomes.Factor(own, *part._outcomes, part._mixture.keys))
        return factors if prod(len(each.rows) for each in factors) > 1 << _JOINT_QUBITS else []
