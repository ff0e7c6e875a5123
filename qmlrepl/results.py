"""What the Python API returns. Matrices are built when they are first asked for."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from qmlrepl.circuit.typed import TypedCircuit
from qmlrepl.core.types import FunctionType

if TYPE_CHECKING:
    from qmlrepl.engine.states import OutputState

Array = NDArray[np.complex128]
Guard = Callable[[], AbstractContextManager[None]]


class Circuit(TypedCircuit):
    """A subject's optimised circuit."""

    def to_qiskit(self) -> Any:
        """The same unitary as a Qiskit `QuantumCircuit`. Needs the extra `qiskit`."""
        from qmlrepl.export.to_qiskit import to_qiskit

        return to_qiskit(self)

    def __repr__(self) -> str:
        return (
            f"<Circuit {self.name} : {self.type}, heap {self.heap}, garbage {self.garbage}, "
            f"scratch {self.scratch}, gates {len(self.gates)}>"
        )

    def _repr_svg_(self) -> str | None:
        from qmlrepl.export.notebook import circuit_picture

        return circuit_picture(self)


class _MatrixResult:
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
        from qmlrepl.export.notebook import matrix_maths

        return matrix_maths(self._shape(), lambda: self.matrix)

    def _shape(self) -> tuple[int, int]:
        raise NotImplementedError


class Unitary(_MatrixResult):
    """`runM`: rows are (outputs, garbage, scratch) and columns (inputs, heap)."""

    def __init__(self, circuit: TypedCircuit, build: Callable[[], Array], guard: Guard) -> None:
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

    def _shape(self) -> tuple[int, int]:
        return 1 << 2 * self.type.outputs, 1 << 2 * self.type.inputs


class State:
    """The state of a closed term. The first qubit is the first character of each key."""

    def __init__(self, name: str, type: FunctionType, value: "OutputState", guard: Guard) -> None:
        self.name = name
        self.type = type
        self._value = value
        self._guard = guard

    @property
    def qubits(self) -> int:
        return self.type.outputs

    @cached_property
    def pure(self) -> bool:
        with self._guard():
            return self._value.is_pure()

    @cached_property
    def diagonal(self) -> bool | None:
        """Whether the probabilities tell all; None where that is too costly to find out."""
        with self._guard():
            return self._value.is_diagonal()

    @cached_property
    def vector(self) -> Array | None:
        """The state vector, or None for a mixed state."""
        with self._guard():
            return self._value.vector() if self.pure else None

    @cached_property
    def density(self) -> Array:
        with self._guard():
            return self._value.density()

    def probabilities(self) -> dict[str, float]:
        """The probability of each outcome, without the zeros."""
        with self._guard():
            return self._value.probabilities()

    def first_amplitudes(self, most: int) -> tuple[dict[str, complex], int]:
        """A pure state's first non-zero amplitudes, and how many there are in all."""
        with self._guard():
            return self._value.first_amplitudes(most)

    def likeliest(self, most: int) -> tuple[dict[str, float], int]:
        """The likeliest outcomes in the order of their keys, and how many there are in all."""
        with self._guard():
            return self._value.likeliest(most)

    def sample(self, shots: int = 1000, seed: int | None = None) -> dict[str, int]:
        """How often each outcome came up in `shots` measurements."""
        with self._guard():
            return self._value.sample(shots, seed)

    def __repr__(self) -> str:
        return f"<State {self.name} : {self.type}>"

    def _repr_latex_(self) -> str | None:
        from qmlrepl.export.notebook import state_maths

        with self._guard():
            return state_maths(self._value)
