"""From a typed circuit to a dynamic one: measure early, order the steps, and reuse the qubits."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from typing import cast

from qmlrepl import resources
from qmlrepl.circuit.dynamic import (
    Coin,
    Compute,
    DynamicCircuit,
    DynamicStep,
    HardwareCircuit,
    Parity,
    Reset,
    SamplingCircuit,
    renumbered_step,
    step_wires,
)
from qmlrepl.circuit.typed import BlockCircuit, GateCircuit
from qmlrepl.circuit.wire_order import narrow_order
from qmlrepl.lower.dynamic_measurements import measuring_points
from qmlrepl.lower.dynamic_parities import with_parities_spelled
from qmlrepl.lower.dynamic_rewriting import Rewriter

_REPORT_EVERY = 4096


def hardware_circuit(circuit: GateCircuit, measure: bool = False) -> HardwareCircuit:
    """The same channel. With `measure`, the outputs are then measured."""
    # Without classical steps, gates give nothing but gates, measurements and resets.
    return cast(HardwareCircuit, _lower(circuit, measure, classical=False, early=False))


def sampling_circuit(circuit: BlockCircuit, early: bool = True) -> SamplingCircuit:
    """The circuit with its outputs measured: `early`, or else at the end.

    Each qubit ends with its measurement.
    """
    spelled = replace(circuit, gates=tuple(with_parities_spelled(circuit.gates)))
    return _lower(spelled, measure=True, classical=True, early=early)


def _lower(circuit: BlockCircuit, measure: bool, classical: bool, early: bool) -> SamplingCircuit:
    outputs = circuit.order[: circuit.outputs]
    rewriter = _rewrite(circuit, circuit.order[0 if early else circuit.outputs :], classical)
    lasting = [rewriter.qubit(wire) for wire in outputs if wire not in rewriter.known]
    results: dict[int, None] = {}
    for wire in outputs:
        if measure:
            rewriter.measure(wire, as_coin=early)
        known = rewriter.known.get(wire)
        if known and known.bit is not None and not known.negated and known.bit not in results:
            results[known.bit] = None
        elif measure:
            results[rewriter.fresh_bit(wire)] = None
        else:
            lasting.append(rewriter.qubit(wire))
            results[lasting[-1]] = None
    steps = _without_unused_bits(rewriter.steps(), results)
    uses = [step_wires(step) for step in steps]
    order = narrow_order(
        [read for read, _ in uses],
        [changed for _, changed in uses],
        lasting,
        range(circuit.inputs),
        rewriter.bits,
    )
    placing = _Placing(circuit.inputs, rewriter.bits, rewriter.clean)
    placing.place([steps[at] for at in order], [uses[at][0] + uses[at][1] for at in order], lasting)
    return placing.circuit(circuit, list(results))


def _rewrite(circuit: BlockCircuit, measured: Sequence[int], classical: bool) -> Rewriter:
    points = measuring_points(circuit, measured, classical)
    scratch = frozenset(circuit.order[circuit.outputs + circuit.garbage :])
    last_change = {wire: at for at, found in enumerate(points.after) for wire in found}
    rewriter = Rewriter(circuit.inputs, circuit.wires, classical)
    for wire in points.at_start:
        rewriter.measure(wire)
    for at, (operation, found) in enumerate(zip(circuit.gates, points.after, strict=True)):
        if at % _REPORT_EVERY == _REPORT_EVERY - 1:
            resources.report_progress("placing measurements", at / len(circuit.gates))
        rewriter.add(operation, found)
        for wire in found:
            if wire in scratch and last_change[wire] == at:
                rewriter.release(wire)
            else:
                rewriter.measure(wire)
    return rewriter


def _without_unused_bits(steps: list[DynamicStep], results: Collection[int]) -> list[DynamicStep]:
    """Drop the coins and computations that nothing reads. A measurement acts even so."""
    needed, kept = set(results), []
    for step in reversed(steps):
        read, changed = step_wires(step)
        if not isinstance(step, (Coin, Parity, Compute)) or not needed.isdisjoint(changed):
            needed.update(read)
            kept.append(step)
    return kept[::-1]


class _Placing:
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
