"""Indexes, loops, equations that match kets, and matrices."""

import numpy as np
import pytest

import qmlrepl
from tests.check.support import (
    CNOT,
    I2,
    SWAP,
    H,
    X,
    assert_channel,
    assert_isometry,
    by_basis,
    ket,
    kron,
    moved,
    refusal,
)


def test_an_index_replaces_one_qubit():
    assert_isometry("Main (x : Q2^3) = let x!1 = Had x!1 in x", kron(I2, H, I2))
    assert_isometry("Main (x : Q2^3) = let (x!2, x!0) = (x!0, x!2) in x", moved(2, 1, 0))
    assert_isometry("Main (x : Q2^3) = (x!1, x!2, x!0)", moved(1, 2, 0))


def test_one_qubit_of_a_register_is_weakened():
    assert_channel("Main (x : Q2^2) = x!0 [x!1]", [kron(I2, ket(bit).T) for bit in "01"])


def test_a_change_in_a_branch_stays_in_that_branch():
    source = "Main c (x : Q2^2) = ifo c then (let x!0 = X x!0 in (c, x)) else (c, x)"
    assert_isometry(source, kron(CNOT, I2))


def test_loops_nest_and_leave_their_names_bound():
    source = """
Main (x : Q2^3) =
  let k = 5
      total = 0
      for j in [0 .. 1]:
        for k in [j+1 .. 2]:
          (x!j, x!k) = CNot x!j x!k
          total = total + 1
  in (x, ket{4} (k + total))
"""

    def image(a, b, c):
        return (a * 4 + (a ^ b) * 2 + (c ^ a ^ (a ^ b))) * 16 + 8

    assert_isometry(source, by_basis([1, 1, 1], 7, image))


def test_a_sum_over_a_list_reads_as_if_written_out():
    assert_isometry("Main = sum [(-1)^k * ket{2} k | k <- [0 .. 3]]", kron(H, H) @ ket("01"))
    assert_isometry("Main = sum ([0.6 * |0>] ++ [0.8 * i * |1>])", [[0.6], [0.8j]])


def test_equations_match_kets():
    assert_isometry("Main |0> y = (qfalse, y)\nMain |1> y = (qtrue, X y)", CNOT)
    assert_isometry("Main |1> = |->\nMain |0> = |+>", H)
    assert_isometry("Main |00> = |00>\nMain (|1>, y) = (y, qtrue)\nMain |01> = |10>", SWAP)
    assert_isometry(
        "Main x |0> = (x, |0>)\nMain |0> |1> = |11>\nMain |1> |1> = |01>", SWAP @ CNOT @ SWAP
    )


def test_matrices_and_states():
    assert_isometry("Main x = Matrix{[[0, i], [1, 0]]} x", [[0, 1j], [1, 0]])
    assert_isometry("Main x = Matrix{[[1, 0], [0, 0], [0, 0], [0, 1]]} x", CNOT[:, ::2])
    assert_isometry("Main = Prepare{[1e200, 0, 0, -1e200]}", np.array([[1, 0, 0, -1]]).T / 2**0.5)
    rows = CNOT.astype(int).tolist()
    assert_isometry(f"Main a b = Matrix{{{rows}}} a b", CNOT)
    assert_isometry("Main x = Adjoint{Matrix{[[0, i], [1, 0]]}} x", X @ np.diag([-1j, 1]))


def test_a_rounded_matrix_is_the_nearest_isometry():
    source = "Main x = Matrix{[[0.707, 0.707], [0.707, -0.707]]} x"
    assert_isometry(source, H)
    assert [warning.kind for warning in qmlrepl.loads(source).warnings] == ["amplitude"]


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ("Main (x : Q2^2) = let x!1 = Had x!0 in x", "linearity"),
        ("Main (x : Q2^2) = let (x!0, x!0) = x in x", "scope"),
        ("Main (x : Q2^2) = let x!0 = x in x", "type"),
        ("Main (x : Q2^2) = x!2", "type"),
        ("Main x = let for k in 3: x = Had x in x", "type"),
        ("Main x = let for k in [0]: x = Had x in Ry{k} x", "scope"),
        ("Main = sum [qtrue | k <- [0, 1]]", "orthogonality"),
        ("Main = sum [qtrue | k <- []]", "amplitude"),
        ("Main = ket{2} (1/2)", "type"),
        ("Main |0> = |0>", "type"),
        ("Main |0> = |0>\nMain x = x", "type"),
        ("Main |0> = |0>\nMain |1> = |+>", "orthogonality"),
        ("Main x = Matrix{[[0.7, 0.7], [0.7, -0.7]]} x", "orthogonality"),
        ("Main x = Matrix{[[1, 0]]} x", "orthogonality"),
        ("Main x = Matrix{[[1, 0], [0]]} x", "type"),
        ("Main x = Matrix{[[1e300, 0], [0, 1]]} x", "orthogonality"),
        ("Main = Prepare{[1, 2, 3]}", "type"),
        ("Main = Prepare{[0, 0]}", "amplitude"),
    ],
)
def test_refused(source, kind):
    assert refusal(source).kind == kind
