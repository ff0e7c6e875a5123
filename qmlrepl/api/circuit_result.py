"""The circuit that the Python API returns."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from typing import Any

from qmlrepl.api.notebook import Displayed
from qmlrepl.circuit.gates import Gate
from qmlrepl.circuit.typed import BlockCircuit, GateCircuit, as_gates


class Circuit(Displayed):
    """A subject's optimised circuit, in two forms with the same isometry.

    `blocks` has a box for each piece of arithmetic and each matrix. `lowered` has their gates and
    scratch wires, and is made when it is first needed. Without a block, the two are one object.
    """

    def __init__(
        self,
        blocks: BlockCircuit,
        guard: Callable[[], AbstractContextManager[None]] = nullcontext,
    ) -> None:
        self.blocks = blocks
        self.name = blocks.name
        self.type = blocks.type
        self.inputs = blocks.inputs
        self.outputs = blocks.outputs
        self.garbage = blocks.garbage
        self._guard = guard

    @cached_property
    def lowered(self) -> GateCircuit:
        if plain := as_gates(self.blocks):
            return plain
        from qmlrepl.lower.gate_circuit import lower_blocks

        with self._guard():
            return lower_blocks(self.blocks)

    @property
    def gates(self) -> tuple[Gate, ...]:
        return self.lowered.gates

    @property
    def heap(self) -> int:
        return self.lowered.heap

    @property
    def scratch(self) -> int:
        return self.lowered.scratch

    @property
    def wires(self) -> int:
        return self.lowered.wires

    @property
    def order(self) -> tuple[int, ...]:
        """The wires that hold the outputs, then the garbage, then the scratch."""
        return self.lowered.order

    def to_qiskit(self, *, dynamic: bool = False, measure: bool = False) -> Any:
        """A Qiskit `QuantumCircuit`, with the options of OpenQASM. Needs the extra `qiskit`."""
        from qmlrepl.export.to_qiskit import to_qiskit

        with self._guard():
            return to_qiskit(self.lowered, dynamic=dynamic, measure=measure)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Circuit) and self.blocks == other.blocks

    def __hash__(self) -> int:
        return hash(self.blocks)

    def __repr__(self) -> str:
        return (
            f"<Circuit {self.name} : {self.type}, heap {self.heap}, garbage {self.garbage}, "
            f"scratch {self.scratch}, gates {len(self.gates)}>"
        )

    def _repr_svg_(self) -> str | None:
        from qmlrepl.api.notebook import circuit_picture

        return circuit_picture(self.blocks)
