"""What a gate does to basis states, which decides how it is best applied."""

from qmlrepl.circuit.gates import Gate, Phase, Single

_ZERO = 1e-15


def is_diagonal(gate: Gate) -> bool:
    """Whether the gate only multiplies each basis state by a phase."""
    return isinstance(gate, Phase) or (isinstance(gate, Single) and abs(gate.matrix[1]) < _ZERO)


def mixes(gate: Gate) -> bool:
    """Whether the gate can turn a basis state into a superposition."""
    return isinstance(gate, Single) and min(abs(gate.matrix[0]), abs(gate.matrix[1])) >= _ZERO


def conjugate(gate: Gate) -> Gate:
    if isinstance(gate, Single):
        a, b, c, d = (entry.conjugate() for entry in gate.matrix)
        return Single((a, b, c, d), gate.target, gate.controls)
    return Phase(gate.factor.conjugate(), gate.controls) if isinstance(gate, Phase) else gate
