"""Some of the prelude, from the textbook's matrices."""

import numpy as np

from tests.properties.terms import Q1, Q2, Function, from_matrix

_H = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
_X = np.array([[0, 1], [1, 0]])
_Y = np.array([[0, -1j], [1j, 0]])


def _gate(name, matrix):
    qubits = len(matrix).bit_length() - 1
    result = {1: Q2, 2: (Q2, Q2), 3: (Q2, (Q2, Q2))}[qubits]
    return from_matrix(name, [Q2] * qubits, result, np.array(matrix))


GATES = [
    Function("Meas", (Q2,), Q2, lambda bit: {(bit, bit): 1}, strict=False),
    _gate("Had", _H),
    _gate("Qnot", _X),
    _gate("Y", _Y),
    _gate("Z", np.diag([1, -1])),
    _gate("T", np.diag([1, np.exp(0.25j * np.pi)])),
    _gate("Rx{0.7}", np.cos(0.35) * np.eye(2) - 1j * np.sin(0.35) * _X),
    _gate("Rz{2}", np.diag(np.exp([-1j, 1j]))),
    _gate("CNot", np.eye(4)[[0, 1, 3, 2]]),
    _gate("CZ", np.diag([1, 1, 1, -1])),
    _gate("Swap", np.eye(4)[[0, 2, 1, 3]]),
    _gate("Toffoli", np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]]),
    _gate("Fredkin", np.eye(8)[[0, 1, 2, 3, 4, 6, 5, 7]]),
    from_matrix("Epr", [], (Q2, Q2), np.array([[1], [0], [0], [1]]) / np.sqrt(2)),
    from_matrix("Qft{2}", [(Q2, (Q2, Q1))], (Q2, (Q2, Q1)), 1j ** np.outer(range(4), range(4)) / 2),
]
