"""Running the stages of a task, each on the form of state that suits it."""

from collections.abc import Sequence

import numpy as np

from qmlrepl import resources
from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.operations import mixes, targets
from qmlrepl.engine.block_tables import Tables
from qmlrepl.engine.dense_states import Dense, Density
from qmlrepl.engine.kernels import working_bytes
from qmlrepl.engine.lookahead import Needs, needs_ahead
from qmlrepl.engine.run_limits import Budget, dense_bytes
from qmlrepl.engine.schedule import Stage, Task, schedule
from qmlrepl.engine.sparse_states import Sparse, sparse_bytes
from qmlrepl.engine.threads import one_blas_thread

Form = Dense | Density | Sparse

SMALL_AXES = 10
"""A state this small is dense, however many zeros it has."""

MIXING_COST = 128
"""What a mixing gate costs for each entry of a sparse state, in amplitudes of a dense one."""

CLASSICAL_COST = 4
"""The same for any other gate."""

DENSITY_WIRES = 6
"""From this width, compressing a thoroughly mixed state costs more than its density matrix."""

SATURATION = 2
"""A state is thoroughly mixed when its garbage has at most this many axes fewer than its wires."""

FORECAST_ENTRIES = 1 << 17
"""A state of this size is taken to go on growing, and is refused now if it would be later."""

SORTED_ENTRIES = 1 << 22
"""The largest sparse state that is sorted for a gate."""

_COMPRESSED_AXES = 9
_INCOMPRESSIBLE_AXES = 3


def evolve(task: Task, budget: Budget) -> Form:
    """The state of the task's kept wires after its gates."""
    stages = schedule(task)
    ended = [wire for stage in stages for wire in stage.ended]
    places = {wire: place for place, wire in enumerate([*ended, *task.kept], -len(ended))}
    nothing = Dense(np.ones((), task.precision.dtype), [], places, task.precision)
    return resume(nothing, task, stages, budget)


def resume(state: Form, task: Task, stages: Sequence[Stage], budget: Budget) -> Form:
    """Run further stages. This uses the state up."""
    ahead = needs_ahead(task, stages, len(state.wires))
    run = _Run(state, task, budget)
    del state  # Only the run may hold a tensor, or it would outlive a change of form.
    try:
        with one_blas_thread():
            for stage, needs in zip(stages, ahead, strict=True):
                run.advance(stage, needs)
    finally:
        resources.clear_progress()
    return run.state


class _Run:
    def __init__(self, state: Form, task: Task, budget: Budget) -> None:
        self.state = state
        self._task = task
        self._budget = budget
        self._gates_done = 0.0
        self._tables = Tables()
        self._mixed: set[int] = set()
        self._new_garbage = False
        self._numbered = 0
        """The bits of the branches' numbers, when their gaps were last closed."""

    def advance(self, stage: Stage, needs: Needs) -> None:
        if stage.attached:
            self._prepare(stage, needs)
            self.state.attach(stage.attached, self._task.columns)
        done = self._run_sparse(stage.gates, needs)
        if not isinstance(self.state, Sparse):
            self._forecast(needs, needs.unmixed)
            rest = stage.gates[done:]
            if working := max([working_bytes(gate, self._task.precision) for gate in rest] or [0]):
                self._budget.require(self.state.tensor.nbytes + working)
            for count in self.state.run(rest, self._tables):
                self._report(count)
            self._mixed.update([wire for gate in rest if mixes(gate) for wire in targets(gate)])
        for wire in stage.ended:
            self.state.end(wire, wire in self._task.garbage)
            self._new_garbage |= wire in self._task.garbage

    def _prepare(self, stage: Stage, needs: Needs) -> None:
        """Choose the form in which the state grows, and see that there is room for it."""
        added = len(self._task.with_columns(stage.attached))
        if isinstance(self.state, Dense) and self._prefers_sparse(self.state, needs):
            entries = int(np.count_nonzero(self.state.tensor))
            self._budget.require(sparse_bytes(entries, needs.widest))
            self.state = Sparse.from_dense(self.state, len(self._task.kept))
        if self._new_garbage:
            self._compress(stage, needs)
        if isinstance(self.state, Sparse):
            entries = len(self.state) << (added - len(stage.attached))
            self._budget.require(sparse_bytes(entries, needs.widest))
        else:
            sides = 2 if isinstance(self.state, Density) else 1
            self._budget.require(self._dense_bytes(self.state.tensor.ndim + sides * added))

    def _prefers_sparse(self, state: Dense, needs: Needs) -> bool:
        axes = state.tensor.ndim + needs.zero_axes
        if axes <= SMALL_AXES:
            return False
        fill = state.fill() * 0.5**needs.zero_axes
        if needs.mixing and self._budget.allows(self._dense_bytes(axes + 1)):
            return 2 * MIXING_COST * fill < 1  # Well under the share at which it would turn back.
        return CLASSICAL_COST * fill < 1

    def _compress(self, stage: Stage, needs: Needs) -> None:
        """Keep the garbage from doubling the state with each wire."""
        state = self.state
        if isinstance(state, Sparse):
            if len(state) <= FORECAST_ENTRIES and any(map(mixes, stage.gates)):
                state.compress()
                self._new_garbage = False
        elif isinstance(state, Dense) and state.tensor.ndim >= SMALL_AXES - 2:
            if min(state.hidden, len(state.wires)) <= _COMPRESSED_AXES:
                self._budget.require(self._dense_bytes(state.tensor.ndim + 1))
                state.compress()
            self._new_garbage = False
            saturated = DENSITY_WIRES <= needs.widest <= state.hidden + SATURATION
            if (
                saturated
                and needs.mixing
                and self._budget.allows(self._dense_bytes(2 * needs.widest))
            ):
                self._budget.require(self._dense_bytes(2 * needs.widest))
                self.state = state.to_density()

    def _run_sparse(self, gates: Sequence[Operation], needs: Needs) -> int:
        """Apply gates for as long as the state is sparse, and return how many."""
        state, unmixed = self.state, needs.unmixed
        if not isinstance(state, Sparse):
            return 0
        for done, gate in enumerate(gates):
            if mixes(gate):
                changed = targets(gate)
                if state.hidden > self._numbered and len(state) <= SORTED_ENTRIES:
                    state.number_branches()
                    self._numbered = state.hidden
                self._forecast(needs, unmixed)
                if self._prefers_dense(state, changed, needs):
                    self._budget.require(self._dense_bytes(state.hidden + len(state.wires)))
                    self.state = state.to_dense()
                    return done
                self._budget.require(sparse_bytes(len(state) << len(changed), needs.widest))
                unmixed -= len(set(changed) - self._mixed)
                self._mixed.update(changed)
            state.apply(gate)
            self._report(1)
        return len(gates)

    def _prefers_dense(self, state: Sparse, changed: Sequence[int], needs: Needs) -> bool:
        axes = state.hidden + len(state.wires)
        if len(state) > SORTED_ENTRIES and not all(map(state.is_definite, changed)):
            self._budget.require(self._dense_bytes(state.hidden + needs.dense_live))
            return True
        cheaper = axes <= SMALL_AXES or (MIXING_COST * len(state)) << len(changed) >> axes + 1 > 0
        return cheaper and self._budget.allows(self._dense_bytes(axes))

    def _forecast(self, needs: Needs, unmixed: int) -> None:
        """Refuse a large state at once if neither form will take it to the end."""
        state = self.state
        stored = len(state) if isinstance(state, Sparse) else state.tensor.size
        if stored < FORECAST_ENTRIES or not needs.mixing:
            return
        if isinstance(state, Density):
            self._budget.require_work(needs.gates * stored)
            return
        if state.hidden and self._budget.is_tentative:
            unmixed = needs.dense_live  # A measured state tends to spread out again.
        axes = state.hidden + needs.dense_live
        if state.hidden >= _INCOMPRESSIBLE_AXES:
            axes = state.hidden + needs.dense_total
        size = self._dense_bytes(min(axes, 2 * needs.dense_live))
        work = needs.dense_work << state.hidden
        entries = stored if isinstance(state, Sparse) else int(stored * state.fill()) + 1
        if isinstance(state, Sparse) or entries <= SORTED_ENTRIES:
            size = min(size, sparse_bytes(entries << unmixed, needs.widest))
            work = min(work, (CLASSICAL_COST * needs.gates * entries) << unmixed)
        self._budget.require(size)
        self._budget.require_work(work)

    def _dense_bytes(self, axes: int) -> int:
        return dense_bytes(axes, self._task.precision)

    def _report(self, gates: float) -> None:
        self._gates_done += gates
        resources.report_progress("simulating", self._gates_done / len(self._task.gates))
