"""Programs that use `measure`, from their text to their dynamic circuits and samples."""

import numpy as np
import pytest

import qmlrepl
from qmlrepl import limits
from qmlrepl.lower.dynamic import hardware_circuit, sampling_circuit
from tests.sampling.measuring_programs import MeasuringProgram
from tests.sampling.reference import assert_drawn_from, dynamic_channel, then_measured

PROGRAM = qmlrepl.loads("""
Tele q = let (a, b) = Epr
             (q, a) = CNot q a
             (z, x) = measure (Had q, a)
             b = if x then X b else b
         in if z then Z b else b

-- Iterative phase estimation, to n bits, of an eigenstate on w qubits.
Iterate{n, w, turns} : Q2^n
Iterate{n, w, turns} =
  let xs = Qft{w} (ket{w} 1)
      k = 0
      for j in [0 .. n-1]:
        (c, xs) = Ctrl{w, Turn{w, turns * 2^(n-1-j)}} (Had qfalse) xs
        m = measure (Had (Phase{-pi * k / 2^j} c))
        k = k + m * 2^j
  in (ket{n} k) [xs]
Turn{w, turns} : Q2^w -o Q2^w
Turn{w, turns} xs = let ys = Adjoint{Qft{w}} xs in Qft{w} (exp (2 * pi * i * turns * ys) * ys)

Period{n, a, N} : Q2^(2*n)
Period{n, a, N} =
  let x = ket{n} 1
      k = 0
      for j in [0 .. 2*n-1]:
        c = Had qfalse
        x = ket{n} (if c && x < N then mod (powmod a (2^(2*n-1-j)) N * x) N else x)
        m = measure (Had (Phase{-pi * k / 2^j} c))
        k = k + m * 2^j
  in (ket{2*n} k) [x]
""")


def estimated(turns, bits):
    """The distribution of phase estimation."""
    return np.abs(np.fft.fft(np.exp(2j * np.pi * turns * np.arange(1 << bits))) / 2**bits) ** 2


@pytest.mark.parametrize("seed", range(25))
def test_random_programs_keep_their_channel(seed):
    written = MeasuringProgram(seed)
    expected = sum(np.kron(operator, operator.conj()) for operator in written.kraus)
    program = qmlrepl.loads(written.source)
    circuit = program.circuit("Main")
    found = [
        (program.superoperator("Main").matrix, expected),
        (dynamic_channel(hardware_circuit(circuit.lowered)), expected),
        (dynamic_channel(sampling_circuit(circuit.blocks)), then_measured(expected)),
    ]
    for actual, meaning in found:
        assert np.abs(actual - meaning).max() < 1e-10, written.source


@pytest.mark.usefixtures("no_exact_state")
@pytest.mark.parametrize("engine", ["auto", "numpy"])
def test_random_programs_have_their_distribution(engine):
    for seed in range(25):
        written = MeasuringProgram(f"{engine} {seed}")
        expected = sum(np.abs(operator.sum(axis=1)) ** 2 for operator in written.kraus) / 8
        counts = (
            qmlrepl.loads(written.source).state("Main (|+>, |+>, |+>)").sample(3000, seed, engine)
        )
        assert_drawn_from(counts, expected, 3000)


def test_fifty_teleports_take_three_qubits():
    assert PROGRAM.dynamic_circuit("Repeat{1, 50, Tele}").qubits == 3


@pytest.mark.parametrize("register", [2, 4])
def test_iterative_phase_estimation_takes_one_qubit_more_than_its_register(register):
    circuit = PROGRAM.circuit(f"Iterate{{12, {register}, 0.3}}").lowered
    assert hardware_circuit(circuit, measure=True).qubits == register + 1


@pytest.mark.usefixtures("no_exact_state")
def test_iterative_phase_estimation_has_its_distribution():
    counts = PROGRAM.state("Iterate{6, 2, 0.3}").sample(5000, 1)
    assert_drawn_from(counts, estimated(0.3, 6), 5000)


@pytest.mark.usefixtures("no_exact_state")
def test_order_finding_shot_by_shot():
    assert sampling_circuit(PROGRAM.circuit("Period{5, 2, 21}").blocks).qubits == 6
    expected = sum(estimated(s / 6, 10) for s in range(6)) / 6  # 2 has the order 6 modulo 21.
    assert_drawn_from(PROGRAM.state("Period{5, 2, 21}").sample(5000, 1), expected, 5000)


def turned(angle):
    return [np.cos(angle / 2) ** 2, np.sin(angle / 2) ** 2]


@pytest.mark.parametrize("semantics", ["circuit", "direct"])
@pytest.mark.parametrize(
    ("term", "by_outcome"),
    [
        ("if m > 0 then Ry{1 / m} qfalse else qfalse", [turned(a) for a in (0, 1, 1 / 2, 1 / 3)]),
        ("if m > 0 then ket{1} (div 3 m) else qfalse", [[1, 0], [0, 1], [0, 1], [0, 1]]),
        ("Prepare{[1, m]}", [np.array([1, m * m]) / (1 + m * m) for m in range(4)]),
        ("Matrix{[[1 - m!0, m!0], [m!0, 1 - m!0]]} qfalse", [[1, 0], [1, 0], [0, 1], [0, 1]]),
    ],
)
def test_what_a_measured_value_may_steer(term, by_outcome, semantics):
    state = PROGRAM.state(f"let m = measure (|+>, |+>) in ({term}, m)", semantics)
    assert np.allclose(state.density.diagonal(), np.transpose(by_outcome).ravel() / 4)


@pytest.mark.parametrize(
    ("term", "complaint"),
    [
        ("let m = measure Epr in Ry{1 / m} qfalse", "(?m)where m = 0$"),
        ("Ry{measure |+>} qfalse", "Bind the outcome first"),
    ],
)
def test_faults_with_measured_values(term, complaint):
    with pytest.raises(qmlrepl.QmlError, match=complaint):
        PROGRAM.type_of(term)


def test_a_value_that_grows_in_each_round_meets_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "READ_OPERATIONS", 20_000)
    with pytest.raises(qmlrepl.QmlError, match="more than 20,000 operations") as caught:
        PROGRAM.type_of("Period{2000, 2, 3}")
    assert caught.value.kind == "limit"
    assert PROGRAM.type_of("Period{6, 2, 3}").outputs == 12
