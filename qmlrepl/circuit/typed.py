"""The typed circuit."""

from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gates import Gate
from qmlrepl.circuit.operations import is_gate
from qmlrepl.core.types import FunctionType

Step = TypeVar("Step", bound=Operation, covariant=True)


@dataclass(frozen=True, repr=False)
class TypedCircuit(Generic[Step]):
    """A unitary on `inputs + heap = outputs + garbage + scratch` wires.

    Going in, the wires are the inputs and then the heap, which starts in |0⟩. Coming out, `order`
    lists the wires that hold the outputs, then the garbage, then the scratch, which ends in |0⟩.
    """

    name: str
    type: FunctionType
    heap: int
    garbage: int
    scratch: int
    gates: tuple[Step, ...]
    order: tuple[int, ...]

    @property
    def inputs(self) -> int:
        return self.type.inputs

    @property
    def outputs(self) -> int:
        return self.type.outputs

    @property
    def wires(self) -> int:
        return len(self.order)


GateCircuit = TypedCircuit[Gate]
BlockCircuit = TypedCircuit[Operation]


def as_gates(circuit: BlockCircuit) -> GateCircuit | None:
    """The same circuit, if it has no block."""
    return cast(GateCircuit, circuit) if all(map(is_gate, circuit.gates)) else None
