import random

import pytest

from qmlrepl.provers.diagrams import Diagrams
from qmlrepl.provers.words import Words
from qmlrepl.semantics.work_budget import Budget
from tests.arithmetic import expressions
from tests.provers import pairs


@pytest.mark.parametrize(
    "make", [pairs.general_pair, pairs.lowered_pair, pairs.clifford_pair, pairs.toffoli_pair]
)
def test_every_prover_agrees_with_the_matrices(make):
    tally = pairs.held_to_matrices(make, range(100, 130))
    assert not tally["as it comes", "undecided"]
    for way in pairs.WAYS:
        assert tally[way, "Same"] >= 22
        assert tally[way, "Different"] >= 3


def test_words_and_polynomials_have_the_values_of_their_expressions():
    widths = {"a": 3, "b": 3, "c": 1}
    for seed in range(250):
        rng = random.Random(seed)
        tree = expressions.random_number(rng, list(widths), 3)
        value = expressions.value_of(tree, widths)
        diagrams = Diagrams(Budget(10))
        places = [diagrams.variable(diagrams.new_variable(rng.random())) for _ in range(7)]
        words = Words(diagrams, places, [value], None)
        bits, polynomial = words.bits(value, 80), words.polynomial(value)
        for numbers in expressions.inputs(widths, rng, 24):
            state = expressions.joined(numbers, widths)
            ones = {place for place in range(7) if state >> 6 - place & 1}
            expected = expressions.meaning(tree, numbers)
            spelled = sum(1 << at for at, bit in enumerate(bits) if diagrams.at(bit, ones))
            assert spelled == expected % 2**80, tree
            assert sum(c for t, c in polynomial.items() if diagrams.at(t, ones)) == expected, tree
