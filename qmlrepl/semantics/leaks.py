"""Inputs for which a released ancilla is not in the state that it is claimed to be in."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from qmlrepl import limits, tolerances
from qmlrepl.core.terms import Function, Release
from qmlrepl.semantics.error_bounds import Meanings
from qmlrepl.semantics.packed_variables import number_of, varied_inputs
from qmlrepl.semantics.register import Array, Register
from qmlrepl.semantics.sparse import Vector
from qmlrepl.semantics.work_budget import Budget, TooCostly

_DENSE_QUBITS = 22
_SKETCH_AMPLITUDES = 1 << 17
_SAMPLE = 64


class Stage(NamedTuple):
    """The steps up to one claim. They give its qubits, and then the next stage's inputs."""

    function: Function
    claim: Release


class Leak(NamedTuple):
    """On a basis input of the first stage, a claim's qubits are `found` with that probability."""

    claim: Release
    input: int
    found: int
    probability: float


def live_qubits(stages: Sequence[Stage]) -> int:
    return max([max(stage.function.type.inputs, stage.function.type.outputs) for stage in stages])


def by_probing(stages: Sequence[Stage]) -> Leak | None:
    """All inputs at once, with random phases. Where something leaks, halving finds the input."""
    live = live_qubits(stages)
    if live > _DENSE_QUBITS:
        raise TooCostly("it has too many qubits")
    narrow = live <= limits.RELEASE_QUBITS
    runner = _Runner(stages, Budget(limits.MEANING_SECONDS if narrow else limits.SEARCH_SECONDS))
    everything = range(1 << stages[0].function.type.inputs)
    for at, size in enumerate(runner.leaks(everything, len(stages))):
        if size <= tolerances.WHOLE_CIRCUIT:
            continue
        inputs = everything
        while len(inputs) > 1:
            low, high = inputs[: len(inputs) // 2], inputs[len(inputs) // 2 :]
            sizes = runner.leaks(low, at + 1)[at], runner.leaks(high, at + 1)[at]
            inputs = low if sizes[0] >= sizes[1] * (1 - tolerances.NEAR_TIE) else high
        if runner.leaks(inputs, at + 1)[at] > tolerances.EQUALITY:
            found = int(runner.weights.argmax())
            return Leak(stages[at].claim, inputs[0], found, float(runner.weights[found]))
    return None


def by_search(stages: Sequence[Stage], suspects: Sequence[int] = ()) -> Leak | None:
    """For wide, sparse terms: a proof if they have few inputs, and otherwise perhaps a witness."""
    functions = [stage.function for stage in stages]
    meanings = Meanings(functions, Budget(limits.SEARCH_SECONDS), in_turn=True).sparse
    width = functions[0].type.inputs
    too_many = width > limits.RELEASE_QUBITS
    for value in [*suspects, *islice(varied_inputs(width), _SAMPLE if too_many else None)]:
        state: Vector = {value: 1}
        for function, claim in stages:
            rest, claimed = function.type.outputs - len(claim.bits), number_of(claim.bits)
            weights: dict[int, float] = {}
            image, state, leaks = meanings.apply(function, state), {}, False
            for key, amplitude in image.items():
                record, found = divmod(key >> rest, 1 << len(claim.bits))
                if found == claimed:
                    state[record << rest | key % (1 << rest)] = amplitude
                else:
                    weights[found] = weights.get(found, 0) + abs(amplitude) ** 2
                    leaks = leaks or abs(amplitude) > tolerances.EQUALITY
            if leaks:
                found = max(weights, key=weights.__getitem__)
                return Leak(claim, value, found, weights[found])
    if too_many:
        raise TooCostly("it has too many inputs")
    return None


class _Runner:
    def __init__(self, stages: Sequence[Stage], budget: Budget) -> None:
        functions = [stage.function for stage in stages]
        self._stages, self._budget = stages, budget
        self._meanings = Meanings(functions, budget, in_turn=True).dense
        self._maps = [self._meanings.of_function(function) for function in functions]
        self.weights = np.zeros(1)
        """The weight of each wrong value of the last claim that was run."""

    def leaks(self, inputs: range, count: int) -> list[float]:
        """For the first `count` claims, the largest amplitude outside the claimed state."""
        generator = np.random.default_rng(0)
        vector = np.zeros((1 << self._maps[0].inputs, 1), complex)
        vector[inputs.start : inputs.stop] = _random_phases(generator, len(inputs), 1)
        register = _Sketch(vector, self._budget, generator)
        self._meanings.plan(self._maps[:count], 1)
        sizes = []
        for meaning, (_, claim) in zip(self._maps[:count], self._stages, strict=False):
            meaning.apply(register, False)
            blocks = register.amplitudes.reshape(1 << len(claim.bits), -1, register.rank)
            squares = (np.abs(blocks) ** 2).sum(axis=2)
            total = squares.sum()
            squares[number_of(claim.bits)] = 0
            sizes.append(float(np.sqrt(squares.max())))
            self.weights = squares.sum(axis=1) / (total or 1)
            register.amplitudes = blocks[number_of(claim.bits)]
        return sizes


class _Sketch(Register):
    """Where the garbage grows large, random sums of its values stand for it.

    They keep each row's weight on average, and a row that is zero stays so.
    """

    def __init__(self, amplitudes: Array, budget: Budget, generator: "np.random.Generator") -> None:
        super().__init__(amplitudes, budget)
        self._generator = generator

    def compress(self) -> None:
        rank = max(min(_SKETCH_AMPLITUDES // len(self.amplitudes), len(self.amplitudes)), 1)
        if self.rank <= rank or self.amplitudes.size <= _SKETCH_AMPLITUDES:
            super().compress()
        else:
            self.budget.spend(self.amplitudes.size * rank)
            mixing = _random_phases(self._generator, self.rank, rank) / np.sqrt(rank)
            self.amplitudes = self.amplitudes @ mixing


def _random_phases(generator: np.random.Generator, rows: int, columns: int) -> Array:
    return np.asarray(np.exp(2j * np.pi * generator.random((rows, columns))), complex)
