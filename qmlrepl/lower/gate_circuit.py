"""The block circuit to the gate circuit: each block becomes its gates, on shared scratch wires."""

from collections.abc import Hashable, Iterator
from itertools import chain, islice
from typing import NamedTuple, assert_never

from qmlrepl import limits, resources
from qmlrepl.circuit.blocks import Block, Diagonal, MatrixBlock, Operation, Permutation
from qmlrepl.circuit.gates import NOT, Gate, Phase, Single, Swap
from qmlrepl.circuit.operations import (
    inverse,
    is_permutation,
    renumbered,
    same_block,
    targets,
    wires,
    with_controls,
)
from qmlrepl.circuit.typed import BlockCircuit, GateCircuit, TypedCircuit, as_gates
from qmlrepl.errors import QmlError
from qmlrepl.optimise.optimiser import optimise

_MOST_OPTIMISED = 10_000
"""A longer lowered circuit is left as it is: optimising it takes seconds, and gains little."""


class _Zeros(NamedTuple):
    """The wires of a block that are surely |0⟩ before it, and after it."""

    before: frozenset[int]
    after: frozenset[int]


class _Lowering(NamedTuple):
    """Gates on a block's wires, numbered in their order, and on scratch wires that follow them."""

    gates: list[Gate]
    scratch: int


def lower_blocks(circuit: BlockCircuit) -> GateCircuit:
    """The circuit in gates, with the same isometry and garbage. It may have more scratch wires."""
    if plain := as_gates(circuit):
        return plain
    lowerings = _lowerings(circuit)
    idle = _idle_wires(circuit, {at: lowering.scratch for at, lowering in lowerings.items()})
    added = max([lowerings[at].scratch - len(idle[at]) for at in lowerings])
    scratch = range(circuit.wires, circuit.wires + added)
    gates: list[Gate] = []
    for position, operation in enumerate(circuit.gates):
        if isinstance(operation, (Single, Swap, Phase)):
            gates.append(operation)
        else:
            number = [*wires(operation), *scratch, *idle[position]].__getitem__
            gates += [renumbered(gate, number) for gate in lowerings[position].gates]
    lowered = TypedCircuit(
        name=circuit.name,
        type=circuit.type,
        heap=circuit.heap + added,
        garbage=circuit.garbage,
        scratch=circuit.scratch + added,
        gates=tuple(gates),
        order=(*circuit.order, *scratch),
    )
    return optimise(lowered, keep_garbage=True) if len(gates) <= _MOST_OPTIMISED else lowered


def _lowerings(circuit: BlockCircuit) -> dict[int, _Lowering]:
    """By position. A block that recurs, on whatever wires, is lowered once."""
    lowerings: dict[int, _Lowering] = {}
    known: dict[Hashable, _Lowering] = {}
    gates = len(circuit.gates)
    for position, block, zeros in _blocks_with_zeros(circuit):
        resources.report_progress("turning blocks into gates", position / len(circuit.gates))
        number = {wire: place for place, wire in enumerate(wires(block))}
        local = renumbered(block, number.__getitem__)
        zeros = _Zeros(*[frozenset([number[wire] for wire in side]) for side in zeros])
        key: Hashable = local, zeros
        if isinstance(local, MatrixBlock):
            key = local.matrix.shape, local.matrix.tobytes(), local.controls
        if key not in known:
            known[key] = _lower(local, len(number), zeros)
        lowerings[position] = known[key]
        gates += len(known[key].gates) - 1
        if gates > limits.GATES:
            raise _too_many_gates(gates)
    return lowerings


def _lower(block: Block, first_scratch: int, zeros: _Zeros) -> _Lowering:
    match block:
        case Permutation() | Diagonal():
            from qmlrepl.lower.arithmetic.block_gates import arithmetic_gates

            return _Lowering(*arithmetic_gates(block, first_scratch, zeros.before, zeros.after))
        case MatrixBlock():
            from qmlrepl.lower.synthesis.isometries import matrix_gates

            if (entries := block.matrix.size) > limits.GATES:
                raise _too_many_gates(entries)
            if len(block.controls) <= 1:
                return _Lowering(matrix_gates(block), 0)
            flag = Single(NOT, first_scratch, block.controls)
            gates = matrix_gates(with_controls(block, ((first_scratch, True),)))
            return _Lowering([flag, *gates, flag], 1)
    assert_never(block)


def _blocks_with_zeros(circuit: BlockCircuit) -> Iterator[tuple[int, Block, _Zeros]]:
    """A wire is |0⟩ until its first change if it is heap, and after its last if it is scratch.

    It is so again once a permutation that found it |0⟩ has been undone, with none of its wires
    changed in between.
    """
    operations = circuit.gates
    scratch = set(circuit.order[circuit.wires - circuit.scratch :])
    last_change = {wire: at for at, step in enumerate(operations) for wire in targets(step)}
    zero = set(range(circuit.inputs, circuit.wires))
    changed_at: dict[int, int] = {}
    cleared_by_undoing: dict[int, set[int]] = {}
    for position, operation in enumerate(operations):
        changed, touched = targets(operation), wires(operation)
        before = zero.intersection(touched)
        after = before.difference(changed)
        after.update(
            [wire for wire in changed if wire in scratch and last_change[wire] == position]
        )
        if changed and is_permutation(operation):
            latest = max([changed_at.get(wire, -1) for wire in touched])
            if latest in cleared_by_undoing and _undoes(operation, operations[latest]):
                after |= cleared_by_undoing.pop(latest)
            elif found_zero := before.intersection(changed):
                cleared_by_undoing[position] = found_zero
        zero.difference_update(changed)
        zero |= after
        changed_at.update(dict.fromkeys(changed, position))
        if not isinstance(operation, (Single, Swap, Phase)):
            yield position, operation, _Zeros(frozenset(before), frozenset(after))


def _undoes(later: Operation, earlier: Operation) -> bool:
    undoing = inverse(earlier)
    return {*later.controls} == {*earlier.controls} and (
        later == undoing or same_block(later, undoing)
    )


def _idle_wires(circuit: BlockCircuit, wanted: dict[int, int]) -> dict[int, list[int]]:
    """For each position, up to so many heap wires not yet in use and scratch wires done with."""
    waiting = dict.fromkeys(range(circuit.inputs, circuit.wires))
    scratch = set(circuit.order[circuit.wires - circuit.scratch :])
    last_use = {wire: at for at, step in enumerate(circuit.gates) for wire in wires(step)}
    finished: list[int] = []
    idle = {}
    for position, operation in enumerate(circuit.gates):
        touched = wires(operation)
        for wire in touched:
            waiting.pop(wire, None)
        if position in wanted:
            idle[position] = list(islice(chain(finished, waiting), wanted[position]))
        finished += [wire for wire in touched if wire in scratch and last_use[wire] == position]
    return idle


def _too_many_gates(least: int) -> QmlError:
    return QmlError(
        "limit",
        f"with its blocks written out, this circuit has {least:,} gates or more, "
        f"and the limit is {limits.GATES:,}",
        hint="Use a smaller size. States, runI and runS run the blocks, and need no gates.",
    )
