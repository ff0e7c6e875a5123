"""The circuit that the Python API returns."""

from typing import TYPE_CHECKING, Any

from qmlrepl.circuit.typed import GateCircuit

if TYPE_CHECKING:
    pass


class Circuit(GateCircuit):
    """A subject's optimised circuit."""

    def to_qiskit(self) -> Any:
        """The same unitary as a Qiskit `QuantumCircuit`. Needs the extra `qiskit`."""
        from qmlrepl.export.to_qiskit import to_qiskit

        return to_qiskit(self)

    def __repr__(self) -> str:
        return (
            f"<Circuit {self.name} : {self.type}, heap {self.heap}, garbage {self.garbage}, "
            f"scratch {self.scratch}, gates {len(self.gates)}>"
        )

    def _repr_svg_(self) -> str | None:
        from qmlrepl.api.notebook import circuit_picture

        return circuit_picture(self)
