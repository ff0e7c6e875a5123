import pytest

from qmlrepl.engine import (
    block_tables,
    compression,
    dense_states,
    evolution,
    fusion,
    kernels,
    mixtures,
    outcomes,
    output_state,
    reflections,
)
from qmlrepl.resources import Resources, using

DENSE = {(evolution, "SMALL_AXES"): 0, (evolution, "MIXING_COST"): 2**60}
DENSE[evolution, "CLASSICAL_COST"] = 2**60
FUSED = {
    **DENSE,
    (dense_states, "FUSION_AXES"): 0,
    (kernels, "CHUNK_AXES"): 3,
    (kernels, "RUN_AXES"): 1,
    (outcomes, "SLAB_ROWS"): 3,
    (reflections, "LEAST_WIRES"): 1,
    (block_tables, "SLICE_PLACES"): 2,
}
SPARSE = {(evolution, "SMALL_AXES"): -1, (evolution, "MIXING_COST"): 0}
SPARSE[evolution, "CLASSICAL_COST"] = 0

# Thresholds that send small circuits down the paths meant for large ones.
PATHS = {
    "default": {},
    "fused": FUSED,
    "small groups": {**FUSED, (fusion, "MATRIX_WIRES"): 2, (fusion, "TABLE_WIRES"): 3},
    "density": {
        **FUSED,
        (evolution, "DENSITY_WIRES"): 0,
        (evolution, "SATURATION"): 99,
        (compression, "THOROUGH_RANK"): 0,
    },
    "light cones": {(output_state, "JOINT_QUBITS"): 0},
    "sparse": SPARSE,
    "sparse pairs": {**SPARSE, (mixtures, "PAIR_COST"): 0, (mixtures, "PAIR_BYTES"): 0},
    "switching": {
        (evolution, "SMALL_AXES"): 0,
        (evolution, "MIXING_COST"): 2,
        (evolution, "CLASSICAL_COST"): 1,
        (evolution, "FORECAST_ENTRIES"): 4,
    },
}


@pytest.fixture(params=PATHS)
def path(request, monkeypatch):
    for (module, name), value in PATHS[request.param].items():
        monkeypatch.setattr(module, name, value)


@pytest.fixture
def memory():
    """Sets the memory limit for one test."""
    with using(Resources()) as resources:
        yield lambda size: setattr(resources, "memory", size)
