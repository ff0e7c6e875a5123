"""A Qiskit circuit that a user hands over."""

from qmlrepl.extras import require
from qmlrepl.importing import diagnostics
from qmlrepl.importing.names import is_free_name


def circuit_as_qml(circuit: object, name: object) -> str:
    if not isinstance(circuit, require("qiskit", "qiskit", "from_qiskit").QuantumCircuit):
        raise diagnostics.not_a_circuit(circuit)
    if not isinstance(name, str) or not is_free_name(name):
        raise diagnostics.bad_name(name)
    from qmlrepl.importing.translation import definition_text  # It needs the extra.

    return f"-- Imported from Qiskit.\n{definition_text(circuit, name)}"
