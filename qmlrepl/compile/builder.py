"""A straight run of gates, and the book-keeping of its wires."""

from collections.abc import Iterable, Sequence

from qmlrepl import limits
from qmlrepl.circuit.gates import NOT, Single
from qmlrepl.compile.size_limit import too_many_gates
from qmlrepl.compile.subcircuits import Block, Item

Qubits = list[int]
"""Where a value's qubits are: each on a wire, or a constant that has no wire yet."""

ZERO = -1
ONE = -2


class Builder:
    """Each wire below `wires` holds a live qubit, or garbage, or is clean: known to be |0⟩."""

    def __init__(self, wires: int, clean: Iterable[int] = ()) -> None:
        self.wires = wires
        self.clean = dict.fromkeys(clean)
        self.garbage: list[int] = []
        self.taken: set[int] = set()
        self._items: list[Item] = []
        self._gates = 0

    def block(self) -> Block:
        return Block(self._items, self._gates)

    def add(self, item: Item) -> None:
        gates = item.gates if isinstance(item, Block) else 1
        if gates:
            self._items.append(item)
            self._gates += gates
        if self._gates > limits.GATES:
            raise too_many_gates(self._gates)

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

    def discard(self, qubits: Sequence[int]) -> None:
        self.garbage += [qubit for qubit in qubits if qubit >= 0]

    def on_wire(self, qubit: int, wire: int | None = None) -> int:
        """The wire of a qubit. A constant is given one: `wire`, or any that is clean."""
        if qubit >= 0:
            return qubit
        wire = self.take(wire)
        if qubit == ONE:
            self.add(Single(NOT, wire))
        return wire

    def share(self, qubit: int) -> int:
        """A second holder of a qubit's value in the computational basis."""
        if qubit < 0:
            return qubit
        wire = self.take()
        self.add(Single(NOT, wire, ((qubit, True),)))
        return wire
