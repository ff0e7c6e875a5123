"""The outcomes of measuring a state: listed, ranked or drawn, under their bit strings."""

from collections import Counter
from collections.abc import Callable, Sequence
from math import prod
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits, resources, tolerances
from qmlrepl.engine.arrays import Indices, Reals
from qmlrepl.engine.keys import Bits, bit_strings, last_bits
from qmlrepl.engine.mixtures import Mixture
from qmlrepl.errors import QmlError, count

SLAB_ROWS = 1 << 16

_ENTRY_BYTES = 200
_BATCH = 1 << 16


class Outcomes:
    """The rows of a state that can come up. A large state is read a slab at a time."""

    def __init__(self, state: Mixture) -> None:
        self.state = state
        self._starts = range(0, state.size, SLAB_ROWS)
        self._least = min(state.noise.outcome, 0.5 / state.size)
        totals, self.count = [], 0
        for _, weights in map(self._slab, self._starts):
            totals.append(weights.sum())
            self.count += len(weights)
        self._ends = np.cumsum(totals)

    def chosen(self, choose: Callable[[Reals], Indices]) -> tuple[Indices, Reals]:
        """Some rows and their probabilities. `choose` picks in each slab, then among those."""
        rows, weights = [], []
        for own_rows, own_weights in map(self._slab, self._starts):
            picked = choose(own_weights)
            rows.append(own_rows[picked])
            weights.append(own_weights[picked])
        picked = choose(np.concatenate(weights))
        return np.concatenate(rows)[picked], np.concatenate(weights)[picked] / self._ends[-1]

    def first(self, most: int) -> tuple[Indices, Reals]:
        return self.chosen(lambda weights: np.arange(min(most, len(weights))))

    def likeliest(self, most: int) -> tuple[Indices, Reals]:
        return self.chosen(lambda weights: largest(weights, most))

    def draw(self, shots: int, seed: int | None) -> tuple[Indices, NDArray[np.int64]]:
        """The rows that come up in random draws, and how often each does."""
        generator = np.random.default_rng(seed)
        if shots >= self.count:
            rows, weights = self.first(self.count)
            counts = generator.multinomial(shots, weights)
            return rows[counts > 0], counts[counts > 0]
        points = np.sort(generator.random(shots)) * self._ends[-1]
        by_slab = np.split(points, points.searchsorted(self._ends[:-1]))
        drawn = []
        for start, before, own in zip(self._starts, [0, *self._ends[:-1]], by_slab, strict=True):
            if len(own):
                rows, weights = self._slab(start)
                drawn.append(rows[np.cumsum(weights)[:-1].searchsorted(own - before, "right")])
        return np.unique(np.concatenate(drawn), return_counts=True)

    def by_bits(self, rows: Indices, values: NDArray[Any]) -> dict[str, Any]:
        """The values under the bit strings of their rows."""
        require_table(len(rows), self.state.qubits)
        result: dict[str, Any] = {}
        for start in range(0, len(rows), _BATCH):
            if start:
                resources.report_progress("listing outcomes", start / len(rows))
            bits, entries = self.bits(rows[start : start + _BATCH]), values[start : start + _BATCH]
            result.update(zip(bit_strings(bits), entries.tolist(), strict=True))
        return result

    def bits(self, rows: Indices) -> Bits:
        keys = self.state.keys
        own = rows.astype(np.uint64)[np.newaxis] if keys is None else keys[:, rows]
        return last_bits(own, self.state.qubits)

    def _slab(self, start: int) -> tuple[Indices, Reals]:
        weights = self.state.diagonal(slice(start, start + SLAB_ROWS))
        rows = np.flatnonzero(weights > self._least)
        return rows + start, weights if len(rows) == len(weights) else weights[rows]


Factor = tuple[Sequence[int], Outcomes]
"""The outcomes of the qubits at some places, which are independent of the others."""


def largest(weights: Reals, most: int) -> Indices:
    """The positions of the largest weights, ascending. Of equal weights the first ones count."""
    if most <= 0 or most >= len(weights):
        return np.arange(len(weights) if most > 0 else 0)
    least = np.partition(weights, -most)[-most]
    above = weights > least * (1 + tolerances.TIE)
    tied = np.flatnonzero(~above & (weights >= least * (1 - tolerances.TIE)))
    above[tied[: most - np.count_nonzero(above)]] = True
    return np.flatnonzero(above)


def draw_apart(
    factors: Sequence[Factor], width: int, shots: int, seed: int | None
) -> dict[str, int]:
    """How often each bit string comes up, where each factor draws its own places."""
    require_table(min(shots, prod(each.count for _, each in factors)), width)
    generator = np.random.default_rng(seed)
    counts: Counter[str] = Counter()
    listed = [each.first(each.count) for _, each in factors]
    for start in range(0, shots, _BATCH):
        if start:
            resources.report_progress("sampling", start / shots)
        bits = np.empty((min(_BATCH, shots - start), width), np.uint8)
        for (places, each), (rows, weights) in zip(factors, listed, strict=True):
            bits[:, places] = each.bits(generator.choice(rows, len(bits), p=weights))
        counts.update(bit_strings(bits))
    return dict(sorted(counts.items()))


def check_sampling(shots: object, seed: object) -> None:
    if not _is_at_least(shots, 1):
        raise QmlError(
            "type", "the number of shots must be a whole number, at least 1", hint="Try 1000."
        )
    if _is_at_least(shots, limits.SHOTS + 1):
        raise QmlError(
            "limit",
            f"a sample may have at most {count(limits.SHOTS, 'shot')}",
            hint="Ask for the probabilities instead: they are exact.",
        )
    if seed is not None and not _is_at_least(seed, 0):
        raise QmlError(
            "type",
            "a seed must be a whole number, at least 0",
            hint="Leave it out to get a different sample each time.",
        )


def require_table(entries: int, width: int) -> None:
    resources.require_memory(
        entries * (_ENTRY_BYTES + width),
        f"a table of {count(entries, 'outcome')}",
        "Take a sample of fewer shots instead, or weaken the qubits that you don't need.",
    )


def _is_at_least(value: object, least: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least
