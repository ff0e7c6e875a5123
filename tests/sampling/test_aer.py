import math
import random
import subprocess
import sys
from unittest.mock import Mock

import numpy as np
import pytest

from qmlrepl import QmlError, limits
from qmlrepl.circuit.gates import HADAMARD, NOT, Single
from qmlrepl.export.listing import Listing
from qmlrepl.export.to_qiskit import from_listing, to_qiskit
from qmlrepl.lower.clifford_circuits import as_clifford
from qmlrepl.lower.instructions import Guarded, lower
from qmlrepl.sampling import aer_job
from qmlrepl.sampling.aer import plan, sample_on_aer
from tests.export.circuits import (
    EPR,
    Y,
    Z,
    circuit,
    on,
    phase_gate,
    product,
    random_circuit,
    rotation,
    scaled,
    unitary_of,
)
from tests.export.importers import assert_equal_up_to_phase, matrix_of
from tests.sampling.reference import (
    assert_drawn_from,
    distribution,
    measuring_circuit,
    typed_channel,
)


def chain(first, wires):
    return circuit(
        [Single(first, 0), *(Single(NOT, k + 1, on(k)) for k in range(wires - 1))], heap=wires
    )


def test_keys_are_the_outputs_in_their_order():
    subject = circuit([Single(NOT, 2), Single(HADAMARD, 1)], heap=4, garbage=1, order=(2, 0, 3, 1))
    assert sample_on_aer(subject, 20, None) == {"100": 20}


def test_a_seed_repeats_a_sample():
    samples = [sample_on_aer(EPR, 1000, seed) for seed in (1, 1, 2, 2**63 - 1)]
    assert samples[0] == samples[1] != samples[2]
    assert all(sample.keys() == {"00", "11"} for sample in samples)


def test_nothing_to_measure():
    assert sample_on_aer(circuit([]), 7, 1) == {"": 7}
    with pytest.raises(QmlError):
        sample_on_aer(EPR, 0, 1)


@pytest.mark.parametrize("method", ["statevector", "matrix_product_state"])
def test_random_circuits_have_their_probabilities(method):
    for seed in range(15):
        subject = random_circuit(seed, most_gates=12)
        start = [Single(rotation(Y, 1 + wire), wire) for wire in range(subject.wires)]
        subject = circuit([*start, *subject.gates], heap=subject.wires, order=subject.order)
        counts = aer_job.run(plan(subject, 2000, seed)._replace(method=method))
        for outcome, p in enumerate(np.abs(unitary_of(subject)[:, 0]) ** 2):
            seen = counts.get(f"{outcome:0{subject.wires}b}", 0)
            assert abs(seen - 2000 * p) <= 5 * math.sqrt(2000 * p) + 1


def test_dynamic_circuits_have_their_probabilities(monkeypatch):
    monkeypatch.setattr("qmlrepl.sampling.aer._WIDEST_STATE_VECTOR", 0)
    dynamic = 0
    for seed in range(30):
        subject = measuring_circuit(seed, closed=True)
        job = plan(subject, 500, seed)
        assert_drawn_from(aer_job.run(job), distribution(typed_channel(subject)), 500)
        dynamic += len(job.listing.registers) > 1
    assert dynamic > 3


def test_a_wide_clifford_circuit_runs_on_the_stabilizer_method():
    job = plan(chain(HADAMARD, 100), 40, 1)
    assert job.method == "stabilizer"
    assert aer_job.run(job).keys() == {"0" * 100, "1" * 100}


def test_another_wide_circuit_runs_as_a_matrix_product_state():
    subject = chain(rotation(Y, 2 * math.acos(0.6)), 80)
    assert plan(subject, 1, 1).method == "matrix_product_state"
    counts = sample_on_aer(subject, 500, 1)
    assert counts.keys() == {"0" * 80, "1" * 80}
    assert counts["1" * 80] == pytest.approx(0.64 * 500, abs=50)


@pytest.mark.parametrize("seed", range(20))
def test_merged_clifford_gates_are_still_known(seed):
    rng = random.Random(seed)
    gates = []
    for _ in range(6):
        target, control = rng.sample(range(3), 2)
        word = rng.choices([HADAMARD, phase_gate(math.pi / 2)], k=rng.randint(2, 7))
        pauli = scaled(1j ** rng.randrange(4), rng.choice([NOT, Y, Z]))
        gates += [
            Single(product(*word), target),
            Single(pauli, target, ((control, rng.random() < 0.5),)),
        ]
    subject = circuit(gates, heap=3)
    cliffords = as_clifford(lower(subject).instructions)
    built = from_listing(Listing("", 3, {}, [Guarded((), cliffords)]))
    assert_equal_up_to_phase(matrix_of(built), unitary_of(subject))
    job = plan(subject, 5, 1)
    assert (job.method, sum(aer_job.run(job).values())) == ("stabilizer", 5)


def test_a_job_that_aer_refuses_is_a_limit_error(monkeypatch):
    subject = chain(rotation(Y, 1), 18)
    job = plan(subject, 1, 1)._replace(megabytes=1)
    monkeypatch.setattr("qmlrepl.sampling.aer.plan", lambda *_: job)
    with pytest.raises(QmlError, match="memory") as caught:
        sample_on_aer(subject, 1, 1)
    assert caught.value.notes


def test_a_process_that_dies_is_a_limit_error(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: Mock(returncode=-9))
    with pytest.raises(QmlError, match="status -9"):
        sample_on_aer(chain(rotation(Y, 1), 80), 1, 1)


def test_too_many_shots_for_the_memory(monkeypatch):
    monkeypatch.setattr("qmlrepl.resources.memory_limit", lambda: 1 << 30)
    with pytest.raises(QmlError, match="measurements on Aer needs"):
        sample_on_aer(EPR, limits.SHOTS, 1)


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit_aer", None)
    monkeypatch.setitem(sys.modules, "qiskit", None)
    for attempt in (lambda: sample_on_aer(EPR, 1, 1), lambda: to_qiskit(EPR)):
        with pytest.raises(QmlError, match=r'pip install "\.\[qiskit\]"'):
            attempt()
