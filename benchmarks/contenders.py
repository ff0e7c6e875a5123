"""Each simulator's way to a result. A contender prepares, untimed, and returns what is timed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import qmlrepl
from benchmarks.workloads import Evaluation, Operation, Workload

Run = Callable[[], Any]


def ours(workload: Workload, evaluation: Evaluation) -> Run:
    """From the text: parsing, checking, compiling and optimising are all timed."""

    def run() -> Any:
        program = qmlrepl.loads(workload.source)
        if evaluation == "state":
            return program.state(f"Main |{'0' * workload.qubits}>").vector
        return (program.unitary if evaluation == "runM" else program.superoperator)("Main").matrix

    return run


def aer(workload: Workload, evaluation: Evaluation) -> Run:
    """Aer's method for the result, with its own gates, its default fusion and all cores."""
    from qiskit import QuantumCircuit
    from qiskit_aer import AerSimulator

    method = {"runM": "unitary", "runS": "superop", "state": "statevector"}[evaluation]
    circuit = QuantumCircuit(workload.qubits)
    for operation in workload.operations:
        _append_to_qiskit(circuit, operation, method)
    getattr(circuit, f"save_{method}")()
    simulator = AerSimulator(method=method, precision="double")
    return lambda: np.asarray(simulator.run(circuit, shots=1).result().data(0)[method])


def cirq(workload: Workload, evaluation: Evaluation, general: bool = False) -> Run:
    """For runS, the short cut through the unitary, or the `general` way that serves any channel."""
    import cirq

    qubits = cirq.LineQubit.range(workload.qubits)
    circuit = cirq.Circuit(
        _cirq_gate(operation).on(*(qubits[q] for q in operation.qubits))
        for operation in workload.operations
    )
    if evaluation == "runM":
        return lambda: circuit.unitary(qubits)
    if evaluation == "runS" and general:
        return circuit._superoperator_
    if evaluation == "runS":
        return lambda: cirq.kraus_to_superoperator([circuit.unitary(qubits)])
    simulator = cirq.Simulator(dtype=np.complex128)
    return lambda: simulator.simulate(circuit, qubit_order=qubits).final_state_vector


PEERS = {"Aer": aer, "Cirq": cirq, "general Cirq": partial(cirq, general=True)}


def in_our_order(result: Any, peer: str, workload: Workload, evaluation: Evaluation) -> Any:
    """A peer's result with the qubits reversed if that is due, and superoperators row by row."""
    qubits = workload.qubits
    if evaluation == "runS" and peer == "Aer":
        result = result.conj()  # Stacking columns exchanges the factors of V ⊗ conj(V).
    if not workload.reverses:
        return result
    rows = list(range(qubits))[::-1]
    if evaluation == "runS":
        rows += [qubits + axis for axis in rows]
    tensor = result.reshape([2] * len(rows) + [-1])
    return tensor.transpose(*rows, len(rows)).reshape(result.shape)


def _append_to_qiskit(circuit: Any, operation: Operation, method: str) -> None:
    qubits = [circuit.num_qubits - 1 - q for q in operation.qubits]  # Its first is the lowest bit.
    if operation.name != "z":
        angle = [operation.angle] if operation.name in ("rx", "ry", "rz", "p", "cp") else []
        getattr(circuit, operation.name)(*angle, *qubits)
    elif method == "superop":  # It has no gate with many controls.
        circuit.unitary(np.diag([1] * (2 ** len(qubits) - 1) + [-1]), qubits)
    else:
        circuit.mcp(np.pi, qubits[:-1], qubits[-1])


def _cirq_gate(operation: Operation) -> Any:
    import cirq

    match operation.name:
        case "rx" | "ry" | "rz":
            return getattr(cirq, operation.name)(operation.angle)
        case "p" | "cp":
            return (cirq.Z if operation.name == "p" else cirq.CZ) ** (operation.angle / np.pi)
        case "z":
            return cirq.Z.controlled(len(operation.qubits) - 1)
        case name:
            return {"h": cirq.H, "x": cirq.X, "cx": cirq.CNOT}[name]
