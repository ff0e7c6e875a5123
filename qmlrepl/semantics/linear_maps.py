"""Linear maps that are applied to vectors without being written out as matrices."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qmlrepl.semantics.register import Array, Register
from qmlrepl.semantics.work_budget import NUMPY_CALL, PRODUCTS_PER_UNIT

ZERO, ONE = -1, -2
"""What a `Wiring` picks for a constant qubit."""

_TABLE_QUBITS = 22
_KRAUS_TABLE_QUBITS = 6


class Map(ABC):
    """A map from `inputs` to `outputs` qubits.

    Written out, it makes `calls` array operations. For each column that it is given they do
    `work`, and hold at most `peak` amplitudes.
    """

    def __init__(self, inputs: int, outputs: int) -> None:
        self.inputs = inputs
        self.outputs = outputs
        self.calls = 1
        self.work = 1 << max(inputs, outputs)
        self.peak = (1 << inputs) + (1 << outputs)

    @abstractmethod
    def apply(self, register: Register, adjoint: bool) -> None:
        """Apply the map, or the adjoint of a map that does not measure, to the leading qubits."""

    def demand(self, runs: int, columns: int) -> int:
        """The work of so many runs, on so many columns in all. A `Remembered` only takes note."""
        return runs * self.calls * NUMPY_CALL + columns * self.work


class Matrix(Map):
    def __init__(self, matrix: Array) -> None:
        super().__init__(matrix.shape[1].bit_length() - 1, matrix.shape[0].bit_length() - 1)
        self.work += matrix.size // PRODUCTS_PER_UNIT
        self._matrix = matrix

    def apply(self, register: Register, adjoint: bool) -> None:
        register.multiply(self._matrix.conj().T if adjoint else self._matrix)


class Wiring(Map):
    """Each output is the input that it picks, or a constant. An input picked twice is shared."""

    def __init__(self, inputs: int, picks: Sequence[int]) -> None:
        super().__init__(inputs, len(picks))
        self._picks = list(picks)

    def is_identity(self) -> bool:
        return self._picks == list(range(self.inputs))

    def then(self, second: "Wiring") -> "Wiring":
        """This wiring followed by another. The narrower lets the last qubits pass."""
        more = max(second.inputs - self.outputs, 0)
        middle = [*self._picks, *range(self.inputs, self.inputs + more)]
        picks = [pick if pick < 0 else middle[pick] for pick in second._picks]
        return Wiring(self.inputs + more, picks + middle[second.inputs :])

    def apply(self, register: Register, adjoint: bool) -> None:
        given, rank = register.amplitudes, register.rank
        if adjoint:
            register.amplitudes = self._image(np.ascontiguousarray(given)).reshape(-1, rank)
            return
        size = given.size >> self.inputs << self.outputs
        register.prepare(size)
        result = np.zeros(size, complex) if size > given.size else np.empty(size, complex)
        image = self._image(result)
        image[...] = given.reshape(image.shape)
        register.amplitudes = result.reshape(-1, rank)

    def _image(self, outputs: Array) -> Array:
        """The entries that the inputs reach, as a view with an axis for each input."""
        rest = outputs.size >> self.outputs
        strides = [0] * self.inputs
        offset, stride = 0, rest * outputs.itemsize
        for pick in reversed(self._picks):
            if pick >= 0:
                strides[pick] += stride
            elif pick == ONE:
                offset += stride
            stride *= 2
        shape = (2,) * self.inputs + (rest,)
        return np.ndarray(shape, complex, outputs, offset, (*strides, outputs.itemsize))


class Relabelling(Map):
    """Takes each basis state `k` to the basis state `rows[k]`."""

    def __init__(self, rows: NDArray[np.int64], outputs: int) -> None:
        super().__init__(len(rows).bit_length() - 1, outputs)
        self._rows = rows
        self._one_to_one = len(np.unique(rows)) == len(rows)

    def apply(self, register: Register, adjoint: bool) -> None:
        given, rank = register.amplitudes, register.rank
        if adjoint:
            result = given.reshape(1 << self.outputs, -1)[self._rows]
        else:
            given = given.reshape(len(self._rows), -1)
            register.prepare(given.shape[1] << self.outputs)
            result = np.zeros((1 << self.outputs, given.shape[1]), complex)
            if self._one_to_one:
                result[self._rows] = given
            else:
                np.add.at(result, self._rows, given)
        register.amplitudes = result.reshape(-1, rank)


class Phases(Map):
    def __init__(self, diagonal: Array) -> None:
        qubits = len(diagonal).bit_length() - 1
        super().__init__(qubits, qubits)
        self._diagonal = diagonal[:, None]

    def apply(self, register: Register, adjoint: bool) -> None:
        register.prepare(register.amplitudes.size)
        given = register.amplitudes.reshape(len(self._diagonal), -1)
        factors = self._diagonal.conj() if adjoint else self._diagonal
        register.amplitudes = (given * factors).reshape(-1, register.rank)


class Trace(Map):
    """Measures its qubits and throws them away."""

    def __init__(self, qubits: int) -> None:
        super().__init__(qubits, 0)

    def apply(self, register: Register, adjoint: bool) -> None:
        register.forget(1 << self.inputs)


class Chain(Map):
    """Maps in order, each on as many leading qubits as it takes."""

    def __init__(self, inputs: int, steps: Sequence[Map]) -> None:
        self._steps: list[tuple[Map, int]] = []
        width = inputs
        for step in steps:
            self._steps.append((step, width - step.inputs))
            width += step.outputs - step.inputs
        super().__init__(inputs, width)
        self.calls = sum(step.calls for step in steps)
        self.work = sum(step.work << idle for step, idle in self._steps)
        self.peak = max([self.peak, *[step.peak << idle for step, idle in self._steps]])

    def apply(self, register: Register, adjoint: bool) -> None:
        for step, _ in reversed(self._steps) if adjoint else self._steps:
            step.apply(register, adjoint)

    def demand(self, runs: int, columns: int) -> int:
        return sum([step.demand(runs, columns << idle) for step, idle in self._steps])


class Cases(Map):
    """The first qubit chooses a map for the others, and is measured or else used up."""

    def __init__(self, then: Map, otherwise: Map, measured: bool) -> None:
        super().__init__(then.inputs + 1, then.outputs)
        self._then, self._otherwise, self._measured = then, otherwise, measured
        self.calls += then.calls + otherwise.calls
        self.work += then.work + otherwise.work
        self.peak += max(then.peak, otherwise.peak)

    def apply(self, register: Register, adjoint: bool) -> None:
        given = register.amplitudes
        half = len(given) // 2
        register.amplitudes = given if adjoint else given[:half]
        self._otherwise.apply(register, adjoint)
        first = register.amplitudes
        register.amplitudes = given if adjoint else given[half:]
        self._then.apply(register, adjoint)
        if adjoint:
            register.amplitudes = np.concatenate((first, register.amplitudes))
        elif self._measured:
            register.amplitudes = np.concatenate((first, register.amplitudes), axis=1)
            register.compress()
        else:
            register.amplitudes = first + register.amplitudes

    def demand(self, runs: int, columns: int) -> int:
        own = runs * NUMPY_CALL + (columns << max(self.inputs, self.outputs))
        return own + self._then.demand(runs, columns) + self._otherwise.demand(runs, columns)


class Dagger(Map):
    def __init__(self, inner: Map) -> None:
        super().__init__(inner.outputs, inner.inputs)
        self._inner = inner
        self.calls, self.work, self.peak = inner.calls, inner.work, inner.peak

    def apply(self, register: Register, adjoint: bool) -> None:
        self._inner.apply(register, not adjoint)

    def demand(self, runs: int, columns: int) -> int:
        return self._inner.demand(runs, columns)


class Remembered(Map):
    """The meaning of a term, which becomes a table if it is asked for often enough."""

    def __init__(self, inner: Map, strict: bool) -> None:
        super().__init__(inner.inputs, inner.outputs)
        qubits = self.inputs + self.outputs
        self._lookup = self.work + (1 << qubits) // PRODUCTS_PER_UNIT
        self.calls, self.work, self.peak = inner.calls, inner.work, inner.peak
        self._inner = inner
        self._fits = qubits <= (_TABLE_QUBITS if strict else _KRAUS_TABLE_QUBITS)
        self._runs = self._columns = 0
        self._wanted = False
        self._table: Array | None = None

    def demand(self, runs: int, columns: int) -> int:
        self._runs += runs
        self._columns += columns
        return 0

    def settle(self) -> int:
        """Choose how to meet the noted demand, pass on what follows, and give the work."""
        runs, columns, self._runs, self._columns = self._runs, self._columns, 0, 0
        if not runs:
            return 0
        lookups = runs * NUMPY_CALL + columns * self._lookup
        if self._table is not None:
            return lookups
        tabulating = super().demand(1, 1 << self.inputs)
        self._wanted = self._fits and tabulating + lookups < super().demand(runs, columns)
        if self._wanted:
            return lookups + self._inner.demand(1, 1 << self.inputs)
        return self._inner.demand(runs, columns)

    def apply(self, register: Register, adjoint: bool) -> None:
        if not self._wanted:
            self._inner.apply(register, adjoint)
            return
        table = self._tabulate(register) if self._table is None else self._table
        register.multiply(table.conj().T if adjoint else table)
        register.forget(len(table) >> self.outputs)

    def _tabulate(self, outer: Register) -> Array:
        """The Kraus operators, one below the other. An isometry is its own only one."""
        columns = 1 << self.inputs
        register = Register(np.eye(columns, dtype=complex).reshape(-1, 1), outer.budget)
        self._inner.apply(register, False)
        self._table = register.amplitudes.T.reshape(-1, columns)
        return self._table
