"""Random programs whose measured values steer later gates, each with its Kraus operators.

A program is a list of bindings on a register. Each binding comes with what it does to one *record*:
the values measured so far, and the Kraus operator that goes with them.
"""

import cmath
import math
import random

import numpy as np

QUBITS = 3
_MOST_RECORDS = 16

HAD = np.array([[1, 1], [1, -1]]) / math.sqrt(2)
FIXED = {"Had": HAD, "X": np.eye(2)[::-1], "Z": np.diag([1, -1]), "S": np.diag([1, 1j])}
TURNS = {
    "Phase": lambda t: np.diag([1, cmath.exp(1j * t)]),
    "Ry": lambda t: np.array(
        [[math.cos(t / 2), -math.sin(t / 2)], [math.sin(t / 2), math.cos(t / 2)]]
    ),
}
NUMBERS = [
    ("{a}", lambda a, b: a),
    ("({a} + 2 * {b})", lambda a, b: a + 2 * b),
    ("({a} * {b} - 1)", lambda a, b: a * b - 1),
    ("(xor {a} {b})", lambda a, b: a ^ b),
    ("(mod ({a} + {b}) 3)", lambda a, b: (a + b) % 3),
]
TRUTHS = [
    ("{a} == 1", lambda a, b: a == 1),
    ("{a} /= {b}", lambda a, b: a != b),
    ("{a} > 0 && {b} < 2", lambda a, b: a > 0 and b < 2),
    ("{a} + {b} >= 2", lambda a, b: a + b >= 2),
]
BASIS = np.arange(1 << QUBITS)


def bit(place):
    return BASIS >> QUBITS - 1 - place & 1


def on(place, matrix):
    return np.kron(np.kron(np.eye(1 << place), matrix), np.eye(1 << QUBITS - 1 - place))


def under(control, matrix):
    return np.diag(1 - bit(control)) + np.diag(bit(control)) @ matrix


class MeasuringProgram:
    def __init__(self, seed):
        self._random = rng = random.Random(seed)
        self._lines, self._names = [], []
        self._records = [({}, np.eye(1 << QUBITS, dtype=complex))]
        measuring = [self._measure_qubit, self._measure_pair, self._measure_parity, self._toss]
        steered = [self._angle, self._choice, self._choice_under_ifo, self._name, self._mixed_read]
        for step in range(rng.randint(3, 9)):
            j, k = rng.sample(range(QUBITS), 2)
            may_measure = len(self._records) <= _MOST_RECORDS // 2
            if not step or (may_measure and rng.random() < 0.3):
                rng.choice(measuring)(j, k, f"m{step}")
            else:
                rng.choice([*steered, self._entangle])(j, k, f"m{step}")
        bindings = "\n      ".join(self._lines)
        self.source = f"Main : Q2^{QUBITS} -o Q2^{QUBITS}\nMain xs =\n  let {bindings}\n  in xs\n"
        self.kraus = [operator for _, operator in self._records]

    def _value(self, forms):
        text, function = self._random.choice(forms)
        a, b = self._random.choices(self._names, k=2)
        return text.format(a=a, b=b), lambda values: function(values[a], values[b])

    def _apply(self, line, matrix):
        self._lines.append(line)
        self._records = [(values, matrix(values) @ kraus) for values, kraus in self._records]

    def _split(self, line, name, operators):
        self._lines.append(line)
        self._names.append(name)
        self._records = [
            (values | {name: outcome}, operator @ kraus)
            for values, kraus in self._records
            for outcome, operator in enumerate(operators)
        ]

    def _measure_qubit(self, j, _, name):
        operators = [np.diag(bit(j) == value) @ on(j, HAD) for value in (0, 1)]
        self._split(f"{name} = measure (Had xs!{j})", name, operators)
        self._lines.append(f"xs!{j} = {name}")

    def _measure_pair(self, j, k, name):
        operators = [np.diag(2 * bit(j) + bit(k) == value) for value in range(4)]
        self._split(f"{name} = measure (xs!{j}, xs!{k})", name, operators)
        self._lines.append(f"(xs!{j}, xs!{k}) = {name}")

    def _measure_parity(self, j, k, name):
        operators = [np.diag(bit(j) ^ bit(k) == value) for value in (0, 1)]
        self._split(f"{name} = measure (xs!{j} /= xs!{k})", name, operators)

    def _toss(self, _, __, name):
        operators = [amplitude * np.eye(1 << QUBITS) for amplitude in (0.6, 0.8)]
        self._split(f"{name} = measure (0.6 * qfalse + 0.8 * qtrue)", name, operators)

    def _name(self, _, __, name):
        text, value = self._value(NUMBERS[:2] + NUMBERS[3:])
        self._lines.append(f"{name} = {text} + 1")
        self._names.append(name)
        self._records = [(vs | {name: value(vs) + 1}, kraus) for vs, kraus in self._records]

    def _angle(self, j, _, __):
        gate, (text, value) = self._random.choice(list(TURNS)), self._value(NUMBERS)
        line = f"xs!{j} = {gate}{{0.4 * {text}}} xs!{j}"
        self._apply(line, lambda values: on(j, TURNS[gate](0.4 * value(values))))

    def _branches(self, place):
        (text, holds), (first, second) = self._value(TRUTHS), self._random.sample(list(FIXED), 2)
        term = f"if {text} then {first} xs!{place} else {second} xs!{place}"
        return term, lambda values: on(place, FIXED[first if holds(values) else second])

    def _choice(self, j, _, __):
        term, matrix = self._branches(j)
        self._apply(f"xs!{j} = {term}", matrix)

    def _choice_under_ifo(self, j, k, _):
        term, matrix = self._branches(k)
        line = f"(xs!{j}, xs!{k}) = ifo xs!{j} then (qtrue, {term}) else (qfalse, xs!{k})"
        self._apply(line, lambda values: under(j, matrix(values)))

    def _mixed_read(self, j, k, _):
        text, holds = self._value(TRUTHS)
        line = f"xs!{k} = xs!{k} /= (xs!{j} && ({text}))"
        flip = under(j, on(k, FIXED["X"]))
        self._apply(line, lambda values: flip if holds(values) else np.eye(1 << QUBITS))

    def _entangle(self, j, k, _):
        line = f"(xs!{j}, xs!{k}) = CNot (Had xs!{j}) xs!{k}"
        self._apply(line, lambda _: under(j, on(k, FIXED["X"])) @ on(j, HAD))
