"""Sampling programs whose state is too large, from their text to their counts."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from math import sqrt
from typing import Any

import qmlrepl
from benchmarks.measuring import best_of, in_fresh_process
from benchmarks.report import announce, check, duration, table

_RUNS = 3
_ANGLE = 0.7

SOURCE = f"""
Noise{{p, F}} : Q2 -o Q2
Noise{{p, F}} q = if sqrt (1-p) * qfalse + sqrt p * qtrue then F q else q

Chain{{n}} : Q2^n -o Q2^n
Chain{{n}} xs = let for k in [0 .. n-2]: (xs!k, xs!(k+1)) = CZ xs!k xs!(k+1) in xs

Layer{{n, F}} : Q2^n -o Q2^n
Layer{{n, F}} xs = Chain{{n}} (Map{{n, F}} (Map{{n, Ry{{{_ANGLE}}}}} xs))

Layers{{n, k, F}} : Q2^n
Layers{{n, k, F}} = Repeat{{n, k, Layer{{n, F}}}} (ket{{n}} 0)

Same q = q

Cluster{{n}} : Q2^n
Cluster{{n}} = Chain{{n}} (Map{{n, Had}} (ket{{n}} 0))

Syndrome{{d}} : Q2^d -o Q2^(d-1) * Q2^d
Syndrome{{1}} x = ((), x)
Syndrome{{d}} (a, b, (rest : Q2^(d-2))) =
  let (a, s) = CNot a qfalse
      (b, s) = CNot b s
      ((others : Q2^(d-2)), (data : Q2^(d-1))) = Syndrome{{d-1}} (b, rest)
  in ((Meas s, others), (a, data))

-- All the syndromes of a repetition code, and then its data.
Memory{{d, r}} : Q2^d -o Q2^(r * (d-1) + d)
Memory{{d, 0}} data = data
Memory{{d, r}} data =
  let ((found : Q2^(d-1)), (data : Q2^d)) = Syndrome{{d}} (Map{{d, Noise{{0.01, X}}}} data)
  in (found, Memory{{d, r-1}} data)

-- The code holds |+⟩, and its data are read in the X basis, so that no part is classical.
Superposed{{d, r}} : Q2^(r * (d-1) + d)
Superposed{{d, r}} =
  let xs = Memory{{d, r}} Ghz{{d}}
      for k in [r * (d-1) .. r * (d-1) + d - 1]: xs!k = Had xs!k
  in xs

Period{{n, a, N}} : Q2^(2*n)
Period{{n, a, N}} =
  let x = ket{{n}} 1
      k = 0
      for j in [0 .. 2*n-1]:
        c = Had qfalse
        x = ket{{n}} (if c && x < N then mod (powmod a (2^(2*n-1-j)) N * x) N else x)
        m = measure (Had (Phase{{-pi * k / 2^j}} c))
        k = k + m * 2^j
  in (ket{{2*n}} k) [x]
"""

Counts = Mapping[str, int]


def tables(quick: bool) -> Iterator[str]:
    many = 10_000 if quick else 100_000
    cases: list[tuple[Callable[..., list[str]], tuple[Any, ...]]] = [
        (_noisy_layers, ()),
        (_noisy_ghz, (many,)),
        (_repetition_code, (many, False)),
        (_repetition_code, (many, True)),
        (_cluster, (many,)),
        (_wide_layers, ("auto",)),
        (_wide_layers, ("aer",)),
        (_period, ()),
    ]
    rows = [in_fresh_process(case, *arguments) for case, arguments in cases]
    head = ["program", "shots", "method", "qmlrepl", "peer", "peer's time ÷ ours"]
    yield table("Sampling", head, rows)


def _ours(what: str, subject: str, shots: int, engine: str = "auto") -> tuple[float, Any]:
    announce(what)
    return best_of(
        _RUNS, lambda: qmlrepl.loads(SOURCE).state(subject).sample(shots, seed=1, engine=engine)
    )


def _row(
    what: str, seconds: float, counts: Any, peer: tuple[str, float] | None = None
) -> list[str]:
    against = [f"{peer[0]}, {duration(peer[1])}", f"{peer[1] / seconds:.2g}"] if peer else ["", ""]
    return [what, f"{sum(counts.values()):,}", counts.method, duration(seconds), *against]


def _check_share(counts: Counts, holds: Callable[[str], bool], expected: float, what: str) -> None:
    """The outcomes of a kind are within five standard deviations, even of another sample."""
    shots = sum(counts.values())
    share = sum(times for key, times in counts.items() if holds(key)) / shots
    check(abs(share - expected) <= 5 * sqrt(2 * expected * (1 - expected) / shots), what)


def _noisy_layers() -> list[str]:
    from qiskit import QuantumCircuit
    from qiskit_aer import AerSimulator
    from qiskit_aer.noise import pauli_error

    what, qubits, shots = "14 qubits, five noisy layers", 14, 1000
    seconds, counts = _ours(what, "Layers{14, 5, Noise{0.01, Z}}", shots)
    circuit = QuantumCircuit(qubits)
    for _ in range(5):
        for qubit in range(qubits):
            circuit.ry(_ANGLE, qubit)
            circuit.append(pauli_error([("Z", 0.01), ("I", 0.99)]), [qubit])
        for qubit in range(qubits - 1):
            circuit.cz(qubit, qubit + 1)
    circuit.measure_all()
    runs = [
        best_of(1, lambda simulator=simulator: simulator.run(circuit, shots=shots).result())
        for simulator in (
            AerSimulator(method="statevector", seed_simulator=1),
            AerSimulator(method="statevector", seed_simulator=1, shot_branching_enable=True),
        )
    ]
    theirs = runs[0][1].get_counts()
    for place in range(qubits):
        share = sum(times for key, times in theirs.items() if key[~place] == "1") / shots
        _check_share(counts, lambda key, at=place: key[at] == "1", share, f"Aer differs on {what}")
    return _row(what, seconds, counts, ("Aer", min(time for time, _ in runs)))


def _noisy_ghz(shots: int) -> list[str]:
    what = "GHZ state of 60, with 1% flips"
    seconds, counts = _ours(what, "Map{60, Noise{0.01, X}} Ghz{60}", shots)
    _check_share(counts, lambda key: key == "1" * 60, 0.99**60 / 2, what)
    return _row(what, seconds, counts)


def _repetition_code(shots: int, superposed: bool) -> list[str]:
    import stim

    what, size = f"repetition code, distance 25, 25 rounds, on {'+' if superposed else '0'}", 25
    subject = "Superposed{25, 25}" if superposed else "Memory{25, 25} (ket{25} 0)"
    seconds, counts = _ours(what, subject, shots)
    # The last syndrome bit sees each flip of two qubits in 25 rounds.
    _check_share(counts, lambda key: key[-size - 1] == "1", (1 - 0.98**50) / 2, what)
    data, checks = range(size), range(size, 2 * size - 1)
    pairs = [wire for side in (0, 1) for k in checks for wire in (k - size + side, k)]
    one_round = stim.Circuit()
    one_round.append("X_ERROR", data, 0.01)
    one_round.append("CX", pairs)
    one_round.append("MR", checks)
    circuit = stim.Circuit()
    if superposed:
        _check_share(counts, lambda key: key[-size:].count("1") % 2 == 0, 1, what)
        circuit.append("H", [0])
        circuit.append("CX", [wire for other in data[1:] for wire in (0, other)])
    circuit += one_round * size
    circuit.append("MX" if superposed else "M", data)

    def theirs(packed: bool) -> float:
        sampler = partial(circuit.compile_sampler, seed=1)
        return best_of(_RUNS, lambda: sampler().sample(shots, bit_packed=packed))[0]

    peer = f"Stim ({duration(theirs(True))} for packed bits)"
    return _row(what, seconds, counts, (peer, theirs(False)))


def _cluster(shots: int) -> list[str]:
    what = "cluster state of 100, in the X basis"
    seconds, counts = _ours(what, "Map{100, Had} Cluster{100}", shots)
    # No product of X gates stabilizes a row of even length, so every parity is a fair coin.
    _check_share(counts, lambda key: key[::2].count("1") % 2 == 0, 0.5, what)
    odd = qmlrepl.loads(SOURCE).state("Map{101, Had} Cluster{101}").sample(1000, seed=1)
    _check_share(odd, lambda key: key[::2].count("1") % 2 == 0, 1, what)
    return _row(what, seconds, counts)


def _wide_layers(engine: str) -> list[str]:
    what = f"100 qubits, three layers, engine {engine}"
    seconds, counts = _ours(what, "Layers{100, 3, Same}", 1000, engine)
    # Nothing from beyond two neighbours reaches a qubit in three layers.
    near = qmlrepl.loads(SOURCE).state("Layers{7, 3, Same}").probabilities()
    share = sum(chance for key, chance in near.items() if key[3] == "1")
    _check_share(counts, lambda key: key[50] == "1", share, what)
    return _row(what, seconds, counts)


def _period() -> list[str]:
    what, modulus = "Period{20, 2, 1022117}", 1_022_117
    seconds, counts = _ours(what, what, 1)
    order = next(power for power in range(1, modulus) if pow(2, power, modulus) == 1)
    turns = Fraction(int(next(iter(counts)), 2), 1 << 40) * order
    check(abs(turns - round(turns)) < 1e-5, f"{what} is not near a multiple of 1/{order}")
    return _row(what, seconds, counts)
