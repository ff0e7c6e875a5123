"""Grouping gates, so that each group costs one pass over a dense state."""

from collections.abc import Iterator, Sequence

from qmlrepl.circuit.gate_order import Frontier
from qmlrepl.circuit.gates import Gate
from qmlrepl.circuit.operations import is_diagonal, wires

BLOCK_WIRES = 4
"""Up to here a block costs little more than reading the state; each further wire doubles it."""


def fuse(gates: Sequence[Gate]) -> Iterator[list[Gate]]:
    """Groups that in turn equal the gates: blocks on few wires, diagonal runs, and wide gates."""
    touched = [wires(gate) for gate in gates]
    diagonal = [is_diagonal(gate) for gate in gates]
    frontier = Frontier(touched)
    while frontier.ready:
        # Diagonal gates wait: they may ride in a block, and else the longer their run the better.
        seed = min(frontier.ready, key=lambda index: (diagonal[index], index))
        if diagonal[seed]:
            group = frontier.take_all(diagonal.__getitem__)
        elif len(touched[seed]) > BLOCK_WIRES:
            frontier.take(seed)
            group = [seed]
        else:
            group = _grow_block(frontier, touched, diagonal, seed)
        yield [gates[index] for index in group]


def _grow_block(
    frontier: Frontier, touched: Sequence[tuple[int, ...]], diagonal: Sequence[bool], seed: int
) -> list[int]:
    """Take all the gates on the seed's wires, and add wires while that brings more gates."""
    block: set[int] = set()
    group: list[int] = []

    def take_with(candidate: int) -> list[int]:
        allowed = block.union(touched[candidate])
        if len(allowed) > BLOCK_WIRES:
            return []
        return frontier.take_all(lambda index: allowed.issuperset(touched[index]))

    taken = take_with(seed)
    while taken:
        group += taken
        block.update(wire for index in taken for wire in touched[index])
        neighbours = sorted(index for index in map(frontier.next_on, block) if index is not None)
        strangers = sorted(index for index in frontier.ready if not diagonal[index])
        taken = next(filter(None, map(take_with, neighbours + strangers)), [])
    return group
