"""Makes a circuit smaller without changing what it means.

A circuit without garbage keeps its isometry, global phase included, and one with garbage keeps
its channel. The unitary may change where the heap is not |0⟩.
"""

from collections.abc import Callable, Sequence
from itertools import cycle, islice
from typing import cast

from qmlrepl import resources
from qmlrepl.circuit.typed import BlockCircuit, Step, TypedCircuit
from qmlrepl.optimise.constant_wires import carry_constants
from qmlrepl.optimise.fewer_controls import join_branches, split_choices
from qmlrepl.optimise.garbage import drop_copies, drop_garbage_gates, drop_idle_wires
from qmlrepl.optimise.merging import absorb_negations, fuse_rotations, merge_gates
from qmlrepl.optimise.normal_forms import gather_diagonals, normalise

_Rewrite = Callable[[BlockCircuit], BlockCircuit]

# Merging comes after the rewrites that look for patterns, since it would blur them.
_KEEPING_THE_ISOMETRY: tuple[_Rewrite, ...] = (
    normalise,
    carry_constants,
    split_choices,
    join_branches,
    absorb_negations,
    merge_gates,
)
_KEEPING_THE_CHANNEL = (*_KEEPING_THE_ISOMETRY, drop_garbage_gates, drop_copies)

_LONG = 1_000
"""A longer circuit has its rotations fused first, which leaves the rounds fewer gates."""

_MOST_ROUNDS = 8
"""Each rewrite takes linear time, and this keeps the whole so. Most programs settle in three."""


def optimise(circuit: TypedCircuit[Step], keep_garbage: bool = False) -> TypedCircuit[Step]:
    """Apply the rewrites in turn until a whole round changes nothing, for at most eight rounds.

    With `keep_garbage` the isometry stays as it is, garbage and all. No rewrite makes a block.
    """
    resources.report_progress("optimising the circuit")
    rewrites = _KEEPING_THE_ISOMETRY if keep_garbage else _KEEPING_THE_CHANNEL
    fused = fuse_rotations(circuit) if len(circuit.gates) > _LONG else circuit
    settled = gather_diagonals(_settled(fused, rewrites))
    return cast(TypedCircuit[Step], drop_idle_wires(settled, keep_garbage))


def _settled(circuit: BlockCircuit, rewrites: Sequence[_Rewrite]) -> BlockCircuit:
    unchanged = 0
    for rewrite in islice(cycle(rewrites), _MOST_ROUNDS * len(rewrites)):
        rewritten = rewrite(circuit)
        unchanged = unchanged + 1 if rewritten.gates == circuit.gates else 1
        circuit = rewritten
        if unchanged == len(rewrites):
            break
    return circuit
