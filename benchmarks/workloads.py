"""The circuits of the comparisons, each as QML and, written apart, as a list of gates."""

import math
import random
from collections.abc import Callable
from typing import Literal, NamedTuple

GROVER_ROUNDS = 3
BRICKWORK_LAYERS = 10
_QUARTER_TURNS = {
    math.pi / 2: "pi/2",
    -math.pi / 2: "-pi/2",
    -math.pi: "-pi",
    5 * math.pi / 2: "5*pi/2",
}

Evaluation = Literal["runM", "runS", "state"]


class Operation(NamedTuple):
    """A gate for the peers. `z` changes the sign where all its qubits are 1."""

    name: Literal["h", "x", "rx", "ry", "rz", "p", "cx", "cp", "z"]
    qubits: tuple[int, ...]
    angle: float = 0.0


class Workload(NamedTuple):
    qubits: int
    source: str
    """Defines `Main`, on all the qubits."""
    operations: list[Operation]
    reverses: bool = False
    """Whether `Main` also reverses its qubits. That is free in QML, so the peers are spared it."""


def brickwork(qubits: int) -> Workload:
    """Layers of Ry and a phase on each qubit, all angles different, then CNOTs on neighbours."""
    angles = random.Random(qubits)
    bindings, operations = [], []
    for layer in range(BRICKWORK_LAYERS):
        for q in range(qubits):
            turn, phase = (round(angles.uniform(0.1, 3.0), 6) for _ in range(2))
            bindings.append(f"q{q} = Phase{{{phase}}} (Ry{{{turn}}} q{q})")
            operations += [Operation("ry", (q,), turn), Operation("p", (q,), phase)]
        for q in range(layer % 2, qubits - 1, 2):
            bindings.append(f"(q{q}, q{q + 1}) = CNot q{q} q{q + 1}")
            operations.append(Operation("cx", (q, q + 1)))
    return Workload(qubits, _main(qubits, bindings, ""), operations)


def fourier(qubits: int) -> Workload:
    """The QFT of an entangled state: Ry on each qubit, then a chain of CNOTs."""
    turns = [round(0.5 + q / 16, 6) for q in range(qubits)]
    bindings = [f"q{q} = Ry{{{turn}}} q{q}" for q, turn in enumerate(turns)]
    bindings += [f"(q{q}, q{q + 1}) = CNot q{q} q{q + 1}" for q in range(qubits - 1)]
    operations = [Operation("ry", (q,), turn) for q, turn in enumerate(turns)]
    operations += [Operation("cx", (q, q + 1)) for q in range(qubits - 1)]
    for q in range(qubits):
        operations.append(Operation("h", (q,)))
        operations += [
            Operation("cp", (r, q), math.pi / 2 ** (r - q)) for r in range(q + 1, qubits)
        ]
    return Workload(qubits, _main(qubits, bindings, f"Qft{{{qubits}}}"), operations, reverses=True)


def grover(qubits: int) -> Workload:
    """A few rounds of the search for |…0101⟩, from the uniform superposition."""
    marked = 2**qubits // 3
    source = f"""
Round{{n, k}} : Q2^n -o Q2^n
Round{{n, k}} xs = Map{{n, Had}} (FlipSign{{n, 0}} (Map{{n, Had}} (FlipSign{{n, k}} xs)))
Main (xs : Q2^{qubits}) =
  Repeat{{{qubits}, {GROVER_ROUNDS}, Round{{{qubits}, {marked}}}}} (Map{{{qubits}, Had}} xs)
"""
    spread = [Operation("h", (q,)) for q in range(qubits)]
    one_round = [*_flip_sign(qubits, marked), *spread, *_flip_sign(qubits, 0), *spread]
    return Workload(qubits, source, spread + one_round * GROVER_ROUNDS)


WORKLOADS: dict[str, Callable[[int], Workload]] = {
    "brickwork": brickwork,
    "QFT": fourier,
    "Grover": grover,
}


def neural_network(qubits: int, layers: int, angles: int | None = None) -> Workload:
    """Layers of general two-qubit gates on neighbours, each as rotations and three CNOTs.

    The rotations draw on so many different `angles`; by default each has its own.
    """
    draw = random.Random(qubits)
    pool = [_angle(draw) for _ in range(angles or 0)]
    operations = []
    for layer in range(layers):
        for first in range(layer % 2, qubits - 1, 2):
            pair = first, first + 1
            for control, target in (pair, pair[::-1], pair):
                operations += [
                    Operation(name, (q,), draw.choice(pool) if pool else _angle(draw))
                    for q in pair
                    for name in ("rz", "ry", "rz")
                ]
                operations.append(Operation("cx", (control, target)))
    return _listing(qubits, operations)


def transpiled_network(qubits: int, layers: int) -> Workload:
    """Such layers in Rz, √X and CNOT, with the mix of angles of QASMBench's transpiled `dnn_n16`.

    Two angles in three are quarter turns, written with `pi`, and the others come from a few dozen.
    """
    draw = random.Random(qubits)
    pool = [_angle(draw) for _ in range(30)]
    operations = []
    for layer in range(layers):
        for first in range(layer % 2, qubits - 1, 2):
            pair = first, first + 1
            for control, target in (pair, pair[::-1], pair):
                for q, roots in zip(pair, (2, 1), strict=True):
                    for turn in range(roots + 1):
                        operations += [Operation("rx", (q,), math.pi / 2)] if turn else []
                        angles = pool if draw.random() < 1 / 3 else [*_QUARTER_TURNS]
                        operations.append(Operation("rz", (q,), draw.choice(angles)))
                operations.append(Operation("cx", (control, target)))
    return _listing(qubits, operations)


def trotter(qubits: int, steps: int) -> Workload:
    """An Ising chain with random couplings in a random transverse field."""
    draw = random.Random(qubits)
    step = [Operation("rx", (q,), _angle(draw)) for q in range(qubits)]
    for q in [*range(0, qubits - 1, 2), *range(1, qubits - 1, 2)]:
        parity = Operation("cx", (q, q + 1))
        step += [parity, Operation("rz", (q + 1,), _angle(draw)), parity]
    return _listing(qubits, step * steps)


def _angle(draw: random.Random) -> float:
    return round(draw.uniform(-3.0, 3.0), 8)


def _listing(qubits: int, operations: list[Operation]) -> Workload:
    """One `let` with a line for each gate, as a converter from OpenQASM would write it."""
    bindings = []
    for name, on, angle in operations:
        names = [f"q{q}" for q in on]
        if name == "cx":
            bindings.append(f"({', '.join(names)}) = CNot {' '.join(names)}")
        else:
            written = _QUARTER_TURNS.get(angle, angle)
            bindings.append(f"{names[0]} = {name.title()}{{{written}}} {names[0]}")
    return Workload(qubits, _main(qubits, bindings, ""), operations)


def _main(qubits: int, bindings: list[str], last: str) -> str:
    register = f"({', '.join(f'q{q}' for q in range(qubits))})"
    body = "\n      ".join(bindings)
    return f"Main {register} =\n  let {body}\n  in {last} {register}\n"


def _flip_sign(qubits: int, state: int) -> list[Operation]:
    zeros = [Operation("x", (q,)) for q, bit in enumerate(f"{state:0{qubits}b}") if bit == "0"]
    return [*zeros, Operation("z", tuple(range(qubits))), *zeros]
