"""How large the matrices of a matrix-product state can grow in a circuit."""

from itertools import accumulate

from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.dynamic import (
    Coin,
    Compute,
    DynamicCircuit,
    HardwareCircuit,
    Measure,
    Parity,
    Reset,
    SamplingCircuit,
)
from qmlrepl.circuit.operations import reads, targets, wires
from qmlrepl.circuit.typed import BlockCircuit, GateCircuit
from qmlrepl.lower.dynamic import hardware_circuit


def entanglement_bound(circuit: BlockCircuit | SamplingCircuit) -> int:
    """At most how many qubits' worth of entanglement ever lie across a cut in the row of qubits."""
    operations: list[Operation]
    if isinstance(circuit, DynamicCircuit):
        others = (Measure, Reset, Coin, Parity, Compute)
        qubits, operations = circuit.qubits, [s for s in circuit.steps if not isinstance(s, others)]
    else:
        qubits, operations = circuit.wires, list(circuit.gates)
    changes = [0] * (qubits + 1)
    for operation in operations:
        if touched := [wire for wire in wires(operation) if wire < qubits]:
            is_controlled = len(reads(operation) + targets(operation)) <= 1
            weight = 1 if is_controlled else len(touched)
            changes[min(touched) + 1] += weight
            changes[max(touched) + 1] -= weight
    crossings = enumerate(accumulate(changes))
    return max(min(crossing, cut, qubits - cut) for cut, crossing in crossings)


def least_entangled(circuit: GateCircuit) -> GateCircuit | HardwareCircuit:
    """The circuit, or else its dynamic form. That keeps no garbage, but runs once for each shot."""
    if not circuit.garbage:
        return circuit
    dynamic = hardware_circuit(circuit, measure=True)
    return dynamic if entanglement_bound(dynamic) < entanglement_bound(circuit) else circuit
