"""Exports read back by Qiskit's own importers."""

import warnings

import numpy as np
from qiskit import qasm2, qasm3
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
