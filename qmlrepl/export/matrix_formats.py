"""A matrix for MATLAB, Mathematica or NumPy, with its index convention in words."""

from functools import partial
from io import BytesIO
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmlrepl import resources
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.engine import operators
from qmlrepl.export import diagnostics
from qmlrepl.lower.gate_circuit import lower_blocks
from qmlrepl.render.circuit_labels import title

TEXT_BYTES_PER_ENTRY = 160
"""An entry and up to 48 characters for it: in its row, in the whole text, and encoded."""

_ORDER = "The first qubit is the most significant bit, and qfalse is 0."


class Described(NamedTuple):
    matrix: NDArray[np.complex128]
    comments: list[str]


def described_matrix(circuit: BlockCircuit, which: str, bytes_per_entry: int) -> Described:
    """The matrix of `runM`, `runI` or `runS`, if the memory also holds its exported form."""
    inputs, outputs, garbage = circuit.inputs, circuit.outputs, circuit.garbage
    if which == "runM":
        gates = lower_blocks(circuit)
        build, qubits = partial(operators.unitary, gates), 2 * gates.wires
        rows = _qubits(outputs=outputs, garbage=garbage, scratch=gates.scratch)
        convention = _on_vectors("unitary", rows, _qubits(inputs=inputs, heap=gates.heap))
        hint = "The matrix of runI leaves out the heap; qasm3 and json hold the circuit itself."
    elif which == "runI":
        build, qubits = partial(operators.isometry, circuit), outputs + garbage + inputs
        rows = _qubits(outputs=outputs, garbage=garbage)
        convention = _on_vectors("isometry", rows, _qubits(inputs=inputs))
        hint = "The matrix of runS leaves out the garbage; qasm3 and json hold the circuit itself."
    elif which == "runS":
        build, qubits = partial(operators.superoperator, circuit), 2 * (outputs + inputs)
        convention = [
            "The superoperator. It acts on a density matrix read row by row into a column vector:",
            "with r and c counted from 0, entry (r, c) on n qubits has the index r * 2^n + c.",
        ]
        hint = "The matrix of runI may be smaller; qasm3 and json hold the circuit itself."
    else:
        raise diagnostics.unknown_matrix(which)
    resources.require_memory(bytes_per_entry << qubits, f"exporting the matrix of {which}", hint)
    heading = f"{which} {title(circuit, ascii_type=True)}"
    return Described(build(), [heading, *convention, _ORDER])


def _on_vectors(kind: str, rows: str, columns: str) -> list[str]:
    return [
        f"The {kind}. It acts on column vectors; row or column k + 1 is the basis state k.",
        f"Qubits of a row: {rows}. Of a column: {columns}.",
    ]


def _qubits(**sizes: int) -> str:
    return ", ".join(f"{role} {size}" for role, size in sizes.items())


def to_matlab(circuit: BlockCircuit, matrix: str = "runM") -> str:
    """A script that sets `qmlMatrix`: MATLAB forbids a variable with the name of its script."""
    entries, comments = described_matrix(circuit, matrix, TEXT_BYTES_PER_ENTRY)
    rows = [f"  {', '.join(map(_matlab_number, row.tolist()))};" for row in entries]
    return "\n".join([*(f"% {line}" for line in comments), "qmlMatrix = [", *rows, "];", ""])


def _matlab_number(z: complex) -> str:
    real = repr(z.real) if z.real else "0"
    return f"{real}{z.imag:+}i" if z.imag else real


def to_mathematica(circuit: BlockCircuit, matrix: str = "runM") -> str:
    entries, comments = described_matrix(circuit, matrix, TEXT_BYTES_PER_ENTRY)
    rows = ",\n ".join(f"{{{', '.join(map(_wolfram_number, row.tolist()))}}}" for row in entries)
    return "\n".join([*map(_comment, comments), f"{{{rows}}}", ""])


def _comment(text: str) -> str:
    # Comments nest, so the text may neither open nor close one.
    return f"(* {text.replace('(*', '( *').replace('*)', '* )')} *)"


def _wolfram_number(z: complex) -> str:
    if not z.imag:
        return _real(z.real)
    return f"{_real(z.real)} {'-' if z.imag < 0 else '+'} {_real(abs(z.imag))}*I"


def _real(value: float) -> str:
    """A machine number. `1e-07` would be read as a symbol e, less seven."""
    digits, _, exponent = repr(value + 0.0).partition("e")
    point = "" if "." in digits else ".0"
    return digits + point + (f"*^{int(exponent)}" if exponent else "")


_BYTES_PER_ENTRY = 32  # The matrix, and its copy in the file.


def to_npy(circuit: BlockCircuit, matrix: str = "runM") -> bytes:
    file = BytesIO()
    np.save(file, described_matrix(circuit, matrix, _BYTES_PER_ENTRY).matrix, allow_pickle=False)
    return file.getvalue()
