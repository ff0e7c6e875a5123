"""The evaluator against Python's own numbers."""

import cmath
import math
import random
from fractions import Fraction

import numpy as np
import pytest

from qmlrepl.core.evaluation import (
    UndefinedValue,
    evaluate,
    evaluate_at,
    every_basis_state,
    phase_at,
    phases,
)
from qmlrepl.core.values import Apply, Conditional, Constant, Lookup, Read

A, B = Read((0, 1, 2)), Read((3, 4))
EVERY = every_basis_state(range(5))
PAIRS = [(a, b) for a in range(8) for b in range(4)]
BINARY = {
    "+": lambda x, y: x + y,
    "-": lambda x, y: x - y,
    "*": lambda x, y: x * y,
    "div": lambda x, y: x // y,
    "mod": lambda x, y: x % y,
    "xor": lambda x, y: x ^ y,
    "band": lambda x, y: x & y,
    "gcd": math.gcd,
    "min": min,
    "<": lambda x, y: int(x < y),
}


def random_value(rng, depth):
    if not depth:
        number = rng.choice([0, 1, -3, 7, 2**31, 2**61, -(2**62), 2**70])
        leaves = [(A, lambda a, b: a), (B, lambda a, b: b), (Constant(number), lambda a, b: number)]
        return rng.choice(leaves)
    (x, f), (y, g) = random_value(rng, depth - 1), random_value(rng, depth - 1)
    if rng.random() < 0.15:
        guard = Apply("/=", (y, Constant(0)))
        quotient = Conditional(guard, Apply("div", (x, y)), x)
        return quotient, lambda a, b: f(a, b) // g(a, b) if g(a, b) else f(a, b)
    name = rng.choice(list(BINARY))
    return Apply(name, (x, y)), lambda a, b: BINARY[name](f(a, b), g(a, b))


def test_random_values_are_exact_past_int64_and_undefined_only_where_python_is():
    rng = random.Random(1)
    for _ in range(400):
        value, function = random_value(rng, 3)
        try:
            expected = [function(a, b) for a, b in PAIRS]
        except ZeroDivisionError:
            with pytest.raises(UndefinedValue) as caught:
                evaluate(value, EVERY)
            assert isinstance(caught.value.cause, ZeroDivisionError)
            with pytest.raises(ZeroDivisionError):
                function(*PAIRS[caught.value.position])
        else:
            assert np.broadcast_to(evaluate(value, EVERY), 32).tolist() == expected


@pytest.mark.parametrize("modulus", [1, 15, 2**31 - 1, 2**61 - 1])
def test_powmod(modulus):
    value = Apply("powmod", (Constant(-(10**9)), A, Constant(modulus)))
    assert evaluate(value, EVERY).tolist() == [pow(-(10**9), a, modulus) for a, _ in PAIRS]


def test_division_is_rational():
    value = Apply("*", (Apply("/", (A, Constant(49))), Constant(49)))
    assert evaluate(value, EVERY).tolist() == [a for a, _ in PAIRS]


def test_lookup_needs_only_the_chosen_item():
    items = {0: Constant(9), 1: Apply("div", (A, B)), 2: A}
    expected = [[9, a, a, -1][b] for a, b in PAIRS]
    assert evaluate(Lookup(items, B, Constant(-1)), EVERY).tolist() == expected
    with pytest.raises(UndefinedValue) as caught:
        evaluate(Lookup(items, B), EVERY)
    assert (caught.value.position, caught.value.cause.args) == (3, (3,))


@pytest.mark.parametrize("width", [8, 60, 200])
def test_a_phase_is_reduced_before_it_is_rounded(width):
    register, bits = Read(tuple(range(width))), [1] * width
    assert evaluate_at(register, bits) == 2**width - 1
    expected = cmath.exp(2j * math.pi * ((2**width - 1) % 7) / 7)
    assert abs(phase_at(((Fraction(1, 7), register),), bits) - expected) < 1e-14


def test_quarter_turns_are_exact():
    assert phases(((Fraction(-1, 4), B),), every_basis_state((3, 4))).tolist() == [1, -1j, -1, 1j]
