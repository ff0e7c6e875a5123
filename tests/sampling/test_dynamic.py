"""The dynamic circuit means what its source does, on few qubits."""

import random
from collections import Counter

import numpy as np
import pytest

import qmlrepl
from qmlrepl.circuit.dynamic import Coin, Compute, Measure, Parity, Reset, step_wires
from qmlrepl.circuit.gates import Phase, Single, Swap
from qmlrepl.circuit.typed import as_gates
from qmlrepl.circuit.wire_order import narrow_order
from qmlrepl.lower.dynamic import hardware_circuit, sampling_circuit
from qmlrepl.lower.dynamic.lifetimes import with_lives_apart
from tests.properties import terms
from tests.properties.generator import random_program
from tests.sampling.programs import PROGRAM
from tests.sampling.reference import (
    dynamic_channel,
    measuring_circuit,
    recomputing_circuit,
    then_measured,
    typed_channel,
)


def assert_well_formed(circuit, hardware):
    written = set()
    for step in circuit.steps:
        read, changed = step_wires(step)
        assert written.issuperset(filter(circuit.is_bit, read))
        assert written.isdisjoint(changed)
        written.update(filter(circuit.is_bit, changed))
        if isinstance(step, (Coin, Parity, Compute)):
            assert not hardware
            assert all(map(circuit.is_bit, read + changed))
        elif not isinstance(step, Measure):
            assert len(set(read + changed)) == len(read + changed)
            assert not any(map(circuit.is_bit, changed))
            assert not all(map(circuit.is_bit, read + changed))
    assert written == set(range(circuit.qubits, circuit.wires))
    assert len(set(circuit.outputs)) == circuit.type.outputs


def assert_lowerings(circuit, expected, hardware=True):
    measured = then_measured(expected)
    forms = [(sampling_circuit(circuit, early), measured, False) for early in (False, True)]
    if hardware:
        forms += [(hardware_circuit(circuit), expected, True)]
        forms += [(hardware_circuit(circuit, measure=True), measured, True)]
    for dynamic, meaning, on_hardware in forms:
        assert_well_formed(dynamic, on_hardware)
        assert np.abs(dynamic_channel(dynamic) - meaning).max() < 1e-11
        assert meaning is expected or all(map(dynamic.is_bit, dynamic.outputs))
    return {type(step).__name__ for dynamic, _, _ in forms for step in dynamic.steps}


@pytest.mark.parametrize("blocks", [False, True])
def test_random_circuits_keep_their_channel(blocks):
    met = set()
    for seed in range(200):
        circuit = measuring_circuit(seed, blocks=blocks)
        met |= assert_lowerings(circuit, typed_channel(circuit), hardware=not blocks)
    assert met >= {"Measure", "Reset", "Coin", "Parity", "Swap", "Phase"}
    assert not blocks or met >= {"Compute", "Permutation", "Diagonal", "MatrixBlock"}


def test_a_wire_is_taken_for_uncomputed_only_if_it_is():
    renamed = 0
    for seed in range(200):
        circuit = recomputing_circuit(seed)
        apart, expected = with_lives_apart(circuit), typed_channel(circuit)
        assert np.abs(typed_channel(apart) - expected).max() < 1e-11
        if apart.wires > circuit.wires:
            assert_lowerings(circuit, expected, hardware=as_gates(circuit) is not None)
            renamed += 1
    assert 40 < renamed < 160


def test_random_programs_keep_their_channel():
    measuring = 0
    for seed in range(120):
        generator, main = random_program(seed)
        circuit = qmlrepl.loads(generator.source).circuit("Main").lowered
        if circuit.wires <= 9:
            assert_lowerings(circuit, terms.channel(terms.kraus(main)))
            measuring += circuit.garbage > 0
    assert measuring > 20


def hardware(subject, measure=False):
    return hardware_circuit(PROGRAM.circuit(subject).lowered, measure)


def kinds(circuit):
    return Counter(type(step) for step in circuit.steps)


def test_teleports_measure_and_reset():
    circuit = hardware("Repeat{1, 50, Tele}")
    assert circuit.qubits == 3
    assert (kinds(circuit)[Measure], kinds(circuit)[Reset]) == (100, 98)


def test_a_measurement_needs_no_copy():
    circuit = hardware("Meas")
    assert (circuit.qubits, circuit.steps, circuit.outputs) == (1, (Measure(0, 1),), (1,))


def test_a_strict_subject_stays_as_it_is():
    circuit = PROGRAM.circuit("Qft{4}").lowered
    dynamic = hardware_circuit(circuit)
    assert (dynamic.steps, dynamic.outputs, dynamic.bits) == (circuit.gates, circuit.order, 0)


def test_hardware_entangles_what_it_then_measures():
    circuit = hardware("Ghz{5}", measure=True)
    assert circuit.qubits == 5
    gates = [step for step in circuit.steps if isinstance(step, (Single, Phase, Swap))]
    assert not any(circuit.split(gate.controls)[1] for gate in gates)


def test_the_order_of_bindings_does_not_decide_the_width():
    assert hardware("RoundFirst{20}").qubits == hardware("RoundLast{20}").qubits <= 3


@pytest.mark.parametrize(
    ("subject", "qubits"),
    [("NoisyGhz{60}", 0), ("RoundFirst{20}", 0), ("Cluster{100}", 2), ("Layers{100, 3, 0}", 4)],
)
def test_sampling_spends_few_qubits(subject, qubits):
    assert sampling_circuit(PROGRAM.circuit(subject).blocks).qubits <= qubits


def width(order, touched, lasting):
    spans = [
        [at for at, step in enumerate(order) if wire in touched[step]]
        + [len(order)] * (wire in lasting)
        for wire in set().union(*touched)
    ]
    return max(sum(span[0] <= at <= span[-1] for span in spans) for at in range(len(order)))


@pytest.mark.parametrize("seed", range(30))
def test_an_order_keeps_what_depends_and_is_no_wider(seed):
    rng = random.Random(seed)
    touched = [rng.sample(range(20), rng.randint(1, 3)) for _ in range(30)]
    reads, changes = [each[1:] for each in touched], [each[:1] for each in touched]
    order = narrow_order(reads, changes, [0, 1])
    assert sorted(order) == list(range(30))
    for at, first in enumerate(order):
        for second in order[at:]:
            if changes[first][0] in touched[second] or changes[second][0] in touched[first]:
                assert first <= second
    assert width(order, touched, [0, 1]) <= width(range(30), touched, [0, 1])


def test_rounds_that_share_a_control_are_run_as_they_are_needed():
    shared, total, rounds = 0, 1, range(2, 42)
    steps = [([shared], [wire]) for wire in rounds] + [([wire], [total]) for wire in rounds[::-1]]
    order = narrow_order(*zip(*steps, strict=True), [total])
    assert width(order, [read + changed for read, changed in steps], [total]) <= 5
