"""The state of a circuit after each of its gates."""

from qmlrepl.circuit.operations import inverse
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.engine.evolution import Form, evolve, resume
from qmlrepl.engine.mixtures import mixture
from qmlrepl.engine.outcomes import Outcomes
from qmlrepl.engine.run_limits import Budget
from qmlrepl.engine.schedule import Stage, Task


class Walk:
    """Steps forwards and back through a circuit whose wires all start in |0⟩."""

    def __init__(self, circuit: BlockCircuit) -> None:
        self.circuit = circuit
        self._last: tuple[int, Form] | None = None

    def amplitudes(self, gates_done: int, most: int) -> tuple[dict[str, complex], int]:
        """The largest amplitudes over all wires in wire order, and how many are not zero."""
        if not 0 <= gates_done <= len(self.circuit.gates):
            raise IndexError(f"the circuit has {len(self.circuit.gates)} gates")
        state = self._state_after(gates_done)
        self._last = gates_done, state
        outcomes = Outcomes(mixture(state))
        rows, _ = outcomes.likeliest(most)
        return outcomes.by_bits(rows, outcomes.state.amplitudes()[rows]), outcomes.count

    def _state_after(self, gates_done: int) -> Form:
        gates, wires = self.circuit.gates, range(self.circuit.wires)
        budget = Budget(
            f"the state of all {len(wires):,} wires of {self.circuit.name}",
            "Step through a smaller term, or evaluate this one, which traces its garbage out.",
        )
        # Gates change a state in place, so an interrupted step must not leave it behind.
        last, self._last = self._last, None
        if last is None or abs(last[0] - gates_done) > 1:
            del last
            return evolve(Task(gates[:gates_done], wires, {}), budget)
        position, state = last
        step = [*gates[position:gates_done], *map(inverse, gates[gates_done:position])]
        return resume(state, Task(step, wires, {}), [Stage([], step, [])], budget)
