"""Programs of thousands of gates, from their text to their state, against Aer's built circuit."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import qmlrepl
from benchmarks import contenders
from benchmarks.measuring import in_fresh_process, timed
from benchmarks.report import announce, check, duration, table
from benchmarks.workloads import Workload, neural_network, transpiled_network, trotter

_QUBITS = 16
_RUNS = 10
_PROGRAMS: dict[str, tuple[Callable[[int, int], Workload], int]] = {
    "Trotter steps, 31 angles": (trotter, 100),
    "neural network, transpiled": (transpiled_network, 18),
    "neural network, 100 angles": (partial(neural_network, angles=100), 24),
    "neural network, no angle twice": (neural_network, 24),
}


def tables(quick: bool) -> Iterator[str]:
    head = ["program", "gates", "load", "compile", "run", "in all", "Aer", "ratio"]
    rows = []
    for name, (build, layers) in _PROGRAMS.items():
        announce(name)
        workload = build(_QUBITS, layers // 4 if quick else layers)
        rows.append([name, *in_fresh_process(_figures, workload, build(3, 2))])
    yield table(f"Long programs on {_QUBITS} qubits", head, rows)


def _figures(workload: Workload, warm_up: Workload) -> list[str]:
    _stages(warm_up)
    on_aer = contenders.aer(workload, "state")
    # In turns, so that a busy spell of the machine does not fall on one side alone.
    runs = [(_stages(workload), timed(on_aer)) for _ in range(_RUNS)]
    times, ours = min([run for run, _ in runs], key=lambda run: sum(run[0]))
    aer, theirs = min([run for _, run in runs], key=lambda run: run[0])
    check(np.abs(ours - theirs).max() < 1e-10, "Aer disagrees on a long program")
    durations = map(duration, [*times, sum(times), aer])
    return [f"{len(workload.operations):,}", *durations, f"{sum(times) / aer:.1f}"]


def _stages(workload: Workload) -> tuple[list[float], np.ndarray]:
    subject = f"Main |{'0' * workload.qubits}>"
    loading, program = timed(lambda: qmlrepl.loads(workload.source))
    compiling, _ = timed(lambda: program.circuit(subject))
    running, vector = timed(lambda: program.state(subject).vector)
    assert vector is not None
    return [loading, compiling, running], vector
