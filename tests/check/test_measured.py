"""Measured values."""

import numpy as np
import pytest

from tests.check.support import I2, H, X, Y, assert_channel, ket, kron, refusal, rotation

BITS = ["00", "01", "10", "11"]


def test_an_outcome_may_be_read_never_or_often():
    assert_channel("Main x = let m = measure x in ()", [ket(bit).T for bit in "01"])
    kraus = [ket(bit * 2) @ ket(bit).T @ H for bit in "01"]
    assert_channel("Main x = let m = measure (Had x) in (m, m)", kraus)


def test_measure_is_a_term():
    assert_channel("Main (x : Q2^2) = measure x", [ket(bits) @ ket(bits).T for bits in BITS])


def test_a_pattern_or_an_index_splits_an_outcome():
    kraus = [ket(bits[::-1]) @ ket(bits).T for bits in BITS]
    assert_channel("Main a b = let (m, n) = measure (a, b) in (n, m)", kraus)
    assert_channel("Main a b = let m = measure (a, b) in (m!1, m!0)", kraus)


def test_an_outcome_steers_an_angle():
    kraus = [kron(ket(bits).T, rotation(Y, int(bits, 2) / 2)) for bits in BITS]
    assert_channel("Main (a : Q2^2) q = let m = measure a; k = m / 2 in Ry{k} q", kraus)


def test_an_if_on_an_outcome_may_stand_inside_an_ifo():
    source = "Main a c q = let m = measure a in ifo c then (c, if m then X q else q) else (c, q)"
    assert_channel(source, [kron(ket("0").T, I2, I2), kron(ket("1").T, np.eye(4)[[0, 1, 3, 2]])])


def test_what_reads_only_outcomes_need_not_be_strict():
    source = """
Noisy{p} : Q2 -o Q2
Noisy{p} x = if sqrt p * qtrue + sqrt (1 - p) * qfalse then X x else x
Main a q = let m = measure a in Noisy{m / 10} q
"""
    one = ket("1").T
    assert_channel(
        source, [kron(ket("0").T, I2), kron(one, I2) * 0.9**0.5, kron(one, X) * 0.1**0.5]
    )


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ("Main x = ifo x then (x, measure |+>) else (x, qfalse)", "strictness"),
        ("F x = measure x\nMain x = Adjoint{F} x", "strictness"),
        ("Main x q = let m = measure x in if m then q else qtrue", "linearity"),
        ("Main (x : Q2^2) = let m = measure x; m!0 = qtrue in m", "scope"),
        ("Main x = let m = measure x in m + 1", "type"),
        ("Main x = measure x x", "type"),
    ],
)
def test_refused(source, kind):
    assert refusal(source).kind == kind
