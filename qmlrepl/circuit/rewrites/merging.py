"""Cancels and merges gates, across any number of gates that commute with them."""

from collections import defaultdict
from dataclasses import replace

from qmlrepl.circuit.gates import Gate
from qmlrepl.circuit.rewrites.controls import wire_set
from qmlrepl.circuit.rewrites.normal import normal_gates
from qmlrepl.circuit.rewrites.pairs import combine, regroup
from qmlrepl.circuit.rewrites.timeline import Timeline
from qmlrepl.circuit.typed import TypedCircuit

_MOST_PARTNERS = 4
"""How many earlier gates on the same wires a gate tries: enough for all cases of two wires."""


def merge_gates(circuit: TypedCircuit) -> TypedCircuit:
    merger = _Merger(circuit.wires)
    # A stack, so that a merged gate gets its own turn before the next one.
    waiting = list(reversed(circuit.gates))
    while waiting:
        waiting += merger.add(waiting.pop())
    return replace(circuit, gates=tuple([gate for gate in merger.timeline.gates if gate]))


class _Merger:
    def __init__(self, wires: int) -> None:
        self.timeline = Timeline(wires)
        self._on_wires: defaultdict[frozenset[int], list[int]] = defaultdict(list)

    def add(self, gate: Gate) -> tuple[Gate, ...]:
        """Place a gate, or take out an earlier one and return what the two come to."""
        partners = self._on_wires[wire_set(gate)]
        merged = self._merge_on_same_wires(gate, partners) if partners else None
        if merged is None:
            merged = self._merge_with_neighbour(gate)
        if merged is None:
            partners.append(self.timeline.append(gate))
        return merged or ()

    def _merge_on_same_wires(self, gate: Gate, partners: list[int]) -> tuple[Gate, ...] | None:
        timeline = self.timeline
        while partners and timeline.gates[partners[-1]] is None:
            partners.pop()
        for position in reversed(partners[-_MOST_PARTNERS:]):
            earlier = timeline.gates[position]
            if earlier is None:
                continue
            can_advance = timeline.commutes_after(earlier, position)
            if not can_advance and not timeline.commutes_after(gate, position):
                break
            merged = combine(earlier, gate)
            if merged and can_advance:
                timeline.remove(position)
                return normal_gates(merged)
            if merged:
                timeline.overwrite(position, merged)
                return ()
        return None

    def _merge_with_neighbour(self, gate: Gate) -> tuple[Gate, ...] | None:
        """Regroup with a gate that has a control more or less, in the wider one's place."""
        timeline = self.timeline
        for position, earlier in timeline.neighbours(gate):
            if len(earlier.controls) < len(gate.controls):
                merged = regroup(earlier, gate)
                if merged and timeline.commutes_after(earlier, position):
                    timeline.remove(position)
                    return merged
            elif (merged := regroup(gate, earlier)) and timeline.commutes_after(gate, position):
                timeline.overwrite(position, merged[0])
                return merged[1:]
        return None
