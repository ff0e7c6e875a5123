"""The standard names of one-qubit gates, as OpenQASM spells them.

A name stands for one matrix, phase included: under a control, −X and X are different gates.
"""

from cmath import exp, phase
from math import atan2, cos, pi, sin
from typing import NamedTuple

from qmlrepl import tolerances
from qmlrepl.circuit.gates import HADAMARD, NOT, Matrix, Phase, Single


class GateName(NamedTuple):
    name: str
    angle: float | None = None
    """The argument of p, rx, ry and rz, in radians."""


_FIXED: dict[str, Matrix] = {
    "id": (1, 0, 0, 1),
    "x": NOT,
    "h": HADAMARD,
    "z": (1, 0, 0, -1),
    "y": (0, -1j, 1j, 0),
    "s": (1, 0, 0, 1j),
    "sdg": (1, 0, 0, -1j),
    "t": (1, 0, 0, exp(0.25j * pi)),
    "tdg": (1, 0, 0, exp(-0.25j * pi)),
    "sx": (0.5 + 0.5j, 0.5 - 0.5j, 0.5 - 0.5j, 0.5 + 0.5j),
}


def gate_name(matrix: Matrix) -> GateName | None:
    """The standard gate that has exactly this matrix, if there is one."""
    for name, fixed in _FIXED.items():
        if name != "id" and _close(matrix, fixed):
            return GateName(name)
    a, b, c, d = matrix
    if min(abs(b), abs(a.imag)) > 2 * tolerances.MANY_GATES:
        return None  # It is not diagonal, and Rx and Ry have real diagonals.
    candidates = (
        GateName("p", angle_of(d)),
        GateName("rz", 2 * angle_of(d)),
        GateName("ry", 2 * atan2(c.real, a.real)),
        GateName("rx", 2 * atan2(-b.imag, a.real)),
    )
    named = min(candidates, key=lambda candidate: _distance(matrix, matrix_of(candidate)))
    if not _close(matrix, matrix_of(named)):
        return None
    # No tolerance here: the last rotations of a wide Fourier transform are tiny, and yet real.
    return named if named.angle else GateName("id")


def name_up_to_phase(matrix: Matrix) -> tuple[float, GateName] | None:
    """An angle α and a standard gate G such that the matrix is e^(iα) G; α is 0 where it can be."""
    if named := gate_name(matrix):
        return 0.0, named
    a, b, c, d = matrix
    # A fixed gate takes its phase from an entry, and a rotation from the determinant.
    leading = angle_of(a if abs(a) > abs(b) else b)
    for angle in (leading, angle_of(1j * b), angle_of(a * d - b * c) / 2):
        factor = exp(-1j * angle)
        if named := gate_name((a * factor, b * factor, c * factor, d * factor)):
            return angle, named
    return None


def matrix_of(gate: GateName) -> Matrix:
    if gate.angle is None:
        return _FIXED[gate.name]
    if gate.name == "p":
        return (1, 0, 0, exp(1j * gate.angle))
    cosine, sine = cos(gate.angle / 2), sin(gate.angle / 2)
    if gate.name == "rx":
        return (cosine, -1j * sine, -1j * sine, cosine)
    if gate.name == "ry":
        return (cosine, -sine, sine, cosine)
    return (complex(cosine, -sine), 0, 0, complex(cosine, sine))


def phase_on_zero(matrix: Matrix) -> float | None:
    """The angle α, if the matrix is diag(e^(iα), 1): the phase gate with |0⟩ and |1⟩ exchanged."""
    return angle_of(matrix[0]) if _close(matrix, (matrix[0], 0, 0, 1)) else None


def as_single(gate: Phase) -> Single:
    """A controlled phase as a diagonal gate on the last of its controls that fires on 1, if any."""
    target, on_one = max(gate.controls, key=lambda control: (control[1], control[0]))
    others = tuple(control for control in gate.controls if control[0] != target)
    return Single((1, 0, 0, gate.factor) if on_one else (gate.factor, 0, 0, 1), target, others)


def angle_of(factor: complex) -> float:
    """The angle of a number, above −π and at most π, whichever way −1 was rounded."""
    angle = phase(factor)
    return pi if angle < tolerances.MANY_GATES - pi else angle


def _close(first: Matrix, second: Matrix) -> bool:
    most = tolerances.MANY_GATES
    return abs(first[3] - second[3]) <= most and _distance(first, second) <= most


def _distance(first: Matrix, second: Matrix) -> float:
    (a, b, c, d), (e, f, g, h) = first, second
    return max(abs(a - e), abs(b - f), abs(c - g), abs(d - h))
