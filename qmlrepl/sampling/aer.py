"""Measurements of a closed circuit on Qiskit Aer."""

import json
import os
import pickle
import subprocess
import sys

import numpy as np

from qmlrepl import resources
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.engine.outcomes import check_sampling
from qmlrepl.errors import QmlError
from qmlrepl.extras import require
from qmlrepl.lower.clifford import as_clifford
from qmlrepl.lower.instructions import lower_gates
from qmlrepl.sampling import aer_job

_WIDEST_STATE_VECTOR = 26
_BYTES_PER_SHOT = 100
_QUICK_WORK = 1 << 27
"""Steps, roughly counted, that are over before a new process would have started."""


def require_aer() -> None:
    require("qiskit_aer", "qiskit", "the engine aer")


def sample_on_aer(circuit: GateCircuit, shots: int, seed: int | None) -> dict[str, int]:
    """How often each outcome came up, with the first qubit as the first character of each key."""
    require_aer()
    check_sampling(shots, seed)
    if not circuit.outputs:
        return {"": shots}
    resources.require_memory(
        shots * (_BYTES_PER_SHOT + circuit.wires),
        f"taking {shots:,} measurements on Aer",
        "Take fewer, or use :set engine numpy.",
    )
    job = plan(circuit, shots, seed)
    resources.report_progress(f"sampling on Aer, method {job.method}")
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
    return outcome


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
    """Aer cannot be interrupted, but a process can: `subprocess.run` kills it on Ctrl-C."""
    # -P keeps a stray qiskit.py in the current directory from being imported.
    command = [sys.executable, "-P", "-m", "qmlrepl.sampling.aer_job"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    done = subprocess.run(command, input=pickle.dumps(job), capture_output=True, env=environment)
    if done.returncode:
        complaint = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return complaint or f"its process ended with the status {done.returncode}"
    outcome: dict[str, int] | str = json.loads(done.stdout.splitlines()[-1])
    return outcome
