"""The state that the Python API returns."""

from functools import cached_property
from typing import TYPE_CHECKING

from qmlrepl.api.matrix_results import Array, Guard
from qmlrepl.api.notebook import Displayed
from qmlrepl.core.types import FunctionType

if TYPE_CHECKING:
    from qmlrepl.api.circuit_result import Circuit
    from qmlrepl.engine.output_state import OutputState
    from qmlrepl.sampling.counts import Sample


class State(Displayed):
    """The state of a closed term. The first qubit is the first character of each key."""

    def __init__(
        self,
        name: str,
        type: FunctionType,
        value: "OutputState",
        guard: Guard,
        circuit: "Circuit | None" = None,
    ) -> None:
        self.name = name
        self.type = type
        self._value = value
        self._guard = guard
        self._circuit = circuit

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

    def sample(self, shots: int = 1000, seed: int | None = None, engine: str = "auto") -> "Sample":
        """How often each outcome came up in `shots` measurements, as a dictionary with a `method`.

        `engine` is "auto", "numpy", "aer" or "stim".
        """
        from qmlrepl.sampling.methods import sample

        with self._guard():
            return sample(self._circuit, self._value.sample, shots, seed, engine)

    def __repr__(self) -> str:
        return f"<State {self.name} : {self.type}>"

    def _repr_latex_(self) -> str | None:
        from qmlrepl.api.notebook import state_maths

        with self._guard():
            return state_maths(self._value)
