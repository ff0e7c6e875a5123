"""The state that the Python API returns."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from qmlrepl import tolerances
from qmlrepl.api.matrix_results import Array, Guard
from qmlrepl.api.notebook import Displayed
from qmlrepl.core.types import QUBIT, FunctionType, power, product
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span
from qmlrepl.syntax.decoding import span_of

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
        evaluate: Callable[[Span], object],
        circuit: "Circuit | None" = None,
    ) -> None:
        self.name = name
        self.type = type
        self._value = value
        self._guard = guard
        self._evaluate = evaluate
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

    def expect(self, observable: str | Span) -> float:
        """The expectation value of a sum such as `ZZ + 0.5 XI`, or by place, `Z0 Z3 - X1`."""
        from qmlrepl.api.questions import read_observable

        terms = read_observable(span_of(observable, "<observable>"), self.qubits, self._evaluate)
        with self._guard():
            value = self._value.expect(terms)
        # Terms that cancel leave rounding, which is in proportion to their coefficients.
        noise = tolerances.FEW_OPERATIONS * sum(abs(term.coefficient) for term in terms)
        return value if abs(value) > noise else 0.0

    def probability(self, pattern: str | Span) -> float:
        """The probability that the qubits match a pattern such as `1..0`. A dot is any bit."""
        from qmlrepl.api.questions import read_pattern

        bits = read_pattern(span_of(pattern, "<pattern>"), self.qubits)
        with self._guard():
            return self._value.probability(bits)

    def given(self, pattern: str | Span) -> "State":
        """The state of the dotted qubits, once the others are found to match."""
        from qmlrepl.api.questions import read_pattern

        span = span_of(pattern, "<pattern>")
        if not self.probability(span):
            raise QmlError(
                "amplitude",
                "this outcome is impossible, so no state follows it",
                Label(span, "its probability is 0"),
            )
        with self._guard():
            value = self._value.given(read_pattern(span, self.qubits))
        return self._derived(f"given {span.text.strip()}", value)

    def reduced(self, places: Iterable[int]) -> "State":
        """The state of the qubits at these places, from 0, in this order."""
        from qmlrepl.api.questions import read_places

        chosen = read_places(places, self.qubits)
        with self._guard():
            return self._derived(f"at {chosen}", self._value.reduced(chosen))

    def entropy(self) -> float:
        """The von Neumann entropy, in bits."""
        with self._guard():
            return self._value.entropy()

    def _derived(self, remark: str, value: "OutputState") -> "State":
        qubits = power(QUBIT, value.qubits) if value.qubits > 2 else product([QUBIT] * value.qubits)
        type = FunctionType((), qubits)
        return State(f"{self.name} {remark}", type, value, self._guard, self._evaluate)

    def __repr__(self) -> str:
        return f"<State {self.name} : {self.type}>"

    def _repr_latex_(self) -> str | None:
        from qmlrepl.api.notebook import state_maths

        with self._guard():
            return state_maths(self._value)
