import random
from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

from qmlrepl.circuit.operations import undone
from qmlrepl.provers.diagrams import Diagrams
from qmlrepl.provers.impossible_outcomes import may_not_start_with
from qmlrepl.provers.words import Words
from qmlrepl.semantics.work_budget import Budget, TooCostly
from tests.arithmetic import expressions
from tests.optimiser.circuits import circuit, isometry, random_circuit, x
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


def cleanness_is_held_to_matrices(seeds):
    """A computation, a random gate, and its undoing. Does the heap wire always end in 0?"""
    tally = Counter()
    for seed in seeds:
        rng = random.Random(seed)
        computing = pairs.toffoli_pair(seed)[0] if seed % 2 else random_circuit(seed, blocks=True)
        width, gates = computing.wires, computing.gates[: rng.randint(1, 8)]
        use = pairs.nearly(circuit([], width + 1), rng).gates
        order = [width, *range(width)]
        copy = x(width, rng.randrange(width))
        whole = circuit([*gates, copy, *use, copy, *undone(gates)], width, 1, order=order)
        leak = np.abs(isometry(whole)[1 << width :]).max()
        with suppress(TooCostly):
            proved = may_not_start_with(whole, [False]) is None
            assert leak < 1e-9 or not proved, seed
            tally[proved, bool(leak < 1e-9)] += 1
    return tally


def test_no_wire_is_proved_clean_that_is_not():
    tally = cleanness_is_held_to_matrices(range(150))
    assert tally[True, True] >= 10 * tally[False, True]
    assert min(tally[True, True], tally[False, False]) >= 20
