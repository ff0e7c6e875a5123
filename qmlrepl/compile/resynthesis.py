"""Replacing the circuit of a small `ifo` or sum by its matrix, where that takes fewer CNOTs.

The general join triples a branch, so nested choices grow fast. Each is looked at as soon as it is
compiled, innermost first, and so the circuits that are multiplied out here are always short.
"""

from collections.abc import Sequence
from typing import assert_never

import numpy as np
from numpy.typing import NDArray

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation, apply_matrix
from qmlrepl.circuit.gates import Gate, Phase, Single, Swap
from qmlrepl.circuit.operations import is_clifford, mixes, renumbered, wires
from qmlrepl.circuit.typed import TypedCircuit, as_gates
from qmlrepl.compile.builder import Builder, Qubits, wires_among, write_out
from qmlrepl.compile.listed_states import ListedState
from qmlrepl.core.types import QUBIT, FunctionType, power
from qmlrepl.lower.synthesis.estimates import (
    estimated_cnots,
    generic_cnots,
    matrix_cnots,
    table_cnots,
)
from qmlrepl.lower.synthesis.linear_algebra import changed_bits
from qmlrepl.optimise.optimiser import optimise

SMALL_QUBITS = 14
"""The input and output qubits together, as for a unitary on 7 or a state on 14."""

_GATES_LOOKED_AT = range(2, 5_000)
_MOST_SCRATCH = 4
_SHOWN_AS_GATES = 3
"""On more qubits the matrix stays a block, which is quicker to run and is synthesised on demand."""

_Circuit = TypedCircuit[Gate | MatrixBlock]


def add_cheaper(
    outer: Builder, choice: Builder, inputs: list[int], result: Qubits, label: str
) -> Qubits:
    """Add what a fork of `outer` has made of these input wires, or else its matrix."""
    operations = write_out(choice.subcircuit()) if choice.gates in _GATES_LOOKED_AT else []
    touched = {wire for operation in operations for wire in wires(operation)}
    bystanders = {wire for wire in inputs if wire in result} - touched
    inputs = [wire for wire in inputs if wire not in bystanders]
    outputs = [wire for wire in wires_among(result) if wire not in bystanders]
    plain = _without_arithmetic(operations)
    if (
        plain is None
        or not len(inputs) <= len(outputs) <= SMALL_QUBITS - len(inputs)
        or _is_cheap(plain, len(inputs), len(outputs))
    ):
        return _keep(outer, choice, result)
    replacement = _replacement(_on_own_wires(plain, inputs, outputs), label)
    if replacement is None:
        return _keep(outer, choice, result)
    return _replace(outer, replacement, inputs, outputs, result)


def add_cheaper_state(
    outer: Builder, choice: Builder, result: Qubits, state: ListedState
) -> Qubits:
    """Add the state that a fork of `outer` has prepared, or else gates made from its amplitudes."""
    from qmlrepl.lower.synthesis.elimination import sparse_state_gates

    outputs, plain = wires_among(result), _without_arithmetic(write_out(choice.subcircuit()))
    assert plain is not None
    gates = sparse_state_gates(state.bits, state.amplitudes, range(state.width))
    circuit = optimise(_on_own_wires(plain, [], outputs))
    saving = estimated_cnots(circuit.gates) + circuit.scratch - estimated_cnots(gates)
    if saving <= 0 or (not circuit.scratch and all(map(is_clifford, circuit.gates))):
        return _keep(outer, choice, result)
    return add_state(outer, gates, state)


def add_state(outer: Builder, operations: Sequence[Operation], state: ListedState) -> Qubits:
    """Add operations that prepare the qubits of a state that are not constant."""
    fresh = [*range(state.width)]
    return _replace(outer, operations, [], fresh, state.on(fresh))


def _keep(outer: Builder, choice: Builder, result: Qubits) -> Qubits:
    outer.take_over(choice)
    outer.add(choice.subcircuit())
    return result


def _replace(
    outer: Builder,
    replacement: Sequence[Operation],
    inputs: list[int],
    outputs: list[int],
    result: Qubits,
) -> Qubits:
    """Add operations on as many wires as there are outputs, of which the last take the inputs."""
    targets = [outer.take() for _ in range(len(outputs) - len(inputs))] + inputs
    for operation in replacement:
        outer.add(renumbered(operation, targets.__getitem__))
    moved = dict(zip(outputs, targets, strict=True))
    return [moved.get(qubit, qubit) if isinstance(qubit, int) else qubit for qubit in result]


def _without_arithmetic(operations: list[Operation]) -> list[Gate | MatrixBlock] | None:
    plain = [step for step in operations if not isinstance(step, (Permutation, Diagonal))]
    return plain if len(plain) == len(operations) else None


def _on_own_wires(
    plain: list[Gate | MatrixBlock], inputs: list[int], outputs: list[int]
) -> _Circuit:
    """The choice as a circuit by itself."""
    used = dict.fromkeys([*inputs, *outputs, *[wire for step in plain for wire in wires(step)]])
    number = {wire: place for place, wire in enumerate(used)}
    order = dict.fromkeys([*[number[wire] for wire in outputs], *range(len(used))])
    return TypedCircuit(
        name="",
        type=FunctionType((power(QUBIT, len(inputs)),), power(QUBIT, len(outputs))),
        heap=len(used) - len(inputs),
        garbage=0,
        scratch=len(used) - len(outputs),
        gates=tuple([renumbered(step, number.__getitem__) for step in plain]),
        order=tuple(order),
    )


def _is_cheap(operations: Sequence[Gate | MatrixBlock], inputs: int, outputs: int) -> bool:
    """Whether it has at most a gate for each qubit, or no more CNOTs than synthesis would take.

    A circuit with a gate for most basis states may be a table, which takes far fewer.
    """
    has_block = any(isinstance(operation, MatrixBlock) for operation in operations)
    if len(operations) <= outputs and not has_block:
        return True
    is_table = inputs == outputs > 2 and (has_block or 2 * len(operations) >= 1 << inputs)
    usual = table_cnots(inputs) if is_table else generic_cnots(inputs, outputs)
    return estimated_cnots(operations) <= usual


def _replacement(circuit: _Circuit, label: str) -> Sequence[Operation] | None:
    if as_gates(circuit):
        circuit = optimise(circuit)
    if circuit.scratch > _MOST_SCRATCH or (
        not circuit.scratch and _is_cheap(circuit.gates, circuit.inputs, circuit.outputs)
    ):
        return None
    block = MatrixBlock(_isometry(circuit), tuple(range(circuit.outputs)), label)
    cnots, expected = estimated_cnots(circuit.gates), matrix_cnots(block.matrix)
    if not circuit.scratch and (cnots <= expected or _suits_wide_simulation(circuit, block)):
        return None
    if circuit.outputs > _SHOWN_AS_GATES:
        return [block] if expected <= cnots else None
    from qmlrepl.lower.synthesis.isometries import matrix_gates

    gates = matrix_gates(block)
    return gates if estimated_cnots(gates) < cnots + circuit.scratch else None


def _suits_wide_simulation(circuit: _Circuit, block: MatrixBlock) -> bool:
    """Clifford gates and reversible logic are kept: general rotations would hide what they are."""
    is_diagonal = circuit.inputs == circuit.outputs and not changed_bits(block.matrix)
    return all(map(is_clifford, circuit.gates)) or not (
        is_diagonal or any(map(mixes, circuit.gates))
    )


def _isometry(circuit: _Circuit) -> NDArray[np.complex128]:
    columns = 1 << circuit.inputs
    states = np.zeros((columns, 1 << circuit.heap, columns), complex)
    states[:, 0] = np.eye(columns)
    tensor = states.reshape([2] * circuit.wires + [columns])
    for operation in circuit.gates:
        where = [slice(None)] * circuit.wires
        for wire, value in operation.controls:
            where[wire] = slice(value, value + 1)
        _apply(operation, tensor[tuple(where)])
    ordered = tensor.transpose(*circuit.order, -1).reshape(1 << circuit.outputs, -1, columns)
    return ordered[:, 0].copy()


def _apply(operation: Gate | MatrixBlock, tensor: NDArray[np.complex128]) -> None:
    match operation:
        case Phase():
            tensor *= operation.factor
            return
        case Swap():
            tensor[...] = tensor.swapaxes(operation.first, operation.second).copy()
            return
        case Single():
            matrix, targets = np.array(operation.matrix).reshape(2, 2), [operation.target]
        case MatrixBlock():
            matrix, targets = operation.matrix, list(operation.targets)
        case _:
            assert_never(operation)
    view = np.moveaxis(tensor, targets, range(len(targets)))
    view[...] = apply_matrix(matrix, view.reshape(1 << len(targets), -1)).reshape(view.shape)
