"""The operations of a dynamic circuit as Stim knows them: Clifford gates, and Pauli corrections."""

from functools import lru_cache
from typing import NamedTuple

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.dynamic import SamplingCircuit
from qmlrepl.circuit.gates import Controls, Gate, Phase, Single, Swap, seen_from
from qmlrepl.circuit.operations import renumbered, wires, with_controls
from qmlrepl.lower.clifford_circuits import as_clifford
from qmlrepl.lower.instructions import lower_gates, with_positive_controls

_NAMES = {"sdg": "S_DAG", "sx": "SQRT_X"}


class StimGate(NamedTuple):
    name: str
    qubits: tuple[int, ...]

    def __str__(self) -> str:
        return " ".join([self.name, *map(str, self.qubits)])


class Correction(NamedTuple):
    """X, Y or Z where a condition on bits holds."""

    pauli: str
    qubit: int
    condition: Controls


def as_stabilizer(
    operation: Operation, circuit: SamplingCircuit
) -> list[StimGate | Correction] | None:
    """The same up to a phase, or None for anything else."""
    if not isinstance(operation, (Single, Phase, Swap)):
        return None
    quantum, condition = circuit.split(operation.controls)
    gate = with_controls(operation, quantum)
    qubits = wires(gate)
    if not condition:
        found = _named(renumbered(gate, qubits.index))
        if found is None:
            return None
        return [StimGate(name, tuple([qubits[k] for k in places])) for name, places in found]
    if len(qubits) > 1 or isinstance(gate, Swap):
        return None
    a, b, c, d = seen_from(gate, qubits[0]).matrix
    for pauli, zeros in ("I", (b, a - d)), ("Z", (b, a + d)), ("X", (a, b - c)), ("Y", (a, b + c)):
        if max(map(abs, zeros)) <= tolerances.WHOLE_MATRIX:
            return [] if pauli == "I" else [Correction(pauli, qubits[0], condition)]
    return None


@lru_cache(maxsize=256)
def _named(gate: Gate) -> tuple[StimGate, ...] | None:
    cliffords = as_clifford(lower_gates([gate]).instructions)
    if cliffords is None:
        return None
    return tuple(
        StimGate(
            "C" * len(controls) + _NAMES.get(name, name.upper()),
            (*[wire for wire, _ in controls], *targets),
        )
        for each in cliffords
        for name, targets, controls, _ in with_positive_controls(each)
    )
