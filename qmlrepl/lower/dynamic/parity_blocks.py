"""Blocks that only add up parities, as the gates that they are.

A syndrome such as `measure (a /= b)` arrives as a block. As controlled NOTs it is a Clifford
circuit, and on bits it works on eight shots to a byte.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Diagonal, Operation, Permutation
from qmlrepl.circuit.gates import NOT, Gate, Phase, Single
from qmlrepl.circuit.operations import renumbered
from qmlrepl.core.evaluation import Numbers, evaluate, every_basis_state, phases

_MOST_WIRES = 12
"""A block is tried on every basis state."""


def with_parities_spelled(operations: Sequence[Operation]) -> Iterator[Operation]:
    """The same operations, up to a global phase."""
    known: dict[object, list[Gate] | None] = {}
    for operation in operations:
        if not isinstance(operation, (Permutation, Diagonal)):
            yield operation
            continue
        changed = operation.targets if isinstance(operation, Permutation) else ()
        wires = operation.reads + changed
        key = operation[0], len(operation.reads), len(changed)
        if key not in known:
            known[key] = _gates(operation, len(wires)) if len(wires) <= _MOST_WIRES else None
        gates = known[key]
        if gates is None:
            yield operation
        else:
            yield from [renumbered(gate, wires.__getitem__, operation.controls) for gate in gates]


def _gates(block: Permutation | Diagonal, width: int) -> list[Gate] | None:
    """The block on its own places, without its controls."""
    read, states = every_basis_state(range(width)), np.arange(1 << width)
    gates: list[Gate] = []
    if isinstance(block, Diagonal):
        factors = np.broadcast_to(phases(block.angle, read), states.shape)
        signs = factors / factors[0]
        found = _parity((signs.real < 0).astype(np.int64), width)
        if found is None or np.abs(signs.imag).max() > tolerances.FEW_GATES:
            return None
        return [Phase(complex(factors[0])), *[Phase(-1, ((place, True),)) for place in found]]
    changes = evaluate(block.forward, read) ^ states
    for shift in range(len(block.targets)):
        flips, target = (changes >> shift & 1).astype(np.int64), width - 1 - shift
        found = _parity(flips ^ flips[0], width)
        if found is None or max(found, default=-1) >= len(block.reads):
            return None
        gates += [Single(NOT, target, ((place, True),)) for place in found]
        gates += [Single(NOT, target)] * int(flips[0])
    return gates


def _parity(table: Numbers, width: int) -> list[int] | None:
    """The places whose parity a truth table is, if there are such."""
    places, parities = [], np.zeros(1, np.int64)
    for place in reversed(range(width)):
        counts = table[len(parities)]
        parities = np.concatenate([parities, parities ^ counts])
        places += [place] * int(counts)
    return places[::-1] if np.array_equal(parities, table) else None
