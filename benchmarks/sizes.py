"""The wires and CNOTs of our OpenQASM 3 after Qiskit's transpiler, against an expert's circuits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import qmlrepl
from benchmarks.measuring import in_fresh_process
from benchmarks.report import announce, check, judged, table


class Target(NamedTuple):
    what: str
    subject: str
    wires: int
    cnots: int


_GROVER_ROUND = r"\(xs : Q2^5) -> Map{5, Had} (FlipSign{5, 0} (Map{5, Had} (FlipSign{5, 22} xs)))"
_TARGETS = [
    Target("teleport, with its measurements", "Tele", 3, 4),
    Target("Toffoli", "Toffoli", 3, 6),
    Target("QFT on 5 qubits", "Qft{5}", 5, 20),
    Target("phase flip of one 5-qubit basis state", "FlipSign{5, 22}", 5, 36),
    Target("one Grover round on 5 qubits", _GROVER_ROUND, 5, 72),
    Target("5-bit ripple-carry adder with carry in", "Add{5}", 11, 66),
]


def tables(quick: bool) -> Iterator[str]:
    announce("circuit sizes")
    head = ["program", "wires", "target", "CNOTs", "target"]
    yield table("Circuit size", head, in_fresh_process(_rows))


def _rows() -> list[list[str]]:
    return [_row(target) for target in _TARGETS]


def _row(target: Target) -> list[str]:
    from qiskit import qasm3, transpile
    from qiskit.quantum_info import Statevector

    program = qmlrepl.load("teleport.qml")
    circuit = qasm3.loads(program.export(target.subject, "qasm3"))
    matrix = program.unitary(target.subject).matrix
    probe = np.random.default_rng(0).normal(size=len(matrix))
    image = Statevector(probe).evolve(circuit.reverse_bits()).data
    check(np.allclose(image, matrix @ probe), f"the export of {target.what} is not its runM")
    small = transpile(circuit, basis_gates=["u", "cx"], optimization_level=3, seed_transpiler=0)
    wires, cnots = small.num_qubits, small.count_ops().get("cx", 0)
    return [
        target.what,
        judged(str(wires), wires <= target.wires),
        str(target.wires),
        judged(str(cnots), cnots <= target.cnots),
        str(target.cnots),
    ]
