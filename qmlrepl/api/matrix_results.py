"""The matrices that the Python API returns. Each is built when it is first read."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from qmlrepl.api.notebook import Displayed
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.core.types import FunctionType

Array = NDArray[np.complex128]
Guard = Callable[[], AbstractContextManager[None]]


class _MatrixResult(Displayed):
    def __init__(self, name: str, type: FunctionType, build: Callable[[], Array], guard: Guard):
        self.name = name
        self.type = type
        self._build = build
        self._guard = guard

    @cached_property
    def matrix(self) -> Array:
        with self._guard():
            return self._build()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name} : {self.type}>"

    def _repr_latex_(self) -> str | None:
        from qmlrepl.api.notebook import matrix_maths

        return matrix_maths(self._shape(), lambda: self.matrix)

    def _shape(self) -> tuple[int, int]:
        raise NotImplementedError


class Unitary(_MatrixResult):
    """`runM`: rows are (outputs, garbage, scratch) and columns (inputs, heap)."""

    def __init__(self, circuit: GateCircuit, build: Callable[[], Array], guard: Guard) -> None:
        super().__init__(circuit.name, circuit.type, build, guard)
        self.heap = circuit.heap
        self.garbage = circuit.garbage
        self.scratch = circuit.scratch

    def _shape(self) -> tuple[int, int]:
        side = 1 << (self.type.inputs + self.heap)
        return side, side


class Isometry(_MatrixResult):
    """`runI`: rows are (outputs, garbage) and columns are inputs."""

    def __init__(
        self, name: str, type: FunctionType, garbage: int, build: Callable[[], Array], guard: Guard
    ) -> None:
        super().__init__(name, type, build, guard)
        self.garbage = garbage

    def _shape(self) -> tuple[int, int]:
        return 1 << (self.type.outputs + self.garbage), 1 << self.type.inputs


class Superoperator(_MatrixResult):
    """`runS`: acts on a density matrix read row by row, `ρ.reshape(-1)`."""

    @cached_property
    def kraus(self) -> Array:
        """A least set of Kraus operators, the weightiest first, in one array."""
        from qmlrepl.engine.information import kraus_operators

        with self._guard():
            return kraus_operators(self.matrix)

    def _shape(self) -> tuple[int, int]:
        return 1 << 2 * self.type.outputs, 1 << 2 * self.type.inputs
