"""Time against Qiskit Aer and Cirq, and our peak memory."""

import signal
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from benchmarks import contenders
from benchmarks.measuring import best_of, in_fresh_process, peak_memory
from benchmarks.report import announce, check, duration, table
from benchmarks.workloads import WORKLOADS, Evaluation

_FULL: list[tuple[Evaluation, int]] = [("runM", 11), ("runS", 5), ("state", 22), ("state", 26)]
_QUICK: list[tuple[Evaluation, int]] = [("runM", 9), ("runS", 4), ("state", 18)]
_RUNS = 5
_WARM_UP_QUBITS = 3
_TOLERANCE = 1e-10
_PATIENCE_SECONDS = 20.0


class Case(NamedTuple):
    workload: str
    evaluation: Evaluation
    qubits: int

    @property
    def result(self) -> str:
        return f"{self.evaluation}, {self.qubits} qubits"


class _Figures(NamedTuple):
    ours: float
    memory: float
    aer: float


class _Overtaken(Exception):
    pass


def tables(quick: bool) -> Iterator[str]:
    sizes = _QUICK if quick else _FULL
    head = ["result", "circuit", "qmlrepl", "Aer", "Cirq", "speed-up", "peak memory ÷ result"]
    cases = [Case(name, *size) for size in sizes for name in WORKLOADS]
    measured = {case: _measure(case) for case in cases}
    rows = [_row(case, figures) for case, figures in measured.items()]
    yield table("Speed and memory", head, rows)
    rows = [
        [case.workload, *_against(case, figures, "general Cirq")]
        for case, figures in measured.items()
        if case.evaluation == "runS"
    ]
    yield table("runS by the peers' methods for any channel", ["circuit", "Cirq", "speed-up"], rows)


def _measure(case: Case) -> _Figures:
    announce(f"{case.result}: {case.workload}")
    ours, memory = in_fresh_process(_measure_ours, case)
    aer = in_fresh_process(_measure_peer, case, "Aer", 0.0)
    assert aer is not None
    return _Figures(ours, memory, aer)


def _row(case: Case, figures: _Figures) -> list[str]:
    return [
        case.result,
        case.workload,
        duration(figures.ours),
        duration(figures.aer),
        *_against(case, figures, "Cirq"),
        f"{figures.memory:.1f}",
    ]


def _against(case: Case, figures: _Figures, cirq_method: str) -> list[str]:
    """Cirq's time, and our speed-up over the faster of it and Aer."""
    announce(f"{case.result}: {case.workload}, on {cirq_method}")
    # Only the faster peer counts, so the other need not go on for minutes once it has lost.
    patience = max(figures.aer, _PATIENCE_SECONDS)
    cirq = in_fresh_process(_measure_peer, case, cirq_method, patience)
    ratio = min(figures.aer, cirq or figures.aer) / figures.ours
    return [
        f"over {duration(patience)}" if cirq is None else duration(cirq),
        f"{ratio:.1f}×",
    ]


def _measure_ours(case: Case) -> tuple[float, float]:
    build = WORKLOADS[case.workload]
    contenders.ours(build(_WARM_UP_QUBITS), case.evaluation)()
    run = contenders.ours(build(case.qubits), case.evaluation)
    interpreter = peak_memory()
    size = run().nbytes
    memory = (peak_memory() - interpreter) / size
    return best_of(_RUNS, run)[0], memory


def _measure_peer(case: Case, peer: str, patience: float) -> float | None:
    """A peer's time if its result is ours; None if it takes more than `patience`, unless 0."""

    def give_up(*_: object) -> None:
        raise _Overtaken

    def attempt() -> object:
        signal.setitimer(signal.ITIMER_REAL, patience)
        try:
            return run()
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)

    build, prepare = WORKLOADS[case.workload], contenders.PEERS[peer]
    prepare(build(_WARM_UP_QUBITS), case.evaluation)()
    workload = build(case.qubits)
    run = prepare(workload, case.evaluation)
    signal.signal(signal.SIGALRM, give_up)
    try:
        seconds, result = best_of(_RUNS, attempt)
    except _Overtaken:
        return None
    result = contenders.in_our_order(result, peer, workload, case.evaluation)
    difference = contenders.ours(workload, case.evaluation)()
    difference -= result
    check(np.abs(difference).max() < _TOLERANCE, f"{peer} disagrees on {case}")
    return seconds
