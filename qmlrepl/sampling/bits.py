"""The classical side of many shots. Each bit is an array over the shots, eight to a byte."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import assert_never

import numpy as np
from numpy.typing import NDArray

from qmlrepl import resources
from qmlrepl.circuit.dynamic import ClassicalStep, Coin, Compute, Parity, SamplingCircuit
from qmlrepl.circuit.gates import Controls
from qmlrepl.core.evaluation import Numbers, evaluate
from qmlrepl.engine.arrays import Indices
from qmlrepl.engine.keys import bit_strings
from qmlrepl.engine.outcomes import require_table

Packed = NDArray[np.uint8]
Truths = NDArray[np.bool_]

BATCH_SHOTS = 1 << 17
_BATCH_BYTES = 1 << 27
_SPELLED_BITS = 1 << 16
"""Outcomes become text in pieces of this size, which stay in the cache."""
_INT64_BITS = 62
_RARE = 1 / 16
"""Below this chance, it is quicker to draw the shots that it hits than to draw for each shot."""


class Bits:
    def __init__(self, shots: int, generator: np.random.Generator) -> None:
        self.shots = shots
        self.generator = generator
        self.packed: dict[int, Packed] = {}
        """The first shot is the lowest bit. The bits after the last shot are arbitrary."""

    def __getitem__(self, bit: int) -> Truths:
        return self.unpack(self.packed[bit])

    def __setitem__(self, bit: int, values: Truths) -> None:
        self.packed[bit] = np.packbits(values, bitorder="little")

    def unpack(self, packed: Packed) -> Truths:
        return np.unpackbits(packed, count=self.shots, bitorder="little").view(np.bool_)

    def holds(self, condition: Controls) -> Packed:
        result = self._filled(255)
        for bit, value in condition:
            result &= self.packed[bit] if value else ~self.packed[bit]
        return result

    def number(self, bits: Sequence[int]) -> Numbers:
        """What some bits spell in each shot, the first most significant."""
        if len(bits) > _INT64_BITS:
            high, low = self.number(bits[:-_INT64_BITS]), self.number(bits[-_INT64_BITS:])
            wide: Numbers = high.astype(object) << _INT64_BITS | low.astype(object)
            return wide
        numbers = np.zeros(self.shots, np.int64)
        for bit in bits:
            numbers <<= 1
            numbers |= self[bit]
        return numbers

    def run(self, step: ClassicalStep) -> None:
        match step:
            case Coin():
                self[step.bit] = self._toss(step)
            case Parity():
                parity = self.packed[step.bit] = self._filled(0)
                for condition in step.conditions:
                    parity ^= self.holds(condition)
            case Compute():
                numbers = evaluate(step.value, lambda at: self.number([step.reads[k] for k in at]))
                for shift, bit in enumerate(reversed(step.bits)):
                    self[bit] = np.broadcast_to(numbers >> shift & 1 != 0, self.shots)
            case _:
                assert_never(step)

    def of_shots(self, shots: Indices) -> "Bits":
        part = Bits(len(shots), self.generator)
        for bit in self.packed:
            part[bit] = self[bit][shots]
        return part

    def _toss(self, coin: Coin) -> Truths:
        if coin.reads:
            chances: NDArray[np.float64] = np.array(coin.chances)[self.number(coin.reads)]
            return self.generator.random(self.shots) < chances
        chance = coin.chances[0]
        rare = min(chance, 1 - chance)
        if rare >= _RARE:
            return self.generator.random(self.shots) < chance
        hits = self.generator.binomial(self.shots, rare)
        values = np.full(self.shots, chance > rare)
        values[self.generator.choice(self.shots, hits, replace=False, shuffle=False)] ^= True
        return values

    def _filled(self, octet: int) -> Packed:
        return np.full((self.shots + 7) // 8, octet, np.uint8)


def count_outcomes(
    circuit: SamplingCircuit, shots: int, seed: int | None, run: Callable[[Bits], Iterable[Bits]]
) -> dict[str, int]:
    """Run the shots in batches. `run` fills in the bits of one, which it may cut into parts."""
    width = len(circuit.outputs)
    counts: Counter[bytes] = Counter()
    for batch in _batches(shots, circuit.wires, np.random.default_rng(seed)):
        for part in run(batch):
            counts.update(_distinct(part, circuit.outputs))
            require_table(len(counts), width)
    keys = sorted(counts)
    return dict(zip(_spelled(keys, width), map(counts.__getitem__, keys), strict=True))


def _spelled(keys: Sequence[bytes], width: int) -> Iterator[str]:
    step = _SPELLED_BITS // (width + 1) + 1
    for start in range(0, len(keys), step):
        resources.report_progress("listing the outcomes", start / len(keys))
        some = keys[start : start + step]
        octets = np.frombuffer(b"".join(some), np.uint8).reshape(len(some), -1)
        yield from bit_strings(np.unpackbits(octets, axis=1, count=width))


def _batches(shots: int, wires: int, generator: np.random.Generator) -> Iterator[Bits]:
    size = max(min(BATCH_SHOTS, 8 * _BATCH_BYTES // max(wires, 1)), 1)
    for start in range(0, shots, size):
        resources.report_progress("sampling", start / shots)
        yield Bits(min(size, shots - start), generator)


def _distinct(bits: Bits, outputs: Sequence[int]) -> dict[bytes, int]:
    """How often each outcome came up, as bytes in which the first output is the highest bit."""
    octets = np.zeros((len(outputs) // 8 + 1, bits.shots), np.uint8)
    for place, bit in enumerate(outputs):
        octets[place // 8] += bits[bit].view(np.uint8) * np.uint8(128 >> place % 8)
    keys = np.ascontiguousarray(octets.T).view(f"V{len(octets)}").ravel()
    if len(octets) > 2:
        return Counter(keys.tolist())
    _, first, counts = np.unique(keys.view(f"u{len(octets)}"), True, return_counts=True)
    return dict(zip(keys[first].tolist(), counts.tolist(), strict=True))
