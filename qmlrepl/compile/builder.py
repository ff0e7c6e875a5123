"""Circuits under construction: nested subcircuits, and the book-keeping of their wires.

Controlling, moving or inverting a subcircuit takes constant time, and its operations are counted
before any is written out.
"""

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple, Union

from qmlrepl import limits
from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.constant_folding import assuming
from qmlrepl.circuit.gates import NOT, Controls, Single
from qmlrepl.circuit.operations import controlled, inverse, renumbered
from qmlrepl.compile.size_limit import too_many_gates


class Bit(Enum):
    """A qubit in a known basis state, which has no wire yet."""

    ZERO = False
    ONE = True


ZERO, ONE = Bit.ZERO, Bit.ONE

Qubit = int | Bit
"""Where a qubit is: on a wire, or nowhere since it is constant."""

Qubits = list[Qubit]

Item = Union[Operation, "Subcircuit"]


class Subcircuit(NamedTuple):
    """`items`, whose wire `w` is `wires[w]` outside, under controls that are outside wires."""

    items: Sequence[Item]
    gates: int
    controls: Controls = ()
    wires: Sequence[int] | None = None
    inverted: bool = False

    def under(self, controls: Controls) -> "Subcircuit":
        return Subcircuit(self.items, self.gates, controls, self.wires, self.inverted)

    def undone(self) -> "Subcircuit":
        return self._replace(inverted=not self.inverted)


class Builder:
    """Each wire below `wires` holds a live qubit, or garbage, or is clean: known to be |0⟩."""

    def __init__(self, wires: int, clean: Iterable[int] = ()) -> None:
        self.wires = wires
        self.clean = dict.fromkeys(clean)
        self.garbage: list[int] = []
        self.taken: set[int] = set()
        self.gates = 0
        self._items: list[Item] = []

    def subcircuit(self) -> Subcircuit:
        return Subcircuit(self._items, self.gates)

    def fork(self) -> "Builder":
        """An empty builder on the same wires."""
        return Builder(self.wires, self.clean)

    def take_over(self, fork: "Builder") -> None:
        """Go on from the wires that a fork ends with. Its operations are not added."""
        self.wires, self.clean = fork.wires, fork.clean
        self.garbage += fork.garbage
        self.taken |= fork.taken

    def add(self, item: Item) -> None:
        gates = item.gates if isinstance(item, Subcircuit) else 1
        if gates:
            self._items.append(item)
            self.gates += gates
        if self.gates > limits.GATES:
            raise too_many_gates(self.gates)

    def assume(self, controls: Controls) -> None:
        """Simplify the operations so far for where these controls hold, so that none reads them."""
        operations, known = write_out(self.subcircuit()), dict(controls)
        self._items = [step for operation in operations for step in assuming(operation, known)]
        self.gates = len(self._items)

    def widen(self, wires: int) -> None:
        """Add clean wires, up to `wires` in all."""
        if wires > self.wires:
            self.clean = dict.fromkeys(range(wires - 1, self.wires - 1, -1)) | self.clean
            self.wires = wires

    def take(self, wire: int | None = None) -> int:
        """Put a clean wire to use: the given one, or any."""
        if wire is not None:
            del self.clean[wire]
        elif self.clean:
            wire = self.clean.popitem()[0]
        else:
            wire, self.wires = self.wires, self.wires + 1
        self.taken.add(wire)
        return wire

    def release(self, wires: Iterable[int]) -> None:
        self.clean.update(dict.fromkeys(wires))

    def discard(self, qubits: Sequence[Qubit]) -> None:
        self.garbage += wires_among(qubits)

    def on_wire(self, qubit: Qubit, wire: int | None = None) -> int:
        """The wire of a qubit. A constant is given one: `wire`, or any that is clean."""
        if isinstance(qubit, int):
            return qubit
        wire = self.take(wire)
        if qubit is ONE:
            self.add(Single(NOT, wire))
        return wire

    def share(self, qubit: Qubit) -> Qubit:
        """A second holder of a qubit's value in the computational basis."""
        if not isinstance(qubit, int):
            return qubit
        wire = self.take()
        self.add(Single(NOT, wire, ((qubit, True),)))
        return wire


def wires_among(qubits: Iterable[Qubit]) -> list[int]:
    return [qubit for qubit in qubits if isinstance(qubit, int)]


def constants_among(qubits: Sequence[Qubit]) -> dict[int, bool]:
    """The value of each constant, by its position."""
    return {at: qubit is ONE for at, qubit in enumerate(qubits) if not isinstance(qubit, int)}


def write_out(subcircuit: Subcircuit) -> list[Operation]:
    operations: list[Operation] = []
    _write(subcircuit, (), None, False, operations)
    return operations


def _write(
    subcircuit: Subcircuit,
    controls: Controls,
    wires: Sequence[int] | None,
    inverted: bool,
    operations: list[Operation],
) -> None:
    items, _, own_controls, own_wires, own_inverted = subcircuit
    if wires is None:
        controls, wires = controls + own_controls, own_wires
    else:
        controls += tuple([(wires[wire], value) for wire, value in own_controls])
        if own_wires is not None:
            wires = [wires[wire] for wire in own_wires]
    inverted ^= own_inverted
    for item in reversed(items) if inverted else items:
        if isinstance(item, Subcircuit):
            _write(item, controls, wires, inverted, operations)
            continue
        if wires is None:
            placed = controlled(item, controls)
        else:
            placed = renumbered(item, wires.__getitem__, controls)
        operations.append(inverse(placed) if inverted else placed)
