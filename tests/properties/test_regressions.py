"""Faults that random programs have shown, at their smallest."""

import pytest

from tests.check.support import H, assert_isometry, ket


@pytest.mark.parametrize("total", ["(qfalse, ()) + qtrue", "(qtrue, ()) + qfalse"])
def test_a_sum_of_one_qubit_has_the_bracketing_of_its_first_summand(total):
    assert_isometry(f"Main = let (x, ()) = {total} in x", H @ ket("0"))


def test_a_summand_of_amplitude_zero_still_gives_the_bracketing():
    total = "0 * ((), qtrue) + qfalse"
    assert_isometry(f"Main = let ((), x) = {total} in x", ket("0"))
