"""Rewrites of the cases of a conditional, which give its gates fewer controls."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, product
from typing import NamedTuple

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gates import (
    IDENTITY,
    Controls,
    Matrix,
    Phase,
    Single,
    adjoint,
    scalar,
    seen_from,
    without,
)
from qmlrepl.circuit.operations import (
    targets,
    wire_set,
    with_controls,
)
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.optimise.matrix_products import close, is_faint, multiply
from qmlrepl.optimise.merging import same_action
from qmlrepl.optimise.normal_forms import normal_gates


class _Conditional(NamedTuple):
    """The positions of a run of gates that fire where `wire` has one value, then the other."""

    wire: int
    first: range
    second: range


def join_branches(circuit: BlockCircuit) -> BlockCircuit:
    """Join the gates with which both branches of a conditional begin, or end.

    Gates that fire where a wire is 1 commute with those that fire where it is 0. So what the two
    branches have in common can run once, before or after the rest, without that control.

    Before: `H a if c; S a if c; H a if ¬c`. After: `H a; S a if c`.
    """
    controls = [dict(gate.controls) for gate in circuit.gates]
    conditionals = _find_conditionals(controls)
    if not conditionals:
        return circuit
    joiner = _Joiner(circuit.gates, controls)
    # Inner conditionals go first, since joining them brings out the likeness of outer ones.
    for conditional in sorted(conditionals, key=lambda c: len(c.first) + len(c.second)):
        joiner.join(conditional)
    return replace(circuit, gates=tuple(joiner.gates.values()))


def _find_conditionals(controls: Sequence[dict[int, bool]]) -> list[_Conditional]:
    found = []
    for middle, (before, after) in enumerate(pairwise(controls), 1):
        if not before:
            continue
        for wire, value in after.items():
            if before.get(wire, value) != value:
                start, end = middle - 1, middle + 1
                while start and controls[start - 1].get(wire) == (not value):
                    start -= 1
                while end < len(controls) and controls[end].get(wire) == value:
                    end += 1
                found.append(_Conditional(wire, range(start, middle), range(middle, end)))
    return found


class _Joiner:
    def __init__(self, gates: Sequence[Operation], controls: list[dict[int, bool]]) -> None:
        self.gates = dict(enumerate(gates))
        self._controls = controls

    def join(self, conditional: _Conditional) -> None:
        wire = conditional.wire
        first = [position for position in conditional.first if position in self.gates]
        second = [position for position in conditional.second if position in self.gates]
        # A neighbouring conditional on the same wire may have taken the control away.
        if all(wire in self._controls[position] for position in first + second):
            joined = self._join_while_alike(first, second, wire)
            self._join_while_alike(reversed(second[joined:]), reversed(first[joined:]), wire)

    def _join_while_alike(self, kept: Iterable[int], dropped: Iterable[int], wire: int) -> int:
        joined = 0
        for position, twin in zip(kept, dropped, strict=False):
            if not self._alike(position, twin, wire):
                break
            gate = self.gates[position]
            self.gates[position] = with_controls(gate, without(gate.controls, wire))
            del self._controls[position][wire], self.gates[twin]
            joined += 1
        return joined

    def _alike(self, position: int, twin: int, wire: int) -> bool:
        ours, theirs = self._controls[position], self._controls[twin]
        return (
            len(ours) == len(theirs)
            and same_action(self.gates[position], self.gates[twin])
            and all(theirs.get(other) == value for other, value in ours.items() if other != wire)
        )


_Table = dict[tuple[bool, bool], Matrix]
"""What happens to the target for each value of the two wires."""

_BITS = (False, True)


def split_choices(circuit: BlockCircuit) -> BlockCircuit:
    """Split a choice by two wires among I, A, B and AB into A under one and B under the other.

    The four cases may stand in any order, share a common factor, and be off by a phase.

    Before: `X t if ¬a, b; Z t if a, ¬b; ZX t if a, b`. After: `X t if b; Z t if a`.
    """
    gates: list[Operation] = []
    for wires, group in groupby(circuit.gates, _wires_of_a_case):
        run = list(group)
        gates += _split(run) if wires and len(run) > 1 else run
    return replace(circuit, gates=tuple(gates))


def _wires_of_a_case(gate: Operation) -> frozenset[int] | None:
    if len(gate.controls) < 2 or not isinstance(gate, Single | Phase):
        return None
    return wire_set(gate) if isinstance(gate, Single) or len(gate.controls) > 2 else None


def _split(run: Sequence[Operation]) -> Sequence[Operation]:
    """A run of gates on the same wires, split if it is such a choice."""
    changed = {wire for gate in run for wire in targets(gate)}
    if len(changed) != 1:
        return run
    (target,) = changed
    cases = [seen_from(gate, target) for gate in run if isinstance(gate, Single | Phase)]
    shared = set(cases[0].controls).intersection(*[case.controls for case in cases])
    choosers = [control[0] for control in cases[0].controls if control not in shared]
    if len(choosers) != 2 or any(is_faint(case.matrix) for case in cases):
        return run
    first, second = choosers
    table = _tabulate(cases, first, second)
    common = tuple([control for control in cases[0].controls if control in shared])
    transposed = {(y, x): matrix for (x, y), matrix in table.items()}
    options = [
        *_factorings(table, target, common, first, second),
        *_factorings(transposed, target, common, second, first),
    ]
    best = min(options, key=_cost, default=None)
    if best is None or len(best) > sum(matrix != IDENTITY for matrix in table.values()):
        return run
    return [normal for gate in best for normal in normal_gates(gate)]


def _tabulate(cases: Sequence[Single], first: int, second: int) -> _Table:
    table = {(x, y): IDENTITY for x in _BITS for y in _BITS}
    for case in cases:
        values = ((first, True) in case.controls, (second, True) in case.controls)
        table[values] = multiply(case.matrix, table[values])
    return table


def _factorings(
    table: _Table, target: int, common: Controls, first: int, second: int
) -> Iterator[list[Operation]]:
    """The ways to do one case always, then mend it under `first`, then under `second`."""
    for x, y in product(_BITS, _BITS):
        always = table[not x, not y]
        under_first = multiply(table[x, not y], adjoint(always))
        under_second = multiply(table[not x, y], adjoint(always))
        left_over = multiply(table[x, y], adjoint(multiply(under_second, table[x, not y])))
        if close(left_over, scalar(left_over[0])):
            gates: list[Operation] = [
                Single(always, target, common),
                Single(under_first, target, (*common, (first, x))),
                Single(under_second, target, (*common, (second, y))),
                Phase(left_over[0], (*common, (first, x), (second, y))),
            ]
            yield [gate for gate in gates if normal_gates(gate)]


def _cost(gates: list[Operation]) -> tuple[int, int]:
    """Few gates, then few controls that fire on 0."""
    return len(gates), sum(not value for gate in gates for _, value in gate.controls)
