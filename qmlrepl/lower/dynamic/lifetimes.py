"""A wire of its own for each life of a wire that is computed, uncomputed and used again.

The compiler lends an uncomputed wire to the next term. That would tie unrelated steps together, and
hide that the second life starts in |0⟩.
"""

from dataclasses import replace
from typing import NamedTuple

from qmlrepl.circuit.blocks import Operation, Permutation
from qmlrepl.circuit.dynamic import step_wires
from qmlrepl.circuit.operations import inverse, renumbered, same_block
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.lower.dynamic.early_measurement import is_flip

_ZERO, _INPUT = -1, -2


class _Change(NamedTuple):
    """An operation, with the versions that the wires it reads and changes had before it."""

    operation: Operation
    read: list[int]
    changed: list[int]


def with_lives_apart(circuit: BlockCircuit) -> BlockCircuit:
    """A wire's *version* is the position of the last change to it that has not been undone."""
    versions = [_INPUT] * circuit.inputs + [_ZERO] * circuit.heap
    changes: dict[int, _Change] = {}
    names = list(range(circuit.wires))
    ended: set[int] = set()
    retired: list[int] = []
    gates = []
    for at, operation in enumerate(circuit.gates):
        read, changed = step_wires(operation)
        for wire in ended.intersection(changed):
            ended.remove(wire)
            retired.append(names[wire])
            names[wire] = circuit.wires + len(retired) - 1
        gates.append(renumbered(operation, names.__getitem__) if retired else operation)
        if not changed:
            continue
        now = _Change(operation, [versions[w] for w in read], [versions[w] for w in changed])
        last = changes.get(now.changed[0])
        if last and len(set(now.changed)) == 1 and _undoes(now, last):
            for wire, version in zip(changed, last.changed, strict=True):
                versions[wire] = version
            ended.update([wire for wire in changed if versions[wire] == _ZERO])
        else:
            changes[at] = now
            for wire in changed:
                versions[wire] = at
    return replace(
        circuit,
        heap=circuit.heap + len(retired),
        scratch=circuit.scratch + len(retired),
        gates=tuple(gates),
        order=(*[names[wire] for wire in circuit.order], *retired),
    )


def _undoes(now: _Change, last: _Change) -> bool:
    """Whether it restores the basis values. Phases do not matter to that."""
    first, second = last.operation, now.operation
    if now.read != last.read or first.controls != second.controls:
        return False
    if isinstance(first, Permutation):
        return same_block(inverse(first), second)
    return is_flip(first) and is_flip(second)
