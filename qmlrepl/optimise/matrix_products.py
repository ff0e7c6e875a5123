"""Products of 2×2 unitaries that neither gather rounding errors nor lose small rotations.

Every tolerance is relative to how far the gates at hand are from the identity. So the noise in
H·H vanishes, while the angle π/2⁹⁹ of a wide Fourier transform stays.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import copysign, hypot, sqrt

from qmlrepl import tolerances
from qmlrepl.circuit.gates import Matrix

_ROOT_HALF = sqrt(0.5)
_REMEMBERED = 4096


@lru_cache(_REMEMBERED)
def tidy(matrix: Matrix) -> Matrix:
    """The same unitary without its rounding noise."""
    return _rounded(matrix, tolerances.FEW_GATES * _strength(matrix))


@lru_cache(_REMEMBERED)
def multiply(later: Matrix, earlier: Matrix) -> Matrix:
    a, b, c, d = later
    e, f, g, h = earlier
    product = (a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h)
    return _rounded(_made_unitary(product), _tolerance(later, earlier))


def product(matrices: Sequence[Matrix]) -> Matrix:
    """The product of a few gates, none of them faint, in the order in which they run."""
    a, b, c, d = matrices[0]
    for e, f, g, h in matrices[1:]:
        a, b, c, d = e * a + f * c, e * b + f * d, g * a + h * c, g * b + h * d
    return _rounded(_made_unitary((a, b, c, d)), tolerances.FEW_GATES)


def close(first: Matrix, second: Matrix) -> bool:
    if first == second:
        return True
    if abs(first[0] - second[0]) > tolerances.FEW_GATES:
        return False
    tolerance = _tolerance(first, second)
    return all(abs(x - y) <= tolerance for x, y in zip(first, second, strict=True))


def drowns(first: Matrix, second: Matrix) -> bool:
    """Whether one is so faint beside the other that their product would round it away."""
    one, other = _strength(first), _strength(second)
    return 0 < one < tolerances.WHOLE_CIRCUIT * other or 0 < other < tolerances.WHOLE_CIRCUIT * one


def is_faint(matrix: Matrix) -> bool:
    """Whether an ordinary gate would drown this one."""
    return _strength(matrix) < tolerances.WHOLE_CIRCUIT


@lru_cache(_REMEMBERED)
def _strength(matrix: Matrix) -> float:
    """The distance from the identity, up to 1."""
    a, b, _, d = matrix
    return min(max(abs(a - 1), abs(b), abs(d - 1)), 1.0)


def _tolerance(first: Matrix, second: Matrix) -> float:
    return tolerances.FEW_GATES * max(_strength(first), _strength(second))


def _made_unitary(matrix: Matrix) -> Matrix:
    """The unitary with the direction of this first row and of this determinant."""
    a, b, c, d = matrix
    if not b and not c:
        return (a / abs(a), 0, 0, d / abs(d))
    determinant = a * d - b * c
    determinant /= abs(determinant)
    length = hypot(abs(a), abs(b))
    a, b = a / length, b / length
    return (a, b, -determinant * b.conjugate(), determinant * a.conjugate())


def _rounded(matrix: Matrix, tolerance: float) -> Matrix:
    a, b, c, d = [
        complex(_snapped(entry.real, tolerance), _snapped(entry.imag, tolerance)) if entry else 0j
        for entry in matrix
    ]
    return (a, b, c, d) if b and c else (a, 0j, 0j, d)


def _snapped(part: float, tolerance: float) -> float:
    """0, ±1/√2 or ±1 where `part` is one of them but for rounding."""
    size = abs(part)
    if size <= tolerance:
        return 0.0
    if abs(size - _ROOT_HALF) <= tolerance:
        return copysign(_ROOT_HALF, part)
    return copysign(1.0, part) if abs(size - 1) <= tolerances.ONE_OPERATION else part
