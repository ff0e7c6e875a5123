"""Whether a strict process is the identity, by its path sum."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

from qmlrepl import limits
from qmlrepl.provers.diagrams import FALSE, TRUE, Diagram, offset
from qmlrepl.provers.findings import SURE_DIFFERENCE, Different, Finding, Ones, Same, different_on
from qmlrepl.provers.hadamard_form import RADIANS, Step, phase_of, signed
from qmlrepl.provers.orders import Attempt, Effort, Stuck, in_some_order
from qmlrepl.provers.path_amplitudes import amplitude_at
from qmlrepl.provers.path_sums import PathSum
from qmlrepl.provers.processes import Process
from qmlrepl.semantics.packed_variables import varied_inputs
from qmlrepl.semantics.work_budget import SPARSE_STEP, TooCostly

_VARIED_INPUTS = 4
_SUSPECTS = 8


def against_identity(process: Process, steps: Sequence[Step], effort: Effort) -> Finding:
    """A short attempt at a proof, then a few single inputs, and then a long attempt."""
    suspects: list[Ones] = []
    prove = partial(_on_all_inputs, process, steps, suspects)
    stuck = None
    try:
        return in_some_order([process], effort, limits.PROOF_SECONDS / 40, prove)
    except Stuck as reason:
        stuck = reason
    except TooCostly:
        effort.budget.spend(0)
    for value in islice(varied_inputs(len(process.inputs)), _VARIED_INPUTS):
        suspects.append(Ones([w for at, w in enumerate(process.inputs) if value >> at & 1]))
    with suppress(TooCostly):
        if different := _on_single_inputs(process, steps, suspects, effort):
            return different
    if stuck:
        raise stuck
    return in_some_order([process], effort, limits.PROOF_SECONDS / 3, prove)


def _on_all_inputs(
    process: Process, steps: Sequence[Step], suspects: list[Ones], attempt: Attempt
) -> Finding:
    """Where it gets stuck, it adds to `suspects` the inputs that bring the remainder into play."""
    diagrams, variables = attempt.diagrams, attempt.free_variables(process.inputs)
    paths = attempt.path_sum(process.wires(), variables)
    paths.run(steps)
    paths.reduce()
    if paths.paths:
        remaining = [truth for truth in paths.terms if diagrams.support(truth) & paths.paths]
        remaining.sort(key=lambda truth: -(diagrams.support(truth) & ~paths.paths).bit_count())
        suspects += [_ones(variables, diagrams.satisfy(t)) for t in remaining[:_SUSPECTS]]
        attempt.require_exact()
        raise Stuck("the sum over its paths does not simplify")
    expected = {
        output: diagrams.variable(variables[wire])
        for wire, output in zip(process.inputs, process.outputs, strict=True)
    }
    for wire, held in paths.wires.items():
        if (wrong := diagrams.add(held, expected.get(wire, FALSE))) != FALSE:
            attempt.require_exact()
            return different_on(_ones(variables, diagrams.satisfy(wrong)))
    if pair := _unequal_phases(paths, attempt):
        attempt.require_exact()
        return different_on(_ones(variables, pair[0]), _ones(variables, pair[1]))
    return Same(phase_of(paths.angle))


def _unequal_phases(paths: PathSum, attempt: Attempt) -> Sequence[Collection[int]]:
    """Two sets of variables at which the phase differs, or none if it is constant."""
    diagrams, terms = attempt.diagrams, paths.terms.items()
    for truth in islice(paths.terms, _SUSPECTS):
        diagrams.budget.spend(len(terms) * 4 * SPARSE_STEP)
        ones = diagrams.satisfy(truth)
        angle = sum([angle for other, angle in terms if diagrams.at(other, ones)])
        if abs(signed(angle)) * RADIANS > SURE_DIFFERENCE:
            return (), ones
    return plain_step(paths.total(terms), attempt, SURE_DIFFERENCE)


def plain_step(angles: Diagram, attempt: Attempt, least: float) -> Sequence[Collection[int]]:
    """Two sets of variables whose angles are far apart. If there are none, the rest is drift."""
    for step, before, variable in attempt.diagrams.steps(angles):
        if abs(step) * RADIANS > least:
            return before, before | {variable}
    attempt.drift.add(attempt.diagrams.to_quarters(angles - offset(angles))[1] * RADIANS)
    return ()


def _on_single_inputs(
    process: Process, steps: Sequence[Step], inputs: Iterable[Ones], effort: Effort
) -> Different | None:
    first: tuple[Ones, complex] | None = None
    for ones in dict.fromkeys([Ones(), *inputs]):
        run = partial(_amplitude, process, steps, ones)
        amplitude = in_some_order([process], effort, limits.PROOF_SECONDS / 10, run)
        if abs(amplitude) < 1 - SURE_DIFFERENCE:
            return different_on(ones)
        first = first or (ones, amplitude)
        if abs(amplitude - first[1]) > 2 * SURE_DIFFERENCE:
            return different_on(first[0], ones)
    return None


def _amplitude(process: Process, steps: Sequence[Step], ones: Ones, attempt: Attempt) -> complex:
    """That of leaving one basis input as it is."""
    drift = attempt.drift.total
    paths = attempt._replace(unknowns=None).path_sum(process.wires(), {})
    paths.wires.update(dict.fromkeys(ones, TRUE))
    paths.run(steps)
    ends = {end for wire, end in zip(process.inputs, process.outputs, strict=True) if wire in ones}
    amplitude = amplitude_at(paths, ends)
    attempt.drift.total = drift  # No other input's result builds on this one.
    return amplitude


def _ones(variables: Mapping[int, int], true: Collection[int]) -> Ones:
    return Ones([wire for wire, variable in variables.items() if variable in true])
