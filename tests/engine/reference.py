"""Random circuits, and a naive simulator from Kronecker products that shares no code."""

import cmath
import math
import random
from fractions import Fraction
from functools import reduce

import numpy as np

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Permutation
from qmlrepl.circuit.gates import HADAMARD, NOT, Phase, Single, Swap
from qmlrepl.circuit.typed import TypedCircuit
from qmlrepl.core.types import QUBIT, FunctionType, power
from qmlrepl.core.values import Apply, Constant, Read

IDENTITY = np.eye(2)
PAULIS = [IDENTITY, np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])]


def make(gates, wires, inputs=0, outputs=None, scratch=0, order=None):
    outputs = wires - scratch if outputs is None else outputs
    return TypedCircuit(
        "Main",
        FunctionType((power(QUBIT, inputs),), power(QUBIT, outputs)),
        heap=wires - inputs,
        garbage=wires - outputs - scratch,
        scratch=scratch,
        gates=tuple(gates),
        order=tuple(range(wires) if order is None else order),
    )


def had(wire):
    return Single(HADAMARD, wire)


def flip(target, *controls):
    return Single(NOT, target, tuple((wire, True) for wire in controls))


def turn(wire, angle):
    cos, sin = math.cos(angle / 2), math.sin(angle / 2)
    return Single((cos, -sin, sin, cos), wire)


def teleport(source, near, far):
    """Gates that move a qubit to `far`; `source` and `near` become garbage."""
    entangle = [had(near), flip(far, near)]
    measure = [flip(near, source), had(source)]
    return entangle, [*measure, flip(far, near), Phase(-1, ((source, True), (far, True)))]


def gate_matrix(gate, wires):
    def product(factors):
        return reduce(np.kron, [factors.get(wire, IDENTITY) for wire in range(wires)], np.eye(1))

    fires = {wire: np.diag([not value, value]).astype(int) for wire, value in gate.controls}
    if isinstance(gate, Phase):
        action = gate.factor * product(fires)
    elif isinstance(gate, Single):
        action = product({**fires, gate.target: np.reshape(gate.matrix, (2, 2))})
    elif isinstance(gate, Swap):
        action = sum(product({**fires, gate.first: p, gate.second: p}) for p in PAULIS) / 2
    else:
        own = getattr(gate, "reads", ()) + getattr(gate, "targets", ())
        order = np.argsort([*own, *(wire for wire in range(wires) if wire not in own)])
        whole = np.kron(gate.label.matrix, np.eye(2 ** (wires - len(own))))
        whole = whole.reshape([2] * 2 * wires).transpose(*order, *(order + wires))
        action = whole.reshape(2**wires, -1) @ product(fires)
    return np.eye(2**wires) - product(fires) + action


def unitary(circuit):
    wires = circuit.wires
    matrix = np.eye(2**wires, dtype=complex)
    for gate in circuit.gates:
        matrix = gate_matrix(gate, wires) @ matrix
    return matrix.reshape([2] * wires + [-1]).transpose(*circuit.order, wires).reshape(2**wires, -1)


def isometry(circuit):
    return unitary(circuit)[:: 2**circuit.scratch, :: 2**circuit.heap]


def channel(matrix, garbage):
    """The superoperator of an isometry."""
    parts = [matrix[value :: 2**garbage] for value in range(2**garbage)]
    return sum(np.kron(part, part.conj()) for part in parts)


def random_matrix(rng):
    a, b, c = (cmath.exp(1j * rng.uniform(0, 7)) for _ in range(3))
    angle = rng.uniform(0, 7)
    cos, sin = math.cos(angle), math.sin(angle)
    general = (a * cos, -a * b * sin, c * sin, c * b * cos)
    return rng.choice([NOT, NOT, HADAMARD, (a, 0, 0, b), (0, a, b, 0), general, general])


class Meaning(str):
    """A block's label, which also carries its matrix as Python's own arithmetic gives it."""

    def __new__(cls, matrix):
        label = super().__new__(cls, "f")
        label.matrix = matrix
        return label


def apply(operator, *operands):
    return Apply(operator, tuple(Constant(x) if isinstance(x, int) else x for x in operands))


def random_block(rng, wires, controls):
    kind, cut = rng.randrange(3), rng.randrange(len(wires))
    size, odd, shift = 2 ** (len(wires) - cut), rng.randrange(-9, 9, 2), rng.randrange(-9, 9)
    a, b = Read(tuple(range(cut))), Read(tuple(range(cut, len(wires))))
    pairs = [(x, y) for x in range(2**cut) for y in range(size)]
    if kind == 0:
        offset = apply("+", apply("*", a, a), shift)
        forward = apply("-", apply("*", b, odd), offset)
        backward = apply("*", apply("+", b, offset), pow(odd, -1, size))
        rows = [x * size + (y * odd - x * x - shift) % size for x, y in pairs]
        meaning = Meaning(np.eye(len(rows))[:, rows])
        return Permutation(forward, backward, wires[:cut], wires[cut:], meaning, controls)
    if kind == 1:
        angle = (Fraction(odd, 7), apply("*", a, b)), (Fraction(1, 3), apply("<", a, b))
        turns = np.array([odd * x * y / 7 + (x < y) / 3 for x, y in pairs])
        return Diagonal(angle, wires, Meaning(np.diag(np.exp(2j * np.pi * turns))), controls)
    matrix = random_unitary(rng.randrange(1000), len(pairs))
    return MatrixBlock(matrix, wires, Meaning(matrix), controls)


def random_unitary(seed, side):
    real, imaginary = np.random.default_rng(seed).normal(size=(2, side, side))
    return np.linalg.qr(real + 1j * imaginary)[0]


def random_operation(rng, wires):
    if not wires or rng.random() < 0.7:
        return random_gate(rng, wires)
    wires, width = rng.sample(wires, len(wires)), rng.randint(1, len(wires))
    controls = tuple((wire, rng.random() < 0.6) for wire in wires[width:][: rng.randrange(3)])
    return random_block(rng, tuple(wires[:width]), controls)


def random_gate(rng, wires):
    wires = rng.sample(wires, len(wires))
    arity = min(rng.choice([0, 0, 1, 1, 1, 1, 2]), len(wires))
    most = rng.choice([0, 0, 1, 1, 1, 2, len(wires)])
    controls = tuple((wire, rng.random() < 0.6) for wire in wires[arity : arity + most])
    if arity == 0:
        return Phase(cmath.exp(1j * rng.uniform(0, 7)), controls)
    if arity == 1:
        return Single(random_matrix(rng), wires[0], controls)
    return Swap(wires[0], wires[1], controls)


def random_circuit(seed, closed=False, step=random_gate):
    """Up to six wires, which start and end at different times; one may be true scratch."""
    rng = random.Random(seed)
    free = rng.choice([0, 1, 2, 3, 4, 5, 5, 6, 6])
    scratch = int(2 <= free < 6 and rng.random() < 0.4)
    gates, pool = [], list(range(free))
    for _ in range(rng.randint(0, 4)):
        active = rng.sample(pool, rng.randint(free // 2, free))
        gates += [step(rng, active) for _ in range(rng.randint(0, 8))]
        if scratch:
            control, target = rng.sample(pool, 2)
            use = Single(random_matrix(rng), target, ((free, True),))
            gates += [flip(free, control), use, flip(free, control)]
    inputs = 0 if closed else rng.randint(0, min(free, 3))
    order = rng.sample(pool, free) + [free] * scratch
    return make(gates, free + scratch, inputs, rng.randint(0, free), scratch, order)
