"""Exports read back by Qiskit's own importers."""

import warnings
from itertools import product

import numpy as np
from qiskit import qasm2, qasm3
from qiskit.circuit import Clbit
from qiskit.quantum_info import Operator

from qmlrepl.export.formats import export
from qmlrepl.export.to_qiskit import to_qiskit


def loads_qasm3(text):
    with warnings.catch_warnings():
        # The importer calls Qiskit in a way that Qiskit has deprecated.
        warnings.filterwarnings("ignore", ".*annotated")
        return qasm3.loads(text)


def matrix_of(loaded):
    return Operator(loaded).reverse_qargs().data


def assert_equal_up_to_phase(actual, expected):
    overlap = np.vdot(expected, actual)
    np.testing.assert_allclose(actual, expected * overlap / abs(overlap), rtol=0, atol=1e-11)


def assert_exports_equal(circuit, unitary):
    for loaded in (loads_qasm3(export(circuit, "qasm3")), to_qiskit(circuit)):
        np.testing.assert_allclose(matrix_of(loaded), unitary, rtol=0, atol=1e-11)
    # Unless it is told otherwise, this loader knows the original qelib1.inc alone.
    assert_equal_up_to_phase(matrix_of(qasm2.loads(export(circuit, "qasm2"), strict=True)), unitary)


def channel_of(loaded, inputs=None, outputs=None):
    """The superoperator of a Qiskit circuit that measures, in the conventions of `runS`.

    The qubits after the first `inputs` start in |0⟩, and those not among `outputs` are discarded.
    """
    width = loaded.num_qubits
    inputs = width if inputs is None else inputs
    outputs = list(range(width) if outputs is None else outputs)
    start = np.eye(1 << width)[:, :: 1 << (width - inputs)].reshape(*[2] * width, -1)
    places = {bit: at for bits in (loaded.qubits, loaded.clbits) for at, bit in enumerate(bits)}
    branches = _branches(loaded, places, [((0,) * loaded.num_clbits, start)])
    moved = np.array([np.moveaxis(each, outputs, range(len(outputs))) for _, each in branches])
    kraus = moved.reshape(len(moved), 1 << len(outputs), -1, 1 << inputs)
    joined = np.einsum("kagi,kbgj->abij", kraus, kraus.conj(), optimize=True)
    return joined.reshape(4 ** len(outputs), -1)


def _branches(block, places, branches):
    """Each branch is the values of the bits, and the operator that leads there."""
    for step in block.data:
        operation, qubits = step.operation, [places[qubit] for qubit in step.qubits]
        if operation.name in ("measure", "reset"):
            after = []
            for (bits, operator), value in product(branches, (0, 1)):
                matrix, record = np.zeros((2, 2)), list(bits)
                matrix[value if step.clbits else 0, value] = 1
                for clbit in step.clbits:
                    record[places[clbit]] = value
                after.append((tuple(record), _applied(matrix, qubits, operator)))
            branches = [branch for branch in after if np.abs(branch[1]).max() > 1e-14]
        elif getattr(operation, "condition", None):
            tested, wanted = operation.condition
            tested = [tested] if isinstance(tested, Clbit) else tested
            parts = [], []
            for branch in branches:
                found = sum(branch[0][places[bit]] << k for k, bit in enumerate(tested))
                parts[found != wanted].append(branch)
            if operation.name != "if_else":  # Before Qiskit 2, a gate could have a condition.
                matrix = matrix_of(operation)
                branches = parts[1] + [(b, _applied(matrix, qubits, each)) for b, each in parts[0]]
                continue
            branches = [] if len(operation.blocks) == 2 else parts[1]
            for body, part in zip(operation.blocks, parts, strict=False):
                pairs = zip(body.qubits + body.clbits, step.qubits + step.clbits, strict=True)
                branches += _branches(body, {inner: places[outer] for inner, outer in pairs}, part)
        elif operation.name != "barrier":
            matrix = matrix_of(operation)
            branches = [(bits, _applied(matrix, qubits, operator)) for bits, operator in branches]
    return branches


def _applied(matrix, qubits, operator):
    front = np.moveaxis(operator, qubits, range(len(qubits)))
    result = (matrix @ front.reshape(len(matrix), -1)).reshape(front.shape)
    return np.moveaxis(result, range(len(qubits)), qubits)
