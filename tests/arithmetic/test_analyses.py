"""Ranges, guards and erasure never claim more than trying every input shows."""

from random import Random

import pytest

from qmlrepl.core.erasure import Collision, Erasure, find_erasure
from qmlrepl.core.guards import unsafe_node
from qmlrepl.core.in_place import InPlace
from qmlrepl.core.intervals import bounds
from tests.arithmetic.expressions import (
    inputs,
    meaning,
    mutated,
    places_of,
    random_bijection,
    random_form,
    random_number,
    text_of,
    value_of,
)
from tests.arithmetic.test_gates import check_ket

SMALL = {"a": 2, "x": 3, "b": 2}
SEEDS = range(300)


def results(tree, widths):
    """The value for each input, or None if it is undefined for some."""
    try:
        return [meaning(tree, case) for case in inputs(widths, None)]
    except (ZeroDivisionError, KeyError):
        return None


def numbers_in(bits, widths):
    return {
        name: int("".join(str(bits.get(place, 0)) for place in places), 2)
        for name, places in places_of(widths).items()
    }


def erasure_of(tree, widths, width, erased):
    places = [place for name in erased for place in places_of(widths)[name]]
    return find_erasure(value_of(tree, widths), width, places)


def check_collision(found, tree, widths, width, erased):
    first, second = numbers_in(found.first, widths), numbers_in(found.second, widths)
    assert first != second
    assert all(first[name] == second[name] for name in widths if name not in erased)
    assert {meaning(tree, case) % (1 << width) for case in (first, second)} == {found.result}


def test_a_range_holds_every_result():
    for random in map(Random, SEEDS):
        tree = random_number(random, "axb", 3)
        low, high = bounds(value_of(tree, SMALL))
        assert all(low <= number <= high for number in results(tree, SMALL)), text_of(tree)


def test_guards_are_seen_and_broken_ones_are_not_trusted():
    broken = 0
    for random in map(Random, SEEDS):
        divisor = random_number(random, "axb", 1)
        guard = random.choice([("/=", divisor, 0), (">", divisor, 0), ("<", divisor, 0)])
        tree = "if", guard, ("div", random_number(random, "axb", 1), divisor), 0
        assert unsafe_node(value_of(tree, dict.fromkeys("axb", 40))) is None, text_of(tree)
        tree = mutated(random, tree, "axb")
        if results(tree, SMALL) is None:
            broken += 1
            assert unsafe_node(value_of(tree, SMALL)) is not None, text_of(tree)
    assert broken > 30


def test_erasure_is_decided_as_by_trying_every_input():
    verdicts = []
    for random in map(Random, SEEDS):
        erased = random.choice(["x", "x", "xb"])
        inner = "x" if erased == "x" else ("+", ("*", 4, "x"), "b")
        width = sum(SMALL[name] for name in erased) + random.choice([0, 0, 1])
        tree = random_bijection(random, inner, width, "a", random.randint(1, 2))
        tree = mutated(random, tree, "axb")
        if (numbers := results(tree, SMALL)) is None:
            continue
        images = {
            (number % (1 << width), *[case[name] for name in SMALL if name not in erased])
            for number, case in zip(numbers, inputs(SMALL, None), strict=True)
        }
        found = erasure_of(tree, SMALL, width, erased)
        verdicts.append(len(images) == len(numbers))
        assert isinstance(found, Erasure) == verdicts[-1], text_of(tree)
        if isinstance(found, Collision):
            check_collision(found, tree, SMALL, width, erased)
        elif verdicts[-1] and len(verdicts) % 4 == 0:
            check_ket(tree, SMALL, width, erased, random)
    assert 60 < sum(verdicts) < len(verdicts) - 60


def test_the_promised_forms_are_erased_at_any_width():
    for random in map(Random, SEEDS):
        widths = {"a": 18, "x": random.choice([1, 2, 20, 200]), "b": 18}
        tree = random_form(random, widths["x"])
        found = erasure_of(tree, widths, widths["x"] + random.choice([0, 0, 1, 5]), "x")
        assert isinstance(found, Erasure), text_of(tree)
        assert isinstance(found.plan, InPlace), text_of(tree)


@pytest.mark.parametrize(
    "tree",
    [
        ("*", 2, "x"),
        ("*", "a", "x"),
        ("*", "x", "x"),
        ("mod", ("*", 7, "x"), 10**9 + 7),
        ("if", ("<", "x", 7 * 10**9), ("mod", ("*", 7, "x"), 7 * 10**9), "x"),
        ("if", ("<=", "x", 10**9 + 7), ("mod", ("*", 7, "x"), 10**9 + 7), "x"),
        ("bor", "x", "a"),
        ("min", "x", 1000),
    ],
    ids=text_of,
)
def test_a_usual_mistake_on_wide_registers_gets_its_collision(tree):
    widths = {"a": 40, "x": 40}
    check_collision(erasure_of(tree, widths, 40, "x"), tree, widths, 40, "x")


def test_twice_a_fraction_is_not_taken_for_an_even_number():
    tree = "xor", ("*", 2, ("/", "a", 2)), "x"
    check_ket(tree, {"a": 2, "x": 1}, 2, "x", Random(0))
