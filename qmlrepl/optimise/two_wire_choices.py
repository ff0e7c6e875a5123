"""Splits a choice by two wires among I, A, B and AB into A under one wire and B under the other.

The four cases may stand in any order, share a common factor, and be off by a phase: the repair
in teleportation is a choice among I, X, Z and Y.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, product

from qmlrepl.circuit.gates import Controls, Gate, Matrix, Phase, Single, Swap, scalar, seen_from
from qmlrepl.circuit.operations import targets, wire_set
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.optimise.canonical_gates import normal_gates
from qmlrepl.optimise.matrix_products import IDENTITY, adjoint, close, is_faint, multiply

_Table = dict[tuple[bool, bool], Matrix]
"""What happens to the target for each value of the two wires."""

_BITS = (False, True)


def split_choices(circuit: GateCircuit) -> GateCircuit:
    gates: list[Gate] = []
    for wires, group in groupby(circuit.gates, _wires_of_a_case):
        run = list(group)
        gates += _split(run) if wires and len(run) > 1 else run
    return replace(circuit, gates=tuple(gates))


def _wires_of_a_case(gate: Gate) -> frozenset[int] | None:
    fewest = 3 if isinstance(gate, Phase) else 2
    return None if len(gate.controls) < fewest or isinstance(gate, Swap) else wire_set(gate)


def _split(run: Sequence[Gate]) -> Sequence[Gate]:
    """A run of gates on the same wires, split if it is such a choice."""
    changed = {wire for gate in run for wire in targets(gate)}
    if len(changed) != 1:
        return run
    (target,) = changed
    cases = [seen_from(gate, target) for gate in run if not isinstance(gate, Swap)]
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
) -> Iterator[list[Gate]]:
    """The ways to do one case always, then mend it under `first`, then under `second`."""
    for x, y in product(_BITS, _BITS):
        always = table[not x, not y]
        under_first = multiply(table[x, not y], adjoint(always))
        under_second = multiply(table[not x, y], adjoint(always))
        left_over = multiply(table[x, y], adjoint(multiply(under_second, table[x, not y])))
        if close(left_over, scalar(left_over[0])):
            gates: list[Gate] = [
                Single(always, target, common),
                Single(under_first, target, (*common, (first, x))),
                Single(under_second, target, (*common, (second, y))),
                Phase(left_over[0], (*common, (first, x), (second, y))),
            ]
            yield [gate for gate in gates if normal_gates(gate)]


def _cost(gates: list[Gate]) -> tuple[int, int]:
    """Few gates, then few controls that fire on 0."""
    return len(gates), sum(not value for gate in gates for _, value in gate.controls)
