"""From arrays over basis states to dictionaries with bit strings for keys."""

from collections import Counter
from collections.abc import Sequence
from math import prod
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits, resources, tolerances
from qmlrepl.engine.arrays import Array, Indices, Reals, Words, squared
from qmlrepl.engine.keys import Bits, bit_strings, last_bits
from qmlrepl.engine.mixtures import Mixture
from qmlrepl.errors import QmlError, count

_ENTRY_BYTES = 200
_BATCH = 1 << 16


class Factor(NamedTuple):
    """The outcomes of the qubits at some places, which are independent of the others."""

    places: list[int]
    rows: Indices
    weights: Reals
    keys: Words | None


def by_bits(rows: Indices, values: NDArray[Any], keys: Words | None, width: int) -> dict[str, Any]:
    """The values under the bit strings of their rows. Without keys, a row is its own bits."""
    require_table(len(rows), width)
    result: dict[str, Any] = {}
    for start in range(0, len(rows), _BATCH):
        if start:
            resources.report_progress("listing outcomes", start / len(rows))
        bits = _bits(rows[start : start + _BATCH], keys, width)
        entries = values[start : start + _BATCH].tolist()
        result.update(zip(bit_strings(bits), entries, strict=True))
    return result


def listed_amplitudes(
    amplitudes: Array, state: Mixture, most: int, by_size: bool
) -> tuple[dict[str, complex], int]:
    """The largest or else the first amplitudes, in order; and how many are not zero."""
    weights = squared(amplitudes)
    rows = occurring(weights, state)
    top = rows[largest(weights[rows], most)] if by_size else rows[: max(most, 0)]
    return by_bits(top, amplitudes[top], state.keys, state.qubits), len(rows)


def occurring(weights: Reals, state: Mixture) -> Indices:
    """The rows whose weight is more than rounding."""
    return np.flatnonzero(weights > min(state.noise.outcome, weights.max() / 2))


def largest(weights: Reals, most: int) -> Indices:
    """The positions of the largest weights, ascending. Of equal weights the first ones count."""
    if most <= 0 or most >= len(weights):
        return np.arange(len(weights) if most > 0 else 0)
    least = np.partition(weights, -most)[-most]
    above = weights > least * (1 + tolerances.TIE)
    tied = np.flatnonzero(~above & (weights >= least * (1 - tolerances.TIE)))
    above[tied[: most - np.count_nonzero(above)]] = True
    return np.flatnonzero(above)


def draw(weights: Reals, shots: int, seed: int | None) -> tuple[Indices, NDArray[np.int64]]:
    """The positions that come up in random draws, and how often each does."""
    generator = np.random.default_rng(seed)
    if shots < len(weights):
        return np.unique(generator.choice(len(weights), shots, p=weights), return_counts=True)
    counts = generator.multinomial(shots, weights)
    drawn = np.flatnonzero(counts)
    return drawn, counts[drawn]


def draw_apart(
    factors: Sequence[Factor], width: int, shots: int, seed: int | None
) -> dict[str, int]:
    """How often each bit string comes up, where each factor draws its own places."""
    require_table(min(shots, prod(len(factor.rows) for factor in factors)), width)
    generator = np.random.default_rng(seed)
    counts: Counter[str] = Counter()
    for start in range(0, shots, _BATCH):
        if start:
            resources.report_progress("sampling", start / shots)
        bits = np.empty((min(_BATCH, shots - start), width), np.uint8)
        for places, rows, weights, keys in factors:
            drawn = generator.choice(rows, len(bits), p=weights)
            bits[:, places] = _bits(drawn, keys, len(places))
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


def _bits(rows: Indices, keys: Words | None, width: int) -> Bits:
    return last_bits(rows.astype(np.uint64)[np.newaxis] if keys is None else keys[:, rows], width)


def require_table(entries: int, width: int) -> None:
    resources.require_memory(
        entries * (_ENTRY_BYTES + width),
        f"a table of {count(entries, 'outcome')}",
        "Take a sample of fewer shots instead, or weaken the qubits that you don't need.",
    )


def _is_at_least(value: object, least: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least
