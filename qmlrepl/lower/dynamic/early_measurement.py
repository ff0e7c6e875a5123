"""Where a wire may be measured without changing what the circuit means.

This is the principle of deferred measurement, run backwards from the end of the circuit.
"""

from collections.abc import Iterable
from typing import NamedTuple, TypeGuard

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.dynamic import step_wires
from qmlrepl.circuit.gates import Single
from qmlrepl.circuit.operations import is_diagonal, mixes, sources
from qmlrepl.circuit.typed import BlockCircuit


class MeasuringPoints(NamedTuple):
    at_start: list[int]
    """The inputs that may be measured at once."""
    after: list[list[int]]
    """For each operation, the wires that it changes and that may be measured right after it."""


def is_flip(operation: Operation) -> TypeGuard[Single]:
    """Whether it is a NOT, but for phases."""
    return isinstance(operation, Single) and not is_diagonal(operation) and not mixes(operation)


def measuring_points(
    circuit: BlockCircuit, measured: Iterable[int], through_permutations: bool
) -> MeasuringPoints:
    """`measured` are the wires that are measured at the end.

    With `through_permutations`, a measurement also moves in front of classical computation.
    """
    changes = [step_wires(operation)[1] for operation in circuit.gates]
    first_change = {wire: at for at in reversed(range(len(changes))) for wire in changes[at]}
    measurable = set(measured)
    after = []
    for at in reversed(range(len(changes))):
        operation, changed = circuit.gates[at], changes[at]
        after.append([wire for wire in changed if wire in measurable])
        if not after[-1]:
            continue
        is_fresh = changed[0] >= circuit.inputs and first_change[changed[0]] == at
        if is_fresh and is_flip(operation) and len(operation.controls) == 1:
            measurable.add(operation.controls[0][0])  # To measure a copy is to measure both.
        is_classical = not mixes(operation) and measurable.issuperset(changed + sources(operation))
        if not (through_permutations and is_classical):
            measurable.difference_update(changed)
    return MeasuringPoints([w for w in range(circuit.inputs) if w in measurable], after[::-1])
