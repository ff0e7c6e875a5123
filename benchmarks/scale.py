"""Programs on hundreds of wires, each timed from its text and checked against its known answer."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import qmlrepl
from benchmarks.measuring import in_fresh_process, peak_memory, timed
from benchmarks.report import announce, check, duration, table
from qmlrepl.files import find_source

_SHOTS = 1000


def teleports() -> bool:
    source = Path(find_source("teleport.qml").path).read_text(encoding="utf-8")
    matrix = qmlrepl.loads(source).superoperator("Repeat{1, 200, Tele}").matrix
    return bool(np.allclose(matrix, np.eye(4), rtol=0, atol=1e-10))


def adder() -> bool:
    a, b = 0x7EDC_BA98_7654_3210, 0x0123_4567_89AB_CDEF  # The carry runs through 63 places.
    state = qmlrepl.loads("").state(f"Add{{64}} |+> Register{{64, {a}}} Register{{64, {b}}}")
    found = state.probabilities()
    expected = [f"{carry}{a:064b}{a + b + carry:064b}" for carry in (0, 1)]
    return list(found) == expected and bool(np.allclose(list(found.values()), 0.5))


def ghz() -> bool:
    return _samples_like_ghz("Ghz{500}")


def measured_ghz() -> bool:
    return _samples_like_ghz("Map{500, Meas} Ghz{500}")


def measured_dense() -> bool:
    """In the Hadamard basis, a GHZ state has just the strings of even parity."""
    state = qmlrepl.loads("").state("Map{20, Meas} (Map{20, Had} Ghz{20})")
    counts = state.sample(_SHOTS, seed=1)
    return len(counts) > 0.9 * _SHOTS and not any(bits.count("1") % 2 for bits in counts)


def fourier() -> bool:
    return len(qmlrepl.loads("").circuit("Qft{100}").gates) <= 100 * 101 // 2


_PROGRAMS = {
    "`runS` of 200 teleports in a row": teleports,
    "the probabilities of a 64-bit adder with its carry in superposition": adder,
    "sampling a 500-qubit GHZ state": ghz,
    "the same with every qubit measured": measured_ghz,
    "sampling 20 entangled and measured qubits with 2^19 outcomes": measured_dense,
    "compiling `Qft{100}`": fourier,
}


def tables(quick: bool) -> Iterator[str]:
    announce("scale")
    rows = []
    for what, program in _PROGRAMS.items():
        seconds, memory = min(in_fresh_process(_measure, program) for _ in range(1 if quick else 3))
        rows.append([what, duration(seconds), f"{memory / 2**20:.0f} MiB"])
    yield table("Scale", ["program", "time", "peak memory, with the interpreter"], rows)


def _measure(program: Callable[[], bool]) -> tuple[float, int]:
    seconds, right = timed(program)
    check(right, program.__name__)
    return seconds, peak_memory()


def _samples_like_ghz(term: str) -> bool:
    counts = qmlrepl.loads("").state(term).sample(_SHOTS, seed=1)
    return list(counts) == ["0" * 500, "1" * 500] and min(counts.values()) > 0.4 * _SHOTS
