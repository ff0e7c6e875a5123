"""Outcomes that no input can lead to: for released ancillas, and for orthogonal terms."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

from qmlrepl import limits
from qmlrepl.circuit.blocks import Operation, Permutation
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.core.terms import Function
from qmlrepl.core.types import FunctionType
from qmlrepl.provers.cancellation import cancelled
from qmlrepl.provers.diagrams import FALSE, TRUE, Diagram
from qmlrepl.provers.findings import Drift, Ones
from qmlrepl.provers.hadamard_form import Flip, Hadamard, Step, elementary_steps
from qmlrepl.provers.orders import Attempt, Effort, in_some_order, significance_in
from qmlrepl.provers.processes import (
    Process,
    circuit_of,
    light_cone,
    process_of,
    processes_of,
    then_undone,
)
from qmlrepl.semantics.work_budget import Budget, TooCostly

_WORK_PER_GATE = 10_000


def may_not_start_with(circuit: BlockCircuit, bits: Sequence[bool]) -> int | None:
    """None if the first outputs are always these bits, and otherwise a suspect basis input."""
    effort = _effort(circuit.type)
    process = process_of(circuit, effort.drift)
    pattern = dict(zip(process.outputs, bits, strict=False))
    suspect = _suspect(process.operations, process.inputs, pattern, True, effort)
    return None if suspect is None else sum([1 << len(process.inputs) - 1 - w for w in suspect])


def are_orthogonal(first: Function, second: Function) -> bool:
    """True if undoing the second after the first never clears its heap. False proves nothing."""
    effort = _effort(first.type)
    with suppress(TooCostly):
        left, right = processes_of(circuit_of(first), circuit_of(second), effort.drift)
        operations, place = then_undone(left, right)
        heap = {place[wire]: False for wire in right.wires()[len(right.inputs) :]}
        return _suspect(operations, left.inputs, heap, False, effort) is None
    return False


def _effort(type: FunctionType) -> Effort:
    budget = Budget(limits.SEARCH_SECONDS)
    return Effort(budget, Drift(), significance_in(type.parameters))


def _suspect(
    operations: Sequence[Operation],
    inputs: Sequence[int],
    pattern: Mapping[int, bool],
    always: bool,
    effort: Effort,
) -> Ones | None:
    """None if some wires `always` end in a pattern, or else if they never do."""
    length = -1
    while length < 0 or len(operations) < length:
        length = len(operations)
        operations = cancelled(light_cone(operations, pattern), effort.drift)
        effort.budget.spend(length * _WORK_PER_GATE)
    process = Process(operations, inputs, list(pattern))
    prove = partial(_attempt, process, elementary_steps(operations, effort.drift), pattern, always)
    return in_some_order([process], effort, limits.SEARCH_SECONDS / 2, prove)


def _attempt(
    process: Process,
    steps: Sequence[Step],
    pattern: Mapping[int, bool],
    always: bool,
    attempt: Attempt,
) -> Ones | None:
    diagrams, variables = attempt.diagrams, attempt.free_variables(process.inputs)

    def unwanted(wires: Mapping[int, Diagram]) -> Diagram:
        matches = [wires[wire] ^ (FALSE if bit else TRUE) for wire, bit in pattern.items()]
        return diagrams.every(matches) ^ (TRUE if always else FALSE)

    # If no path leads there, it does not matter which paths cancel.
    paths = attempt.path_sum(process.wires(), variables)
    for step in steps:
        if isinstance(step, Hadamard):
            paths.wires[step.wire] = diagrams.variable(
                diagrams.new_variable(attempt.ranks[step.wire])
            )
        elif isinstance(step, Flip | Permutation):
            paths.run([step])
    if unwanted(paths.wires) and any(isinstance(step, Hadamard) for step in steps):
        paths = attempt.path_sum(process.wires(), variables)
        paths.run(steps)
        paths.reduce()
    if not (truth := unwanted(paths.wires)):
        return None
    attempt.require_exact()
    true = diagrams.satisfy(truth)
    return Ones([wire for wire, variable in variables.items() if variable in true])
