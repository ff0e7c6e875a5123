"""Shots of a stabilizer circuit, on Stim.

Stim runs the gates once for a reference outcome, and then follows how each shot differs from that
by Pauli operators. The bits stay with us, so a correction may depend on them in any way.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from qmlrepl import resources
from qmlrepl.circuit.dynamic import (
    ClassicalStep,
    Coin,
    Compute,
    Measure,
    Parity,
    Reset,
    SamplingCircuit,
)
from qmlrepl.extras import require
from qmlrepl.lower.dynamic.stabilizer_gates import Correction, StimGate, as_stabilizer
from qmlrepl.sampling.bits import Bits, count_outcomes
from qmlrepl.sampling.counts import Sample
from qmlrepl.sampling.diagnostics import FEWER_LIVE_QUBITS

StabilizerStep = StimGate | Correction | Measure | ClassicalStep


def stabilizer_steps(circuit: SamplingCircuit) -> list[StabilizerStep] | None:
    """The steps for Stim, or None if there is one that it cannot run."""
    steps: list[StabilizerStep] = []
    for step in circuit.steps:
        if isinstance(step, (Measure, Coin, Parity, Compute)):
            steps.append(step)
        elif isinstance(step, Reset):
            steps.append(StimGate("R", (step.qubit,)))
        elif (found := as_stabilizer(step, circuit)) is None:
            return None
        else:
            steps += found
    return steps


def sample_on_stim(
    circuit: SamplingCircuit, steps: Sequence[StabilizerStep], shots: int, seed: int | None
) -> Sample:
    stim = require("stim", "stim", "the engine stim")
    resources.require_memory(circuit.qubits**2, "the stabilizer state", FEWER_LIVE_QUBITS)
    program: list[tuple[StabilizerStep, Any]] = []
    noiseless = stim.Circuit()
    for is_gate, run in groupby(steps, lambda step: isinstance(step, StimGate)):
        found = list(run)
        if is_gate:
            program.append((found[0], stim.Circuit("\n".join(map(str, found)))))
            noiseless += program[-1][1]
            continue
        for step in found:
            if isinstance(step, Measure):
                program.append((step, stim.Circuit(f"M {step.qubit}")))
                noiseless += program[-1][1]
            elif isinstance(step, Correction):
                program.append((step, stim.Circuit(f"C{step.pauli} rec[-1] {step.qubit}")))
            else:
                program.append((step, None))
    reference = noiseless.reference_sample().tolist()
    done = 0

    def run_batch(bits: Bits) -> Iterator[Bits]:
        nonlocal done
        own_seed = int(bits.generator.integers(1 << 63))
        frames = stim.FlipSimulator(batch_size=bits.shots, num_qubits=circuit.qubits, seed=own_seed)
        outcomes = iter(reference)
        for at, (step, instructions) in enumerate(program):
            resources.report_progress("sampling", (done + bits.shots * at / len(program)) / shots)
            if isinstance(step, (Coin, Parity, Compute)):
                bits.run(step)
                continue
            if isinstance(step, Correction):
                frames.append_measurement_flips(bits.holds(step.condition))
            frames.do(instructions)
            if isinstance(step, Measure):
                flips = frames.get_measurement_flips(record_index=-1, bit_packed=True)
                bits.packed[step.bit] = ~flips if next(outcomes) else flips
        done += bits.shots
        yield bits

    return Sample(count_outcomes(circuit, shots, seed, run_batch), "Stim")
