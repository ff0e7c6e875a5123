"""An order of the gates that keeps few wires live, cut into stages."""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gate_order import Frontier
from qmlrepl.circuit.operations import mixes, wires
from qmlrepl.circuit.wire_order import narrow_order
from qmlrepl.engine.arrays import DOUBLE, Precision

_NARROW_AXES = 12
"""A run on a state this small is over before a better order would be found."""

_WIDE_RESULT = 32
"""No order makes room for a dense result of more wires."""


class Task(NamedTuple):
    """Gates to run, and what becomes of each wire.

    A matrix is computed as a state: an input wire starts as |00⟩ + |11⟩ with a *column* wire that
    no gate touches. Every other wire starts in |0⟩.
    """

    gates: Sequence[Operation]
    kept: Sequence[int]
    """The wires of the result, the most significant first. The column wires are among them."""
    columns: Mapping[int, int]
    """The column wire of each input wire."""
    garbage: frozenset[int] = frozenset()
    """Wires to trace out. A wire that is neither kept nor garbage ends in |0⟩."""
    precision: Precision = DOUBLE

    def with_columns(self, attached: Sequence[int]) -> list[int]:
        return [*attached, *(self.columns[wire] for wire in attached if wire in self.columns)]


class Stage(NamedTuple):
    """Wires that become live, gates on live wires, and the wires that have no gate after those."""

    attached: list[int]
    gates: list[Operation]
    ended: list[int]


def schedule(task: Task) -> list[Stage]:
    """Attach each wire as late, and end it as early, as the order of gates on the wires allows."""
    touched = [wires(gate) for gate in task.gates]
    needed_by, classical = _look_back(task, touched)
    eager = _stages(task, touched, needed_by)
    if not task.garbage:
        return eager
    # A sparse state runs a classical end, such as measuring every qubit, at no cost in width. But
    # waiting for that end may keep garbage live.
    delay = len(touched) + 1
    patient = _stages(
        task,
        touched,
        [need + delay * last for need, last in zip(needed_by, classical, strict=True)],
    )
    best = min(patient, eager, key=lambda stages: _dense_axes(task, stages))
    if len(task.kept) > _WIDE_RESULT or _dense_axes(task, best) <= _NARROW_AXES:
        return best
    return min(best, _reordered(task), key=lambda stages: _dense_axes(task, stages))


def _reordered(task: Task) -> list[Stage]:
    """Stages in an order that owes nothing to the order of independent bindings in the text."""
    from qmlrepl.circuit.dynamic import step_wires  # Kept out of start-up.

    uses = [step_wires(gate) for gate in task.gates]
    order = narrow_order([read for read, _ in uses], [changed for _, changed in uses], task.kept)
    gates = [task.gates[at] for at in order]
    return _stages(task._replace(gates=gates), [wires(gate) for gate in gates], range(len(gates)))


def _look_back(task: Task, touched: Sequence[tuple[int, ...]]) -> tuple[list[int], list[bool]]:
    """For each gate, the first gate that needs it and ends a wire; and whether no mixing does."""
    never = len(touched)
    need_on = dict.fromkeys(task.kept, never)
    mixing_on: set[int] = set()
    needed_by, classical = [never] * never, [True] * never
    for index in reversed(range(never)):
        need = min([need_on.get(wire, index) for wire in touched[index]], default=never)
        needed_by[index] = need
        for wire in touched[index]:
            need_on[wire] = need
        if not mixing_on.isdisjoint(touched[index]) or mixes(task.gates[index]):
            mixing_on.update(touched[index])
            classical[index] = False
    return needed_by, classical


def _stages(task: Task, touched: Sequence[tuple[int, ...]], rank: Sequence[int]) -> list[Stage]:
    """Run all that can run on the live wires; only then attach more, for the gate of least rank."""
    frontier, kept = Frontier(touched), set(task.kept)
    live: set[int] = set()

    def entry(index: int) -> tuple[int, int]:
        return -1 if live.issuperset(touched[index]) else rank[index], index

    stages = [Stage([], [], [])]
    waiting = [entry(index) for index in frontier.ready]
    heapify(waiting)
    while waiting:
        _, index = heappop(waiting)
        fresh = [wire for wire in touched[index] if wire not in live]
        if fresh:
            live.update(fresh)
            stages.append(Stage(fresh, [], []))
        stages[-1].gates.append(task.gates[index])
        for freed in frontier.take(index):
            heappush(waiting, entry(freed))
        for wire in touched[index]:
            if wire not in kept and frontier.next_on(wire) is None:
                stages[-1].ended.append(wire)
        if fresh and stages[-1].ended:
            stages.append(Stage([], [], []))  # What follows a measurement runs without its copy.
    stages.append(_idle_stage(task, live))
    return _without_lone_gates([stage for stage in stages if stage.attached or stage.gates])


def _without_lone_gates(stages: Iterable[Stage]) -> list[Stage]:
    """A stage of one gate costs a whole pass, but rides free in a matrix of the next stage."""
    joined: list[Stage] = []
    for stage in stages:
        is_lone = joined and len(joined[-1].gates) == 1 and not joined[-1].ended
        if is_lone and len(stage.gates) > 1 and mixes(stage.gates[0]):
            lone = joined.pop()
            stage = Stage(lone.attached + stage.attached, lone.gates + stage.gates, stage.ended)
        joined.append(stage)
    return joined


def _idle_stage(task: Task, used: Iterable[int]) -> Stage:
    idle = sorted({*task.kept, *task.columns}.difference(used, task.columns.values()))
    return Stage(idle, [], sorted(set(idle).difference(task.kept)))


def _dense_axes(task: Task, stages: Sequence[Stage]) -> int:
    """The most axes up to the last mixing gate, with garbage kept or in a density matrix."""
    live = garbage = widest = needed = 0
    for stage in stages:
        live += len(task.with_columns(stage.attached))
        widest = max(widest, live + min(live, garbage))
        if any(map(mixes, stage.gates)):
            needed = widest
        live -= len(stage.ended)
        garbage += len(task.garbage.intersection(stage.ended))
    return needed
