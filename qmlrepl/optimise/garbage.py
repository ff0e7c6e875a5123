"""Rewrites that rely on garbage being thrown away. They keep the channel, not the isometry."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gates import (
    NOT,
    Controls,
    Single,
)
from qmlrepl.circuit.operations import (
    reads,
    sources,
    targets,
    wires,
    with_controls,
)
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.optimise.normal_forms import renamed


def garbage_wires(circuit: BlockCircuit) -> set[int]:
    return set(circuit.order[circuit.outputs : circuit.outputs + circuit.garbage])


def drop_garbage_gates(circuit: BlockCircuit) -> BlockCircuit:
    """Drop the gates that touch only garbage, once nothing else depends on it.

    Before: `X a if g; H g`, where g is garbage. After: `X a if g`.
    """
    if not circuit.garbage:
        return circuit
    # Going backwards: the garbage that no later gate touches, and that no later gate changes.
    untouched = garbage_wires(circuit)
    unchanged = set(untouched)
    kept: list[Operation] = []
    for gate in reversed(circuit.gates):
        changed, read = targets(gate), sources(gate)
        if not (untouched.issuperset(changed) and unchanged.issuperset(read)):
            kept.append(gate)
            untouched.difference_update(changed, read)
            unchanged.difference_update(changed)
    return replace(circuit, gates=tuple(reversed(kept)))


def drop_idle_wires(circuit: BlockCircuit, keep_garbage: bool = False) -> BlockCircuit:
    """Drop the heap wires that no gate touches, and that are no output."""
    wanted = circuit.outputs + (circuit.garbage if keep_garbage else 0)
    idle = {wire for wire in circuit.order[wanted:] if wire >= circuit.inputs}
    for gate in circuit.gates:
        if not idle:
            break
        idle.difference_update(wires(gate))
    if not idle:
        return circuit
    kept = [wire for wire in range(circuit.wires) if wire not in idle]
    names = {wire: name for name, wire in enumerate(kept)}
    idle_garbage = len(idle & garbage_wires(circuit))
    return replace(
        circuit,
        heap=circuit.heap - len(idle),
        garbage=circuit.garbage - idle_garbage,
        scratch=circuit.scratch - (len(idle) - idle_garbage),
        gates=tuple([renamed(gate, names) for gate in circuit.gates]),
        order=tuple([names[wire] for wire in circuit.order if wire not in idle]),
    )


def drop_copies(circuit: BlockCircuit) -> BlockCircuit:
    """Drop the copies that a measurement does not need.

    A controlled not onto a fresh wire leaves one basis value on two wires. A wire that is never
    changed again and ends as garbage is a *record* of its value, and one record is enough to
    measure it. A second can go, if the other wire of the copy can stand in for it as a control.

    Before: `X h if g; Z a if h`, where h is fresh and both are garbage. After: `Z a if g`.
    """
    if not circuit.garbage or not circuit.heap:
        return circuit
    dropper = _Dropper(_Uses(circuit))
    for position, gate in enumerate(circuit.gates):
        dropper.add(gate, position)
    order = tuple([dropper.final_place(wire) for wire in circuit.order])
    return replace(circuit, gates=tuple(dropper.gates), order=order)


class _Uses:
    """When each wire of the given circuit is used and changed."""

    def __init__(self, circuit: BlockCircuit) -> None:
        self._inputs = circuit.inputs
        self._garbage = garbage_wires(circuit)
        self._first: dict[int, int] = {}
        self._changes: defaultdict[int, list[int]] = defaultdict(list)
        self.last: dict[int, int] = {}
        self.read_by_blocks = {wire for gate in circuit.gates for wire in reads(gate)}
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
        self.gates: list[Operation] = []
        self._uses = uses
        self._place: dict[int, int] = {}
        self._negated: set[int] = set()
        self._idle_place: dict[int, int] = {}
        # By place: the old wire that ends there, and how long its dropped twins are read there.
        self._owner: dict[int, int] = {}
        self._read_until: dict[int, int] = {}
        self._recorded: set[int] = set()

    def add(self, gate: Operation, now: int) -> None:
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
        if not uses.read_by_blocks.isdisjoint((original, copy)):
            return False  # A block needs a wire of its own for each place that it reads.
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

    def _moved(self, gate: Operation) -> Operation | None:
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
