"""Our OpenQASM 3 against the same algorithms built in Qiskit, both through Qiskit's transpiler."""

from collections.abc import Callable, Iterator
from math import pi
from typing import Any, NamedTuple

import numpy as np

import qmlrepl
from benchmarks.measuring import in_fresh_process
from benchmarks.report import announce, check, table


class _Algorithm(NamedTuple):
    what: str
    subject: str
    qubits: int
    reference: Callable[[Any], object]
    """Adds its gates to a Qiskit circuit."""


def tables(quick: bool) -> Iterator[str]:
    announce("circuit sizes")
    head = ["program", "wires", "in Qiskit", "CNOTs", "in Qiskit"]
    yield table("Circuit size", head, in_fresh_process(_rows))


def transpiled_size(circuit: Any) -> tuple[int, int]:
    """The wires and the CNOTs of a Qiskit circuit."""
    from qiskit import transpile

    small = transpile(circuit, basis_gates=["u", "cx"], optimization_level=3, seed_transpiler=0)
    return small.num_qubits, small.count_ops().get("cx", 0)


def _rows() -> list[list[str]]:
    return [_row(algorithm) for algorithm in _ALGORITHMS]


def _row(algorithm: _Algorithm) -> list[str]:
    from qiskit import QuantumCircuit, qasm3
    from qiskit.quantum_info import Statevector

    program = qmlrepl.load("teleport.qml")
    circuit = qasm3.loads(program.export(algorithm.subject, "qasm3"))
    matrix = program.unitary(algorithm.subject).matrix
    probe = np.random.default_rng(0).normal(size=len(matrix))
    image = Statevector(probe).evolve(circuit.reverse_bits()).data
    check(np.allclose(image, matrix @ probe), f"the export of {algorithm.what} is not its runM")
    reference = QuantumCircuit(algorithm.qubits)
    algorithm.reference(reference)
    pairs = zip(transpiled_size(circuit), transpiled_size(reference), strict=True)
    return [algorithm.what, *[str(figure) for pair in pairs for figure in pair]]


def _teleport(circuit: Any) -> None:
    """With the measurements deferred, as in our static circuit."""
    circuit.h(1)
    circuit.cx(1, 2)
    circuit.cx(0, 1)
    circuit.h(0)
    circuit.cx(1, 2)
    circuit.cz(0, 2)


def _fourier(circuit: Any) -> None:
    """Without the swaps, which cost nothing in QML."""
    for target in range(circuit.num_qubits):
        circuit.h(target)
        for control in range(target + 1, circuit.num_qubits):
            circuit.cp(pi / 2 ** (control - target), control, target)


def _flip_sign(circuit: Any, state: int) -> None:
    *controls, target = range(circuit.num_qubits)
    zeros = [qubit for qubit in range(circuit.num_qubits) if not state >> qubit & 1]
    circuit.x(zeros)
    circuit.h(target)
    circuit.mcx(controls, target)
    circuit.h(target)
    circuit.x(zeros)


def _grover_round(circuit: Any) -> None:
    for state in (22, 0):
        _flip_sign(circuit, state)
        circuit.h(circuit.qubits)


def _adder(circuit: Any) -> None:
    """Cuccaro's, modulo 2ⁿ, so that the top bit needs no carry out."""
    *lower, top = [(wire, wire + 1, wire + 2) for wire in range(0, circuit.num_qubits - 1, 2)]
    for carry, b, a in lower:
        circuit.cx(a, [b, carry])
        circuit.ccx(carry, b, a)
    circuit.cx([top[0], top[2]], top[1])
    for carry, b, a in reversed(lower):
        circuit.ccx(carry, b, a)
        circuit.cx(a, carry)
        circuit.cx(carry, b)


_GROVER_ROUND = r"\(xs : Q2^5) -> Map{5, Had} (FlipSign{5, 0} (Map{5, Had} (FlipSign{5, 22} xs)))"
_ALGORITHMS = [
    _Algorithm("teleport, with its measurements", "Tele", 3, _teleport),
    _Algorithm("Toffoli", "Toffoli", 3, lambda circuit: circuit.ccx(0, 1, 2)),
    _Algorithm("QFT on 5 qubits", "Qft{5}", 5, _fourier),
    _Algorithm(
        "phase flip of one 5-qubit state", "FlipSign{5, 22}", 5, lambda c: _flip_sign(c, 22)
    ),
    _Algorithm("one Grover round on 5 qubits", _GROVER_ROUND, 5, _grover_round),
    _Algorithm("5-bit ripple-carry adder with carry in", "Add{5}", 11, _adder),
]
