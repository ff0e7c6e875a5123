"""Circuits to test on, and their matrices worked out one basis state at a time."""

import cmath
import math
import random

import numpy as np

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Permutation
from qmlrepl.circuit.gates import HADAMARD, NOT, Phase, Single, Swap
from qmlrepl.circuit.typed import TypedCircuit
from qmlrepl.core.types import QUBIT, FunctionType, power
from qmlrepl.core.values import Read

Y = (0, -1j, 1j, 0)
Z = (1, 0, 0, -1)


def circuit(gates, *, inputs=0, heap=0, garbage=0, scratch=0, order=None, name="F"):
    wires = inputs + heap
    outputs = wires - garbage - scratch
    parameters = (_qubits(inputs),) if inputs else ()
    order = tuple(range(wires) if order is None else order)
    kind = FunctionType(parameters, _qubits(outputs))
    return TypedCircuit(name, kind, heap, garbage, scratch, tuple(gates), order)


def _qubits(number):
    return QUBIT if number == 1 else power(QUBIT, number)


def on(*wires):
    return tuple((wire, True) for wire in wires)


def scaled(factor, matrix):
    return tuple(factor * entry for entry in matrix)


def phase_gate(angle):
    return (1, 0, 0, cmath.exp(1j * angle))


def rotation(axis, angle):
    """exp(-i angle/2 axis), for a Pauli matrix."""
    matrix = math.cos(angle / 2) * np.eye(2).ravel() - 1j * math.sin(angle / 2) * np.array(axis)
    return tuple(map(complex, matrix))


def product(*matrices):
    result = np.linalg.multi_dot([np.reshape(matrix, (2, 2)) for matrix in matrices])
    return tuple(map(complex, result.ravel()))


def random_angle(rng):
    return rng.choice([rng.uniform(-7, 7), math.pi * rng.randint(-8, 8) / 4, 3e-7, math.pi + 1e-8])


def random_matrix(rng):
    """A standard gate or a general one; half of the time with a phase."""
    turns = [rotation(axis, random_angle(rng)) for axis in (NOT, Y, Z)]
    named = [NOT, Y, Z, HADAMARD, phase_gate(random_angle(rng)), *turns]
    root_not = scaled(cmath.exp(0.25j * math.pi), rotation(NOT, math.pi / 2))
    reflection = product(
        turns[1], turns[0], Z, *[np.conj(turn).reshape(2, 2).T for turn in turns[:2]]
    )
    others = [
        root_not,
        reflection,
        product(*turns),
        product(NOT, named[4], NOT),
        product(NOT, named[4]),
    ]
    factor = cmath.exp(1j * random_angle(rng)) if rng.random() < 0.5 else 1
    return scaled(factor, rng.choice(named + others))


def random_circuit(seed, most_wires=5, most_gates=8):
    rng = random.Random(seed)
    wires = rng.randint(1, most_wires)
    gates = []
    for _ in range(rng.randint(1, most_gates)):
        used = rng.sample(range(wires), rng.randint(1, wires))
        controls = tuple((wire, rng.random() < 0.6) for wire in used)
        kind = rng.random()
        if kind < 0.15 and len(used) > 1:
            gates.append(Swap(used[0], used[1], controls[2:]))
        elif kind < 0.35:
            gates.append(Phase(cmath.exp(1j * random_angle(rng)), controls[rng.randint(0, 1) :]))
        else:
            gates.append(Single(random_matrix(rng), used[0], controls[1:]))
    heap, garbage = rng.randint(0, wires), rng.randint(0, wires - 1)
    order = rng.sample(range(wires), wires)
    return circuit(gates, inputs=wires - heap, heap=heap, garbage=garbage, order=order)


def unitary_of(circuit):
    """The matrix that `runM` should give."""
    size = 1 << circuit.wires
    bit = [1 << (circuit.wires - 1 - wire) for wire in range(circuit.wires)]
    matrix = np.eye(size, dtype=complex)
    for gate in circuit.gates:
        step = np.zeros((size, size), complex)
        for column in range(size):
            fires = all(bool(column & bit[wire]) == value for wire, value in gate.controls)
            for row, amplitude in _image(gate, column, bit) if fires else [(column, 1)]:
                step[row, column] = amplitude
        matrix = step @ matrix
    return (
        matrix.reshape([2] * circuit.wires + [size])
        .transpose(*circuit.order, -1)
        .reshape(size, size)
    )


def _image(gate, state, bit):
    if isinstance(gate, Phase):
        return [(state, gate.factor)]
    if isinstance(gate, Swap):
        both = bit[gate.first] | bit[gate.second]
        return [(state if state & both in (0, both) else state ^ both, 1)]
    mask = bit[gate.target]
    value = int(bool(state & mask))
    return [(state & ~mask, gate.matrix[value]), (state | mask, gate.matrix[2 + value])]


EPR = circuit([Single(HADAMARD, 0), Single(NOT, 1, on(0))], heap=2, name="Epr")

TELEPORT = circuit(
    [
        Single(HADAMARD, 1),
        Single(NOT, 2, on(1)),
        Single(NOT, 1, on(0)),
        Single(HADAMARD, 0),
        Single(NOT, 2, on(1)),
        Single(Z, 2, on(0)),
    ],
    inputs=1,
    heap=2,
    garbage=2,
    order=(2, 0, 1),
    name="Tele",
)

EVERY_MARK = circuit(
    [
        Single(scaled(-1, HADAMARD), 0),
        Single(rotation(Y, 0.3), 3),
        Single(NOT, 3, ((0, True), (1, False))),
        Swap(0, 2, on(1)),
        Phase(cmath.exp(0.125j * math.pi), on(1, 3)),
        Phase(1j, ((0, False), (1, False))),
        Single(product(HADAMARD, phase_gate(math.pi / 4)), 2, on(3)),
        Single(phase_gate(-math.pi / 2), 0),
        Phase(1j),
    ],
    inputs=2,
    heap=2,
    garbage=1,
    scratch=1,
    order=(2, 0, 1, 3),
)

LONG_FORMULA = "if c && x < 221 then mod (powmod 7 (2^12) 221 * x) 221 else x"

# Only to be drawn: these blocks do not do what their labels say.
EVERY_BOX = circuit(
    [
        Permutation(Read((2, 3)), Read((2, 3)), (0, 1), (2, 3), "a + b"),
        Diagonal((), (1, 2), "x<15 && y", ((0, False),)),
        MatrixBlock(np.eye(4), (3, 0), "U†"),
        Permutation(Read((1, 2, 3)), Read((1, 2, 3)), (3,), (0, 1, 2), LONG_FORMULA),
    ],
    inputs=4,
)
