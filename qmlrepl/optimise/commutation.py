"""A growing list of gates that knows at once how far back a gate commutes.

A control is diagonal in the Z basis of its wire, as is a block that reads it, and a target such
as X or Rx in the X basis. Two gates commute if, on each wire that they share, both are diagonal in
the same basis.
"""

from bisect import insort

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gates import (
    Phase,
    Single,
)
from qmlrepl.circuit.operations import (
    sources,
    targets,
)

_NEVER = -1


class Timeline:
    def __init__(self, wires: int) -> None:
        self.gates: list[Operation | None] = []
        # For each wire, the positions of the gates that are not diagonal in that basis.
        self._against_z: list[list[int]] = [[] for _ in range(wires)]
        self._against_x: list[list[int]] = [[] for _ in range(wires)]

    def append(self, gate: Operation) -> int:
        position = len(self.gates)
        self.gates.append(gate)
        for wire in sources(gate):
            self._against_x[wire].append(position)
        for wire in targets(gate):
            self._against_z[wire].append(position)
            if not _commutes_with_x(gate):
                self._against_x[wire].append(position)
        return position

    def remove(self, position: int) -> None:
        self.gates[position] = None

    def overwrite(self, position: int, gate: Operation) -> None:
        """Put a gate in the place of one on the same wires."""
        self.gates[position] = gate
        for wire in targets(gate):
            insort(self._against_z[wire], position)
            if not _commutes_with_x(gate):
                insort(self._against_x[wire], position)

    def commutes_after(self, gate: Operation, position: int) -> bool:
        """Whether a gate commutes with all of those that follow `position`."""
        for wire in targets(gate):
            if self._last(self._against_x[wire]) > position:
                return False
            if not _commutes_with_x(gate) and self._last(self._against_z[wire]) > position:
                return False
        return all(self._last(self._against_z[wire]) <= position for wire in sources(gate))

    def neighbours(self, gate: Operation) -> list[tuple[int, Operation]]:
        """The last gate to change the same target; for a phase, to read its first or last wire."""
        if isinstance(gate, Phase):
            ends = gate.controls[:1] + gate.controls[-1:]
            positions = [self._last(self._against_x[wire]) for wire, _ in ends]
        else:
            positions = [self._last(self._against_z[wire]) for wire in targets(gate)[:1]]
        return [(at, found) for at in positions if at != _NEVER and (found := self.gates[at])]

    def _last(self, positions: list[int]) -> int:
        while positions and self.gates[positions[-1]] is None:
            positions.pop()
        return positions[-1] if positions else _NEVER


def _commutes_with_x(gate: Operation) -> bool:
    if not isinstance(gate, Single):
        return False
    a, b, c, d = gate.matrix
    return a == d and b == c
