"""Grouping operations, so that each group costs one product with a dense state."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gate_order import Frontier
from qmlrepl.circuit.operations import is_diagonal, wires

MATRIX_WIRES = 4
"""Up to here a matrix costs little more than reading the state; each further wire doubles it."""

TABLE_WIRES = 12
"""The wires of one table of phases."""

PASS_GROUPS = 64
"""The groups of one pass. Progress is reported, and Ctrl-C is heard, between passes."""


class Group(NamedTuple):
    kind: Literal["matrix", "phases", "alone"]
    """One small matrix, one table of phases, or one operation that is too wide for either."""
    operations: list[Operation]
    wires: tuple[int, ...]


def fuse(operations: Sequence[Operation]) -> list[Group]:
    """Groups that in turn equal the operations."""
    touched = [wires(operation) for operation in operations]
    diagonal = [is_diagonal(operation) for operation in operations]
    frontier = Frontier(touched)
    groups = []

    def add(kind: Literal["matrix", "phases", "alone"], indices: Sequence[int]) -> None:
        used = sorted({wire for index in indices for wire in touched[index]})
        groups.append(Group(kind, [operations[index] for index in indices], tuple(used)))

    def last_first(index: int) -> int:
        """Groups are cut from the last wire, so that none ends just before it, which is slow."""
        return -max(touched[index], default=0)

    while frontier.ready:
        # Diagonal gates wait: they may ride in a matrix, and else the longer their run the better.
        seed = min(frontier.ready, key=lambda index: (diagonal[index], last_first(index)))
        if diagonal[seed]:
            for part in _tables(frontier.take_all(diagonal.__getitem__), touched):
                wide = len(part) == 1 and len(touched[part[0]]) > MATRIX_WIRES
                add("alone" if wide else "phases", part)
        elif len(touched[seed]) > MATRIX_WIRES:
            frontier.take(seed)
            add("alone", [seed])
        else:
            add("matrix", _grow_matrix(frontier, touched, diagonal, seed))
    return groups


def _grow_matrix(
    frontier: Frontier, touched: Sequence[tuple[int, ...]], diagonal: Sequence[bool], seed: int
) -> list[int]:
    """Take all the gates on the seed's wires, and add wires while that brings more gates."""
    used: set[int] = set()
    group: list[int] = []

    def take_with(candidate: int) -> list[int]:
        allowed = used.union(touched[candidate])
        if len(allowed) > MATRIX_WIRES:
            return []
        return frontier.take_all(lambda index: allowed.issuperset(touched[index]))

    taken = take_with(seed)
    while taken:
        group += taken
        used.update(wire for index in taken for wire in touched[index])
        neighbours = sorted(index for index in map(frontier.next_on, used) if index is not None)
        strangers = [index for index in frontier.ready if not diagonal[index]]
        strangers.sort(key=lambda index: -max(touched[index]))
        taken = next(filter(None, map(take_with, neighbours + strangers)), [])
    return group


def _tables(indices: Sequence[int], touched: Sequence[tuple[int, ...]]) -> Iterator[list[int]]:
    """Diagonal operations, which commute, packed into parts on few enough wires for a table."""
    parts: list[tuple[set[int], list[int]]] = []
    for index in indices:
        for used, part in parts[-TABLE_WIRES:]:
            if len(used.union(touched[index])) <= TABLE_WIRES:
                used.update(touched[index])
                part.append(index)
                break
        else:
            parts.append((set(touched[index]), [index]))
    return (part for _, part in parts)
