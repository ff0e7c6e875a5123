"""Dense states against qsim and Qulacs, each at its own precision and its best setting."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import qmlrepl
from benchmarks import contenders
from benchmarks.measuring import best_of, in_fresh_process, peak_memory
from benchmarks.report import announce, check, duration, table
from benchmarks.workloads import WORKLOADS

_RUNS = 5
_WARM_UP_QUBITS = 3
_FUSED_QUBITS = (2, 3, 4, 5)
_PEERS = {"qsim": (contenders.qsim, "single"), "Qulacs": (contenders.qulacs, "double")}
_DISTANCE = {"single": 1e-4, "double": 1e-10}


def tables(quick: bool) -> Iterator[str]:
    qubits = 18 if quick else 22
    rows = []
    for peer, (_, precision) in _PEERS.items():
        for workload in WORKLOADS:
            announce(f"{workload}, against {peer}")
            ours, memory = in_fresh_process(_measure_ours, workload, qubits, precision)
            theirs, fused = in_fresh_process(_measure_peer, workload, qubits, peer)
            times = [duration(ours), f"{peer} {duration(theirs)}", str(fused)]
            rows.append([workload, precision, *times, f"{theirs / ours:.1f}×", f"{memory:.0f} MiB"])
    head = ["circuit", "precision", "qmlrepl", "peer", "qubits fused", "speed-up", "our memory"]
    yield table(f"States of {qubits} qubits against qsim and Qulacs", head, rows)
    yield table("On a busy machine", ["circuit", "default", "one thread", "ratio"], _busy(qubits))


def _measure_ours(workload: str, qubits: int, precision: str) -> tuple[float, float]:
    build = WORKLOADS[workload]
    contenders.ours(build(_WARM_UP_QUBITS), "state", precision)()
    interpreter = peak_memory()
    seconds = best_of(_RUNS, contenders.ours(build(qubits), "state", precision))[0]
    return seconds, (peak_memory() - interpreter) / 2**20


def _measure_peer(name: str, qubits: int, peer: str) -> tuple[float, int]:
    """Its least time, and the size of the fused gates that gives it."""
    (prepare, precision), build = _PEERS[peer], WORKLOADS[name]
    prepare(build(_WARM_UP_QUBITS), 2)()
    workload, times = build(qubits), []
    for fused in _FUSED_QUBITS:
        seconds, result = best_of(_RUNS, prepare(workload, fused))
        times.append((seconds, fused))
    difference = contenders.ours(workload, "state", precision)()
    difference -= contenders.in_our_order(result, peer, workload, "state")
    check(np.linalg.norm(difference) < _DISTANCE[precision], f"{peer} disagrees on {name}")
    return min(times)


def _time_ours(workload: str, qubits: int) -> float:
    return _measure_ours(workload, qubits, "double")[0]


def _time_steane() -> float:
    subject = "Protect{Map{7, Depolarise{0.01}}} (Ry{0.3} qfalse)"
    return best_of(_RUNS, lambda: qmlrepl.load("steane.qml").state(subject).density)[0]


def _busy(qubits: int) -> list[list[str]]:
    """With a spinning process on each core, the default against `OPENBLAS_NUM_THREADS=1`."""
    announce("a busy machine")
    jobs: dict[str, Callable[[], float]] = {
        **{workload: partial(_time_ours, workload, qubits) for workload in WORKLOADS},
        "Steane's code under noise, 34 wires": _time_steane,
    }
    spin = [sys.executable, "-c", "while True: pass"]
    hogs = [subprocess.Popen(spin) for _ in range(os.cpu_count() or 1)]
    before, rows = dict(os.environ), []
    try:
        for name, job in jobs.items():
            os.environ.pop("OPENBLAS_NUM_THREADS", None)
            default = in_fresh_process(job)
            os.environ["OPENBLAS_NUM_THREADS"] = "1"
            alone = in_fresh_process(job)
            rows.append([name, duration(default), duration(alone), f"{default / alone:.2f}"])
    finally:
        os.environ.clear()
        os.environ.update(before)
        for hog in hogs:
            hog.kill()
            hog.wait()
    return rows
