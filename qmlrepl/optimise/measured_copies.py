"""Drops the copies that a measurement does not need.

A controlled not onto a fresh wire leaves one basis value on two wires. A wire that is never
changed again and ends as garbage is a *record* of its value, and one record is all that it takes
to measure it. A second one can go, if the other wire of the copy can stand in for it as a control.
"""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace

from qmlrepl.circuit.gates import NOT, Controls, Gate, Single
from qmlrepl.circuit.operations import targets, wires, with_controls
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.optimise.canonical_gates import renamed
from qmlrepl.optimise.dead_code import garbage_wires


def drop_copies(circuit: GateCircuit) -> GateCircuit:
    if not circuit.garbage or not circuit.heap:
        return circuit
    dropper = _Dropper(_Uses(circuit))
    for position, gate in enumerate(circuit.gates):
        dropper.add(gate, position)
    order = tuple([dropper.final_place(wire) for wire in circuit.order])
    return replace(circuit, gates=tuple(dropper.gates), order=order)


class _Uses:
    """When each wire of the given circuit is used and changed."""

    def __init__(self, circuit: GateCircuit) -> None:
        self._inputs = circuit.inputs
        self._garbage = garbage_wires(circuit)
        self._first: dict[int, int] = {}
        self._changes: defaultdict[int, list[int]] = defaultdict(list)
        self.last: dict[int, int] = {}
        for position, gate in enumerate(circuit.gates):
            for wire in wires(gate):
                self._first.setdefault(wire, position)
                self.last[wire] = position
            for wire in targets(gate):
                self._changes[wire].append(position)

    def is_fresh(self, wire: int, now: int) -> bool:
        return wire >= self._inputs and self._first[wire] == now

    def is_record(self, wire: int, now: int) -> bool:
        return wire in self._garbage and self.is_steady(wire, now, self.last[wire])

    def is_steady(self, wire: int, now: int, until: int) -> bool:
        """Whether no gate changes a wire after `now`, up to and including `until`."""
        changes = self._changes[wire]
        following = bisect_right(changes, now)
        return following == len(changes) or changes[following] > until


class _Dropper:
    """Rewrites gate by gate. A *place* is a wire of the new circuit, which old wires may share."""

    def __init__(self, uses: _Uses) -> None:
        self.gates: list[Gate] = []
        self._uses = uses
        self._place: dict[int, int] = {}
        self._negated: set[int] = set()
        self._idle_place: dict[int, int] = {}
        # By place: the old wire that ends there, and how long its dropped twins are read there.
        self._owner: dict[int, int] = {}
        self._read_until: dict[int, int] = {}
        self._recorded: set[int] = set()

    def add(self, gate: Gate, now: int) -> None:
        moved = self._moved(gate)
        if moved is None:
            return
        self._recorded.difference_update(targets(moved))
        is_copy = (
            isinstance(gate, Single)
            and gate.matrix == NOT
            and len(moved.controls) == 1
            and self._uses.is_fresh(gate.target, now)
        )
        if not (is_copy and self._drop_copy(*moved.controls[0], targets(gate)[0], now)):
            self.gates.append(moved)

    def final_place(self, wire: int) -> int:
        return self._idle_place.get(wire, self._place.get(wire, wire))

    def _drop_copy(self, place: int, positive: bool, copy: int, now: int) -> bool:
        """Drop the copy or its original if that is sound; else note what is now on record."""
        uses = self._uses
        original = self._owner.get(place, place)
        original_is_record = uses.is_record(original, now)
        on_record = original_is_record or place in self._recorded
        if uses.is_record(copy, now):
            if on_record and uses.is_steady(original, now, uses.last[copy]):
                self._share(place, copy, dropped=copy)
                if not positive:
                    self._negated.add(copy)
                return True
            self._recorded.add(place)
        elif original_is_record and place in self._recorded and positive:
            read_until = max(uses.last[original], self._read_until.get(place, now))
            if uses.is_steady(copy, now, read_until):
                self._share(place, copy, dropped=original)
                self._owner[place] = copy
                return True
        if on_record:
            self._recorded.add(copy)
        return False

    def _share(self, place: int, copy: int, dropped: int) -> None:
        self._place[copy] = place
        self._idle_place[dropped] = copy
        self._read_until[place] = max(self._read_until.get(place, 0), self._uses.last[dropped])

    def _moved(self, gate: Gate) -> Gate | None:
        """The gate on its new places, or None if it can never fire."""
        if self._place.keys().isdisjoint(wires(gate)):
            return gate
        controls = self._moved_controls(gate.controls)
        return None if controls is None else with_controls(renamed(gate, self._place), controls)

    def _moved_controls(self, controls: Controls) -> Controls | None:
        moved: dict[int, bool] = {}
        for wire, value in controls:
            wanted = value != (wire in self._negated)
            if moved.setdefault(self._place.get(wire, wire), wanted) != wanted:
                return None
        return tuple(moved.items())
