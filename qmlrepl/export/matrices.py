"""The matrix that a matrix format writes, and its index convention in words."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmlrepl import limits
from qmlrepl.circuit.typed import TypedCircuit
from qmlrepl.engine import matrices
from qmlrepl.errors import QmlError
from qmlrepl.export.headings import title

TEXT_BYTES_PER_ENTRY = 160
"""An entry and up to 48 characters for it: in its row, in the whole text, and encoded."""

_ORDER = "The first qubit is the most significant bit, and qfalse is 0."


class Described(NamedTuple):
    matrix: NDArray[np.complex128]
    comments: list[str]


def described_matrix(circuit: TypedCircuit, which: str, bytes_per_entry: int) -> Described:
    """The matrix of `runM`, `runI` or `runS`, if the memory also holds its exported form."""
    inputs, outputs, garbage = circuit.inputs, circuit.outputs, circuit.garbage
    if which == "runM":
        build, qubits = matrices.unitary, 2 * circuit.wires
        rows = _qubits(outputs=outputs, garbage=garbage, scratch=circuit.scratch)
        convention = _on_vectors("unitary", rows, _qubits(inputs=inputs, heap=circuit.heap))
        hint = "The matrix of runI leaves out the heap; qasm3 and json hold the circuit itself."
    elif which == "runI":
        build, qubits = matrices.isometry, outputs + garbage + inputs
        rows = _qubits(outputs=outputs, garbage=garbage)
        convention = _on_vectors("isometry", rows, _qubits(inputs=inputs))
        hint = "The matrix of runS leaves out the garbage; qasm3 and json hold the circuit itself."
    elif which == "runS":
        build, qubits = matrices.superoperator, 2 * (outputs + inputs)
        convention = [
            "The superoperator. It acts on a density matrix read row by row into a column vector:",
            "with r and c counted from 0, entry (r, c) on n qubits has the index r * 2^n + c.",
        ]
        hint = "The matrix of runI may be smaller; qasm3 and json hold the circuit itself."
    else:
        raise QmlError("scope", f"there is no matrix {which!r}", hint="Choose runM, runI or runS.")
    limits.require_memory(bytes_per_entry << qubits, f"exporting the matrix of {which}", hint)
    heading = f"{which} {title(circuit, ascii_type=True)}"
    return Described(build(circuit), [heading, *convention, _ORDER])


def _on_vectors(kind: str, rows: str, columns: str) -> list[str]:
    return [
        f"The {kind}. It acts on column vectors; row or column k + 1 is the basis state k.",
        f"Qubits of a row: {rows}. Of a column: {columns}.",
    ]


def _qubits(**sizes: int) -> str:
    return ", ".join(f"{role} {size}" for role, size in sizes.items())
