"""A matrix in NumPy's own file format."""

from io import BytesIO

import numpy as np

from qmlrepl.circuit.typed import TypedCircuit
from qmlrepl.export.matrices import described_matrix

_BYTES_PER_ENTRY = 32  # The matrix, and its copy in the file.


def to_npy(circuit: TypedCircuit, matrix: str = "runM") -> bytes:
    file = BytesIO()
    np.save(file, described_matrix(circuit, matrix, _BYTES_PER_ENTRY).matrix, allow_pickle=False)
    return file.getvalue()
