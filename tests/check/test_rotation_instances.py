"""The prelude's rotations by a new angle are made without a check, and are what a check gives."""

import numpy as np
import pytest

import qmlrepl
from tests.check.support import I2, X

Y, Z = np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
ANGLES = [0.3, -2.9, 4.3, 1234.5, 2e-6, 1e-9, np.pi, np.pi + 1e-7, 2.5e7 + 0.5]


def expected(family, angle):
    if family == "Phase":
        return np.diag([1, np.exp(1j * angle)])
    return np.cos(angle / 2) * I2 - 1j * np.sin(angle / 2) * {"Rx": X, "Ry": Y, "Rz": Z}[family]


@pytest.mark.parametrize("family", ["Rx", "Ry", "Rz", "Phase"])
def test_the_matrix_and_the_proof(family):
    program = qmlrepl.loads("")
    [checked] = program.why(f"{family}{{2}}")[-1:]
    for angle in ANGLES:
        for semantics in ("circuit", "direct"):
            matrix = program.isometry(f"{family}{{{angle!r}}}", semantics).matrix
            assert np.abs(matrix - expected(family, angle)).max() < 1e-15
    [made] = program.why(f"{family}{{0.3}}")[-1:]
    assert made.derivation.rule == checked.derivation.rule


def test_a_family_of_ones_own_with_the_same_name_keeps_its_meaning():
    program = qmlrepl.loads(
        "Ry{a} : Q2 -o Q2\nRy{a} x = ifo x then exp (2 * i * a) * qtrue else qfalse"
    )
    assert np.allclose(program.isometry("Ry{0.3}").matrix, expected("Phase", 0.6))


def test_proofs_see_through_them():
    program = qmlrepl.loads("Main x = ifo x then Ry{0.3} qtrue else Ry{0.1} (Ry{0.2} qfalse)")
    assert np.allclose(program.isometry("Main").matrix, expected("Ry", 0.3))
