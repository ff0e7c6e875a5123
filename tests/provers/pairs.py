"""Small random pairs of circuits, each held to a naive simulation under every prover."""

import random
from collections import Counter
from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from qmlrepl.circuit.gates import HADAMARD, NOT, Phase, Single, Swap
from qmlrepl.circuit.operations import inverse
from qmlrepl.lower.gate_circuit import lower_blocks
from qmlrepl.optimise.optimiser import optimise
from qmlrepl.provers import clifford, equivalence
from qmlrepl.provers.findings import Different, Drift
from qmlrepl.provers.orders import Effort
from qmlrepl.provers.processes import processes_of
from qmlrepl.semantics.work_budget import Budget, TooCostly
from tests.optimiser.circuits import (
    PAULI_Y,
    PAULI_Z,
    circuit,
    h,
    isometry,
    on,
    random_circuit,
    ry,
    turn,
    x,
)

NOT_SMALL = (equivalence, "is_small", lambda process: False)
NOT_CANCELLED = (equivalence, "cancelled", lambda operations, drift: operations)
NOT_CLIFFORD = (clifford, "is_clifford", lambda step: False)
WAYS = {
    "as it comes": [],
    "without matrices": [NOT_SMALL],
    "path sums alone": [NOT_SMALL, NOT_CANCELLED, NOT_CLIFFORD],
}


def general_pair(seed):
    first = random_circuit(seed, blocks=seed % 3 == 0)
    return first, optimise(first)


def lowered_pair(seed):
    first = random_circuit(seed, blocks=True)
    return first, lower_blocks(first)


def clifford_pair(seed, extra=()):
    """The second has identities put in, which no neighbouring gates cancel."""
    rng = random.Random(seed)
    width = rng.randint(3, 5)

    def gate():
        a, b, c = rng.sample(range(width), 3)
        value = rng.random() < 0.7
        return rng.choice(
            [
                *[h(a), x(a, b)] * 2,
                Single(rng.choice([NOT, PAULI_Y, PAULI_Z]), a, ((b, value),)),
                Single(rng.choice([PAULI_Y, ry(np.pi / 2), (1, 0, 0, 1j)]), a),
                Phase(1j, ((a, value),)),
                Swap(a, b),
                *[make(a, b, c) for make in extra],
            ]
        )

    def identity():
        a, b = rng.sample(range(width), 2)
        around = [gate() for _ in range(rng.randint(0, 6))]
        middle = rng.choice(
            [
                [h(a), Phase(1j, on(a))] * 3 + [Phase(turn(-np.pi / 4))],
                [h(a), h(b), x(a, b), h(a), h(b), x(b, a)],
                [x(a, b), x(b, a), x(a, b), Swap(a, b)],
            ]
        )
        return [*around, *middle, *map(inverse, reversed(around))]

    gates = [gate() for _ in range(rng.randint(0, 25))]
    at = rng.randint(0, len(gates))
    heap, garbage = rng.choice([0, 0, 1, 2]), rng.choice([0, 0, 0, 1, 2])
    longer = gates[:at] + identity() + gates[at:] + identity()
    return [circuit(each, width - heap, heap, garbage) for each in (gates, longer)]


def toffoli_pair(seed):
    return clifford_pair(seed, [x, lambda a, b, c: Phase(turn(np.pi / 4), on(a))])


def nearly(second, rng):
    """With a gate put in that may change much, little or nothing."""
    usable = list(second.order[: second.wires - second.scratch])
    wire, *others = rng.sample(usable, len(usable))
    controls = tuple((other, rng.random() < 0.5) for other in others[: rng.choice([0, 0, 1, 4])])
    angle = rng.choice([np.pi, np.pi / 2, 1e-3, 1e-7, 1e-13])
    gate = rng.choice(
        [
            Phase(turn(angle), controls),
            Phase(turn(angle), ((wire, True), *controls)),
            Single(rng.choice([ry(angle), NOT, HADAMARD]), wire, controls),
        ]
    )
    at = len(second.gates) if second.scratch else rng.randint(0, len(second.gates))
    return replace(second, gates=(*second.gates[:at], gate, *second.gates[at:]))


def decide(first, second, way):
    prover = equivalence.Prover(Effort(Budget(0.2), Drift(), {}))
    with ExitStack() as stack:
        for change in WAYS[way]:
            stack.enter_context(patch.object(*change))
        return prover.decide(*processes_of(first, second, prover.effort.drift))


def held_to_matrices(make, seeds):
    """How often each way gave each answer. None may be wrong."""
    tally = Counter()
    for seed in seeds:
        first, second = make(seed)
        if second.wires > 9 or second.wires == second.scratch:
            continue
        for other in (second, nearly(second, random.Random(seed))):
            left, right = isometry(first), isometry(other)
            for way in WAYS:
                try:
                    finding = decide(first, other, way)
                except TooCostly:
                    tally[way, "undecided"] += 1
                    continue
                assert _is_right(finding, left, right), (seed, way, finding)
                tally[way, type(finding).__name__] += 1
    return tally


def _is_right(finding, left, right):
    if isinstance(finding, Different):
        width = left.shape[2].bit_length() - 1
        state = np.zeros(1 << width, complex)
        for ones, amplitude in finding.input.items():
            state[sum(1 << width - 1 - wire for wire in ones)] = amplitude
        one, other = [(side @ state) @ (side @ state).conj().T for side in (left, right)]
        return abs(np.linalg.norm(state) - 1) < 1e-12 and np.abs(one - other).max() > 1e-10
    if left.shape[1] == right.shape[1] == 1:
        return np.abs(left - finding.phase * right).max() < 1e-9
    one, other = [np.einsum("agi,bgj->abij", side, side.conj()) for side in (left, right)]
    return np.abs(one - other).max() < 1e-9
