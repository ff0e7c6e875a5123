"""Shot by shot, on our own engine.

Shots share a state until a measurement or a condition parts them. When the states outgrow the
cache, some of the shots are set aside until the others have finished.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from qmlrepl import resources
from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.dynamic import (
    ClassicalStep,
    Coin,
    Compute,
    Measure,
    Parity,
    Reset,
    SamplingCircuit,
)
from qmlrepl.circuit.gates import Controls, Phase
from qmlrepl.circuit.operations import mixes, reads, targets, wires, with_controls
from qmlrepl.engine import passes
from qmlrepl.engine.arrays import AMPLITUDE_BYTES, Array, Indices
from qmlrepl.engine.run_limits import Budget, dense_bytes
from qmlrepl.engine.threads import one_blas_thread
from qmlrepl.sampling.bits import Bits, Truths, count_outcomes
from qmlrepl.sampling.branches import Branches, DenseBranches, SparseBranches
from qmlrepl.sampling.counts import Sample

GROUP_ENTRIES = 1 << 18
"""The amplitudes that the branches of one group may have together."""

SPARSE_FILL = 1 / 128
"""A state turns sparse when it has fewer non-zero amplitudes, and dense at four times as many."""

FORECAST_ENTRIES = 1 << 18
"""A branch of this size is taken to go on growing, and is refused now if it would be later."""


@dataclass
class _Phases:
    """Phases under the same qubits and different conditions, as in a measured Fourier transform."""

    controls: Controls
    factors: list[tuple[Controls, complex]]


@dataclass
class _Stage:
    """Qubits that become live, and then either operations for all shots or one other step."""

    fresh: list[int]
    operations: list[Operation] = field(default_factory=list)
    other: Operation | _Phases | Measure | ClassicalStep | None = None
    superposed: int = 0
    """The most live qubits, from here on, that have been through a mixing gate."""
    plans: dict[tuple[int, ...], passes.Plan] = field(default_factory=dict)
    """For each order of the qubits."""


@dataclass
class _Group:
    """Shots that are about to run the same stage."""

    stage: int
    bits: Bits
    states: Branches
    branch: Indices
    """The state of each shot."""
    waiting_bytes: int = 0
    """What it held when it was set aside."""


def sample_shots(circuit: SamplingCircuit, shots: int, seed: int | None, budget: Budget) -> Sample:
    with one_blas_thread():
        counts = count_outcomes(circuit, shots, seed, _Run(circuit, shots, budget).run_batch)
    return Sample(counts, "shot by shot")


def _stages(circuit: SamplingCircuit) -> list[_Stage]:
    stages: list[_Stage] = []
    live: set[int] = set()
    superposed: set[int] = set()
    for step in circuit.steps:
        if isinstance(step, Reset):
            continue  # Its measurement took the qubit away.
        if isinstance(step, (Coin, Parity, Compute)):
            # It goes in front of waiting operations, so that those fuse with the next ones.
            waiting = bool(stages and stages[-1].operations)
            stages.insert(len(stages) - waiting, _Stage([], other=step))
            continue
        touched = (step.qubit,) if isinstance(step, Measure) else wires(step)
        fresh = [wire for wire in touched if wire not in live and not circuit.is_bit(wire)]
        live.update(fresh)
        if isinstance(step, Measure):
            live.remove(step.qubit)
            superposed.discard(step.qubit)
        elif mixes(step):
            superposed.update(targets(step))
        if isinstance(step, Phase) and any(map(circuit.is_bit, touched)):
            controls, condition = circuit.split(step.controls)
            last = stages[-1].other if stages else None
            if isinstance(last, _Phases) and last.controls == controls:
                last.factors.append((condition, step.factor))
            else:
                stages.append(_Stage(fresh, other=_Phases(controls, [(condition, step.factor)])))
        elif isinstance(step, Measure) or any(map(circuit.is_bit, touched)):
            stages.append(_Stage(fresh, other=step))
        elif fresh or not (stages and stages[-1].operations):
            stages.append(_Stage(fresh, [step]))
        else:
            stages[-1].operations.append(step)
        stages[-1].superposed = len(superposed)
    for later, earlier in zip(stages[:0:-1], stages[-2::-1], strict=True):
        earlier.superposed = max(earlier.superposed, later.superposed)
    return stages


class _Run:
    def __init__(self, circuit: SamplingCircuit, shots: int, budget: Budget) -> None:
        self._circuit = circuit
        self._stages = _stages(circuit)
        self._budget = budget
        self._waiting: list[_Group] = []
        self._work = shots * len(self._stages)
        self._done = 0

    def run_batch(self, bits: Bits) -> Iterator[Bits]:
        self._waiting.append(_Group(0, bits, _no_qubits(), np.zeros(bits.shots, np.intp)))
        while self._waiting:
            group = self._waiting.pop()
            while group.stage < len(self._stages) and self._advance(group):
                group.stage += 1
                self._done += group.bits.shots
                self._report()
            if group.stage == len(self._stages):
                yield group.bits

    def _advance(self, group: _Group) -> bool:
        """Run the group's next stage, or else part the group in two."""
        stage = self._stages[group.stage]
        step, bits = stage.other, group.bits
        if isinstance(step, (Coin, Parity, Compute)):
            bits.run(step)
            return True
        if step is None or isinstance(step, Measure):
            if not self._make_room(group, stage, ()):
                return False
            if step is None:
                self._run_operations(group, stage)
            else:
                _measure(group, step)
            return True
        if isinstance(step, _Phases) and len(step.factors) > 1:
            return self._run_phases(group, stage, step)
        if isinstance(step, _Phases):  # Noise is quicker on just the branches that it hits.
            step = Phase(step.factors[0][1], step.controls + step.factors[0][0])
        controls, condition = self._circuit.split(step.controls)
        read = [wire for wire in reads(step) if self._circuit.is_bit(wire)]
        holds = bits.unpack(bits.holds(condition))
        values = [holds, *[bits[bit] & holds for bit in read]]
        if not self._make_room(group, stage, values):
            return False
        by_branch = np.zeros((len(values), len(group.states)), np.bool_)
        for row, by_shot in zip(by_branch, values, strict=True):
            row[group.branch[by_shot]] = True
        if by_branch[0].any():
            self._prepare_for(group, step)
            read_values = dict(zip(read, by_branch[1:], strict=True))
            group.states.apply(with_controls(step, controls), by_branch[0], read_values)
        return True

    def _run_phases(self, group: _Group, stage: _Stage, step: _Phases) -> bool:
        bits = group.bits
        holds = [bits.unpack(bits.holds(condition)) for condition, _ in step.factors]
        by_shot = np.ones(bits.shots, np.complex128)
        for where, (_, factor) in zip(holds, step.factors, strict=True):
            by_shot[where] *= factor

        def by_branch() -> Array:
            factors = np.ones(len(group.states), np.complex128)
            factors[group.branch] = by_shot
            return factors

        agree = (by_branch()[group.branch] == by_shot).all()
        if not self._make_room(group, stage, () if agree else holds):
            return False
        group.states.scale(step.controls, by_branch())
        return True

    def _make_room(self, group: _Group, stage: _Stage, values: Sequence[Truths]) -> bool:
        """Attach the fresh qubits, and give shots that differ in `values` their own branches."""
        states, added = group.states, len(stage.fresh)
        if (
            added
            and isinstance(states, DenseBranches)
            and states.fill() < SPARSE_FILL * 2 ** min(added, 62)
        ):
            states = group.states = states.to_sparse()
        branch, origins = _told_apart(group.branch, len(states), values)
        each = states.entries // len(states) << (added if isinstance(states, DenseBranches) else 0)
        if len(origins) > 1 and len(origins) * each > GROUP_ENTRIES:
            self._part(group, branch < len(origins) // 2)
            return False
        if each >= FORECAST_ENTRIES:
            self._budget.require(dense_bytes(stage.superposed))
        self._require(2 * states.bytes_for(len(origins) * each))
        if len(origins) > len(states):
            states.duplicate(origins[len(states) :])
            group.branch = branch
        if added:
            states.attach(stage.fresh)
        return True

    def _part(self, group: _Group, first: Truths) -> None:
        """The part with fewer shots goes on first, so that few groups ever wait."""
        self._require(2 * group.states.bytes_for(group.states.entries))
        for shots in sorted(map(np.flatnonzero, (first, ~first)), key=len, reverse=True):
            needed, branch = np.unique(group.branch[shots], return_inverse=True)
            states = group.states.select(needed)
            self._waiting.append(
                _Group(
                    group.stage,
                    group.bits.of_shots(shots),
                    states,
                    branch,
                    states.bytes_for(states.entries),
                )
            )

    def _run_operations(self, group: _Group, stage: _Stage) -> None:
        for done, operation in enumerate(stage.operations):
            self._prepare_for(group, operation)
            states = group.states
            if isinstance(states, SparseBranches):
                states.state.apply(operation)
                self._report()
                continue
            plan = None if done else stage.plans.get(tuple(states.qubits))
            plan = plan or passes.plan(stage.operations[done:], states.axes, states.tensor.ndim)
            if not done:
                stage.plans[tuple(states.qubits)] = plan
            plan.run(states.tensor)
            return

    def _prepare_for(self, group: _Group, operation: Operation) -> None:
        """Before a sparse state grows, see that there is room, or make it dense."""
        states = group.states
        if isinstance(states, SparseBranches) and mixes(operation):
            size = AMPLITUDE_BYTES * len(states) << len(states.qubits)
            if states.fill() >= 4 * SPARSE_FILL and self._budget.allows(2 * size):
                states.qubits.sort(key=self._measuring_order(group.stage).index)
                group.states = states.to_dense()
            else:
                self._require(states.bytes_for(states.entries << len(targets(operation))))

    def _measuring_order(self, start: int) -> list[int]:
        """The first axis of a dense state is the quickest to measure."""
        steps = [stage.other for stage in self._stages[start:]]
        measured = [step.qubit for step in steps if isinstance(step, Measure)]
        return [*measured, *range(self._circuit.qubits)]

    def _require(self, size: int) -> None:
        held = [group.waiting_bytes for group in self._waiting]
        self._budget.require(size + sum(held))

    def _report(self) -> None:
        resources.report_progress("sampling", self._done / self._work)


def _no_qubits() -> DenseBranches:
    return DenseBranches(np.ones(1, np.complex128), ())


def _told_apart(branch: Indices, count: int, values: Sequence[Truths]) -> tuple[Indices, Indices]:
    """New branches, in each of which the shots agree on the values; and the old one of each."""
    origins = np.arange(count)
    for by_shot in values:
        ones = branch[by_shot]
        split = np.zeros(len(origins), np.bool_)
        split[branch[~by_shot]] = True
        moves = split[ones]
        if moves.any():
            split[:] = False
            split[ones[moves]] = True
            branch = branch.copy()
            branch[by_shot] = np.where(moves, (np.cumsum(split) + len(origins) - 1)[ones], ones)
            origins = np.concatenate([origins, origins[split]])
    return branch, origins


def _measure(group: _Group, step: Measure) -> None:
    weights, bits = group.states.weights(step.qubit), group.bits
    chances = weights[:, 1] / weights.sum(axis=1)
    outcomes = bits[step.bit] = bits.generator.random(bits.shots) < chances[group.branch]
    if len(group.states.qubits) == 1:
        group.states, group.branch = _no_qubits(), np.zeros_like(group.branch)
        return
    sides = 2 * group.branch + outcomes
    taken = np.zeros(weights.size, np.bool_)
    taken[sides] = True
    kept = np.flatnonzero(taken)
    group.states.collapse(step.qubit, kept >> 1, kept & 1, np.sqrt(weights.reshape(-1)[kept]))
    group.branch = (np.cumsum(taken) - 1)[sides]
