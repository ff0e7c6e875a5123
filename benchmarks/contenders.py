"""Each simulator's way to a result. A contender prepares, untimed, and returns what is timed."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import qmlrepl
from benchmarks.workloads import Evaluation, Operation, Workload

Run = Callable[[], Any]


def ours(workload: Workload, evaluation: Evaluation, precision: str = "double") -> Run:
    """From the text: parsing, checking, compiling and optimising are all timed."""

    def run() -> Any:
        program = qmlrepl.loads(workload.source)
        if evaluation == "state":
            return program.state(f"Main |{'0' * workload.qubits}>", precision=precision).vector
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

    qubits, circuit = _cirq_circuit(workload)
    if evaluation == "runM":
        return lambda: circuit.unitary(qubits)
    if evaluation == "runS" and general:
        return circuit._superoperator_
    if evaluation == "runS":
        return lambda: cirq.kraus_to_superoperator([circuit.unitary(qubits)])
    simulator = cirq.Simulator(dtype=np.complex128)
    return lambda: simulator.simulate(circuit, qubit_order=qubits).final_state_vector


def qsim(workload: Workload, fused: int) -> Run:
    """The state in single precision, on all cores, by the call that does not copy it."""
    import qsimcirq

    qubits, circuit = _cirq_circuit(workload)
    options = qsimcirq.QSimOptions(max_fused_gate_size=fused, cpu_threads=os.cpu_count())
    simulator = qsimcirq.QSimSimulator(options, circuit_memoization_size=1)
    return lambda: simulator.simulate_into_1d_array(circuit, qubit_order=qubits)[1]


def qulacs(workload: Workload, fused: int) -> Run:
    """The state in double precision. Its optimiser, which fuses the gates, is not timed."""
    from qulacs import QuantumCircuit, QuantumState
    from qulacs.circuit import QuantumCircuitOptimizer

    circuit = QuantumCircuit(workload.qubits)
    for operation in workload.operations:
        circuit.add_gate(_qulacs_gate(operation, workload.qubits))
    QuantumCircuitOptimizer().optimize(circuit, fused)

    def run() -> Any:
        state = QuantumState(workload.qubits)
        circuit.update_quantum_state(state)
        return state.get_vector()

    return run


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


def _qulacs_gate(operation: Operation, width: int) -> Any:
    from qulacs import gate

    *controls, target = (width - 1 - q for q in operation.qubits)  # Its first is the lowest bit.
    match operation.name:
        case "rx" | "ry" | "rz":
            return getattr(gate, f"Rot{operation.name[1].upper()}")(target, operation.angle)
        case "p" | "cp" | "z":
            angle = np.pi if operation.name == "z" else operation.angle
            phase = gate.to_matrix_gate(gate.U1(target, angle))
            for control in controls:
                phase.add_control_qubit(control, 1)
            return phase
        case name:
            return {"h": gate.H, "x": gate.X, "cx": gate.CNOT}[name](*controls, target)


def _cirq_circuit(workload: Workload) -> tuple[Any, Any]:
    import cirq

    qubits = cirq.LineQubit.range(workload.qubits)
    return qubits, cirq.Circuit(
        _cirq_gate(operation).on(*(qubits[q] for q in operation.qubits))
        for operation in workload.operations
    )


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
