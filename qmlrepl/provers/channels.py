"""Whether two processes that measure are the same channel, by the path sums of their entries.

A process beside its conjugate, with equal garbage, takes |x⟩⟨x'| to a sum of |o⟩⟨o'|. If its paths
can all be summed out, each entry is a function of x, x', o and o' alone, and those are compared.
"""

from collections.abc import Collection, Sequence
from functools import partial

from qmlrepl import limits
from qmlrepl.circuit.operations import conjugate, renumbered
from qmlrepl.provers.diagrams import TRUE, Diagram, negation, offset
from qmlrepl.provers.findings import SURE_DIFFERENCE, Finding, Ones, Same, different_on
from qmlrepl.provers.hadamard_form import RADIANS, TURN, Step, elementary_steps, phase_of, signed
from qmlrepl.provers.identity import plain_step
from qmlrepl.provers.orders import Attempt, Effort, Stuck, in_some_order
from qmlrepl.provers.path_sums import PathSum
from qmlrepl.provers.processes import Process


def compare_channels(first: Process, second: Process, effort: Effort) -> Finding:
    """The two have the same input wires."""
    sides = [(process, _doubled_steps(process, effort)) for process in (first, second)]
    prove = partial(_compare, sides)
    return in_some_order([first, second], effort, limits.PROOF_SECONDS / 5, prove)


def _mirror(wire: int) -> int:
    """The wire's number in the conjugate."""
    return ~wire


def _with_mirrors(wires: Sequence[int]) -> list[int]:
    return [each for wire in wires for each in (wire, _mirror(wire))]


def _doubled_steps(process: Process, effort: Effort) -> list[Step]:
    mirrored = [renumbered(conjugate(operation), _mirror) for operation in process.operations]
    return elementary_steps([*process.operations, *mirrored], effort.drift)


def _compare(sides: Sequence[tuple[Process, list[Step]]], attempt: Attempt) -> Finding:
    diagrams = attempt.diagrams
    attempt.ranks.update({_mirror(wire): rank for wire, rank in attempt.ranks.items()})
    inputs = attempt.free_variables(_with_mirrors(sides[0][0].inputs))
    outputs: list[int] = []
    sums = []
    for process, steps in sides:
        paths = attempt.path_sum(_with_mirrors(process.wires()), inputs)
        paths.run(steps)
        for wire in process.garbage:
            paths.require_false(diagrams.add(paths.wires.pop(wire), paths.wires.pop(_mirror(wire))))
        paths.reduce()
        ends = _with_mirrors(process.outputs)
        outputs = outputs or [diagrams.new_variable(diagrams.rank(paths.wires[w])) for w in ends]
        for wire, variable in zip(ends, outputs, strict=True):
            paths.require_false(diagrams.add(paths.wires.pop(wire), diagrams.variable(variable)))
        paths.wires.clear()
        paths.reduce()
        if paths.paths:
            attempt.require_exact()
            raise Stuck("the sum over its paths does not simplify")
        sums.append(paths)
    one, other = sums
    wires = sides[0][0].inputs
    variables = [(inputs[wire], inputs[_mirror(wire)]) for wire in wires]
    alike = [negation(diagrams.add(*map(diagrams.variable, pair))) for pair in variables]
    for among in (diagrams.every(alike), TRUE):
        if (true := _unequal_entry(one, other, among, attempt)) is not None:
            break
    else:
        return Same()
    attempt.require_exact()
    ket, bra = [Ones([w for w in wires if inputs[side(w)] in true]) for side in (int, _mirror)]
    if ket == bra:
        return different_on(ket)
    # The input |x⟩ + f |x'⟩ has this entry times conj(f), and its transpose times f.
    partner = dict(variables) | {second: first for first, second in variables}
    transposed = {partner.get(variable, variable) for variable in true}
    here, there = [_entry(one, at) - _entry(other, at) for at in (true, transposed)]
    return different_on(ket, bra, 1 if abs(here + there) >= abs(here - there) else 1j)


def _unequal_entry(
    one: PathSum, other: PathSum, among: Diagram, attempt: Attempt
) -> Collection[int] | None:
    """The variables that are 1 at an entry where the two differ."""
    diagrams = attempt.diagrams
    present = diagrams.both(among, one.support)
    if lone := diagrams.add(present, diagrams.both(among, other.support)):
        return diagrams.satisfy(lone)
    if one.halvings != other.halvings:
        return diagrams.satisfy(present)
    terms = {TRUE: one.angle - other.angle} | one.terms
    for truth, angle in other.terms.items():
        terms[truth] = terms.get(truth, 0) - angle
    gaps = one.total([(diagrams.both(t, present), a) for t, a in terms.items() if a % TURN])
    for ones in ((), *plain_step(gaps, attempt, 2 * SURE_DIFFERENCE)):
        if abs(signed(diagrams.at(gaps, ones))) * RADIANS > SURE_DIFFERENCE:
            return ones
    attempt.drift.add(abs(signed(offset(gaps))) * RADIANS)
    return None


def _entry(paths: PathSum, ones: Collection[int]) -> complex:
    at = paths.diagrams.at
    angle = sum([angle for truth, angle in paths.terms.items() if at(truth, ones)])
    return paths.scale() * phase_of(angle) if at(paths.support, ones) else 0
