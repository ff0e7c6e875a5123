"""Groups of wires that no gate connects. Their outcomes are independent."""

from qmlrepl.circuit.gates import Gate, wires
from qmlrepl.engine.schedule import Task


def independent_parts(task: Task) -> list[Task]:
    """A task for each group that has a kept wire. The global phase is in none of them."""
    leaders: dict[int, int] = {}

    def leader(wire: int) -> int:
        while (above := leaders.setdefault(wire, wire)) != wire:
            leaders[wire] = leaders[above]
            wire = above
        return wire

    touched = [wires(gate) for gate in task.gates]
    for group in touched:
        for wire in group[1:]:
            leaders[leader(wire)] = leader(group[0])
    parts: dict[int, tuple[list[Gate], list[int]]] = {}
    for wire in task.kept:
        parts.setdefault(leader(wire), ([], []))[1].append(wire)
    for gate, group in zip(task.gates, touched, strict=True):
        if group and (part := parts.get(leader(group[0]))):
            part[0].append(gate)
    return [task._replace(gates=gates, kept=kept) for gates, kept in parts.values()]
