"""Measurements of a closed circuit on Qiskit Aer."""

import json
import os
import pickle
import subprocess
import sys
import time
from tempfile import TemporaryFile
from typing import IO

import numpy as np

from qmlrepl import resources
from qmlrepl.circuit.dynamic import DynamicCircuit, HardwareCircuit, Measure
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.engine.outcomes import check_sampling
from qmlrepl.export.listing import OUTPUTS, Listing, listing_of
from qmlrepl.extras import require
from qmlrepl.lower.clifford_circuits import as_clifford
from qmlrepl.lower.instructions import Guarded, Statement, lower_gates
from qmlrepl.sampling import aer_job, diagnostics
from qmlrepl.sampling.counts import Sample
from qmlrepl.sampling.entanglement import least_entangled

_WIDEST_STATE_VECTOR = 26
_BYTES_PER_SHOT = 100
_POLL_SECONDS = 0.02
_QUICK_WORK = 1 << 27
"""Steps, roughly counted, that are over before a new process would have started."""


def sample_on_aer(circuit: GateCircuit, shots: int, seed: int | None) -> Sample:
    """How often each outcome came up, with the first qubit as the first character of each key."""
    require("qiskit_aer", "qiskit", "the engine aer")
    check_sampling(shots, seed)
    if not circuit.outputs:
        return Sample({"": shots}, "Aer")
    resources.require_memory(
        shots * (_BYTES_PER_SHOT + circuit.wires),
        f"taking {shots:,} measurements on Aer",
        diagnostics.FEWER_SHOTS,
    )
    job = plan(circuit, shots, seed)
    resources.report_progress(_stage(job))
    try:
        outcome = aer_job.run(job) if _is_quick(job) else _run_apart(job)
    finally:
        resources.clear_progress()
    if isinstance(outcome, str):
        raise diagnostics.aer_failed(job.method, outcome)
    return Sample(outcome, f"Aer, {job.method.replace('_', ' ')}")


def plan(circuit: GateCircuit, shots: int, seed: int | None) -> aer_job.Job:
    """The job for a circuit, with the method that suits it."""
    instructions = lower_gates(circuit.gates).instructions
    form: GateCircuit | HardwareCircuit = circuit
    if (cliffords := as_clifford(instructions)) is not None:
        method, instructions = "stabilizer", cliffords
    elif circuit.wires <= _WIDEST_STATE_VECTOR and resources.fits_in_memory(32 << circuit.wires):
        method = "statevector"
    else:
        method, form = "matrix_product_state", least_entangled(circuit)
    if isinstance(form, DynamicCircuit):
        listing = listing_of(form, measure=True)
    else:
        bits = list(range(circuit.wires, circuit.wires + circuit.outputs))
        statements: list[Statement] = [Guarded((), instructions)]
        statements += map(Measure, circuit.order, bits)
        listing = Listing("", circuit.wires, {OUTPUTS: bits}, statements)
    # Aer gives shot k the seed s + k, so neighbouring seeds would share nearly all their shots.
    spread = int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]) >> 2
    megabytes = max(resources.memory_limit() >> 20, 1)
    return aer_job.Job(listing, method, shots, spread, megabytes)


def _is_quick(job: aer_job.Job) -> bool:
    if job.method == "matrix_product_state":
        return False
    qubits, statements = job.listing.qubits, job.listing.statements
    gates = sum([len(each.instructions) for each in statements if isinstance(each, Guarded)])
    per_gate = (1 << qubits if job.method == "statevector" else qubits) + 20_000
    return gates * per_gate + job.shots * (qubits**3 + 1_000) <= _QUICK_WORK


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
