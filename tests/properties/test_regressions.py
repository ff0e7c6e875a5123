"""Small programs on which a plausible mistake shows, and which chance seldom writes."""

import pytest

from tests.check.support import H, assert_isometry, ket, refusal


@pytest.mark.parametrize("total", ["(qfalse, ()) + qtrue", "(qtrue, ()) + qfalse"])
def test_a_sum_of_one_qubit_has_the_bracketing_of_its_first_summand(total):
    assert_isometry(f"Main = let (x, ()) = {total} in x", H @ ket("0"))


def test_a_summand_of_amplitude_zero_still_gives_the_bracketing():
    total = "0 * ((), qtrue) + qfalse"
    assert_isometry(f"Main = let ((), x) = {total} in x", ket("0"))


def test_sup_sees_a_sign_in_one_branch_of_a_summand():
    def summands(sign):
        return f"(qtrue, ifo x then qtrue else {sign}qfalse)", "(qfalse, x)"

    source = "Main c x = ifo c then {} + {} else {} - {}".format(*summands(""), *summands("-"))
    assert refusal(source).kind == "orthogonality"


def test_a_variable_that_a_later_binding_shares_is_not_substituted():
    # The first branch is (|000⟩ + |111⟩)/√2.
    error = refusal("Main c = ifo c then (let y = |+>; z = y in (y, z, z)) else (|->, |00>)")
    assert "their inner product is 0.5" in [label.text for label in error.labels]
