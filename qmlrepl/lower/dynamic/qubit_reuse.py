"""Places for the qubits of a dynamic circuit: one that has ended is reset and used again."""

from collections.abc import Collection, Sequence
from heapq import heappop, heappush

from qmlrepl.circuit.dynamic import (
    DynamicCircuit,
    DynamicStep,
    Reset,
    SamplingCircuit,
    renumbered_step,
)
from qmlrepl.circuit.typed import BlockCircuit


class Placing:
    """Gives each qubit the lowest free place, and numbers the bits as they are written."""

    def __init__(self, inputs: int, bits: Collection[int], clean: Collection[int]) -> None:
        self._bits, self._clean = bits, clean
        self._places = {qubit: qubit for qubit in range(inputs)}
        self._qubits = inputs
        self._bit_places: dict[int, int] = {}
        self._free: list[tuple[bool, int]] = []
        """Whether each free place needs a reset, and the place."""
        self._steps: list[DynamicStep] = []

    def place(
        self, steps: Sequence[DynamicStep], touched: Sequence[Sequence[int]], lasting: Sequence[int]
    ) -> None:
        last = {wire: at for at, wires in enumerate(touched) for wire in wires}
        last.update(dict.fromkeys(lasting, len(steps)))
        for at, (step, wires) in enumerate(zip(steps, touched, strict=True)):
            for wire in wires:
                if wire in self._bits:
                    self._bit_places.setdefault(wire, len(self._bit_places))
                elif wire not in self._places:
                    self._take_place(wire)
            self._steps.append(step)
            for wire in wires:
                if last[wire] == at and wire not in self._bits:
                    heappush(self._free, (wire not in self._clean, self._places[wire]))
        for qubit in lasting:
            if qubit not in self._places:
                self._take_place(qubit)

    def circuit(self, source: BlockCircuit, outputs: Sequence[int]) -> SamplingCircuit:
        bits = {bit: self._qubits + place for bit, place in self._bit_places.items()}
        number = (self._places | bits).__getitem__
        steps = tuple([renumbered_step(step, number) for step in self._steps])
        results = tuple(map(number, outputs))
        return DynamicCircuit(source.name, source.type, self._qubits, len(bits), steps, results)

    def _take_place(self, qubit: int) -> None:
        if self._free:
            is_used, self._places[qubit] = heappop(self._free)
            if is_used:
                self._steps.append(Reset(qubit))
        else:
            self._places[qubit] = self._qubits
            self._qubits += 1
