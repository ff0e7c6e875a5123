"""Cutting a task down to what can influence some of its wires."""

from collections.abc import Iterable, Sequence

from qmlrepl.circuit.operations import wires
from qmlrepl.engine.schedule import Task


def restricted(task: Task, places: Sequence[int]) -> Task:
    """The task for some places of the result, with only the gates in their past light cone.

    A column wire is kept, or left out, together with all that is connected to it.
    """
    kept = [task.kept[place] for place in places]
    cone = set(kept)
    columns = {wire: column for wire, column in task.columns.items() if column in cone}
    cone.update(columns)
    gates = []
    unfinished: set[int] = set()
    for gate in reversed(task.gates):
        touched = wires(gate)
        if cone.isdisjoint(touched):
            unfinished.update(touched)
        else:
            cone.update(touched)
            gates.append(gate)
    # Scratch that misses some of its gates need not be back at |0⟩.
    garbage = cone.intersection([*task.kept, *task.garbage, *unfinished]).difference(kept)
    return Task(gates[::-1], kept, columns, frozenset(garbage), task.precision)


def width(task: Task) -> int:
    return len({*task.kept, *task.columns, *[wire for gate in task.gates for wire in wires(gate)]})


def independent_places(task: Task) -> list[list[int]]:
    """The places of the result, in groups that no gate connects."""
    places = {wire: place for place, wire in enumerate(task.kept)}
    groups = connected(
        [*[(wire,) for wire in places], *task.columns.items(), *map(wires, task.gates)]
    )
    own = [sorted([places[wire] for wire in group if wire in places]) for group in groups]
    return [group for group in own if group]


def connected(links: Iterable[Sequence[int]]) -> list[list[int]]:
    """The finest groups of numbers such that each link lies within one."""
    leaders: dict[int, int] = {}

    def leader(number: int) -> int:
        while (above := leaders.setdefault(number, number)) != number:
            leaders[number] = leaders[above]
            number = above
        return number

    for link in links:
        for number in link:
            leaders[leader(number)] = leader(link[0])
    groups: dict[int, list[int]] = {}
    for number in list(leaders):
        groups.setdefault(leader(number), []).append(number)
    return list(groups.values())
