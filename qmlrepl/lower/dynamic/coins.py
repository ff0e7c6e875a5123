"""Qubits that are measured before they meet another qubit, as classical coins."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import MatrixBlock, apply_matrix
from qmlrepl.circuit.dynamic import Coin
from qmlrepl.circuit.gates import Single

_MOST_READS = 6
"""A coin has a chance for each value of the bits that it reads."""


def coin_of_gates(bit: int, gates: Sequence[Single]) -> Coin | None:
    """The outcome of gates on one fresh qubit, with controls on bits; None if on too many."""
    reads = sorted({read for gate in gates for read, _ in gate.controls})
    if len(reads) > _MOST_READS:
        return None
    chances = []
    for values in product((False, True), repeat=len(reads)):
        holding = set(zip(reads, values, strict=True))
        zero, one = 1 + 0j, 0j
        for (a, b, c, d), _, controls in gates:
            if holding.issuperset(controls):
                zero, one = a * zero + b * one, c * zero + d * one
        chances.append(_chance(abs(zero) ** 2, abs(one) ** 2))
    return _coin(bit, chances, reads)


def coins_of_matrix(bits: Sequence[int], block: MatrixBlock) -> Iterator[Coin]:
    """The outcomes of a block on fresh qubits, each given those before it."""
    fresh = np.eye(1 << len(bits), 1, dtype=np.complex128)
    weights = np.abs(apply_matrix(block.matrix, fresh)) ** 2
    for place, bit in enumerate(bits):
        pairs = weights.reshape(1 << place, 2, -1).sum(axis=2).tolist()
        yield _coin(bit, [_chance(zero, one) for zero, one in pairs], bits[:place])


def _chance(zero: float, one: float) -> float:
    return one / (zero + one) if one > tolerances.WHOLE_CIRCUIT**2 else 0.0


def _coin(bit: int, chances: Sequence[float], reads: Sequence[int]) -> Coin:
    if len(set(chances)) == 1:
        return Coin(bit, (chances[0],))
    return Coin(bit, tuple(chances), tuple(reads))
