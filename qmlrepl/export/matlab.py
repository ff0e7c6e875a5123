"""A matrix as a script for MATLAB and Octave."""

from qmlrepl.circuit.typed import TypedCircuit
from qmlrepl.export.matrices import TEXT_BYTES_PER_ENTRY, described_matrix


def to_matlab(circuit: TypedCircuit, matrix: str = "runM") -> str:
    """A script that sets `qmlMatrix`: MATLAB forbids a variable with the name of its script."""
    entries, comments = described_matrix(circuit, matrix, TEXT_BYTES_PER_ENTRY)
    rows = [f"  {', '.join(map(_number, row.tolist()))};" for row in entries]
    return "\n".join([*(f"% {line}" for line in comments), "qmlMatrix = [", *rows, "];", ""])


def _number(z: complex) -> str:
    real = repr(z.real) if z.real else "0"
    return f"{real}{z.imag:+}i" if z.imag else real
