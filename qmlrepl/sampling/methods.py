"""The choice of a method. The ones that are not chosen are never imported."""

from collections.abc import Callable
from typing import Protocol

from qmlrepl import resources
from qmlrepl.circuit.dynamic import SamplingCircuit
from qmlrepl.circuit.typed import BlockCircuit, GateCircuit
from qmlrepl.engine.outcomes import check_sampling
from qmlrepl.engine.run_limits import Budget, trial
from qmlrepl.errors import QmlError
from qmlrepl.extras import require
from qmlrepl.sampling import diagnostics
from qmlrepl.sampling.counts import Sample

ENGINES = ("auto", "numpy", "aer", "stim")

MIXED_BYTES = 1 << 30
"""An exact mixed state that needs more, or more work than below, is left to the other methods."""

MIXED_UPDATES = 1 << 33

NARROW_BYTES = 1 << 26
"""Shots that need more than this go to a matrix-product state, if their entanglement is low."""

LOW_ENTANGLEMENT = 8
"""In qubits across one cut: the matrices then have at most 256 rows."""

_UPDATES_PER_SHOT = 1000

Exact = Callable[[int, int | None], dict[str, int]]


class Compiled(Protocol):
    """A closed circuit, whose blocks are lowered only if a method needs gates."""

    blocks: BlockCircuit

    @property
    def lowered(self) -> GateCircuit: ...


def require_engine(engine: object) -> None:
    """Refuse an unknown engine, or one whose extra is missing."""
    if engine not in ENGINES:
        raise diagnostics.unknown_engine(engine, ENGINES)
    if engine == "aer":
        require("qiskit_aer", "qiskit", "the engine aer")
    if engine == "stim":
        require("stim", "stim", "the engine stim")


def sample(
    circuit: Compiled | None, exact: Exact, shots: int, seed: int | None, engine: str
) -> Sample:
    """Measure a state. `exact` draws from its probabilities; the other methods need its circuit."""
    check_sampling(shots, seed)
    require_engine(engine)
    if circuit is None:
        if engine in ("aer", "stim"):
            raise diagnostics.no_circuit(engine)
        return Sample(exact(shots, seed), "exact")
    request = _Request(circuit, int(shots), seed)
    try:
        if engine == "aer":
            return request.on_aer()
        if engine == "stim":
            return request.forced_on_stim()
        return request.by_choice(exact, extras=engine == "auto")
    finally:
        resources.clear_progress()


class _Request:
    def __init__(self, compiled: Compiled, shots: int, seed: int | None) -> None:
        self._compiled = compiled
        self._circuit = compiled.blocks
        self._shots = shots
        self._seed = seed

    def by_choice(self, exact: Exact, extras: bool) -> Sample:
        shots, is_mixed = self._shots, self._circuit.garbage > 0
        with trial(MIXED_BYTES, MIXED_UPDATES + _UPDATES_PER_SHOT * shots) if is_mixed else trial():
            return Sample(exact(shots, self._seed), "exact")
        try:
            return self._without_the_state(extras)
        except QmlError:
            if is_mixed:
                with trial():
                    return Sample(exact(shots, self._seed), "exact")
            raise

    def on_aer(self) -> Sample:
        from qmlrepl.sampling.aer import sample_on_aer

        return sample_on_aer(self._compiled.lowered, self._shots, self._seed)

    def forced_on_stim(self) -> Sample:
        from qmlrepl.lower.dynamic import sampling_circuit
        from qmlrepl.sampling.stabilizer import sample_on_stim, stabilizer_steps

        for early in (False, True):
            dynamic = sampling_circuit(self._circuit, early)
            if (steps := stabilizer_steps(dynamic)) is not None:
                return sample_on_stim(dynamic, steps, self._shots, self._seed)
        raise diagnostics.beyond_stim(self._circuit.name)

    def _without_the_state(self, extras: bool) -> Sample:
        from qmlrepl.lower.dynamic import sampling_circuit
        from qmlrepl.sampling.entanglement import entanglement_bound
        from qmlrepl.sampling.stabilizer import sample_on_stim, stabilizer_steps

        dynamic = sampling_circuit(self._circuit)
        hint = diagnostics.FEWER_QUBITS
        if dynamic.qubits and (steps := stabilizer_steps(dynamic)) is not None:
            if extras and _is_installed("stim"):
                return sample_on_stim(dynamic, steps, self._shots, self._seed)
            hint = diagnostics.only_with("Stim", "stim", extras)
        elif (
            min(entanglement_bound(self._circuit), entanglement_bound(dynamic)) <= LOW_ENTANGLEMENT
        ):
            with trial(NARROW_BYTES):
                return self._shot_by_shot(dynamic, hint)
            if self._suits_matrix_products():
                if extras and _is_installed("qiskit_aer"):
                    return self.on_aer()
                hint = diagnostics.only_with("Aer's matrix-product method", "qiskit", extras)
        return self._shot_by_shot(dynamic, hint)

    def _suits_matrix_products(self) -> bool:
        """Whether the entanglement is still low once the blocks are gates, if they can be."""
        from qmlrepl.sampling.entanglement import entanglement_bound, least_entangled

        with trial():
            return entanglement_bound(least_entangled(self._compiled.lowered)) <= LOW_ENTANGLEMENT
        return False

    def _shot_by_shot(self, dynamic: SamplingCircuit, hint: str) -> Sample:
        from qmlrepl.sampling.shots import sample_shots

        budget = Budget(f"sampling {dynamic.name} shot by shot", hint)
        return sample_shots(dynamic, self._shots, self._seed, budget)


def _is_installed(module: str) -> bool:
    from importlib.util import find_spec

    return find_spec(module) is not None
