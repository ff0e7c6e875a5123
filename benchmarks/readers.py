"""Which tool reads which of our OpenQASM: `python -m benchmarks.readers`.

Needs: pip install ".[qiskit]" cirq-core pytket pyzx pennylane pennylane-qiskit
"""

import warnings
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import numpy as np

import qmlrepl
from benchmarks.report import check, table

SUBJECTS = (
    *("Epr", "Tele", "Qft{4}", "Add{2}", "Fredkin", "FlipSign{4, 15}", "Rx{0.00009}"),
    *(f"Ctrl{{1, {gate}}}" for gate in ("Had", "Y", "Ry{0.3}", "Rz{0.3}", "Phase{-3*pi/8}")),
    "Ctrl{2, Ctrl{1, Phase{0.3}}}",
    r"\c t -> ifo c then (c, t) else (c, Had t)",
    r"\x -> i * Had x",
    r"\x y -> (Adjoint{S} x, Adjoint{T} y)",
    r"\(a : Q2^2) -> (a, a >= 1)",
)
DYNAMIC = "Had (Repeat{1, 3, Tele} |->)"

Reader = Callable[[str, str], Callable[[int], Any]]
"""Loads a text in a format. What it returns gives the matrix, on so many qubits."""


def by_qiskit(text: str, format: str) -> Callable[[int], Any]:
    from qiskit import qasm2, qasm3
    from qiskit.quantum_info import Operator

    circuit = (qasm2 if format == "qasm2" else qasm3).loads(text)
    return lambda _: Operator(circuit).reverse_qargs().data


def by_cirq(text: str, _: str) -> Callable[[int], Any]:
    import cirq
    from cirq.contrib.qasm_import import circuit_from_qasm

    circuit = circuit_from_qasm(text)
    return lambda qubits: circuit.unitary(cirq.NamedQubit.range(qubits, prefix="q_"))


def by_pytket(text: str, _: str) -> Callable[[int], Any]:
    from pytket.qasm import circuit_from_qasm_str

    circuit = circuit_from_qasm_str(text)
    return lambda _: circuit.get_unitary()


def by_pennylane(text: str, format: str) -> Callable[[int], Any]:
    import pennylane

    is_old = format == "qasm2"
    function = pennylane.from_qasm(text) if is_old else pennylane.from_qasm3(text)
    tape = pennylane.tape.make_qscript(function)()
    return lambda qubits: pennylane.matrix(
        tape, wire_order=[k if is_old else f"q[{k}]" for k in range(qubits)]
    )


def by_pyzx(text: str, _: str) -> Callable[[int], Any]:
    import pyzx

    circuit = pyzx.Circuit.from_qasm(text)
    return lambda _: circuit.to_matrix()


READERS: dict[str, Reader] = {
    "qiskit": by_qiskit,
    "cirq-core": by_cirq,
    "pytket": by_pytket,
    "pennylane": by_pennylane,
    "pyzx": by_pyzx,
}


def loaded(reader: Reader, text: Any, format: str) -> Callable[[int], Any] | None:
    try:
        return reader(text, format)
    except ImportError:
        raise
    except Exception:  # Each tool refuses in its own way.
        return None


def row(program: qmlrepl.Program, package: str) -> list[str]:
    read, dynamic = [], []
    for format in ("qasm2", "qasm3"):
        right = 0
        for subject in SUBJECTS:
            if matrix := loaded(READERS[package], program.export(subject, format), format):
                ours = program.unitary(subject).matrix
                theirs = matrix(program.circuit(subject).wires)
                factor = np.vdot(ours, theirs) / len(ours)
                check(np.abs(theirs / factor - ours).max() < 1e-7, f"{package} on {subject}")
                right += 1
        read.append(f"{right} of {len(SUBJECTS)}")
        text = program.export(DYNAMIC, format, dynamic=True, measure=True)
        dynamic.append("loads" if loaded(READERS[package], text, format) else "refused")
    return [f"{package} {version(package)}", *read, *dynamic]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    head = ["tool", "`qasm2`", "`qasm3`", "dynamic `qasm2`", "dynamic `qasm3`"]
    teleport = qmlrepl.load("teleport.qml")
    print(table("Readers of OpenQASM", head, [row(teleport, package) for package in READERS]))
