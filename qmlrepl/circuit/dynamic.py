"""The dynamic circuit: operations among measurements, resets and classical bits.

Qubits and bits are numbered as one row of wires, the qubits first. An operation changes only
qubits. Its control on a bit is a classical condition, and a block may also read bits. Each bit is
written once, before it is read. The circuit means a channel, so it has no global phase.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar, assert_never

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation
from qmlrepl.circuit.gates import Controls, Gate, Phase, Single, Swap
from qmlrepl.circuit.operations import is_diagonal, renumbered, sources, targets, wires
from qmlrepl.core.types import FunctionType
from qmlrepl.core.values import Value


class Measure(NamedTuple):
    """The qubit stays in the basis state that was found."""

    qubit: int
    bit: int


class Reset(NamedTuple):
    """Puts a qubit that is no longer needed into |0⟩."""

    qubit: int


class Coin(NamedTuple):
    """A random bit. The number that the bits `reads` spell selects its chance of being 1."""

    bit: int
    chances: tuple[float, ...]
    reads: tuple[int, ...] = ()


class Parity(NamedTuple):
    """A bit that is 1 where an odd number of the conditions hold."""

    bit: int
    conditions: tuple[Controls, ...]


class Compute(NamedTuple):
    """Bits that spell a value, modulo their size. Its places count through the bits `reads`."""

    bits: tuple[int, ...]
    value: Value
    reads: tuple[int, ...]


HardwareStep = Gate | Measure | Reset
ClassicalStep = Coin | Parity | Compute
DynamicStep = Operation | Measure | Reset | ClassicalStep

Step = TypeVar("Step", bound=DynamicStep, covariant=True)


@dataclass(frozen=True, repr=False)
class DynamicCircuit(Generic[Step]):
    """The inputs arrive on the first qubits, in order, and the other qubits start in |0⟩."""

    name: str
    type: FunctionType
    qubits: int
    bits: int
    steps: tuple[Step, ...]
    outputs: tuple[int, ...]
    """The distinct wires that hold the outputs at the end. A measured output is on a bit."""

    @property
    def inputs(self) -> int:
        return self.type.inputs

    @property
    def wires(self) -> int:
        return self.qubits + self.bits

    def is_bit(self, wire: int) -> bool:
        return wire >= self.qubits

    def split(self, controls: Controls) -> tuple[Controls, Controls]:
        """The controls on qubits, and the condition on bits."""
        quantum = tuple([control for control in controls if control[0] < self.qubits])
        return quantum, tuple([control for control in controls if control[0] >= self.qubits])


HardwareCircuit = DynamicCircuit[HardwareStep]
"""What a device can run: every bit comes from a measurement, and nothing computes on bits."""

SamplingCircuit = DynamicCircuit[DynamicStep]
"""What a simulator runs: blocks stay whole, and no qubit is spent on classical data."""


def step_wires(step: DynamicStep) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The wires whose basis value a step only reads, and those that it changes or measures."""
    match step:
        case Single() | Phase() | Swap() | Permutation() | Diagonal() | MatrixBlock():
            return (wires(step), ()) if is_diagonal(step) else (sources(step), targets(step))
        case Measure():
            return (), (step.qubit, step.bit)
        case Reset():
            return (), (step.qubit,)
        case Coin():
            return step.reads, (step.bit,)
        case Parity():
            return tuple([bit for each in step.conditions for bit, _ in each]), (step.bit,)
        case Compute():
            return step.reads, step.bits
    assert_never(step)


def renumbered_step(step: DynamicStep, number: Callable[[int], int]) -> DynamicStep:
    """The step with each wire `w` moved to `number(w)`."""
    match step:
        case Single() | Phase() | Swap() | Permutation() | Diagonal() | MatrixBlock():
            return renumbered(step, number)
        case Measure():
            return Measure(number(step.qubit), number(step.bit))
        case Reset():
            return Reset(number(step.qubit))
        case Coin():
            return Coin(number(step.bit), step.chances, tuple(map(number, step.reads)))
        case Parity():
            moved = [tuple([(number(b), value) for b, value in each]) for each in step.conditions]
            return Parity(number(step.bit), tuple(moved))
        case Compute():
            bits, read = tuple(map(number, step.bits)), tuple(map(number, step.reads))
            return Compute(bits, step.value, read)
    assert_never(step)
