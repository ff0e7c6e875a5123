import cmath
import math

import numpy as np
import pytest

from qmlrepl import QmlError
from qmlrepl.api.notebook import circuit_picture, matrix_maths, state_maths
from qmlrepl.circuit.gates import HADAMARD, NOT, Single
from qmlrepl.engine.output_state import from_circuit, from_purification
from qmlrepl.render.latex import latex_amplitude
from tests.export.circuits import circuit, on

HALF = math.sqrt(0.5)


def maths(text):
    return rf"$\displaystyle {text}$"


def pure(*amplitudes):
    return state_maths(from_purification(np.array(amplitudes, complex).reshape(-1, 1)))


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0, "0"),
        (-1, "-1"),
        (-HALF, r"-\frac{1}{\sqrt{2}}"),
        (-0.5j, r"-\frac{i}{2}"),
        (math.sqrt(3) / 2, r"\frac{\sqrt{3}}{2}"),
        (cmath.exp(-0.75j * math.pi) / 2, r"\frac{e^{-3i\pi/4}}{2}"),
        (0.6 - 0.3j, "0.6-0.3i"),
        (1.5e-7, r"1.5\cdot 10^{-7}"),
    ],
)
def test_amplitudes(number, text):
    assert latex_amplitude(number) == text


def test_a_small_matrix_is_shown_whole():
    shown = matrix_maths((2, 2), lambda: np.array([[0, -1j], [1j, 0]]))
    assert shown == maths(r"\left(\begin{array}{cc} 0 & -i \\[3pt] i & 0 \end{array}\right)")


def test_a_large_matrix_shows_a_corner_and_its_size():
    shown = matrix_maths((64, 2), lambda: np.eye(64, 2, dtype=complex))
    assert (shown.count(r"\vdots"), shown.count(r"\cdots")) == (2, 0)
    assert shown.endswith(r"_{64 \times 2}$")


def test_a_huge_or_refused_matrix_is_left_to_its_text():
    def refuse():
        raise QmlError("limit", "too large")

    assert matrix_maths((1 << 12, 1 << 12), lambda: pytest.fail("it was built")) is None
    assert matrix_maths((2, 2), refuse) is None


def test_pure_states_are_kets():
    assert pure(0, 1) == maths(r"|1\rangle")
    assert pure(0.6, -0.8j) == maths(r"0.6\,|0\rangle - 0.8i\,|1\rangle")
    assert pure(0.6, -0.48 + 0.64j) == maths(r"0.6\,|0\rangle + (-0.48+0.64i)\,|1\rangle")
    assert pure(0.6, 0.8 * cmath.exp(-0.25j * math.pi)).count("(") == 0


def test_a_long_state_is_cut_off_with_a_count():
    shown = pure(*[1 / 32] * 1024)
    assert f"({1024 - shown.count('rangle'):,} more terms)" in shown


def test_mixed_states():
    coin = state_maths(from_purification(np.diag([HALF, HALF]).astype(complex)))
    assert coin == maths(
        r"\rho = \frac{1}{2}\,|0\rangle\langle 0| + \frac{1}{2}\,|1\rangle\langle 1|"
    )
    leaning = state_maths(from_purification(np.array([[HALF, 0.5], [0, 0.5]], complex)))
    assert r"\frac{3}{4} & \frac{1}{4} \\[3pt] \frac{1}{4} & \frac{1}{4}" in leaning


def test_a_wide_mixed_state_gives_its_probabilities():
    gates = [Single(HADAMARD, 0), Single(HADAMARD, 1), Single(NOT, 6, on(0))]
    shown = state_maths(from_circuit(circuit(gates, heap=7, garbage=1)))
    assert "mixed state" in shown
    assert r"\Pr(110000) = \frac{1}{4}" in shown


def test_a_huge_circuit_is_cut_off():
    shown = circuit_picture(circuit([Single(HADAMARD, k % 200) for k in range(50_000)], heap=200))
    assert "more gates not drawn" in shown
    assert len(shown) < 1_000_000
