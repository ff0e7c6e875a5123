"""Every rewrite, alone and together, against the naive simulator."""

import pytest

from qmlrepl.optimise.constant_wires import carry_constants
from qmlrepl.optimise.fewer_controls import join_branches, split_choices
from qmlrepl.optimise.garbage import drop_copies, drop_garbage_gates, drop_idle_wires
from qmlrepl.optimise.merging import absorb_negations, fuse_rotations, merge_gates
from qmlrepl.optimise.normal_forms import gather_diagonals, normalise
from qmlrepl.optimise.optimiser import optimise
from tests.optimiser.circuits import assert_same_meaning, live_width, random_circuit

REWRITES = [
    fuse_rotations,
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
    boxed = [random_circuit(seed, blocks=True) for seed in range(300, 450)]
    return raw[:150] + boxed + [normalise(circuit) for circuit in raw[150:]]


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
