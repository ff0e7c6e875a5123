"""Shot by shot, against exact distributions, with each path of the sampler forced."""

import pytest

from qmlrepl.engine.run_limits import Budget
from qmlrepl.lower.dynamic import coins, sampling_circuit
from qmlrepl.sampling import bits, shots
from tests.sampling.reference import (
    assert_drawn_from,
    distribution,
    measuring_circuit,
    typed_channel,
)

SHOTS = 3001

PATHS = {
    "as chosen": [],
    "dense": [(coins, "MOST_WIRES", 0), (shots, "SPARSE_FILL", 0)],
    "sparse": [(coins, "MOST_WIRES", 0), (shots, "SPARSE_FILL", 2)],
    "changing form": [(coins, "MOST_WIRES", 0), (shots, "SPARSE_FILL", 0.13)],
    "dense in parts": [(coins, "MOST_WIRES", 0), (shots, "GROUP_ENTRIES", 4)],
    "sparse in parts": [
        (coins, "MOST_WIRES", 0),
        (shots, "SPARSE_FILL", 2),
        (shots, "GROUP_ENTRIES", 4),
    ],
    "in batches": [(bits, "BATCH_SHOTS", 1100)],
}


@pytest.mark.parametrize("path", PATHS)
def test_random_circuits_have_their_distribution(path, monkeypatch):
    for setting in PATHS[path]:
        monkeypatch.setattr(*setting)
    first = 100 * list(PATHS).index(path)
    for seed in range(first, first + 80):
        circuit = measuring_circuit(seed, closed=True, blocks=seed % 4 > 0)
        dynamic = sampling_circuit(circuit, early=seed % 3 > 0)
        counts = shots.sample_shots(dynamic, SHOTS, seed, Budget("sampling", ""))
        assert_drawn_from(counts, distribution(typed_channel(circuit)), SHOTS)
