"""A naive simulator, and random circuits that are rich in what the rewrites look for."""

import cmath
import math
import random
from fractions import Fraction

import numpy as np

from qmlrepl.circuit.blocks import Block, Diagonal, MatrixBlock, Permutation, apply_matrix
from qmlrepl.circuit.gates import HADAMARD, NOT, Phase, Single, Swap
from qmlrepl.circuit.operations import inverse, reads, targets, wires, with_controls
from qmlrepl.circuit.typed import TypedCircuit
from qmlrepl.core.evaluation import evaluate, phases
from qmlrepl.core.types import QUBIT, FunctionType, power
from qmlrepl.core.values import Apply, Constant, Read

PAULI_Y = (0, -1j, 1j, 0)
PAULI_Z = (1, 0, 0, -1)


def ry(angle):
    cos, sin = math.cos(angle / 2), math.sin(angle / 2)
    return (cos, -sin, sin, cos)


def rx(angle):
    cos, sin = math.cos(angle / 2), math.sin(angle / 2)
    return (cos, -1j * sin, -1j * sin, cos)


def turn(angle):
    return cmath.exp(1j * angle)


def on(*wires):
    return tuple((wire, True) for wire in wires)


def off(*wires):
    return tuple((wire, False) for wire in wires)


def x(target, *controls):
    return Single(NOT, target, on(*controls))


def h(target):
    return Single(HADAMARD, target)


def circuit(gates, inputs, heap=0, garbage=0, scratch=0, order=None):
    width = inputs + heap
    type = FunctionType((power(QUBIT, inputs),), power(QUBIT, width - garbage - scratch))
    order = tuple(range(width) if order is None else order)
    return TypedCircuit("Test", type, heap, garbage, scratch, tuple(gates), order)


def isometry(circuit):
    """Axes (outputs, garbage, inputs). Fails if the scratch does not end in 0."""
    columns = 1 << circuit.inputs
    rows = np.arange(1 << circuit.wires)
    masks = [1 << (circuit.wires - 1 - wire) for wire in range(circuit.wires)]
    state = np.zeros((len(rows), columns), complex)
    state[np.arange(columns) << circuit.heap, np.arange(columns)] = 1
    for gate in circuit.gates:
        assert len(set(wires(gate))) == len(wires(gate))
        mask = sum(masks[wire] for wire, _ in gate.controls)
        fires = rows[rows & mask == sum(masks[wire] for wire, value in gate.controls if value)]
        if isinstance(gate, Phase):
            state[fires] *= gate.factor
            continue
        if isinstance(gate, Block):
            _apply_block(gate, state, fires, masks)
            continue
        if isinstance(gate, Swap):
            both = masks[gate.first] | masks[gate.second]
            low, (a, b, c, d) = fires[fires & both == masks[gate.first]], NOT
        else:
            both = masks[gate.target]
            low, (a, b, c, d) = fires[fires & both == 0], gate.matrix
        zero, one = state[low], state[low ^ both]
        state[low], state[low ^ both] = a * zero + b * one, c * zero + d * one
    state = state.reshape([2] * circuit.wires + [columns]).transpose([*circuit.order, -1])
    state = state.reshape(1 << circuit.outputs, 1 << circuit.garbage, -1, columns)
    assert np.abs(state[:, :, 1:]).max(initial=0) < 1e-12
    return state[:, :, 0]


def _apply_block(block, state, fires, masks):
    places = [masks[wire] for wire in reads(block) + targets(block)]

    def read(wanted):
        return sum((fires & places[at] > 0) << shift for shift, at in enumerate(wanted[::-1]))

    def written(rows, number):
        for shift, wire in enumerate(targets(block)[::-1]):
            rows = rows & ~masks[wire] | (number >> shift & 1) * masks[wire]
        return rows

    if isinstance(block, Diagonal):
        state[fires] *= phases(block.angle, read)[:, None]
    elif isinstance(block, Permutation):
        state[written(fires, evaluate(block.forward, read)).astype(int)] = state[fires]
    else:
        size = 1 << len(places)
        rows = written(np.unique(written(fires, 0)), np.arange(size)[:, None])
        before = state[rows]
        state[rows] = apply_matrix(block.matrix, before.reshape(size, -1)).reshape(before.shape)


def assert_same_meaning(before, after):
    assert after.type == before.type
    assert sorted(after.order) == list(range(after.inputs + after.heap))
    assert after.wires == after.outputs + after.garbage + after.scratch
    expected, actual = isometry(before), isometry(after)
    if before.garbage:
        expected, actual = (np.einsum("agi,bgj->abij", v, v.conj()) for v in (expected, actual))
    assert actual.shape == expected.shape
    assert np.abs(actual - expected).max() < 1e-12, (before.gates, before.order, after.gates)


def live_width(circuit):
    """The most wires at once, if heap comes at its first gate and waste goes after its last."""
    end = len(circuit.gates)
    first, last = dict.fromkeys(range(circuit.inputs), -1), {}
    for position, gate in enumerate(circuit.gates):
        for wire in wires(gate):
            first.setdefault(wire, position)
            last[wire] = position
    last.update(dict.fromkeys(circuit.order[: circuit.outputs], end))
    spans = [(first.get(wire, end), last.get(wire, -1)) for wire in range(circuit.wires)]
    return max(sum(a <= now <= b for a, b in spans) for now in range(-1, end + 1))


_MATRICES = [NOT] * 5 + [
    HADAMARD,
    HADAMARD,
    PAULI_Y,
    PAULI_Z,
    (0, -1, 1, 0),
    (1, 0, 0, 1),
    (1j, 0, 0, 1j),
    (turn(-0.2), 0, 0, turn(0.2)),
    ry(math.pi / 2),
    ry(0.7),
    rx(0.4),
    rx(-0.4),
]
_FACTORS = [-1, -1, 1j, -1j, turn(0.3), turn(-0.3)]


def random_circuit(seed, blocks=False):
    rng = random.Random(seed)
    rng.blocks = blocks
    inputs = rng.randint(0, 3)
    heap = rng.randint(0 if inputs else 1, 6 - inputs)
    scratch = int(heap > 1 and rng.random() < 0.2)
    usable = list(range(inputs + heap - scratch))
    if heap > 1 and rng.random() < 0.4:
        gates = _measurements(rng, usable, max(inputs, 1))
    else:
        gates = [gate for _ in range(rng.randint(1, 5)) for gate in _block(rng, usable, 2)]
    if scratch:
        spare, read, *rest = len(usable), *rng.sample(usable, len(usable))
        inner = _under(_block(rng, rest, 1), (spare, True)) if rest else []
        gates += [x(spare, read), *inner, x(spare, read)]
    order = rng.sample(usable, len(usable)) + [len(usable)] * scratch
    garbage = rng.choice([0, rng.randint(0, len(usable)), max(len(usable) - 2, 0)])
    return circuit(gates, inputs, heap, garbage, scratch, order)


def _gate(rng, usable):
    pool = rng.sample(usable, len(usable))
    kind = rng.random()
    if rng.blocks and rng.random() < 0.5:
        gate = _box(rng, pool)
    elif kind < 0.12 and len(pool) > 1:
        gate = Swap(pool.pop(), pool.pop())
    elif kind < 0.35:
        gate = Phase(rng.choice(_FACTORS))
    else:
        gate = Single(rng.choice(_MATRICES), pool.pop())
    controls = [(wire, rng.random() < 0.7) for wire in pool[: rng.choice([0, 0, 1, 1, 2, 3])]]
    return with_controls(gate, tuple(controls))


def _box(rng, pool):
    changed = tuple(pool.pop() for _ in range(min(len(pool), rng.randint(1, 2))))
    kind = rng.choice(["add", "xor", "diagonal", "matrix"])
    if kind == "matrix":
        size = 1 << len(changed)
        gaussian = np.random.default_rng(rng.randrange(2)).normal(size=(size, size, 2)) @ [1, 1j]
        return MatrixBlock(np.linalg.qr(gaussian)[0], changed, kind)
    if kind == "diagonal":
        square = Apply("*", (Read(tuple(range(len(changed)))),) * 2)
        return Diagonal(((Fraction(rng.choice([-1, 1]), 7), square),), changed, kind)
    read = tuple(pool.pop() for _ in range(min(len(pool), rng.randint(0, 2))))
    x = Read(tuple(range(len(read), len(read + changed))))
    amount = Apply("+", (Read(tuple(range(len(read)))), Constant(1))) if read else Constant(1)
    forward, backward = ("+", "-") if kind == "add" else (kind, kind)
    return Permutation(
        Apply(forward, (x, amount)), Apply(backward, (x, amount)), read, changed, kind
    )


def _under(gates, *controls):
    return [with_controls(gate, (*controls, *gate.controls)) for gate in gates]


def _block(rng, usable, depth):
    kind = rng.choice(["gate", "undo", "branches", "choice", "negated"]) if depth else "gate"
    wire, *rest = rng.sample(usable, len(usable))
    if kind == "undo":
        outer, inner = _block(rng, usable, depth - 1), _block(rng, usable, 0)
        return [*outer, *inner, *map(inverse, reversed(outer))]
    if kind == "negated":
        return [x(wire), *_block(rng, usable, depth - 1), x(wire)]
    if kind == "branches" and rest:
        start, one, other, end = (_block(rng, rest, depth - 1) for _ in range(4))
        then = _under(start + one + end, (wire, True))
        return then + _under(start + other + end, (wire, False))
    if kind == "choice" and len(rest) > 1:
        return _choice(rng, wire, *rest[:3])
    return [_gate(rng, usable) for _ in range(rng.randint(0, 2))]


def _choice(rng, target, first, second, *common):
    base, a, b = (Single(rng.choice(_MATRICES), target) for _ in range(3))
    sign = [Single((1j, 0, 0, 1j), target)] * rng.randint(0, 1)
    cases = [[], [a], [b], rng.sample([a, b], 2) + sign]
    if rng.random() < 0.3:
        rng.shuffle(cases)
    start, shared = [base] * rng.randint(0, 1), on(*common) * rng.randint(0, 1)
    return [
        gate
        for values, case in enumerate(cases)
        for gate in _under(start + case, *shared, (first, values > 1), (second, values % 2 == 1))
    ]


def _measurements(rng, usable, started):
    """Copies onto fresh wires, among gates that mostly read."""
    gates = [Single(ry(1.1), wire) for wire in range(started)]
    for fresh in usable[started:]:
        gates.append(Single(NOT, fresh, ((rng.randrange(fresh), rng.random() < 0.8),)))
        gates += [_gate(rng, usable[: fresh + 1]) for _ in range(rng.choice([0, 0, 1, 2]))]
    return gates
