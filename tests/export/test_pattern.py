"""Measurement patterns, run by graphix."""

import math
import os
from unittest import mock

import numpy as np
import pytest

import qmlrepl
from qmlrepl.export.formats import export
from tests.export.circuits import TELEPORT, random_circuit
from tests.sampling.reference import measuring_circuit, typed_channel

# Compiling graphix's kernels takes far longer than these runs do without them.
with mock.patch.dict(os.environ, NUMBA_DISABLE_JIT="1"):
    graphix = pytest.importorskip("graphix")


def read(text):
    """The input nodes, the output nodes, and the commands as graphix has them."""
    inputs, outputs, *lines = [line.split() for line in text.splitlines()[1:]]
    commands = []
    for name, node, *rest in lines:
        signals = {word[0]: set(map(int, word[2:].split(","))) for word in rest if word[1:2] == "="}
        if name == "M":
            angle = eval(rest[0], {"pi": math.pi}) / math.pi
            basis = graphix.Measurement.XY(angle)
            arguments = int(node), basis, signals.get("s", set()), signals.get("t", set())
        elif name == "E":
            arguments = ((int(node), int(rest[0])),)
        else:
            arguments = int(node), *signals.values()
        commands.append(getattr(graphix.command, name)(*arguments))
    return list(map(int, inputs[1:])), list(map(int, outputs[1:])), commands


def channel_of(text, seed):
    """The superoperator on one random branch, from a run on halves of entangled pairs."""
    inputs, outputs, commands = read(text)
    domains = ("domain", "s_domain", "t_domain")
    used = {node for each in commands for name in domains for node in getattr(each, name, ())}
    # To measure a node and ignore the outcome is to trace it out.
    ignored = [each for each in commands if each.kind.name == "M" and each.node not in used]
    kept = [each for each in commands if each not in ignored]
    partners = [10**6 + node for node in inputs]
    ends = outputs + partners + [each.node for each in ignored]
    side = 1 << len(inputs)
    pairs = np.eye(side, dtype=complex).ravel() / math.sqrt(side) if inputs else []
    pattern = graphix.Pattern(inputs + partners, kept, ends)
    # Its optimiser would round angles that are close to those of a Pauli measurement.
    state = pattern.simulate(input_state=pairs, rng=np.random.default_rng(seed), optimized=False)
    kraus = state.flatten().reshape(1 << len(outputs), side, -1)
    return side * np.einsum("aig,bjg->abij", kraus, kraus.conj()).reshape(-1, side**2)


def assert_means(subject, seeds):
    text = export(subject, "pattern")
    for seed in seeds:
        assert np.abs(channel_of(text, seed) - typed_channel(subject)).max() < 1e-12


@pytest.mark.parametrize("seed", range(30))
def test_random_gates(seed):
    assert_means(random_circuit(seed, most_wires=3, most_gates=5), [seed])


@pytest.mark.parametrize("seed", range(8))
def test_random_circuits_with_garbage_and_scratch(seed):
    assert_means(measuring_circuit(seed), [seed])


def test_every_branch_of_teleportation_is_corrected():
    assert_means(TELEPORT, range(16))


def test_the_generators_of_the_calculus():
    program = qmlrepl.loads("")
    assert program.export("CZ", "pattern").splitlines()[1:] == [
        "inputs 0 1",
        "outputs 0 1",
        "E 0 1",
    ]
    assert program.export(r"\x -> Had (T x)", "pattern").splitlines()[1:] == [
        "inputs 0",
        "outputs 1",
        "N 1",
        "E 0 1",
        "M 0 -pi/4",
        "X 1 s=0",
    ]
