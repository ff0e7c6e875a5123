"""What matrices and states cost, however they are written, against Qiskit's own synthesis."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import qmlrepl
from benchmarks.measuring import in_fresh_process, timed
from benchmarks.report import announce, check, duration, table
from benchmarks.sizes import transpiled_size
from benchmarks.written_matrices import SPELLINGS, as_literal, random_isometry, sparse_state

_SHAPES = [(2, 2), (3, 3), (4, 4), (6, 0)]
_LARGE = {False: [(5, 5), (7, 7), (10, 0), (14, 0)], True: [(5, 5), (10, 0)]}
_SPARSE_QUBITS = 14


def tables(quick: bool) -> Iterator[str]:
    announce("synthesis")
    head = ["subject", *SPELLINGS, "Qiskit"]
    yield table("CNOTs of a matrix", head, in_fresh_process(_spellings))
    head = ["subject", "gates", "text to gates"]
    yield table("Large matrices", head, in_fresh_process(_large, quick))


def _spellings() -> list[list[str]]:
    rows = []
    for outputs, inputs in _SHAPES:
        matrix = random_isometry(outputs, inputs)
        ours = [_cnots(spell, matrix) for spell in SPELLINGS.values()]
        rows.append([_title(outputs, inputs), *map(str, [*ours, _cnots_in_qiskit(matrix)])])
    return rows


def _cnots(spell: Callable[[Any], str], matrix: Any) -> int:
    from qiskit import qasm3
    from qiskit.quantum_info import Operator

    circuit = qasm3.loads(qmlrepl.loads(spell(matrix)).export("Main", "qasm3"))
    wires, cnots = transpiled_size(circuit)
    check(1 << wires == len(matrix), "a matrix took an extra wire")
    exported = Operator(circuit.reverse_bits()).data[:, :: len(matrix) // matrix.shape[1]]
    check(np.abs(exported - matrix).max() < 1e-9, "the exported circuit has another matrix")
    return cnots


def _cnots_in_qiskit(matrix: Any) -> int:
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(len(matrix).bit_length() - 1)
    if matrix.shape[1] == 1:
        circuit.prepare_state(matrix[:, 0])
    else:
        circuit.unitary(matrix, circuit.qubits)
    return transpiled_size(circuit)[1]


def _large(quick: bool) -> list[list[str]]:
    cases = {_title(*shape): random_isometry(*shape) for shape in _LARGE[quick]}
    for count in (10, 100):
        title = f"{count} amplitudes on {_SPARSE_QUBITS} qubits"
        cases[title] = sparse_state(_SPARSE_QUBITS, count)
    return [[title, *_gates_and_time(matrix)] for title, matrix in cases.items()]


def _gates_and_time(matrix: Any) -> list[str]:
    from qmlrepl.engine.operators import isometry

    source = as_literal(matrix)
    seconds, circuit = timed(lambda: qmlrepl.loads(source).circuit("Main").lowered)
    check(np.abs(isometry(circuit) - matrix).max() < 1e-9, "the gates have another matrix")
    return [f"{len(circuit.gates):,}", duration(seconds)]


def _title(outputs: int, inputs: int) -> str:
    return f"a random {'unitary' if inputs else 'state'} on {outputs} qubits"
