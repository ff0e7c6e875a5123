"""Measurements of a closed circuit on Qiskit Aer."""

import json
import os
import pickle
import subprocess
import sys
import time
from itertools import accumulate
from tempfile import TemporaryFile
from typing import IO

import numpy as np

from qmlrepl import resources
from qmlrepl.circuit.operations import wires
from qmlrepl.circuit.typed import BlockCircuit, GateCircuit
from qmlrepl.engine.outcomes import check_sampling
from qmlrepl.errors import QmlError
from qmlrepl.extras import require
from qmlrepl.lower.clifford import as_clifford
from qmlrepl.lower.instructions import lower_gates
from qmlrepl.sampling import aer_job
from qmlrepl.sampling.counts import Sample

_WIDEST_STATE_VECTOR = 26
_BYTES_PER_SHOT = 100
_POLL_SECONDS = 0.02
_QUICK_WORK = 1 << 27
"""Steps, roughly counted, that are over before a new process would have started."""


def entanglement_bound(circuit: BlockCircuit) -> int:
    """At most how many qubits' worth of entanglement ever lie across a cut in the row of wires."""
    changes = [0] * (circuit.wires + 1)
    for operation in circuit.gates:
        if touched := wires(operation):
            is_controlled = len(touched) - len(operation.controls) <= 1
            weight = 1 if is_controlled else len(touched)
            changes[min(touched) + 1] += weight
            changes[max(touched) + 1] -= weight
    crossings = enumerate(accumulate(changes))
    return max(min(crossing, cut, circuit.wires - cut) for cut, crossing in crossings)


def sample_on_aer(circuit: GateCircuit, shots: int, seed: int | None) -> Sample:
    """How often each outcome came up, with the first qubit as the first character of each key."""
    require("qiskit_aer", "qiskit", "the engine aer")
    check_sampling(shots, seed)
    if not circuit.outputs:
        return Sample({"": shots}, "Aer")
    resources.require_memory(
        shots * (_BYTES_PER_SHOT + circuit.wires),
        f"taking {shots:,} measurements on Aer",
        "Take fewer, or use :set engine numpy.",
    )
    job = plan(circuit, shots, seed)
    resources.report_progress(_stage(job))
    try:
        outcome = aer_job.run(job) if _is_quick(job) else _run_apart(job)
    finally:
        resources.clear_progress()
    if isinstance(outcome, str):
        raise QmlError(
            "limit",
            f"Aer's method {job.method} could not run this circuit",
            notes=[outcome],
            hint="Try fewer qubits, more memory with :set memory, or :set engine numpy.",
        )
    return Sample(outcome, f"Aer, {job.method.replace('_', ' ')}")


def plan(circuit: GateCircuit, shots: int, seed: int | None) -> aer_job.Job:
    """The job for a circuit, with the method that suits it."""
    instructions = lower_gates(circuit.gates).instructions
    if (cliffords := as_clifford(instructions)) is not None:
        method, instructions = "stabilizer", cliffords
    elif circuit.wires <= _WIDEST_STATE_VECTOR and resources.fits_in_memory(32 << circuit.wires):
        method = "statevector"
    else:
        method = "matrix_product_state"
    # Aer gives shot k the seed s + k, so neighbouring seeds would share nearly all their shots.
    spread = int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]) >> 2
    measured = circuit.order[: circuit.outputs]
    megabytes = max(resources.memory_limit() >> 20, 1)
    return aer_job.Job(instructions, circuit.wires, measured, method, shots, spread, megabytes)


def _is_quick(job: aer_job.Job) -> bool:
    if job.method == "matrix_product_state":
        return False
    per_gate = (1 << job.wires if job.method == "statevector" else job.wires) + 20_000
    per_shot = job.wires**3 + 1_000
    return len(job.instructions) * per_gate + job.shots * per_shot <= _QUICK_WORK


def _run_apart(job: aer_job.Job) -> dict[str, int] | str:
    """Aer cannot be interrupted, but a process can be killed."""
    # -P keeps a stray qiskit.py in the current directory from being imported.
    command = [sys.executable, "-P", "-m", "qmlrepl.sampling.aer_job"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    # Files and short waits, because on Windows Ctrl-C ends neither a long wait nor one on a pipe.
    with TemporaryFile() as given, TemporaryFile() as answer, TemporaryFile() as errors:
        pickle.dump(job, given)
        given.seek(0)
        process = subprocess.Popen(
            command, stdin=given, stdout=answer, stderr=errors, env=environment
        )
        try:
            while process.poll() is None:
                resources.report_progress(_stage(job))
                time.sleep(_POLL_SECONDS)
        finally:
            process.kill()
            process.wait()
        if process.returncode:
            complaint = _last_line(errors).decode(errors="replace")
            return complaint or f"its process ended with the status {process.returncode}"
        outcome: dict[str, int] | str = json.loads(_last_line(answer))
        return outcome


def _last_line(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read().strip().rpartition(b"\n")[2]


def _stage(job: aer_job.Job) -> str:
    return f"sampling on Aer, method {job.method}"
