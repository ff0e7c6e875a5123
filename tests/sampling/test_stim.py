"""The Stim export and the Stim engine, against exact distributions."""

from collections import Counter

import pytest
import stim

import qmlrepl
from qmlrepl import QmlError
from qmlrepl.export.to_stim import to_stim
from qmlrepl.lower.dynamic import sampling_circuit
from qmlrepl.sampling.stabilizer import sample_on_stim, stabilizer_steps
from tests.sampling.programs import PROGRAM
from tests.sampling.reference import (
    assert_drawn_from,
    distribution,
    stabilizer_circuit,
    typed_channel,
)

SHOTS = 4000


def run_file(text, outputs):
    records = stim.Circuit(text).compile_sampler(seed=1).sample(SHOTS)[:, -outputs:]
    counts = Counter(map(bytes, records.view("u1") + ord("0")))
    return {key.decode(): counts[key] for key in sorted(counts)}


def exported(subject):
    return to_stim(PROGRAM.circuit(subject).blocks)


def test_stim_runs_random_exports():
    words = set()
    for seed in range(150):
        circuit = stabilizer_circuit(seed)
        text = to_stim(circuit)
        words.update(text.replace("(", " ").replace("[", " ").split())
        counts = run_file(text, circuit.outputs)
        assert_drawn_from(counts, distribution(typed_channel(circuit)), SHOTS)
    assert words >= {"rec", "X_ERROR", "E", "ELSE_CORRELATED_ERROR", "R"}


def test_the_engine_follows_any_conditions():
    for seed in range(200):
        circuit = stabilizer_circuit(seed, logic=True)
        dynamic = sampling_circuit(circuit)
        counts = sample_on_stim(dynamic, stabilizer_steps(dynamic), SHOTS + 3, seed)
        assert_drawn_from(counts, distribution(typed_channel(circuit)), SHOTS + 3)


def test_noise_is_written_as_noise():
    assert exported("Map{2, Noise{0.125, X}} Epr").splitlines()[1:] == [
        "H 0",
        "CX 0 1",
        "X_ERROR(0.125) 0",
        "X_ERROR(0.125) 1",
        "M 0 1",
    ]


@pytest.mark.parametrize(
    ("z", "x", "y", "channel"),
    [
        (0.1, 0.1, 0.1, "DEPOLARIZE1(0.3) 0"),
        (0.2, 0.04, 0.06, "PAULI_CHANNEL_1(0.04, 0.06, 0.2) 0"),
    ],
)
def test_coins_that_depend_on_each_other_are_one_channel(z, x, y, channel):
    noise = (
        rf"\q -> let (a, b) = sqrt 0.7 * |00> + sqrt {z} * |01> + sqrt {x} * |10> + sqrt {y} * |11>"
        " in let q = if a then X q else q in if b then Z q else q"
    )
    assert exported(noise).splitlines()[2:] == [channel, "M 0"]


def test_noise_that_computes_its_conditions_is_a_channel_for_each_qubit():
    noise = """Coin{p} : Q2
Coin{p} = sqrt (1 - p) * qfalse + sqrt p * qtrue
Noise x = let (hit, third, half) = measure (Coin{0.125}, Coin{1/3}, Coin{1/2})
              x = if hit && (third || half) then X x else x
          in if hit && not third then Z x else x"""
    lines = qmlrepl.loads(noise).export("Map{9, Noise} Ghz{9}", "stim").splitlines()
    assert lines[-10:-1] == [f"DEPOLARIZE1(0.125) {qubit}" for qubit in range(9)]


@pytest.mark.parametrize(
    ("subject", "reason"),
    [
        (r"\q -> Had (T q)", "neither a Clifford gate"),
        (r"\a b -> if a then Had b else b", "neither a Clifford gate"),
        (r"\a b c -> if Both a b then X c else c", "not their parity"),
    ],
)
def test_what_the_format_cannot_hold(subject, reason):
    with pytest.raises(QmlError, match=reason):
        exported(subject)
