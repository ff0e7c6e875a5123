"""Circuits as the provers see them, and the ways to cut one down before a proof."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gates import Single, Swap
from qmlrepl.circuit.operations import mixes, renumbered, sources, targets, undone, wires
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.compile.compiler import compile_function
from qmlrepl.core.terms import Function
from qmlrepl.errors import QmlError
from qmlrepl.provers.findings import Drift
from qmlrepl.semantics.work_budget import TooCostly


class Process(NamedTuple):
    """Other wires than `inputs` start in |0⟩. Those that are no output and no garbage end so."""

    operations: Sequence[Operation]
    inputs: Sequence[int]
    outputs: Sequence[int]
    garbage: Sequence[int] = ()

    def wires(self) -> list[int]:
        """The inputs first."""
        used = [wire for operation in self.operations for wire in wires(operation)]
        return list(dict.fromkeys([*self.inputs, *self.outputs, *self.garbage, *used]))

    def purified(self) -> "Process":
        return Process(self.operations, self.inputs, [*self.outputs, *self.garbage])


def circuit_of(function: Function) -> BlockCircuit:
    """It is not optimised: the optimiser drops small gates without counting them."""
    try:
        return compile_function(function)
    except QmlError as error:
        raise TooCostly(error.message) from None


def processes_of(
    first: BlockCircuit, second: BlockCircuit, drift: Drift
) -> tuple[Process, Process]:
    """The two, with no heap wire in common."""
    return process_of(first, drift), process_of(second, drift, first.wires)


def process_of(circuit: BlockCircuit, drift: Drift, first_heap: int = 0) -> Process:
    """The heap is numbered from `first_heap`, if that is later. Plain swaps only rename wires."""
    inputs = range(circuit.inputs)
    start = max(first_heap, circuit.inputs)
    place = [*inputs, *range(start, start + circuit.heap)]
    operations = []
    for operation in circuit.gates:
        if isinstance(operation, Swap) and not operation.controls:
            first, second, _ = operation
            place[first], place[second] = place[second], place[first]
        else:
            operations.append(renumbered(operation, place.__getitem__))
    drift.add(tolerances.ONE_STEP * sum(map(_is_rounded, operations)))
    ends = [place[wire] for wire in circuit.order[: circuit.outputs + circuit.garbage]]
    return Process(operations, inputs, ends[: circuit.outputs], ends[circuit.outputs :])


def _is_rounded(operation: Operation) -> bool:
    return not (isinstance(operation, Single) and {*operation.matrix} <= {0, 1, -1, 1j, -1j})


def then_undone(first: Process, second: Process) -> tuple[list[Operation], dict[int, int]]:
    """One strict process and then the inverse of another, and where the second's wires are."""
    own = first.wires()
    place = dict(zip(second.outputs, first.outputs, strict=True))
    taken = set(place.values())
    spare = [wire for wire in own if wire not in taken]
    scratch = [wire for wire in second.wires() if wire not in place]
    fresh = max([*own, *second.wires()], default=0) + 1
    place.update(zip(scratch, [*spare, *range(fresh, fresh + len(scratch))], strict=False))
    back = [renumbered(operation, place.__getitem__) for operation in undone(second.operations)]
    return [*first.operations, *back], place


def split(first: Process, second: Process) -> Iterator[tuple[Process, Process]]:
    """The two as tensor products over the same groups of inputs and outputs."""
    groups = _Groups()
    for side, process in enumerate((first, second)):
        for operation in process.operations:
            groups.join([(side, wire) for wire in wires(operation)])
    ends = zip([*first.inputs, *first.outputs], [*second.inputs, *second.outputs], strict=True)
    for one, other in ends:
        groups.join([(0, one), (1, other)])
    parts: dict[_Wire | None, list[_Lists]] = {}

    def part(side: int, wire: int | None) -> _Lists:
        leader = None if wire is None else groups.leader((side, wire))
        return parts.setdefault(leader, [([], [], [], []), ([], [], [], [])])[side]

    for side, process in enumerate((first, second)):
        for operation in process.operations:
            part(side, next(iter(wires(operation)), None))[0].append(operation)
        for wire in process.inputs:
            part(side, wire)[1].append(wire)
        for wire in process.outputs:
            part(side, wire)[2].append(wire)
        for wire in process.garbage:
            part(side, wire)[3].append(wire)
    for one_part, other_part in parts.values():
        yield Process(*one_part), Process(*other_part)


_Wire = tuple[int, int]
_Lists = tuple[list[Operation], list[int], list[int], list[int]]


class _Groups:
    def __init__(self) -> None:
        self._parents: dict[_Wire, _Wire] = {}

    def leader(self, wire: _Wire) -> _Wire:
        while (parent := self._parents.get(wire, wire)) != wire:
            self._parents[wire] = self._parents.get(parent, parent)
            wire = parent
        return wire

    def join(self, members: Sequence[_Wire]) -> None:
        for member in members[1:]:
            self._parents[self.leader(member)] = self.leader(members[0])


def light_cone(operations: Sequence[Operation], watched: Collection[int]) -> list[Operation]:
    """The operations that can change the outcome of measuring some wires at the end."""
    relevant = set(watched)
    coherent: set[int] = set()  # Where more than the basis value is relevant.
    kept = []
    for operation in reversed(operations):
        changed, read = targets(operation), sources(operation)
        if _is_phase(operation):
            changed, read = (), wires(operation)
        if relevant.isdisjoint(changed) and coherent.isdisjoint(read):
            continue
        kept.append(operation)
        relevant.update(changed, read)
        if not _keeps_basis(operation) or not coherent.isdisjoint([*changed, *read]):
            coherent.update(changed)
    return kept[::-1]


def _is_phase(operation: Operation) -> bool:
    return isinstance(operation, Single) and not operation.matrix[1]


def _keeps_basis(operation: Operation) -> bool:
    """Exactly: many rotations that are each within a tolerance of none can add up."""
    return not (operation.matrix[0] if isinstance(operation, Single) else mixes(operation))
