"""Runs of phases under conditions, which shots apply as one factor."""

import numpy as np
import pytest

import qmlrepl
from qmlrepl.engine.run_limits import Budget
from qmlrepl.lower.dynamic import sampling_circuit
from qmlrepl.sampling import shots
from tests.sampling.reference import assert_drawn_from

PROGRAM = qmlrepl.loads("""
Order = let e = Map{8, Had} (ket{8} 0)
            y = ket{5} (powmod 2 e 21)
        in measure (Adjoint{Qft{8}} e) [y]
Kicks = let a = Meas (Ry{1} qfalse)
            b = Meas (Ry{2} qfalse)
            (a, q) = Ctrl{1, Phase{1}} a (Had qfalse)
            (b, q) = Ctrl{1, Phase{2}} b q
        in (a, b, Had q)
""")


def sample(subject):
    dynamic = sampling_circuit(PROGRAM.circuit(subject).blocks)
    return shots.sample_shots(dynamic, 20_000, 1, Budget(subject, ""))


@pytest.mark.parametrize("fill", [0, 1 / 16, 2])
def test_order_finding(monkeypatch, fill):
    monkeypatch.setattr(shots, "SPARSE_FILL", fill)
    monkeypatch.setattr(shots, "GROUP_ENTRIES", 300)
    combs = np.arange(256) % 6 == np.arange(6)[:, np.newaxis]  # 2 has order 6 modulo 21.
    probabilities = (np.abs(np.fft.fft(combs) / 256) ** 2).sum(axis=0)
    assert_drawn_from(sample("Order"), probabilities, 20_000)


def test_shots_that_share_a_state_get_their_own_phases():
    def chance(bit, angle):
        return (np.sin if bit else np.cos)(angle / 2) ** 2

    expected = [
        chance(a, 1) * chance(b, 2) * chance(q, a + 2 * b) for a, b, q in np.ndindex(2, 2, 2)
    ]
    assert_drawn_from(sample("Kicks"), np.array(expected), 20_000)
