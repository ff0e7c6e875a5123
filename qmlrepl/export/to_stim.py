"""A circuit in Stim's format: Clifford gates, noise channels, measurements and Pauli feedback.

The format has no classical logic, but a Pauli gate may depend on a measurement. So each bit is
followed as a parity of measurements and of *events*, which depend on nothing but coins. Events that
depend on each other become one noise channel.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import isclose
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits, tolerances
from qmlrepl.circuit.dynamic import (
    Coin,
    Compute,
    Measure,
    Parity,
    Reset,
    SamplingCircuit,
    step_wires,
)
from qmlrepl.circuit.gates import Controls
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.core.evaluation import evaluate, every_basis_state
from qmlrepl.errors import QmlError, count
from qmlrepl.export import diagnostics
from qmlrepl.lower.dynamic import sampling_circuit
from qmlrepl.lower.dynamic.stabilizer_gates import Correction, StimGate, as_stabilizer

_PAULIS = "IXZY"
"""By number, so that a product is an exclusive or."""

Chances = NDArray[np.float64]


class _Sum(NamedTuple):
    """The parity of some measured bits, some events, and a constant."""

    measured: frozenset[int] = frozenset()
    events: frozenset[int] = frozenset()
    negated: bool = False

    def __xor__(self, other: "_Sum") -> "_Sum":
        return _Sum(self[0] ^ other[0], self[1] ^ other[1], self[2] ^ other[2])


class _Event(NamedTuple):
    chances: Chances
    """It has an axis for each cause."""
    causes: tuple[_Sum, ...]


class _Effect(NamedTuple):
    """A Pauli gate in front of a line, where an event has a value."""

    event: int
    value: bool
    pauli: str
    qubit: int
    line: int


class _Feedback(NamedTuple):
    pauli: str
    record: tuple[str, int]
    qubit: int


class _Record(NamedTuple):
    """A measurement, and the name by which feedback finds it."""

    qubit: int
    name: tuple[str, int]


_Line = StimGate | _Feedback | _Record | str


def to_stim(circuit: BlockCircuit) -> str:
    """The last measurements are the outputs, in order."""
    try:
        lines = list(_Writer(sampling_circuit(circuit, early=False)).lines())
    except QmlError:  # An output that is measured at once may be a coin, or steer a correction.
        lines = list(_Writer(sampling_circuit(circuit)).lines())
    notes = [f"# The last {count(circuit.outputs, 'measurement')}: the outputs, in order."]
    if circuit.inputs:
        notes.append(f"# The first {count(circuit.inputs, 'qubit')}: the inputs.")
    return "\n".join([*notes, *_spelled(lines), ""])


class _Writer:
    def __init__(self, circuit: SamplingCircuit) -> None:
        self._circuit = circuit
        self._qubits = self._circuit.qubits
        self._sums: dict[int, _Sum] = {}
        self._events: list[_Event] = []
        self._effects: list[_Effect] = []
        self._lines: list[_Line] = []
        self._gates_on: defaultdict[int, list[int]] = defaultdict(list)

    def lines(self) -> Iterator[_Line]:
        circuit = self._circuit
        last = {w: step for step in circuit.steps for group in step_wires(step) for w in group}
        unread = set(circuit.outputs)
        final: dict[int, int] = {}
        for step in circuit.steps:
            if isinstance(step, Measure):
                if step.bit in unread and last[step.bit] is last[step.qubit] is step:
                    final[step.bit] = step.qubit
                else:
                    self._sums[step.bit] = _Sum(measured=frozenset([step.bit]))
                    self._add(_Record(step.qubit, ("bit", step.bit)), (step.qubit,))
            elif isinstance(step, Reset):
                self._add(StimGate("R", (step.qubit,)), (step.qubit,))
            elif isinstance(step, (Coin, Parity, Compute)):
                self._follow(step)
            elif (found := as_stabilizer(step, circuit)) is None:
                raise self._refusal("a step that is neither a Clifford gate nor a Pauli correction")
            else:
                for each in found:
                    if isinstance(each, Correction):
                        self._correct(each.pauli, each.qubit, self._holds(each.condition))
                    else:
                        self._add(each, each.qubits)
        for bit in circuit.outputs:
            if bit not in final:
                final[bit] = self._new_qubit()
                self._correct("X", final[bit], self._sums[bit])
        self._lines.append(StimGate("M", tuple([final[bit] for bit in circuit.outputs])))
        noise: defaultdict[int, list[_Line]] = defaultdict(list)
        for events, effects in self._channels():
            self._place(events, effects, noise)
        for at, line in enumerate(self._lines):
            yield from noise[at]
            yield line

    def _add(self, line: _Line, qubits: Iterable[int]) -> None:
        for qubit in qubits:
            self._gates_on[qubit].append(len(self._lines))
        self._lines.append(line)

    def _correct(self, pauli: str, qubit: int, where: _Sum) -> None:
        value = not where.negated
        for event in sorted(where.events):
            self._effects.append(_Effect(event, value, pauli, qubit, len(self._lines)))
            value = True
        if not value:
            self._lines.append(StimGate(pauli, (qubit,)))
        self._lines += [_Feedback(pauli, ("bit", bit), qubit) for bit in sorted(where.measured)]

    def _follow(self, step: Coin | Parity | Compute) -> None:
        if isinstance(step, Parity):
            self._sums[step.bit] = _Sum()
            for condition in step.conditions:
                self._sums[step.bit] ^= self._holds(condition)
        elif isinstance(step, Coin):
            self._sums[step.bit] = self._tabulated(np.array(step.chances), step.reads)
        else:
            self._require_table(len(step.reads))
            numbers = evaluate(step.value, every_basis_state(range(len(step.reads))))
            for shift, bit in enumerate(reversed(step.bits)):
                table = np.broadcast_to(numbers >> shift & 1, 1 << len(step.reads))
                self._sums[bit] = self._tabulated(table.astype(np.float64), step.reads)

    def _holds(self, condition: Controls) -> _Sum:
        self._require_table(len(condition))
        table = np.zeros((2,) * len(condition))
        table[tuple([int(value) for _, value in condition])] = 1
        return self._tabulated(table, [bit for bit, _ in condition])

    def _tabulated(self, table: Chances, reads: Sequence[int]) -> _Sum:
        """A bit with a chance for each value of some bits. Those that just flip it split off."""
        table = table.reshape((2,) * len(reads))
        result, causes = _Sum(), list[_Sum]()
        for bit in reads:
            zero, one = np.moveaxis(table, len(causes), 0)
            if np.allclose(zero, one, rtol=tolerances.TIE, atol=0):
                table = np.asarray(zero)
            elif np.abs(zero + one - 1).max() <= tolerances.FEW_OPERATIONS:
                table = np.asarray(zero)
                result ^= self._sums[bit]
            elif self._sums[bit].measured:
                raise self._refusal("a condition on measurements that is not their parity")
            else:
                causes.append(self._sums[bit])
        if not causes and table.item() in (0, 1):
            return result ^ _Sum(negated=bool(table.item()))
        self._events.append(_Event(table, tuple(causes)))
        return result ^ _Sum(events=frozenset([len(self._events) - 1]))

    def _channels(self) -> Iterator[tuple[list[int], list[_Effect]]]:
        """Each group of events that depend on each other, with its effects."""
        groups = [[event] for event in range(len(self._events))]
        for event, (_, causes) in enumerate(self._events):
            for other in [other for cause in causes for other in cause.events]:
                large, small = sorted((groups[event], groups[other]), key=len, reverse=True)
                if large is not small:
                    large += small
                    for member in small:
                        groups[member] = large
        effects: defaultdict[int, list[_Effect]] = defaultdict(list)
        for effect in self._effects:
            effects[groups[effect.event][0]].append(effect)
        return ((sorted(groups[first]), found) for first, found in effects.items())

    def _place(
        self, events: list[int], effects: list[_Effect], noise: defaultdict[int, list[_Line]]
    ) -> None:
        """Write a channel where all its effects can meet. If nowhere, record its events."""
        earliest, latest = effects[0].line, len(self._lines)
        for effect in effects:
            gates = self._gates_on[effect.qubit]
            after = bisect_left(gates, effect.line)
            earliest = max(earliest, gates[after - 1] + 1 if after else 0)
            latest = min([latest, *gates[after : after + 1]])
        if earliest <= latest:
            noise[earliest] += _channel(self._outcomes(events), effects)
            return
        first = effects[0].line
        holders = {event: self._new_qubit() for event in sorted({e.event for e in effects})}
        flips = [_Effect(event, True, "X", qubit, first) for event, qubit in holders.items()]
        noise[first] += _channel(self._outcomes(events), flips)
        noise[first] += [_Record(qubit, ("event", event)) for event, qubit in holders.items()]
        for event, value, pauli, qubit, line in effects:
            noise[line].append(_Feedback(pauli, ("event", event), qubit))
            if not value:
                noise[line].append(StimGate(pauli, (qubit,)))

    def _outcomes(self, events: list[int]) -> dict[frozenset[int], float]:
        """The probability of each set of events that may happen together."""
        outcomes = {frozenset[int](): 1.0}
        for event in events:
            chances, causes = self._events[event]
            for happened, weight in list(outcomes.items()):
                index = [(len(cause.events & happened) + cause.negated) % 2 for cause in causes]
                chance = float(chances[tuple(index)])
                if chance > 0:
                    outcomes[happened | {event}] = weight * chance
                    outcomes[happened] = weight * (1 - chance)
                if chance == 1:
                    del outcomes[happened]
            self._require_table((len(outcomes) - 1).bit_length())
        return outcomes

    def _new_qubit(self) -> int:
        self._qubits += 1
        return self._qubits - 1

    def _require_table(self, bits: int) -> None:
        if bits > limits.STIM_JOINT_BITS:
            raise self._refusal(f"classical logic on more than {limits.STIM_JOINT_BITS} bits")

    def _refusal(self, what: str) -> QmlError:
        return diagnostics.beyond_stim(self._circuit.name, what)


def _channel(outcomes: dict[frozenset[int], float], effects: Sequence[_Effect]) -> list[str]:
    """The instructions that apply each product of Pauli gates with its probability."""
    errors: defaultdict[tuple[tuple[int, str], ...], float] = defaultdict(float)
    for happened, weight in outcomes.items():
        product: defaultdict[int, int] = defaultdict(int)
        for event, value, pauli, qubit, _ in effects:
            if (event in happened) == value:
                product[qubit] ^= _PAULIS.index(pauli)
        errors[tuple([(q, _PAULIS[p]) for q, p in sorted(product.items()) if p])] += weight
    rest = errors.pop((), 0.0)
    qubits = {qubit for error in errors for qubit, _ in error}
    if len(qubits) == 1:
        (qubit,) = qubits
        x, y, z = [errors.get(((qubit, pauli),), 0.0) for pauli in "XYZ"]
        if len(errors) == 1:
            return [f"{next(iter(errors))[0][1]}_ERROR({x + y + z:.15g}) {qubit}"]
        if isclose(x, y) and isclose(y, z) and x <= rest:
            return [f"DEPOLARIZE1({x + y + z:.15g}) {qubit}"]
        return [f"PAULI_CHANNEL_1({x:.15g}, {y:.15g}, {z:.15g}) {qubit}"]
    lines = []
    for at, (error, weight) in reversed(list(enumerate(errors.items()))):
        rest += weight  # Each chance is given that no earlier one came up.
        name = "ELSE_CORRELATED_ERROR" if at else "E"
        lines.append(f"{name}({weight / rest:.15g}) " + " ".join(f"{p}{q}" for q, p in error))
    return lines[::-1]


def _spelled(lines: Iterable[_Line]) -> Iterator[str]:
    records: dict[tuple[str, int], int] = {}
    for line in lines:
        if isinstance(line, _Record):
            records[line.name] = len(records)
            yield f"M {line.qubit}"
        elif isinstance(line, _Feedback):
            yield f"C{line.pauli} rec[{records[line.record] - len(records)}] {line.qubit}"
        else:
            yield str(line)
