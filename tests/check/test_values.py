"""Values, and how a definition is told from a term."""

import numpy as np
import pytest

import qmlrepl
from tests.check.support import H, Y, assert_isometry, ket, refusal, rotation

DEFINITIONS = """
theta = pi / 3
Edges = [(0, 1), (1, 2)]
Maj a b c = a + b + c >= 2
Fact : Int -> Int
Fact n = if n == 0 then 1 else n * Fact (n - 1)
Plus : Int -> Int -> Int
Plus a b = a + b
Apply{f} : Int -> Int
Apply{f} x = f (f x)
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(1/3 + 1/6) * 2^60 + 1", 2**59 + 1),
        ("2^100 + 1", 2**100 + 1),
        ("(div (-7) 2, mod (-7) 2)", (-4, 1)),
        ("true + true", 2),
        ("false && 1/0 == 1", False),
        ("true || [1]!5 == 1", True),
        ("[3 .. 5] ++ []", [3, 4, 5]),
        ("[5 .. 3]", []),
        ("[a * b | a <- [1 .. 3], b <- [a .. 3], a /= b]", [2, 3, 6]),
        ("[j + k | (j, k) <- Edges]", [1, 3]),
        ("zip [1, 2, 3] (reverse [4, 5])", [(1, 5), (2, 4)]),
        ("[[1, 2], [3, 4]]!1!0", 3),
        ("(sum [], product [], all [], any [])", (0, 1, True, False)),
        ("(gcd 12 18, powmod 2 10 1000, invmod 7 15)", (6, 24, 13)),
        ("(xor 5 3, band 5 3, bor 5 3, popcount 255)", (6, 1, 7, 8)),
        ("(floor 2.5, ceil 2.5, abs (-3), min 1 2, log2 8)", (2, 3, 3, 1, 3)),
        ("(Maj 1 0 1, Fact 20, Plus 2 3)", (True, 2432902008176640000, 5)),
        ("Apply{\\x -> x * x} 3", 81),
        ("let s = 0; for k in [1 .. 4]: s = s + k in s", 10),
        ("let (a, b) = (1, 2, 3) in b", (2, 3)),
    ],
)
def test_value(text, expected):
    value = qmlrepl.loads(DEFINITIONS).value(text)
    assert (value, type(value)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ("x = [1, 2]!2", "type"),
        ("x = [1, 2]!(1/2)", "type"),
        ("x = invmod 3 6", "amplitude"),
        ("x = 1 + [1]", "type"),
        ("x = if 2 then 1 else 0", "type"),
        ("x = i < 1", "type"),
        ("x = x + 1", "scope"),
        ("F n = G n + 1", "scope"),
        ("F : Int -> Int\nF n = n\nx = F (1/2)", "type"),
        ("F : Int -> Bool\nF n = n + 2\nx = F 1", "type"),
        ("F : Int -o Q2\nF n = qtrue", "type"),
        ("x = [1 .. 10^12]", "limit"),
        ("F : Int -> Int\nF n = F (n + 1)\nx = F 0", "limit"),
        ("x = 2^2^20", "limit"),
    ],
)
def test_faulty_value(source, kind):
    assert refusal(source).kind == kind


def test_a_value_is_a_static_argument_or_an_amplitude():
    assert_isometry(DEFINITIONS + "Main x = Ry{theta} x", rotation(Y, np.pi / 3))
    assert_isometry("Main = let a = 3/5; b = 4/5 in a * |0> + b * |1>", [[0.6], [0.8]])


def test_what_has_the_shape_of_a_term_is_one():
    assert_isometry("Main x = -x", -np.eye(2))
    assert_isometry("Main x = let y = i * x in Had y", 1j * H)
    assert refusal("Plus a b = a + b").kind == "linearity"


def test_a_function_on_values_works_on_qubits_too():
    assert_isometry("Flip x = not x\nMain = Map{2, Flip} |01>", ket("10"))
    assert_isometry("Flip x = not x\nMain = Flip (Had |1>)", -H @ ket("1"))
    assert_isometry("Sign x = (-1)^x * x\nMain x = Had (Sign x)", H @ np.diag([1, -1]))


def test_a_variable_or_a_definition_hides_a_new_built_in():
    assert_isometry("sum x = Had x\nMain ket = sum ket", H)


def test_true_and_one_name_different_instances():
    source = "F{b} : Bool\nF{b} = b\nG{b} : Int\nG{b} = b + 1"
    assert qmlrepl.loads(source).value("(F{true}, G{1}, G{true})") == (True, 2, 2)
