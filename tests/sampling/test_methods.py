"""The choice of a method, and what all methods promise."""

import math
import sys

import numpy as np
import pytest

import qmlrepl
from qmlrepl import QmlError, resources
from tests.properties import terms
from tests.properties.generator import random_program
from tests.sampling.programs import PROGRAM
from tests.sampling.reference import assert_drawn_from, distribution

WIDE = [
    ("NoisyGhz{60}", "shot by shot"),
    ("Layers{14, 5, 0.01}", "shot by shot"),
    ("Cluster{100}", "Stim"),
]


def sample(subject, shots=1000, seed=1, engine="auto"):
    return PROGRAM.state(subject).sample(shots, seed, engine)


def assert_share(counts, holds, chance):
    shots = sum(counts.values())
    seen = sum(times for key, times in counts.items() if holds(key))
    assert abs(seen - shots * chance) <= 5 * math.sqrt(shots * chance * (1 - chance))


def closed_programs(seeds):
    """Random programs without inputs, with their distributions."""
    for seed in seeds:
        generator, main = random_program(seed)
        program = qmlrepl.loads(generator.source)
        if not program.type_of("Main").inputs and program.circuit("Main").wires <= 12:
            yield seed, program.state("Main"), distribution(terms.channel(terms.kraus(main)))


@pytest.mark.parametrize(("engine", "seeds"), [("numpy", 150), ("aer", 40)])
def test_random_programs_have_their_distribution(engine, seeds):
    tried = 0
    for seed, state, probabilities in closed_programs(range(seeds)):
        assert_drawn_from(state.sample(2000, seed, engine), probabilities, 2000)
        tried += 1
    assert tried > seeds // 8


@pytest.mark.usefixtures("no_exact_state")
def test_random_programs_have_their_distribution_without_their_state():
    used = set()
    for seed, state, probabilities in closed_programs(range(150, 350)):
        counts = state.sample(2000, seed)
        assert_drawn_from(counts, probabilities, 2000)
        used.add(counts.method)
    assert "shot by shot" in used


def test_the_statistical_test_can_fail():
    counts = sample("Noise{0.1, X} qfalse", 4000)
    assert_drawn_from(counts, np.array([0.9, 0.1]), 4000)
    with pytest.raises(AssertionError):
        assert_drawn_from(counts, np.array([0.86, 0.14]), 4000)


@pytest.mark.parametrize(("subject", "method"), [("Tele |+>", "exact"), *WIDE])
def test_the_method_is_named_and_a_seed_repeats_it(subject, method):
    first, again, other = [sample(subject, 100, seed) for seed in (1, 1, 2)]
    assert first.method == method
    assert first == again != other


def test_a_noisy_ghz_state():
    counts = sample("NoisyGhz{60}", 20_000)
    assert_share(counts, lambda key: key == "1" * 60, 0.99**60 / 2)
    assert_share(counts, lambda key: key[3] != key[59], 2 * 0.01 * 0.99)


@pytest.mark.parametrize("engine", ["numpy", "stim"])
def test_a_cluster_state_has_its_stabilizers(engine):
    counts = sample("Cluster{101}", 500, engine=engine)
    assert_share(counts, lambda key: key[::2].count("1") % 2 == 0, 1)  # X on every other qubit
    assert_share(counts, lambda key: key[1::2].count("1") % 2 == 0, 0.5)


@pytest.mark.parametrize("subject", ["RoundFirst{20}", "RoundLast{20}"])
def test_the_order_of_bindings_does_not_decide_what_fits(subject):
    caught = 1 - (7 / 8) ** 20
    assert PROGRAM.state(subject).probabilities()["1"] == pytest.approx(caught)
    assert_share(sample(subject), "1".__eq__, caught)


@pytest.mark.parametrize("subject", ["Sweep{n} Ghz{n}", "Sweep{n} NoisyGhz{n}"])
def test_low_entanglement_goes_to_a_matrix_product_state(subject):
    counts = sample(subject.replace("{n}", "{30}"), 100)
    assert counts.method == "Aer, matrix product state"
    near = PROGRAM.state(subject.replace("{n}", "{6}")).probabilities()
    assert_share(counts, lambda key: key[0] == "1", sum(near[key] for key in near if key[0] == "1"))


@pytest.mark.parametrize(
    ("subject", "module", "extra"),
    [("Sweep{40} Register{40, 0}", "qiskit_aer", "qiskit"), ("Mesh{40}", "stim", "stim")],
)
def test_the_error_names_the_extra_that_would_help(subject, module, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(QmlError, match=rf'pip install "\.\[{extra}\]"'):
        sample(subject)
    monkeypatch.undo()
    with pytest.raises(QmlError, match="Use the engine auto"):
        sample(subject, engine="numpy")


def test_a_forced_engine_refuses_what_it_cannot_run():
    with pytest.raises(QmlError, match="Stim cannot run"):
        sample("Layers{20, 2, 0}", engine="stim")
    with pytest.raises(QmlError, match="no engine 'gpu'"):
        sample("Epr", engine="gpu")


@pytest.mark.parametrize(("subject", "method"), WIDE)
def test_a_run_shows_progress_and_can_be_cancelled(subject, method, monkeypatch):
    shares = []
    report = resources.report_progress

    def watch(stage, fraction=None):
        if stage == "sampling":
            shares.append(fraction)
            session.cancelled = fraction > 0.5
        report(stage, fraction)

    monkeypatch.setattr(resources, "report_progress", watch)
    with resources.using(resources.Resources()) as session, pytest.raises(resources.Cancelled):
        sample(subject, 200)
    assert len(shares) > 10
    assert shares == sorted(shares)
    assert session.progress is None
