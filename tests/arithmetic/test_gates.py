"""Python's integers, the blocks and their gates agree, and the scratch ends in |0⟩."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest

from qmlrepl.circuit.blocks import Diagonal
from qmlrepl.circuit.operations import controlled, inverse
from qmlrepl.compile.ket_blocks import ket_blocks
from qmlrepl.core.values import Apply, Conditional, Constant, Lookup, Read
from qmlrepl.lower.arithmetic.block_gates import arithmetic_gates
from tests.arithmetic.expressions import (
    inputs,
    joined,
    meaning,
    places_of,
    random_bijection,
    random_number,
    random_truth,
    text_of,
    value_of,
)
from tests.arithmetic.tracing import States


def check_ket(tree, widths, width, erased, random, most=128):
    """The ket and its inverse, under up to two controls, with and without knowing the zeros."""
    places, count = places_of(widths), sum(widths.values())
    gone = [place for name in erased for place in places[name]]
    names = [f"q{place}" for place in range(count)]
    blocks, result, wires = ket_blocks(value_of(tree, widths), width, count, gone, names)
    cases = inputs(widths, random, most)
    numbers = [joined(case, widths) for case in cases]
    start = States(numbers, count, wires)
    end = States(numbers, count, wires)
    for block in blocks:
        end.permute(block, block.forward)
    expected = [meaning(tree, case) % (1 << width) for case in cases]
    assert end.numbers(result).tolist() == expected, text_of(tree)
    for wire in set(range(wires)).difference(result):
        left = False if wire in gone else start.bits[wire]
        assert (end.bits[wire] == left).all(), text_of(tree)
    for block in blocks:
        zeros = range(count, wires) if block is blocks[0] and random.random() < 0.6 else ()
        check_block(block, numbers, count, wires, zeros, random, text_of(tree))
    return blocks


def check_block(block, numbers, count, wires, zeros, random, text):
    controls = tuple((wires + k, random.random() < 0.7) for k in range(random.choice([0, 0, 1, 2])))
    block, total = controlled(block, controls), wires + len(controls)
    more = [random.getrandbits(total - count) for _ in numbers]
    mask = (1 << (len(controls) if zeros else total - count)) - 1
    numbers = [n << total - count | extra & mask for n, extra in zip(numbers, more, strict=True)]
    moved = States(numbers, total, total)
    moved.permute(block, block.forward)
    images = moved.numbers(range(total)).tolist()
    moved.permute(block, block.backward)
    assert moved.numbers(range(total)).tolist() == numbers, text
    if random.random() < 0.5:
        gates, scratch = arithmetic_gates(block, total, zero_before=zeros)
    else:
        gates, scratch = arithmetic_gates(inverse(block), total, zero_after=zeros)
        numbers, images = images, numbers
    states = States(numbers, total, total + scratch)
    states.run(gates)
    assert states.numbers(range(total)).tolist() == images, text
    assert not states.bits[total:].any(), text
    assert np.allclose(states.phases, 1, rtol=0, atol=1e-9), text


def check_phase(angle, turns_of, widths, random):
    count, controls = sum(widths.values()), random.choice([0, 0, 1, 2])
    block = Diagonal(
        angle, tuple(range(count)), "", tuple((count + k, True) for k in range(controls))
    )
    total = count + controls
    gates, scratch = arithmetic_gates(block, total)
    cases = inputs(widths, random, 128)
    switches = [random.choice([-1, random.getrandbits(2)]) % (1 << controls) for _ in cases]
    numbers = [joined(c, widths) << controls | s for c, s in zip(cases, switches, strict=True)]
    states = States(numbers, total, total + scratch)
    states.run(gates)
    assert states.numbers(range(total)).tolist() == numbers
    assert not states.bits[total:].any()
    turns = np.array([float(turns_of(case) % 1) for case in cases])
    fires = np.array(switches) == (1 << controls) - 1
    assert np.allclose(states.phases, np.exp(2j * np.pi * turns * fires), rtol=0, atol=1e-9)


def random_widths(random, names):
    return {name: random.choice([1, 2, 3, 4, 5, 7]) for name in names}


@pytest.mark.parametrize("seed", range(120))
def test_a_random_value_into_fresh_qubits(seed):
    random = Random(seed)
    tree = random_number(random, "abc", random.randint(1, 3))
    check_ket(tree, random_widths(random, "abc"), random.randint(1, 9), "", random)


@pytest.mark.parametrize("seed", range(60))
def test_a_random_bijection_in_place(seed):
    random = Random(seed)
    widths = random_widths(random, "axb")
    width = widths["x"] + random.choice([0, 0, 1, 3])
    tree = random_bijection(random, "x", width, "ab", random.randint(1, 2))
    assert len(check_ket(tree, widths, width, "x", random)) <= 1


@pytest.mark.parametrize("seed", range(60))
def test_a_random_phase(seed):
    random = Random(seed)
    widths = random_widths(random, "abc")
    make = random.choice([random_number, random_number, random_truth])
    trees = [make(random, "abc", random.randint(1, 3)) for _ in range(random.randint(1, 2))]
    shares = [Fraction(random.randint(-9, 9), random.choice([2, 2, 8, 64, 7, 1000])) for _ in trees]
    pairs = list(zip(shares, trees, strict=True))
    angle = tuple((share, value_of(tree, widths)) for share, tree in pairs)
    check_phase(angle, lambda c: sum(s * meaning(tree, c) for s, tree in pairs), widths, random)


PRIME = 2**61 - 1
X_THEN_Y, Y_THEN_X = ("+", ("*", 512, "x"), "y"), ("+", ("*", 512, "y"), "x")
FEISTEL = "+", ("*", 512, "y"), ("xor", "x", ("mod", ("*", "y", "y"), 512))
LISTED = "!", [("+", "x", 1), ("negate", "x"), "x", ("xor", "x", 9)], "a"
RECIPROCAL = "if", ("==", "x", 0), 0, ("if", ("<", "x", 13), ("invmod", "x", 13), "x")


@pytest.mark.parametrize(
    ("tree", "width"),
    [
        (("*", "a", "b"), 48),
        (("^", ("-", "a", "b"), 2), 30),
        (("div", ("-", "a", 99), ("+", "b", 1)), 24),
        (("mod", ("*", "a", "b"), 1000003), 20),
        (("mod", ("-", ("*", 54321, "a"), "b"), 99991), 20),
        (("if", ("mod", ("*", "a", "b"), 2), ("*", "a", "b"), 1), 10),
        (("popcount", ("xor", "a", "b")), 5),
        (("max", ("abs", ("-", "a", "b")), ("min", "a", 70000)), 24),
        (("powmod", 2, "a", 221), 8),
        (("powmod", 5, ("-", "a", "b"), 12), 6),
        (("powmod", 6, "a", 100), 7),
        (("!", [5, "a", 7, ("+", "b", 1)], ("mod", "a", 4)), 24),
        (("||", ("==", "a", "b"), ("<", ("+", "a", 5), "b")), 1),
    ],
    ids=str,
)
def test_operators_on_wide_registers(tree, width):
    check_ket(tree, {"a": 24, "b": 24}, width, "", Random(0), most=24)


@pytest.mark.parametrize(
    ("tree", "widths", "width", "erased"),
    [
        (("if", ("<", "x", PRIME), ("mod", ("*", 3**38, "x"), PRIME), "x"), {"x": 64}, 64, "x"),
        (("if", ("<", "x", 3000), ("mod", ("*", 7, "x"), 3000), "x"), {"x": 12}, 12, "x"),
        (("mod", ("+", ("*", 7, "x"), "a"), 1009), {"x": 9, "a": 20}, 10, "x"),
        (("-", "a", ("*", 12345, "x")), {"a": 30, "x": 30}, 32, "x"),
        (("+", ("*", 2**20, "x"), "y"), {"y": 20, "x": 20}, 41, "xy"),
        (("bor", "y", ("*", "x", 2**20)), {"y": 20, "x": 20}, 40, "xy"),
        (("+", ("*", 2**9, "x"), ("*", 3, "y")), {"x": 9, "y": 9}, 18, "xy"),
        (FEISTEL, {"x": 9, "y": 9}, 18, "xy"),
        (("+", ("*", 4, "x"), "a"), {"x": 10, "a": 10}, 12, "x"),
        (("if", "c", X_THEN_Y, Y_THEN_X), {"c": 1, "x": 9, "y": 9}, 19, "xy"),
        (LISTED, {"a": 2, "x": 20}, 20, "x"),
        (("/=", "t", ("<", "a", "b")), {"a": 20, "b": 20, "t": 1}, 1, "t"),
        (("==", ("<", "a", "b"), ("not", "t")), {"a": 20, "b": 20, "t": 1}, 2, "t"),
        (("+", "x", ("gcd", "a", "b")), {"a": 3, "b": 3, "x": 20}, 20, "x"),
        (RECIPROCAL, {"x": 4}, 4, "x"),
        (("div", ("*", "x", ("+", "x", 1)), 2), {"x": 9}, 9, "x"),
        (("+", ("*", "x", "x"), "a"), {"a": 2, "x": 4}, 9, "x"),
    ],
    ids=str,
)
def test_erasing_forms(tree, widths, width, erased):
    check_ket(tree, widths, width, erased, Random(1), most=24)


def test_a_polynomial_phase_is_exact_on_wide_registers():
    widths, tree = {"a": 70, "b": 8}, ("-", ("*", "a", "a"), ("^", "b", 3))
    for share in Fraction(1, 2**75), Fraction(2, 3):
        angle = ((share, value_of(tree, widths)),)
        check_phase(angle, lambda case, share=share: share * meaning(tree, case), widths, Random(0))


def test_a_real_polynomial_needs_no_table():
    x, y = Read(tuple(range(12))), Read(tuple(range(12, 24)))
    third = Apply("/", (Apply("*", (x, y)), Constant(3)))
    choice = Conditional(Apply("<", (x, y)), third, Apply("*", (Constant(0.125), x)))
    listed = Lookup({0: Constant(0.3), 1: choice}, Read((23,)))

    def turns(case):
        x, y = case["x"], case["y"]
        return (Fraction(x * y, 3) if x < y else Fraction(x, 8)) if y % 2 else Fraction(0.3)

    check_phase(((Fraction(1), listed),), turns, {"x": 12, "y": 12}, Random(2))


@pytest.mark.parametrize("width", [1, 3, 9])
def test_any_other_phase_comes_from_a_table(width):
    angle = ((Fraction(1, 3), Apply("sqrt", (Read(tuple(range(width))),))),)
    for seed in range(3):
        check_phase(angle, lambda case: case["x"] ** 0.5 / 3, {"x": width}, Random(seed))
