"""Whether two functions of the same size mean the same, by whichever method reaches them."""

from contextlib import suppress

from qmlrepl import limits, resources
from qmlrepl.circuit.operations import is_clifford
from qmlrepl.core.terms import Function
from qmlrepl.provers import clifford, identity
from qmlrepl.provers.cancellation import cancelled
from qmlrepl.provers.channels import compare_channels
from qmlrepl.provers.findings import Different, Drift, Finding, Same
from qmlrepl.provers.hadamard_form import Hadamard, elementary_steps
from qmlrepl.provers.orders import Effort, significance_in
from qmlrepl.provers.processes import Process, circuit_of, processes_of, split, then_undone
from qmlrepl.provers.small_parts import by_matrices, is_small
from qmlrepl.semantics import comparison
from qmlrepl.semantics.verdict import Verdict, alike, witness
from qmlrepl.semantics.work_budget import Budget, TooCostly, limited

_EASILY_PROBED_QUBITS = 16


def compare(first: Function, second: Function) -> Verdict:
    if first is second:
        return Verdict("equal" if first.strict else "channel", method="being one definition")
    methods = comparison.methods(first, second)
    methods.insert(int(methods[0] is comparison.by_operators), by_circuits)
    hint = "Try fewer qubits, or compare their parts."
    with limited(f"comparing {first.name} with {second.name}", hint):
        reasons = []
        for method in methods:
            resources.report_progress("comparing")
            try:
                return method(first, second)
            except TooCostly as reason:
                reasons.append(str(reason))
        raise TooCostly(reasons[0])


def by_circuits(first: Function, second: Function) -> Verdict:
    """For functions of any width, whose circuits have a structure that some prover can use."""
    narrow = first.type.outputs <= _EASILY_PROBED_QUBITS and first.strict
    budget = Budget(limits.SEARCH_SECONDS if narrow else limits.PROOF_SECONDS)
    significance = significance_in(max(first.type.parameters, second.type.parameters, key=len))
    prover = Prover(Effort(budget, Drift(), significance))
    finding = prover.decide(
        *processes_of(circuit_of(first), circuit_of(second), prover.effort.drift)
    )
    if isinstance(finding, Different):
        width = first.type.inputs
        state = {sum([1 << width - 1 - w for w in ones]): a for ones, a in finding.input.items()}
        return witness(
            width, state, comparison.outputs_on(first, second, state), prover.methods[-1]
        )
    *others, last = dict.fromkeys(prover.methods or ["cancellation"])
    method = f"{', '.join(others)} and {last}" if others else last
    if first.strict and second.strict:
        return alike(finding.phase, method)
    return Verdict("channel", method=method)


class Prover:
    """Takes a question apart, and notes the methods that settle its parts."""

    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self.methods: list[str] = []

    def decide(self, first: Process, second: Process) -> Finding:
        """The two have the same input wires, and no other wire in common."""
        if not (first.garbage or second.garbage):
            return self._strict(first, second)
        if len(first.garbage) == len(second.garbage):
            # Equal purifications are equal channels. Unequal ones prove nothing.
            budget, drift = Budget(limits.SEARCH_SECONDS), Drift(self.effort.drift.total)
            trial = Prover(self.effort._replace(budget=budget, drift=drift))
            with suppress(TooCostly):
                if isinstance(trial._strict(first.purified(), second.purified()), Same):
                    self.methods += trial.methods
                    return Same()
        return self._part_by_part(first, second)

    def _strict(self, first: Process, second: Process) -> Finding:
        """They are the same if one, followed by the inverse of the other, does nothing."""
        operations, place = then_undone(first, second)
        whole = Process(operations, first.inputs, [place[wire] for wire in second.inputs])
        if not all(map(is_clifford, operations)):
            whole = whole._replace(operations=cancelled(operations, self.effort.drift))
            self.methods += ["cancellation"] * (len(whole.operations) < len(operations))
        return self._part_by_part(whole, Process((), first.inputs, first.inputs), undone=True)

    def _part_by_part(self, first: Process, second: Process, undone: bool = False) -> Finding:
        phase: complex = 1
        failure = None
        for one, other in sorted(split(first, second), key=lambda part: len(part[0].operations)):
            resources.report_progress("comparing")
            try:
                finding = self._against_identity(one) if undone else self._part(one, other)
            except TooCostly as reason:  # Another part may yet show a difference.
                failure = failure or reason
                continue
            if isinstance(finding, Different):
                return finding
            phase *= finding.phase
        if failure:
            raise failure
        return Same(phase)

    def _part(self, first: Process, second: Process) -> Finding:
        if not (first.garbage or second.garbage):
            return self._strict(first, second)
        if not first.outputs:
            return Same()
        if is_small(first) and is_small(second):
            self.methods.append("the matrices of small parts")
            return by_matrices(first, second, self.effort)
        self.methods.append("path sums")
        return compare_channels(first, second, self.effort)

    def _against_identity(self, process: Process) -> Finding:
        if not process.operations and process.inputs == process.outputs:
            return Same()
        drift = Drift(self.effort.drift.total)
        steps = elementary_steps(process.operations, drift)
        if all(map(clifford.is_clifford, steps)):
            self.effort.drift.total = drift.total
            self.methods += ["a Clifford normal form"] * bool(process.wires())
            return clifford.against_identity(process, steps, self.effort.budget)
        if is_small(process):
            self.methods.append("the matrices of small parts")
            # Its scratch may not come back clean, so all of it counts as output.
            order = list(dict.fromkeys([*process.outputs, *process.wires()]))
            spare = [wire for wire in process.wires() if wire not in process.inputs]
            nothing = Process((), process.inputs, [*process.inputs, *spare])
            return by_matrices(process._replace(outputs=order), nothing, self.effort)
        self.effort.drift.total = drift.total
        mixing = any(isinstance(step, Hadamard) for step in steps)
        self.methods.append("path sums" if mixing else "decision diagrams")
        return identity.against_identity(process, steps, self.effort)
