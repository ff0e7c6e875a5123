"""Makes a circuit smaller without changing what it means.

A circuit without garbage keeps its isometry, global phase included, and one with garbage keeps
its channel. The unitary may change where the heap is not |0⟩.
"""

from collections.abc import Callable
from itertools import cycle, islice

from qmlrepl import progress
from qmlrepl.circuit.rewrites.branches import join_branches
from qmlrepl.circuit.rewrites.choices import split_choices
from qmlrepl.circuit.rewrites.constants import carry_constants
from qmlrepl.circuit.rewrites.copies import drop_copies
from qmlrepl.circuit.rewrites.diagonals import gather_diagonals
from qmlrepl.circuit.rewrites.garbage import drop_garbage_gates
from qmlrepl.circuit.rewrites.idle import drop_idle_wires
from qmlrepl.circuit.rewrites.merging import merge_gates
from qmlrepl.circuit.rewrites.negations import absorb_negations
from qmlrepl.circuit.rewrites.normal import normalise
from qmlrepl.circuit.typed import TypedCircuit

# Merging comes after the rewrites that look for patterns, since it would blur them.
_REWRITES: tuple[Callable[[TypedCircuit], TypedCircuit], ...] = (
    normalise,
    carry_constants,
    split_choices,
    join_branches,
    absorb_negations,
    merge_gates,
    drop_garbage_gates,
    drop_copies,
)

# Each rewrite is linear, and this bound keeps the whole so. Programs settle in two or three rounds.
_MOST_ROUNDS = 8


def optimise(circuit: TypedCircuit) -> TypedCircuit:
    """Apply the rewrites in turn, until each has had a look since the last change."""
    progress.report("optimising the circuit")
    settled = 0
    for rewrite in islice(cycle(_REWRITES), _MOST_ROUNDS * len(_REWRITES)):
        rewritten = rewrite(circuit)
        settled = settled + 1 if rewritten.gates == circuit.gates else 1
        circuit = rewritten
        if settled == len(_REWRITES):
            break
    return drop_idle_wires(gather_diagonals(circuit))
