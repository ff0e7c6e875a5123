import cmath
import math
import random

import numpy as np
import pytest

from qmlrepl.circuit.gate_names import GateName, as_single, gate_name, matrix_of, name_up_to_phase
from qmlrepl.circuit.gates import HADAMARD, NOT, Phase, Single
from tests.export.circuits import Y, Z, phase_gate, product, random_matrix, rotation, scaled

PI = math.pi


@pytest.mark.parametrize(
    ("matrix", "name"),
    [
        (product(HADAMARD, HADAMARD), "id"),
        (product(HADAMARD, Z, HADAMARD), "x"),
        (scaled(1j, product(NOT, Z)), "y"),
        (phase_gate(-PI), "z"),
        (product(rotation(Y, PI / 2), Z), "h"),
        (phase_gate(PI / 2), "s"),
        (phase_gate(3 * PI / 2), "sdg"),
        (phase_gate(PI / 4), "t"),
        (phase_gate(-PI / 4), "tdg"),
        (product(HADAMARD, phase_gate(PI / 2), HADAMARD), "sx"),
    ],
)
def test_fixed_gates_are_recognised_through_rounding(matrix, name):
    assert gate_name(matrix) == GateName(name)


@pytest.mark.parametrize("angle", [0.3, -2.0, 1e-9, 5.0])
@pytest.mark.parametrize(("name", "axis"), [("rx", NOT), ("ry", Y), ("rz", Z)])
def test_rotations_keep_their_angle(name, axis, angle):
    assert gate_name(rotation(axis, angle)) == (name, pytest.approx(angle, rel=1e-12))


def test_a_tiny_rotation_is_not_the_identity():
    assert gate_name(phase_gate(1e-30)) == ("p", 1e-30)
    assert gate_name(rotation(Y, 1e-30)) == ("ry", 1e-30)


def test_a_gate_times_a_phase_is_not_that_gate():
    assert gate_name(scaled(-1, NOT)) is None
    assert gate_name(scaled(1j, HADAMARD)) is None
    assert gate_name(scaled(cmath.exp(1e-9j), NOT)) is None
    assert gate_name(scaled(1j, NOT)) == ("rx", pytest.approx(-PI))
    assert name_up_to_phase(scaled(-1, NOT)) == (PI, GateName("x"))


def test_a_name_and_its_phase_give_the_matrix_back():
    matrices = [random_matrix(random.Random(seed)) for seed in range(500)]
    named = [(matrix, found) for matrix in matrices if (found := name_up_to_phase(matrix))]
    assert 300 < len(named) < 500
    for matrix, (angle, name) in named:
        assert np.allclose(scaled(cmath.exp(1j * angle), matrix_of(name)), matrix, 0, 1e-12)


def test_a_controlled_phase_goes_on_a_control_that_fires_on_one():
    assert as_single(Phase(1j, ((0, True), (1, False)))) == Single((1, 0, 0, 1j), 0, ((1, False),))
    assert as_single(Phase(1j, ((3, False),))) == Single((1j, 0, 0, 1), 3)
