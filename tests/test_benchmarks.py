"""The benchmarks compare like with like. Nothing here is timed."""

import numpy as np
import pytest

from benchmarks import contenders
from benchmarks.workloads import WORKLOADS


@pytest.mark.parametrize("name", WORKLOADS)
@pytest.mark.parametrize(("evaluation", "qubits"), [("runM", 7), ("runS", 3), ("state", 18)])
def test_aer_gets_the_same_results(name, evaluation, qubits):
    workload = WORKLOADS[name](qubits)
    theirs = contenders.in_our_order(
        contenders.aer(workload, evaluation)(), "Aer", workload, evaluation
    )
    assert np.abs(contenders.ours(workload, evaluation)() - theirs).max() < 1e-10
