"""The inner product, where no rule decides."""

import re

import numpy as np
import pytest

import qmlrepl
from tests.check.support import assert_isometry, ket, kron, refusal

# Every entry of its matrix is non-zero, and the detour hides it from the rules.
DENSE = """
Stir : Q2^12 -o Q2^12
Stir xs = Qft{12} (Map{12, Ry{0.3}} xs)
Main c (xs : Q2^11) = ifo c then Stir (qtrue, xs) else Adjoint{Adjoint{Stir}} (%s)
"""


def rule(source):
    return qmlrepl.loads(source).why("Main")[0].derivation.rule


def labels(source):
    error = refusal(source)
    assert (error.kind, "are not orthogonal" in error.message) == ("orthogonality", True)
    return [label.text for label in error.labels]


def doubling(name, base, levels=60):
    lines = [f"{name}{k} x = {name}{k - 1} ({name}{k - 1} x)\n" for k in range(1, levels + 1)]
    return f"{name}0 x = {base}\n" + "".join(lines)


@pytest.mark.parametrize("argument", ["qfalse, Qft{11} xs", "Ry{2e-10} qfalse, xs"])
def test_dense_branches_of_twelve_qubits_are_accepted(argument):
    assert rule(DENSE % argument) == "inner product"


def test_one_entry_in_four_million_is_found():
    marked = "let (a, r) = FlipSign{12, 2048 + 1234} (|+>, xs) in (Had a, r)"
    assert labels(DENSE % marked) == [
        f"with xs = |{1234:011b}⟩ here",
        f"and xs = |{1234:011b}⟩ here, their inner product is 1",
    ]


def test_an_overlap_just_above_the_tolerance_is_shown_without_noise():
    assert labels(DENSE % "Ry{4e-9} qfalse, xs")[1].endswith("inner product is 2e-09")


def test_wide_sparse_branches_are_decided():
    minus = "let (a, r) = Ghz{100} in (Z a, r)"
    assert rule(f"Main c = ifo c then Ghz{{100}} else {minus}") == "inner product"
    texts = labels("Main c (xs : Q2^99) = ifo c then (qtrue, xs) else (xs, qfalse)")
    left, right = [re.search("[01]{99}", text)[0] for text in texts]
    assert "1" + left == right + "0"


def test_calls_that_double_at_each_level_are_evaluated_once():
    source = doubling("A", "Had (S x)") + doubling("B", "Adjoint{Adjoint{Had}} (S x)")
    assert rule(source + "Main c = ifo c then A60 qtrue else B60 qfalse") == "inner product"


def test_a_common_function_too_long_to_run_does_not_hide_an_overlap():
    source = doubling("A", "Had (T x)") + "Main c = ifo c then A60 qtrue else A60 (i * |+>)"
    assert labels(source)[1] == "their inner product is 0.707107*i"


def test_many_tiny_turns_are_not_taken_for_none():
    # The second branch is Z |−⟩, which is the first.
    error = refusal("Main c = ifo c then |+> else Repeat{1, 2^60, Phase{pi/2^60}} |->")
    assert error.kind == "orthogonality"


def test_erasers_share_one_scratch_wire():
    source = "G c = ifo c then Had qtrue else |+>\nMain (xs : Q2^5) = Map{5, G} xs"
    assert_isometry(
        source, kron(*[np.hstack([ket("0") + ket("1"), ket("0") - ket("1")])] * 5) / 32**0.5
    )
    assert qmlrepl.loads(source).circuit("Main").scratch <= 1
