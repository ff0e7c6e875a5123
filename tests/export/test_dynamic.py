"""Dynamic circuits in OpenQASM and Qiskit, read back by Qiskit and run by Aer."""

import re

import numpy as np
import pytest
from qiskit import qasm2, transpile
from qiskit.circuit import Qubit
from qiskit_aer import AerSimulator

import qmlrepl
from qmlrepl import QmlError, limits
from qmlrepl.export.formats import export
from qmlrepl.export.to_qiskit import to_qiskit
from tests.export.importers import channel_of, loads_qasm3
from tests.sampling.reference import (
    assert_drawn_from,
    distribution,
    measuring_circuit,
    typed_channel,
)

PROGRAM = qmlrepl.loads("""
Tele q = let (a, b) = Epr
             (q, a) = CNot q a
             b = if a then X b else b
         in if Had q then Z b else b
Both a b q = if a then (if b then Had q else q) else q [b]
Overlapping a b c q = Both b c (T (Both a b q))
Estimate{n, turn} : Q2^n
Estimate{n, turn} =
  let x = Ry{2} qfalse
      k = 0
      for j in [0 .. n-1]:
        (c, x) = Ctrl{1, Phase{2 * pi * turn * 2^(n-1-j)}} |+> x
        m = measure (Had (Phase{-pi * k / 2^j} c))
        k = k + m * 2^j
  in (ket{n} k) [x]
""")


def every_form(subject, measure=False):
    options = {"dynamic": True, "measure": measure}
    return [
        loads_qasm3(export(subject, "qasm3", **options)),
        qasm2.loads(export(subject, "qasm2", **options), strict=True),
        to_qiskit(subject, **options),
    ]


def exported_channel(loaded, text, inputs):
    """With the outputs where the comment says. One that is on a bit is copied to a new qubit."""
    line = re.search("Coming out: (.*)", text)[1]
    circuit, outputs = loaded.copy(), []
    registers = {register.name: register for register in loaded.cregs}
    for register, index in re.findall(r"(\w+)\[(\d+)\]", line):
        outputs.append(int(index) if register == "q" else circuit.num_qubits)
        if register != "q":
            circuit.add_bits([Qubit()])
            with circuit.if_test((registers[register][int(index)], 1)):
                circuit.x(outputs[-1])
    return channel_of(circuit, inputs, outputs)


def aer_counts(loaded, shots):
    """The values of the register `out`, with `out[0]` first."""
    backend = AerSimulator(seed_simulator=1, max_parallel_threads=1)
    runnable = transpile(loaded, backend, optimization_level=0)
    place = [register.name for register in reversed(loaded.cregs)].index("out")
    counts = {}
    for key, times in backend.run(runnable, shots=shots).result().get_counts().items():
        bits = key.split()[place][::-1]
        counts[bits] = counts.get(bits, 0) + times
    return dict(sorted(counts.items()))


def test_random_circuits_keep_their_channel():
    met = set()
    for seed in range(25):
        subject = measuring_circuit(seed)
        expected = typed_channel(subject)
        for loaded, format in zip(every_form(subject), ("qasm3", "qasm2", "qasm3"), strict=True):
            actual = exported_channel(loaded, export(subject, format, dynamic=True), subject.inputs)
            assert np.abs(actual - expected).max() < 1e-11
            met |= set(loaded.count_ops())
    assert met >= {"measure", "reset", "if_else"}


@pytest.mark.parametrize("seed", range(3))
def test_aer_finds_the_outputs_in_the_register_out(seed):
    subject = measuring_circuit(seed, closed=True)
    for loaded in every_form(subject, measure=True):
        assert_drawn_from(aer_counts(loaded, 400), distribution(typed_channel(subject)), 400)


def test_fifty_teleports_take_three_qubits():
    subject = PROGRAM.circuit("Had (Repeat{1, 50, Tele} |->)").blocks
    for loaded in every_form(subject, measure=True):
        assert loaded.num_qubits == 3
        assert "swap" not in loaded.count_ops()
        assert aer_counts(loaded, 20) == {"1": 20}


def test_iterative_phase_estimation_takes_at_most_one_qubit_more_than_its_register():
    kernel = np.abs(np.fft.fft(np.exp(2j * np.pi * 0.3 * np.arange(16))) / 16) ** 2
    expected = np.sin(1) ** 2 * kernel + np.cos(1) ** 2 * np.eye(16)[0]
    for loaded in every_form(PROGRAM.circuit("Estimate{4, 0.3}").blocks, measure=True):
        assert loaded.num_qubits <= 2
        assert_drawn_from(aer_counts(loaded, 1000), expected, 1000)


def test_qasm2_spells_out_a_condition_on_part_of_a_register(monkeypatch):
    subject = PROGRAM.circuit("Overlapping").blocks
    text = export(subject, "qasm2", dynamic=True)
    loaded = qasm2.loads(text, strict=True)
    assert [register.size for register in loaded.cregs] == [3]
    actual = exported_channel(loaded, text, 4)
    assert np.abs(actual - typed_channel(subject)).max() < 1e-12
    monkeypatch.setattr(limits, "UNTESTED_BITS", 0)
    with pytest.raises(QmlError, match="Export it as qasm3"):
        export(subject, "qasm2", dynamic=True)


def test_the_default_export_measures_nothing():
    loaded = loads_qasm3(PROGRAM.export("Repeat{1, 4, Tele}", "qasm3"))
    assert (loaded.num_qubits, loaded.num_clbits) == (9, 0)
