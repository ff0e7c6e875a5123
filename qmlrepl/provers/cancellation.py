"""Cancelling neighbours in a circuit, with every dropped remainder counted."""

from collections.abc import Sequence

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gates import Gate, Matrix, Phase, Single, Swap, action
from qmlrepl.circuit.operations import inverse, same_block, wires
from qmlrepl.provers.findings import Drift
from qmlrepl.semantics.register import Array

_GATES = (Single, Phase, Swap)
_UNIT = np.eye(4, dtype=complex)


class _Run:
    """Neighbouring gates on one or two wires, with their product; or one wider operation."""

    __slots__ = ("operations", "product", "wires")

    def __init__(self, on: tuple[int, ...], operation: Operation) -> None:
        self.wires = on
        self.operations = [operation]
        self.product: Array | None = None


def cancelled(operations: Sequence[Operation], drift: Drift) -> list[Operation]:
    """The same unitary. A run of gates on two wires that entangles nothing is taken apart."""
    circuit = _Circuit(drift)
    for operation in operations:
        circuit.add(operation)
    rest = [operation for run in circuit.runs for operation in run.operations]
    return rest if circuit.phase == 1 else [*rest, Phase(circuit.phase / abs(circuit.phase))]


class _Circuit:
    def __init__(self, drift: Drift) -> None:
        self.runs: dict[_Run, None] = {}
        self.phase: complex = 1
        self._on_wire: dict[int, list[_Run]] = {}
        self._drift = drift

    def add(self, operation: Operation) -> None:
        on = wires(operation)
        last = self._last_on(on)
        if isinstance(operation, Phase) and not on:
            self.phase *= operation.factor
        elif not isinstance(operation, _GATES) or len(on) > 2:
            if last and len(last.operations) == 1 and self._undoes(operation, last.operations[0]):
                self._remove(last)
            else:
                self._append(_Run(on, operation))
        elif last and last.product is not None:
            last.operations.append(operation)
            last.product = _on_two_wires(operation, last.wires) @ last.product
            self._drift.add(tolerances.ONE_STEP)
            if len(on) == len(last.wires):
                self._take_apart(last, last.product)
        else:
            run = _Run(on, operation)
            run.product = _on_two_wires(operation, on)
            self._append(run)

    def _last_on(self, on: tuple[int, ...]) -> _Run | None:
        """The run that is the last on all of these wires."""
        lasts = {runs[-1] if (runs := self._on_wire.get(wire)) else None for wire in on}
        return lasts.pop() if len(lasts) == 1 else None

    def _append(self, run: _Run) -> None:
        self.runs[run] = None
        for wire in run.wires:
            self._on_wire.setdefault(wire, []).append(run)

    def _remove(self, run: _Run) -> None:
        del self.runs[run]
        for wire in run.wires:
            self._on_wire[wire].pop()

    def _undoes(self, later: Operation, earlier: Operation) -> bool:
        undoing = inverse(earlier)
        if {*later.controls} != {*earlier.controls}:
            return False
        if not isinstance(later, _GATES):
            return same_block(later, undoing)
        return isinstance(undoing, _GATES) and later[:-1] == undoing[:-1]

    def _take_apart(self, run: _Run, product: Array) -> None:
        # A tensor product has rank 1 once each wire's row and column are brought together.
        table = product.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)
        row, column = divmod(int(np.abs(table).argmax()), 4)
        first, second = table[:, column], table[row] / table[row, column]
        error = float(np.linalg.norm(table - np.outer(first, second)))
        if error > tolerances.MANY_GATES:
            return
        self._drift.add(error)
        self._remove(run)
        scale = np.linalg.norm(second) / np.sqrt(2)
        for wire, factor in zip(run.wires, (first * scale, second / scale), strict=False):
            self._add_single(wire, tuple(factor.tolist()), merge=len(run.wires) == 2)
        if len(run.wires) == 1:
            self.phase *= complex(second[0] / scale)

    def _add_single(self, wire: int, matrix: Matrix, merge: bool) -> None:
        a, b, c, d = matrix
        error = abs(b) + abs(c) + abs(a - d)
        if error <= tolerances.MANY_GATES:
            self._drift.add(error)
            self.phase *= a
        elif merge:
            self.add(Single(matrix, wire))
        else:
            run = _Run((wire,), Single(matrix, wire))
            run.product = _on_two_wires(Single(matrix, wire), run.wires)
            self._append(run)


def _on_two_wires(gate: Gate, on: tuple[int, ...]) -> Array:
    """The gate's 4×4 matrix. If there is only one wire, an idle one follows it."""
    bit = {wire: 2 >> at for at, wire in enumerate(on)}
    if isinstance(gate, Swap):
        return _UNIT[[0, 2, 1, 3]]
    a, b, c, d = action(gate)
    target = bit[gate.target] if isinstance(gate, Single) else 0
    matrix = _UNIT.copy()
    for low in range(4):
        if not low & target and all(bool(low & bit[w]) == value for w, value in gate.controls):
            high = low | target
            matrix[low, high], matrix[high, low] = b, c
            matrix[low, low], matrix[high, high] = a, d
    return matrix
