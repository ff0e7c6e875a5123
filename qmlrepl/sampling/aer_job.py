"""One run of Aer. As a program, it reads a pickled job and prints the outcome as JSON."""

import json
import logging
import pickle
import sys
from collections import Counter
from math import pi
from typing import Any, NamedTuple

from qmlrepl.export.listing import Listing
from qmlrepl.export.to_qiskit import from_listing
from qmlrepl.lower.instructions import Guarded, Instruction, with_positive_controls
from qmlrepl.lower.multi_control import decompose


class Job(NamedTuple):
    listing: Listing
    """Its last register holds the outputs."""
    method: str
    shots: int
    seed: int
    megabytes: int


def run(job: Job) -> dict[str, int] | str:
    """The counts, or else Aer's reason for having none."""
    from qiskit_aer import AerError, AerSimulator

    simulator = AerSimulator(method=job.method, max_memory_mb=job.megabytes)
    log = logging.getLogger("qiskit_aer")
    level = log.level
    log.setLevel(logging.ERROR)  # It would print the reason itself.
    try:
        result = simulator.run(_circuit(job), shots=job.shots, seed_simulator=job.seed).result()
    except AerError as error:
        return str(error)
    finally:
        log.setLevel(level)
    if not result.success:
        return " ".join(result.status.split())
    counts: Counter[str] = Counter()
    for registers, number in result.get_counts().items():
        counts[registers.split()[0][::-1]] += number  # Qiskit writes everything last to first.
    return dict(sorted(counts.items()))


def _circuit(job: Job) -> Any:
    statements = [
        Guarded(each.condition, [step for gate in each.instructions for step in _native(gate, job)])
        if isinstance(each, Guarded)
        else each
        for each in job.listing.statements
    ]
    return from_listing(job.listing._replace(statements=statements))


def _native(instruction: Instruction, job: Job) -> list[Instruction]:
    """An instruction in gates that the job's method has, so that nothing need be transpiled."""
    name, targets, controls, _ = instruction
    if name == "z" and len(controls) > 1:
        hadamard = Instruction("h", targets)
        return [hadamard, *_native(instruction._replace(name="x"), job), hadamard]
    if not controls or (job.method == "statevector" and name in ("x", "p")):
        return with_positive_controls(instruction)
    steps = decompose(instruction, job.listing.qubits)
    return [plain for step in steps for plain in _without_crz_or_ch(step)]


def _without_crz_or_ch(step: Instruction) -> list[Instruction]:
    if step.name == "rz" and step.controls:
        half = Instruction("p", (step.controls[0][0],), angle=-(step.angle or 0) / 2)
        return [step._replace(name="p"), half]
    if step.name == "h" and step.controls:
        turn = Instruction("ry", step.targets, angle=pi / 4)
        return [turn, step._replace(name="x"), turn._replace(angle=-pi / 4)]
    return [step]


if __name__ == "__main__":
    print(json.dumps(run(pickle.load(sys.stdin.buffer))))
