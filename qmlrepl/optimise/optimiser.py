"""Makes a circuit smaller without changing what it means.

A circuit without garbage keeps its isometry, global phase included, and one with garbage keeps
its channel. The unitary may change where the heap is not |0⟩.
"""

from collections.abc import Callable
from itertools import cycle, islice

from qmlrepl import resources
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.optimise.canonical_gates import normalise
from qmlrepl.optimise.common_ends import join_branches
from qmlrepl.optimise.dead_code import drop_garbage_gates, drop_idle_wires
from qmlrepl.optimise.known_wires import carry_constants
from qmlrepl.optimise.measured_copies import drop_copies
from qmlrepl.optimise.merging import merge_gates
from qmlrepl.optimise.named_phases import gather_diagonals
from qmlrepl.optimise.negations import absorb_negations
from qmlrepl.optimise.two_wire_choices import split_choices

# Merging comes after the rewrites that look for patterns, since it would blur them.
_REWRITES: tuple[Callable[[GateCircuit], GateCircuit], ...] = (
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


def optimise(circuit: GateCircuit) -> GateCircuit:
    """Apply the rewrites in turn, until each has had a look since the last change."""
    resources.report_progress("optimising the circuit")
    settled = 0
    for rewrite in islice(cycle(_REWRITES), _MOST_ROUNDS * len(_REWRITES)):
        rewritten = rewrite(circuit)
        settled = settled + 1 if rewritten.gates == circuit.gates else 1
        circuit = rewritten
        if settled == len(_REWRITES):
            break
    return drop_idle_wires(gather_diagonals(circuit))
