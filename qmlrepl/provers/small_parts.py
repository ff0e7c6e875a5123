"""Comparing two processes on few wires by their matrices."""

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.operations import renumbered
from qmlrepl.circuit.typed import TypedCircuit
from qmlrepl.core.types import QUBIT, FunctionType, power
from qmlrepl.engine.operators import isometry
from qmlrepl.provers.findings import Different, Finding, Ones, Same
from qmlrepl.provers.orders import Effort
from qmlrepl.provers.processes import Process
from qmlrepl.semantics.comparison import compare_operators
from qmlrepl.semantics.register import Array
from qmlrepl.semantics.verdict import Outputs, distance
from qmlrepl.semantics.work_budget import NUMPY_CALL

_MOST_QUBITS = 16


def is_small(process: Process) -> bool:
    return len(process.wires()) + len(process.inputs) <= _MOST_QUBITS


def by_matrices(first: Process, second: Process, effort: Effort) -> Finding:
    left, right = _kraus(first, effort), _kraus(second, effort)
    strict = not (first.garbage or second.garbage)
    verdict = compare_operators(left, right, strict, effort.budget)
    if verdict.input is not None:
        return Different({_ones(first, bits): share for bits, share in verdict.input.items()})
    # Many parts, each within the tolerance, may together be far outside it.
    if strict:
        phase = complex(np.vdot(right, left))
        phase /= abs(phase)
        effort.drift.add(float(np.linalg.norm((left - phase * right)[:, :, 0], 2)))
        return Same(phase)
    one, other = [side.reshape(-1, side.shape[2]) for side in (left, right)]
    effort.drift.add(distance(Outputs(one, other)))
    return Same()


def _ones(process: Process, bits: str) -> Ones:
    return Ones([wire for wire, bit in zip(process.inputs, bits, strict=True) if bit == "1"])


def _kraus(process: Process, effort: Effort) -> Array:
    """With axes (outputs, inputs, garbage)."""
    number = {wire: at for at, wire in enumerate(process.wires())}
    inputs, outputs = len(process.inputs), len(process.outputs)
    steps = len(process.operations)
    effort.budget.spend((20 + steps) * (10 * NUMPY_CALL + (1 << len(number) + inputs)))
    effort.drift.add(steps * tolerances.ONE_STEP)
    order = dict.fromkeys([*process.outputs, *process.garbage, *number])
    circuit = TypedCircuit(
        name="a part",
        type=FunctionType((power(QUBIT, inputs),), power(QUBIT, outputs)),
        heap=len(number) - inputs,
        garbage=len(process.garbage),
        scratch=len(number) - outputs - len(process.garbage),
        gates=tuple([renumbered(step, number.__getitem__) for step in process.operations]),
        order=tuple([number[wire] for wire in order]),
    )
    return isometry(circuit).reshape(1 << outputs, -1, 1 << inputs).transpose(0, 2, 1)
