"""Random circuits that measure, and a naive simulator of dynamic circuits, one state at a time."""

import cmath
import math
import random
from collections import defaultdict
from fractions import Fraction

import numpy as np

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Permutation
from qmlrepl.circuit.dynamic import Coin, Compute, Measure, Parity, Reset
from qmlrepl.circuit.gates import HADAMARD, NOT, Phase, Single, Swap
from qmlrepl.circuit.operations import inverse
from qmlrepl.core.evaluation import evaluate_at, phase_at
from qmlrepl.core.values import Apply, Constant, Read
from tests.engine.reference import flip, make, random_gate, turn

Y, Z, S = (0, -1j, 1j, 0), (1, 0, 0, -1), (1, 0, 0, 1j)


def number(bits):
    return int("".join(map(str, bits)) or "0", 2)


def written(state, wires, value):
    state = list(state)
    for shift, wire in enumerate(reversed(wires)):
        state[wire] = value >> shift & 1
    return tuple(state)


def images(step, state):
    """What a unitary step makes of one basis state of all wires."""
    if any(state[wire] != value for wire, value in step.controls):
        return [(state, 1)]
    if isinstance(step, Phase):
        return [(state, step.factor)]
    if isinstance(step, Swap):
        pair = (step.first, step.second)
        return [(written(state, pair, 2 * state[step.second] + state[step.first]), 1)]
    if isinstance(step, Diagonal):
        return [(state, phase_at(step.angle, [state[wire] for wire in step.reads]))]
    if isinstance(step, Permutation):
        value = evaluate_at(step.forward, [state[wire] for wire in step.reads + step.targets])
        return [(written(state, step.targets, value), 1)]
    wires = (step.target,) if isinstance(step, Single) else step.targets
    column = np.reshape(step.matrix, (2 ** len(wires), -1))[:, number(state[w] for w in wires)]
    return [(written(state, wires, row), entry) for row, entry in enumerate(column) if entry]


def outcomes(step, state):
    """The same for any step. The last item is what the step leaves to its surroundings."""
    if isinstance(step, Measure):
        return [(written(state, [step.bit], state[step.qubit]), 1, (state[step.qubit],))]
    if isinstance(step, Reset):
        return [(written(state, [step.qubit], 0), 1, (state[step.qubit],))]
    if isinstance(step, Coin):
        p = step.chances[number(state[bit] for bit in step.reads)]
        return [(written(state, [step.bit], v), math.sqrt([1 - p, p][v]), (v,)) for v in (0, 1)]
    if isinstance(step, Parity):
        holding = sum(all(state[bit] == v for bit, v in each) for each in step.conditions)
        return [(written(state, [step.bit], holding), 1, ())]
    if isinstance(step, Compute):
        value = evaluate_at(step.value, [state[bit] for bit in step.reads])
        return [(written(state, step.bits, value), 1, ())]
    return [(image, amplitude, ()) for image, amplitude in images(step, state)]


def channel(steps, wires, inputs, outputs):
    """The superoperator, from the Kraus operator of each record and final value of other wires."""
    kraus = defaultdict(lambda: np.zeros((2 ** len(outputs), 2**inputs), complex))
    for column in range(2**inputs):
        states = {(written((0,) * wires, range(inputs), column), ()): 1}
        for step in steps:
            after = defaultdict(complex)
            for (state, record), amplitude in states.items():
                for image, factor, left in outcomes(step, state):
                    after[image, record + left] += amplitude * factor
            states = {key: amplitude for key, amplitude in after.items() if abs(amplitude) > 1e-14}
        for (state, record), amplitude in states.items():
            row = number(state[wire] for wire in outputs)
            kraus[written(state, outputs, 0), record][row, column] += amplitude
    return sum(np.kron(operator, operator.conj()) for operator in kraus.values())


def dynamic_channel(circuit):
    return channel(circuit.steps, circuit.wires, circuit.inputs, circuit.outputs)


def typed_channel(circuit):
    return channel(circuit.gates, circuit.wires, circuit.inputs, circuit.order[: circuit.outputs])


def then_measured(superoperator):
    side = math.isqrt(len(superoperator))
    return superoperator * np.eye(side).reshape(-1, 1)


def distribution(superoperator):
    side = math.isqrt(len(superoperator))
    return superoperator[:: side + 1, 0].real


def assert_drawn_from(counts, probabilities, shots):
    """Each count is within five standard deviations, and nothing impossible came up."""
    assert sum(counts.values()) == shots
    assert list(counts) == sorted(counts)
    seen = np.zeros(len(probabilities))
    for key, times in counts.items():
        assert 2 ** len(key) == len(probabilities)
        seen[number(key)] = times
    p = np.clip(probabilities, 0, 1)
    allowed = 5 * np.sqrt(shots * p * (1 - p)) + 3 * (p > 1e-12) + 1e-6
    assert (np.abs(seen - shots * p) <= allowed).all(), (seen, shots * p)


def _controls(rng, wires, most):
    return tuple((wire, rng.random() < 0.7) for wire in wires[: rng.randint(0, most)])


def _block(rng, wires):
    a, b, c, *rest = rng.sample(wires, len(wires))
    controls = _controls(rng, rest, 1)
    first, others, last = Read((0,)), Read((1, 2)), Read((2,))
    kind = rng.randrange(6)
    if kind == 0:
        there, back = Apply("+", (others, first)), Apply("-", (others, first))
        return Permutation(there, back, (a,), (b, c), "add", controls)
    if kind in (1, 2):
        value = Apply("xor", (last, Apply(("&&", "==")[kind - 1], (first, Read((1,))))))
        return Permutation(value, value, (a, b), (c,), "logic", controls)
    if kind == 3:
        angle = ((Fraction(1, 7), Apply("*", (others, Apply("+", (first, Constant(1)))))),)
        return Diagonal(angle, (a, b, c), "phase", controls)
    if kind == 4:
        angle = ((Fraction(1, 2), Apply("+", (others, first))), (Fraction(1, 5), Constant(1)))
        return Diagonal(angle, (a, b, c), "sign", controls)
    entries = [[cmath.rect(rng.random(), 7 * rng.random()) for _ in range(4)] for _ in range(4)]
    return MatrixBlock(np.linalg.qr(entries)[0], (a, b), "U", controls)


def _clifford(rng, wires):
    a, b = rng.sample(wires, 2)
    control = ((b, rng.random() < 0.7),)
    paulis = [Single(pauli, a, control) for pauli in (NOT, NOT, Y, Z)]
    return rng.choice([*paulis, *[Single(HADAMARD, a)] * 3, Single(S, a), Swap(a, b)])


def measuring_circuit(seed, closed=False, blocks=False):
    """Wires join late and become garbage early, as copies, coins and controls."""
    rng = random.Random(seed)
    inputs = 0 if closed else rng.randint(0, 2)
    active, garbage, scratch = list(range(max(inputs, 1))), [], []
    gates = [turn(0, rng.uniform(1, 2))] if closed else []
    for _ in range(rng.randint(1, 16)):
        fresh, kind = len(active + garbage + scratch), rng.randrange(10)
        readable = rng.sample(active + garbage, len(active + garbage))
        target = rng.choice(active)
        others = [wire for wire in readable if wire != target]
        if kind < 3 and fresh < 7:
            start = (flip(fresh), turn(fresh, rng.uniform(1, 2)), turn(fresh, 1))[kind]
            gates.append(start._replace(controls=_controls(rng, readable, 2)))
            rng.choice([active, active, garbage]).append(fresh)
        elif kind == 3 and len(active) > 1:
            garbage.append(active.pop(active.index(target)))
        elif kind == 4 and others and fresh < 7:
            there = flip(fresh, *others[:2])
            gates += [there, turn(target, 2)._replace(controls=((fresh, True),)), there]
            scratch.append(fresh)
        elif kind == 5:
            gates.append(Single(rng.choice([NOT, Y]), target, _controls(rng, others, 2)))
        elif kind < 8 and blocks and len(readable) > 2:
            gates += [_block(rng, readable), turn(target, 1)][: rng.randint(1, 2)]
        else:
            gate = random_gate(rng, active)
            extra = _controls(rng, [wire for wire in readable if wire in garbage], 2)
            gates.append(gate._replace(controls=gate.controls + extra))
    rng.shuffle(active)
    order = active + garbage + scratch
    return make(gates, len(order), inputs, min(len(active), 3), len(scratch), order)


def recomputing_circuit(seed):
    """A step and its inverse, around others that may or may not spoil it, and then more steps."""
    rng = random.Random(seed)
    wires = list(range(4))

    def any_step():
        target, *others = rng.sample(wires, 4)
        controls = _controls(rng, others, 2)
        return rng.choice([Single(matrix, target, controls) for matrix in (NOT, Y, Z, HADAMARD)])

    add = [Apply(sign, (Read((1, 2)), Apply("+", (Read((0,)), Constant(1))))) for sign in "+-"]
    there = rng.choice(
        [Single(Y, 3, _controls(rng, [0, 1], 2)), Permutation(*add, (0,), (2, 3), "add")]
    )
    there = there._replace(controls=there.controls or _controls(rng, [1], 1))
    opposite = tuple((wire, not value) for wire, value in there.controls)
    back = rng.choice([inverse(there)] * 4 + [there, inverse(there)._replace(controls=opposite)])
    between = [any_step() for _ in range(rng.randint(0, 2))]
    after = [turn(3, 1), any_step(), any_step()]
    gates = [turn(1, 1), there, *between, back, *after]
    return make(gates, 4, 1, 2, 0, rng.sample(wires, 4))


def stabilizer_circuit(seed, logic=False):
    """Clifford gates with measurements, noise and corrections. `logic` allows any conditions."""
    rng = random.Random(seed)
    data, coins, records, gates = list(range(rng.randint(2, 4))), [], [], []
    for _ in range(rng.randint(4, 26)):
        fresh, kind = len(data + coins + records), rng.randrange(8)
        pauli, target = rng.choice([NOT, Y, Z]), rng.choice(data)
        if kind == 0 and fresh < 9:
            controls = _controls(rng, coins[::-1], 1)
            gates.append(turn(fresh, rng.uniform(0.3, 2.8))._replace(controls=controls))
            gates.append(Single(pauli, target, ((fresh, rng.random() < 0.7),)))
            coins.append(fresh)
        elif kind == 1 and fresh < 9:
            gates += [flip(fresh, wire) for wire in rng.sample(data, rng.randint(1, 2))]
            records.append(fresh)
        elif kind == 2:
            pool = coins + records if logic else rng.choice([coins, records[-1:]])
            gates.append(Single(pauli, target, _controls(rng, rng.sample(pool, len(pool)), 3)))
        else:
            gates.append(_clifford(rng, data))
    order = rng.sample(data + coins + records, len(data + coins + records))
    return make(gates, len(order), 0, min(len(order), 4), 0, order)
