"""Small groups of qubits that meet no others, as classical coins.

Such a group only makes random bits, as the qubit that decides on an error does. It is simulated
once, and each of its measurements becomes a coin whose chance depends on the bits before it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from qmlrepl import resources, tolerances
from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.dynamic import (
    Coin,
    Compute,
    DynamicStep,
    Measure,
    Parity,
    Reset,
    renumbered_step,
    step_wires,
)
from qmlrepl.circuit.operations import is_clifford, wires
from qmlrepl.engine import kernels

MOST_WIRES = 10
"""The qubits of a group, and the bits of others that it reads."""


def with_coins(
    steps: Sequence[DynamicStep], bits: Collection[int], kept: Collection[int]
) -> list[DynamicStep]:
    """Each qubit ends with its measurement. Those that are not `kept` start in |0⟩."""
    result: list[DynamicStep | None] = list(steps)
    known: dict[tuple[DynamicStep, ...], list[DynamicStep] | None] = {}
    for qubits, positions in _groups(steps, bits):
        if len(qubits) > MOST_WIRES or any(qubit in kept for qubit in qubits):
            continue
        group = [steps[at] for at in positions]
        names = list(dict.fromkeys([wire for step in group for wire in _touched(step)]))
        if len(names) - len(qubits) > MOST_WIRES:  # Each qubit has a bit, which takes its place.
            continue
        places = {name: place for place, name in enumerate(names)}
        shape = tuple([renumbered_step(step, places.__getitem__) for step in group])
        if shape not in known:
            known[shape] = _coins(shape)
        if (coins := known[shape]) is not None:
            tossed = (renumbered_step(coin, names.__getitem__) for coin in coins)
            for at in positions:
                result[at] = next(tossed) if isinstance(steps[at], Measure) else None
    return [step for step in result if step is not None]


def _touched(step: DynamicStep) -> tuple[int, ...]:
    read, changed = step_wires(step)
    return read + changed


def _groups(
    steps: Sequence[DynamicStep], bits: Collection[int]
) -> Iterator[tuple[list[int], list[int]]]:
    """The qubits that meet each other, and the positions of their steps."""
    groups: dict[int, list[int]] = {}
    firsts: list[tuple[int, int]] = []
    for at, step in enumerate(steps):
        qubits = [wire for wire in _touched(step) if wire not in bits]
        if not qubits:
            continue
        firsts.append((at, qubits[0]))
        joined = max([groups.setdefault(qubit, [qubit]) for qubit in qubits], key=len)
        for qubit in qubits:
            if (other := groups[qubit]) is not joined:
                joined += other
                groups.update(dict.fromkeys(other, joined))
    positions: defaultdict[int, list[int]] = defaultdict(list)
    for at, qubit in firsts:
        positions[groups[qubit][0]].append(at)
    return ((groups[first], found) for first, found in positions.items())


def _coins(group: Sequence[DynamicStep]) -> list[DynamicStep] | None:
    """A coin for each measurement. A Clifford circuit stays, for Stim to take as it is."""
    measured = {step.bit: step.qubit for step in group if isinstance(step, Measure)}
    steps = [step for step in group if not isinstance(step, (Reset, Coin, Parity, Compute))]
    operations: list[Operation] = [step for step in steps if not isinstance(step, Measure)]
    if len(measured) > 1 and all(map(is_clifford, operations)):
        return None
    qubits = list(measured.values())
    outside = sorted({w for each in operations for w in wires(each)} - {*measured, *qubits})
    axes = {wire: axis for axis, wire in enumerate(qubits + outside)}
    tensor = np.zeros((2,) * len(axes), np.complex128)
    tensor[(0,) * len(qubits)] = 1
    axes |= {bit: axes[qubit] for bit, qubit in measured.items()}
    coins: list[DynamicStep] = []
    earlier: dict[int, None] = {}
    for step in steps:
        resources.report_progress("finding the chances of coins")
        if isinstance(step, Measure):
            order = [axes[bit] for bit in (*earlier, step.bit)]
            weights = np.einsum(np.abs(tensor) ** 2, range(tensor.ndim), order)
            coins.append(_coin(step.bit, weights, list(earlier)))
            earlier[step.bit] = None
        else:
            kernels.apply(tensor, step, axes)
            earlier.update(dict.fromkeys([wire for wire in wires(step) if wire in outside]))
    return coins


def _coin(bit: int, weights: NDArray[np.float64], earlier: list[int]) -> Coin:
    """`weights` has an axis for each earlier bit, and a last one for the outcome."""
    weights[weights < tolerances.WHOLE_CIRCUIT**2] = 0
    reads: list[int] = []
    for other in earlier:
        zero, one = np.moveaxis(weights, len(reads), 0)
        crossed = zero * one[..., ::-1]
        if np.allclose(crossed[..., 0], crossed[..., 1], rtol=tolerances.MANY_GATES, atol=0):
            weights = zero + one  # Wherever both values can occur, they give the same chance.
        else:
            reads.append(other)
    pairs = weights.reshape(-1, 2).tolist()
    return Coin(bit, tuple([one and one / (zero + one) for zero, one in pairs]), tuple(reads))
