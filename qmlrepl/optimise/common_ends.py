"""Joins the gates with which both branches of a conditional begin, or end.

Gates that fire where a wire is 1 commute with those that fire where it is 0. So what the two
branches have in common can run once, before or after the rest, without that control.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from qmlrepl.circuit.gates import Gate, without
from qmlrepl.circuit.operations import with_controls
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.optimise.merging import same_action


class _Conditional(NamedTuple):
    """The positions of a run of gates that fire where `wire` has one value, then the other."""

    wire: int
    first: range
    second: range


def join_branches(circuit: GateCircuit) -> GateCircuit:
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
    def __init__(self, gates: Sequence[Gate], controls: list[dict[int, bool]]) -> None:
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
