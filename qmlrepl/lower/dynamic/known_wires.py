"""A circuit's operations as dynamic steps, in their order and with no qubit used twice.

At each moment a wire of the circuit is on a qubit, or is *known*: a constant, a bit, or a negated
bit. Qubits and bits get their names from one counter.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import count
from typing import NamedTuple, assert_never

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation
from qmlrepl.circuit.dynamic import Compute, DynamicStep, Measure, Parity
from qmlrepl.circuit.gates import NOT, Controls, Phase, Single, Swap
from qmlrepl.circuit.operations import is_diagonal, reads, renumbered, targets, with_controls
from qmlrepl.core.values import Apply, Conditional, Constant, Read, Value
from qmlrepl.lower.dynamic.early_measurement import is_flip


class Known(NamedTuple):
    """A bit, or 0 if there is none, and whether it is negated."""

    bit: int | None
    negated: bool = False


ZERO = Known(None)


class Rewriter:
    """If `classical`, bits may be computed. Else all that happens on qubits."""

    def __init__(self, inputs: int, total: int, classical: bool) -> None:
        self.steps: list[DynamicStep] = []
        self.bits: set[int] = set()
        self.clean: set[int] = set()
        """The qubits that end in |0⟩."""
        self.known = dict.fromkeys(range(inputs, total), ZERO)
        self._qubits = {wire: wire for wire in range(inputs)}
        self._classical = classical
        self._names = count(inputs)
        self._plain_bits: dict[Known, int] = {}

    def add(self, operation: Operation, measurable: Sequence[int]) -> None:
        """`measurable` are the targets that are about to be measured."""
        if measurable and is_flip(operation) and operation.target in self.known:
            unknown = [wire for wire, _ in operation.controls if wire not in self.known]
            if len(unknown) == len(operation.controls) == 1:
                self.measure(unknown[0])  # Its copy needs no qubit.
        controls = self._controls(operation.controls)
        if controls is None:
            return
        if isinstance(operation, Swap) and not controls:
            self._exchange(operation.first, operation.second)
        elif isinstance(operation, Single) and is_diagonal(operation):
            self._add_diagonal(operation, controls)
        elif not (
            self.bits.issuperset([wire for wire, _ in controls])
            and self.known.keys() >= {*reads(operation), *targets(operation)}
            and self._on_bits(operation, controls)
        ):
            self._on_qubits(operation, controls)

    def qubit(self, wire: int) -> int:
        """The qubit of a wire, which is from now on no longer known."""
        known = self.known.pop(wire, None)
        if known is not None and wire not in self._qubits:
            qubit = self._qubits[wire] = next(self._names)
            if known != ZERO:
                self.steps.append(Single(NOT, qubit, _condition(known)))
        return self._qubits[wire]

    def measure(self, wire: int) -> None:
        if wire in self.known:
            return
        qubit, bit = self._qubits[wire], self._new_bit()
        self.known[wire] = Known(bit)
        if self._classical:
            del self._qubits[wire]
        self.steps.append(Measure(qubit, bit))

    def release(self, wire: int) -> None:
        """Take note that a wire is back in |0⟩."""
        if self._classical:
            self.measure(wire)  # It is how a simulator learns that the qubit has ended.
        elif wire in self._qubits:
            self.clean.add(self._qubits[wire])
        self._set(wire, ZERO)

    def fresh_bit(self, wire: int) -> int:
        """A new bit with the value of a wire, which is known."""
        if self._classical:
            return self._parity(_terms(self.known[wire]))
        self.qubit(wire)
        bit = self._new_bit()
        self.steps.append(Measure(self._qubits[wire], bit))
        return bit

    def _controls(self, controls: Controls) -> Controls | None:
        """The controls on qubits and bits, or None if they never hold."""
        found: dict[int, bool] = {}
        for wire, value in controls:
            known = self.known.get(wire)
            if known is None:
                found[self._qubits[wire]] = value
            elif known.bit is None:
                if known.negated != value:
                    return None
            elif found.setdefault(known.bit, value != known.negated) != (value != known.negated):
                return None
        return tuple(found.items())

    def _exchange(self, first: int, second: int) -> None:
        other = {first: second, second: first}
        self.known.update({other[w]: self.known.pop(w) for w in other if w in self.known})
        self._qubits.update({other[w]: self._qubits.pop(w) for w in other if w in self._qubits})

    def _add_diagonal(self, gate: Single, controls: Controls) -> None:
        if gate.target not in self.known:
            self.steps.append(Single(gate.matrix, self._qubits[gate.target], controls))
            return
        for value, factor in ((False, gate.matrix[0]), (True, gate.matrix[3])):
            if factor != 1:
                self.add(Phase(factor, (*gate.controls, (gate.target, value))), ())

    def _on_bits(self, operation: Operation, condition: Controls) -> bool:
        """Carry out an operation on known wires without a qubit, if that can be done."""
        match operation:
            case Phase() | Diagonal():
                return True
            case Single():
                return is_flip(operation) and self._flip(operation.target, condition)
            case _ if not self._classical:
                return False
            case Swap():
                first, second = self.known[operation.first], self.known[operation.second]
                differ = self._parity(_terms(first) + _terms(second))
                for wire in (operation.first, operation.second):
                    self._flip(wire, (*condition, (differ, True)))
                return True
            case Permutation():
                self._compute(operation, condition)
                return True
            case MatrixBlock():
                return False
        assert_never(operation)

    def _flip(self, wire: int, condition: Controls) -> bool:
        bit, negated = self.known[wire]
        if not condition:
            self._set(wire, Known(bit, not negated))
        elif len(condition) == 1 and bit in (None, condition[0][0]):
            other, value = condition[0]
            self._set(wire, Known(other if bit is None else None, negated == value))
        elif self._classical:
            self._set(wire, Known(self._parity((*_terms(Known(bit)), condition)), negated))
        else:
            return False
        return True

    def _compute(self, block: Permutation, condition: Controls) -> None:
        read = [self._plain_bit(wire) for wire in block.reads + block.targets]
        value = block.forward
        if condition:
            tests: list[Value] = [
                Apply("==", (Read((place,)), Constant(int(wanted))))
                for place, (_, wanted) in enumerate(condition, len(read))
            ]
            holds = reduce(lambda left, right: Apply("&&", (left, right)), tests)
            value = Conditional(holds, value, Read(tuple(range(len(block.reads), len(read)))))
            read += [bit for bit, _ in condition]
        self.steps.append(Compute(self._overwrite(block.targets), value, tuple(read)))

    def _on_qubits(self, operation: Operation, controls: Controls) -> None:
        names = {wire: self.qubit(wire) for wire in targets(operation)}
        for wire in reads(operation):
            name = self._plain_bit(wire) if wire in self.known else self._qubits[wire]
            if name in names.values() or name in dict(controls):
                name = self._parity((((name, True),),))  # An operation's wires are distinct.
            names[wire] = name
        self.steps.append(renumbered(with_controls(operation, ()), names.__getitem__, controls))

    def _plain_bit(self, wire: int) -> int:
        """A bit with the value of a known wire."""
        known = self.known[wire]
        if known.bit is not None and not known.negated:
            return known.bit
        if known not in self._plain_bits:
            self._plain_bits[known] = self._parity(_terms(known))
        return self._plain_bits[known]

    def _parity(self, conditions: tuple[Controls, ...]) -> int:
        bit = self._new_bit()
        self.steps.append(Parity(bit, conditions))
        return bit

    def _overwrite(self, changed: Sequence[int]) -> tuple[int, ...]:
        bits = tuple([self._new_bit() for _ in changed])
        for wire, bit in zip(changed, bits, strict=True):
            self._set(wire, Known(bit))
        return bits

    def _set(self, wire: int, known: Known) -> None:
        self.known[wire] = known
        self._qubits.pop(wire, None)

    def _new_bit(self) -> int:
        bit = next(self._names)
        self.bits.add(bit)
        return bit


def _condition(known: Known) -> Controls:
    """When a value other than `ZERO` is 1."""
    return () if known.bit is None else ((known.bit, not known.negated),)


def _terms(known: Known) -> tuple[Controls, ...]:
    return () if known == ZERO else (_condition(known),)
