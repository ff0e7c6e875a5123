"""A circuit as a pattern of the measurement calculus of Danos, Kashefi and Panangaden.

The circuit is cut into CZ gates and gates J(α) = H P(α). A CZ is the command E. A J moves a wire
to a new node and measures the old one. Corrections are carried along, until a measurement absorbs
them or an output is reached.
"""

from cmath import exp
from math import atan2, pi

import numpy as np
from numpy.typing import NDArray

from qmlrepl import tolerances
from qmlrepl.circuit.gate_names import GateName, angle_of, matrix_of
from qmlrepl.circuit.gates import HADAMARD
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.exact_numbers import angle_text
from qmlrepl.export import diagnostics
from qmlrepl.lower.elementary import decomposed, elementary
from qmlrepl.lower.gate_circuit import lower_blocks
from qmlrepl.lower.instructions import Guarded, Instruction, lower_gates
from qmlrepl.render.circuit_labels import title
from qmlrepl.render.safe_text import to_ascii

Array = NDArray[np.complex128]

_HADAMARD: Array = np.array(HADAMARD, complex).reshape(2, 2)


def to_pattern(circuit: BlockCircuit) -> str:
    """One command to a line, in the order in which they run. It means the circuit's channel."""
    lowered = lower_blocks(circuit)
    whole = Guarded((), lower_gates(lowered.gates).instructions)
    gates = [
        gate
        for statement in decomposed([whole], lowered.wires, diagnostics.TRY_QASM3)
        if isinstance(statement, Guarded)
        for instruction in statement.instructions
        for gate in elementary(instruction)
    ]
    outputs = lowered.order[: lowered.outputs]
    last_use = {wire: number for number, gate in enumerate(gates) for wire in _wires(gate)}
    last_use |= dict.fromkeys(outputs, len(gates))
    pattern = _Pattern(lowered.inputs)
    for wire in range(lowered.inputs):
        if wire not in last_use:
            pattern.discard(wire)
    for number, gate in enumerate(gates):
        pattern.apply(gate)
        for wire in _wires(gate):
            if last_use[wire] == number:
                pattern.discard(wire)
    nodes = [pattern.finish(wire) for wire in outputs]
    heading = [
        f"# {to_ascii(title(circuit))}",
        " ".join(["inputs", *map(str, range(lowered.inputs))]),
        " ".join(["outputs", *map(str, nodes)]),
    ]
    return "\n".join([*heading, *pattern.commands]) + "\n"


class _Wire:
    """A wire's state is `pending` applied to its node, once that has had its corrections."""

    def __init__(self, node: int, pending: Array) -> None:
        self.node = node
        self.pending = pending
        self.x: set[int] = set()
        self.z: set[int] = set()
        """The node needs an X, or a Z, where the outcomes of these nodes have odd parity."""


class _Pattern:
    def __init__(self, inputs: int) -> None:
        self.commands: list[str] = []
        self._wires = {wire: _Wire(wire, np.eye(2, dtype=complex)) for wire in range(inputs)}
        self._nodes = inputs

    def apply(self, gate: Instruction) -> None:
        """A CNOT or a one-qubit gate."""
        target = self._wire(gate.targets[0])
        if not gate.controls:
            matrix = np.reshape(matrix_of(GateName(gate.name, gate.angle)), (2, 2))
            target.pending = matrix @ target.pending
            return
        control = self._wire(gate.controls[0][0])
        target.pending = _HADAMARD @ target.pending
        # A phase gate commutes with CZ, so it can wait.
        for wire in (control, target):
            wire.pending = np.diag([1, exp(1j * self._up_to_phase_gate(wire, wire.pending))])
        self.commands.append(f"E {control.node} {target.node}")
        control.z ^= target.x
        target.z ^= control.x
        target.pending = _HADAMARD @ target.pending

    def discard(self, number: int) -> None:
        self.commands.append(f"M {self._wires.pop(number).node} 0")

    def finish(self, number: int) -> int:
        """Complete an output, and give its node."""
        wire = self._wire(number)
        if np.abs(wire.pending - wire.pending[0, 0] * np.eye(2)).max() > tolerances.MANY_GATES:
            self._j(wire, self._up_to_phase_gate(wire, _HADAMARD @ wire.pending))
        for command, signal in (("X", wire.x), ("Z", wire.z)):
            if signal:
                self.commands.append(f"{command} {wire.node}{_signal('s', signal)}")
        return wire.node

    def _wire(self, number: int) -> _Wire:
        if number not in self._wires:
            self._wires[number] = _Wire(self._prepare(), _HADAMARD)  # |0⟩ is H|+⟩.
        return self._wires[number]

    def _prepare(self) -> int:
        self.commands.append(f"N {self._nodes}")
        self._nodes += 1
        return self._nodes - 1

    def _up_to_phase_gate(self, wire: _Wire, matrix: Array) -> float:
        """Apply at most two J gates, and give the angle of the phase gate still to come."""
        (a, b), (c, d) = matrix.tolist()
        if abs(b) <= tolerances.MANY_GATES:
            return angle_of(d / a)
        if abs(abs(a) - abs(b)) <= tolerances.MANY_GATES:
            self._j(wire, angle_of(b / a))
            return angle_of(c / a)
        # The matrix is P(last) Rx(turn) P(first), and Rx(turn) is H P(turn) H.
        first = angle_of(1j * b / a) if abs(a) > tolerances.MANY_GATES else 0.0
        self._j(wire, first)
        self._j(wire, 2 * atan2(abs(b), abs(a)))
        return angle_of(d / a) - first if abs(a) > abs(b) else angle_of(c / b) + first

    def _j(self, wire: _Wire, angle: float) -> None:
        node, turn = self._prepare(), (pi - angle) % (2 * pi) - pi
        text = angle_text(turn) if abs(turn) > tolerances.MANY_GATES else "0"
        self.commands.append(f"E {wire.node} {node}")
        self.commands.append(f"M {wire.node} {text}{_signal('s', wire.x)}{_signal('t', wire.z)}")
        wire.node, wire.x, wire.z = node, {wire.node}, wire.x


def _wires(gate: Instruction) -> list[int]:
    return [*(wire for wire, _ in gate.controls), *gate.targets]


def _signal(name: str, nodes: set[int]) -> str:
    return f" {name}={','.join(map(str, sorted(nodes)))}" if nodes else ""
