"""The matrices of `runM`, `runI` and `runS`."""

from collections.abc import Sequence

import numpy as np

from qmlrepl.circuit.typed import BlockCircuit, GateCircuit
from qmlrepl.engine.arrays import AMPLITUDE_BYTES, Array
from qmlrepl.engine.dense_states import Dense
from qmlrepl.engine.evolution import evolve
from qmlrepl.engine.mixtures import mixture
from qmlrepl.engine.run_limits import Budget, dense_bytes
from qmlrepl.engine.schedule import Task
from qmlrepl.engine.sparse_states import Sparse

_SHOW_STATE = "Evaluate it as a term to see its state, or use :sample."
_APPLY = "Apply it to an argument to see one state, or use runTC to see the circuit."


def unitary(circuit: GateCircuit) -> Array:
    """Rows are (outputs, garbage, scratch) and columns (inputs, heap)."""
    hint = _cheaper_way(circuit)
    if circuit.heap and circuit.inputs:
        hint = f"runI leaves out the heap's columns, and runS the garbage. {hint}"
    budget = _budget("unitary", circuit, circuit.wires, circuit.wires, hint)
    return _matrix(_task(circuit, circuit.order, circuit.wires), budget)


def isometry(circuit: BlockCircuit) -> Array:
    """Rows are (outputs, garbage) and columns are inputs."""
    rows, hint = circuit.outputs + circuit.garbage, _cheaper_way(circuit)
    if circuit.garbage > circuit.outputs + circuit.inputs:
        hint = f"runS traces the garbage out. {hint}"
    budget = _budget("isometry", circuit, rows, circuit.inputs, hint)
    return _matrix(_task(circuit, circuit.order[:rows], circuit.inputs), budget)


def superoperator(circuit: BlockCircuit) -> Array:
    """The matrix that acts on a density matrix read row by row."""
    outputs, inputs, hint = circuit.outputs, circuit.inputs, _cheaper_way(circuit)
    if circuit.garbage < outputs + inputs:
        hint = f"runI is smaller. {hint}"
    budget = _budget("superoperator", circuit, 2 * outputs, 2 * inputs, hint)
    budget.require(2 * AMPLITUDE_BYTES << 2 * (outputs + inputs))
    if not circuit.garbage:
        return _with_conjugate(_matrix(output_task(circuit), budget))
    # The state of the outputs and the column wires has the same entries in another order.
    choi = mixture(evolve(output_task(circuit), budget)).matrix(budget)
    entries = choi.reshape((1 << outputs, 1 << inputs) * 2).transpose(0, 2, 1, 3)
    return np.ascontiguousarray(entries).reshape(1 << 2 * outputs, -1)


def output_task(circuit: BlockCircuit) -> Task:
    """The task that keeps the outputs, and traces the garbage out."""
    garbage = circuit.order[circuit.outputs : circuit.outputs + circuit.garbage]
    task = _task(circuit, circuit.order[: circuit.outputs], circuit.inputs)
    return task._replace(garbage=frozenset(garbage))


def _task(circuit: BlockCircuit, rows: Sequence[int], inputs: int) -> Task:
    columns = {wire: circuit.wires + wire for wire in range(inputs)}
    return Task(circuit.gates, [*rows, *columns.values()], columns)


def _matrix(task: Task, budget: Budget) -> Array:
    state = evolve(task, budget)
    if isinstance(state, Sparse):
        state = state.to_dense()
    assert isinstance(state, Dense)
    return state.tensor.reshape(-1, 1 << len(task.columns))


def _with_conjugate(matrix: Array) -> Array:
    """V ⊗ conj(V), written once, along whole rows."""
    rows, columns = matrix.shape
    left, right = np.repeat(matrix, columns, axis=1), np.tile(matrix.conj(), columns)
    product: Array = left[:, np.newaxis] * right
    return product.reshape(rows * rows, -1)


def _budget(noun: str, circuit: BlockCircuit, rows: int, columns: int, hint: str) -> Budget:
    """The budget for a matrix, if there is room for the matrix itself."""
    budget = Budget(f"the 2^{rows} × 2^{columns} {noun} of {circuit.name}", hint)
    budget.require(dense_bytes(rows + columns))
    return budget


def _cheaper_way(circuit: BlockCircuit) -> str:
    return _APPLY if circuit.inputs else _SHOW_STATE
