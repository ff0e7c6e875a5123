"""Every rewrite, alone and together, against the naive simulator."""

import pytest

from qmlrepl.optimise.canonical_gates import normalise
from qmlrepl.optimise.common_ends import join_branches
from qmlrepl.optimise.dead_code import drop_garbage_gates, drop_idle_wires
from qmlrepl.optimise.known_wires import carry_constants
from qmlrepl.optimise.measured_copies import drop_copies
from qmlrepl.optimise.merging import merge_gates
from qmlrepl.optimise.named_phases import gather_diagonals
from qmlrepl.optimise.negations import absorb_negations
from qmlrepl.optimise.optimiser import optimise
from qmlrepl.optimise.two_wire_choices import split_choices
from tests.optimiser.circuits import assert_same_meaning, live_width, random_circuit

REWRITES = [
    normalise,
    carry_constants,
    split_choices,
    join_branches,
    merge_gates,
    absorb_negations,
    drop_garbage_gates,
    drop_copies,
    gather_diagonals,
    drop_idle_wires,
    optimise,
]


@pytest.fixture(scope="module")
def circuits():
    raw = [random_circuit(seed) for seed in range(300)]
    return raw[:150] + [normalise(circuit) for circuit in raw[150:]]


@pytest.mark.parametrize("rewrite", REWRITES)
def test_meaning_is_kept(rewrite, circuits):
    changed = 0
    for circuit in circuits:
        rewritten = rewrite(circuit)
        if rewritten != circuit:
            assert_same_meaning(circuit, rewritten)
            changed += 1
    assert changed >= 5


@pytest.mark.parametrize("rewrite", REWRITES)
def test_no_more_wires_are_live_at_once(rewrite, circuits):
    for circuit in circuits:
        assert live_width(rewrite(circuit)) <= live_width(circuit)
