"""Proving that released ancillas are in the state that their pattern claims."""

from collections.abc import Sequence
from contextlib import suppress
from typing import assert_never

from qmlrepl.check.orthogonality.refusals import false_release, unproved_release
from qmlrepl.core import terms
from qmlrepl.core.terms import Binding, Function, Release, Term, Use, Variable
from qmlrepl.core.types import QUBIT, FunctionType, power
from qmlrepl.semantics.leaks import Leak, Stage, by_probing, by_search, live_qubits
from qmlrepl.semantics.packed_variables import Frame, inputs_in_order
from qmlrepl.semantics.work_budget import TooCostly

_QUICKLY_PROBED_QUBITS = 16


def require_released(term: Term) -> None:
    """Prove the user's claims in a term, for all its inputs.

    Those in its branches, summands and callees are not looked at: each is a term of its own.
    """
    stages = _stages(term)
    if stages and (leak := _find_leak(stages)):
        inputs = stages[0].function.parameters
        frame = Frame(inputs)
        raise false_release(leak, {v: frame.read(v, leak.input) for v in inputs})


def _find_leak(stages: Sequence[Stage]) -> Leak | None:
    live = live_qubits(stages)
    methods = [by_probing, _by_circuit, by_search]
    if live > _QUICKLY_PROBED_QUBITS:
        methods = [_by_circuit, by_probing, by_search]
    for method in methods:
        with suppress(TooCostly):
            return method(stages)
    raise unproved_release(stages[0].claim, live)


def _by_circuit(stages: Sequence[Stage]) -> Leak | None:
    """At any width, where what computes an ancilla is undone or is simple arithmetic."""
    # Most programs need no circuit.
    from qmlrepl.provers.impossible_outcomes import may_not_start_with
    from qmlrepl.provers.processes import circuit_of

    bits = [bit for stage in stages for bit in stage.claim.bits]
    suspect = may_not_start_with(circuit_of(_keeping_claims(stages)), bits)
    return None if suspect is None else by_search(stages, [suspect])


def _keeping_claims(stages: Sequence[Stage]) -> Function:
    """The stages in a row, giving every claim's qubits and then what is still live."""
    first = stages[0].function
    live = list(first.parameters)
    claimed, bindings = [], []
    for function, claim in stages:
        call = terms.Call(function, terms.Tuple([Use(v) for v in live]), claim.span)
        rest = function.type.outputs - len(claim.bits)
        claimed.append(Variable("ancilla", power(QUBIT, len(claim.bits))))
        live = [Variable("live", power(QUBIT, rest))] if rest else []
        bindings.append(Binding((claimed[-1], *live), call))
    body = terms.Let(bindings, terms.Tuple([Use(v) for v in claimed + live]))
    its_type = FunctionType(first.type.parameters, body.type)
    return Function(first.name, its_type, first.parameters, body, first.span)


def _stages(term: Term) -> list[Stage]:
    """The term up to its last claim, cut at each claim."""
    line = _StraightLine()
    result = line.add(term)
    last_use = {
        variable: at
        for at, (_, value) in enumerate(line.bindings)
        for variable in (*value.free, *value.reads)
    }
    last_use.update(dict.fromkeys(result.free | term.reads, len(line.bindings)))
    # The checker's own releases have no text, and hold by their construction.
    claims = [
        (at, value)
        for at, (_, value) in enumerate(line.bindings)
        if isinstance(value, Release) and value.span.start != value.span.end
    ]
    if not claims:
        return []
    needed = terms.Let(line.bindings[: claims[-1][0] + 1], terms.NOTHING)
    inputs = [v for v in inputs_in_order(term) if v in needed.free or v in needed.reads]
    stages, start = [], 0
    for at, claim in claims:
        bindings = line.bindings[start:at]
        bound = [variable for binding in bindings for variable in binding.variables]
        live = [variable for variable in inputs + bound if last_use[variable] > at]
        body = terms.Let(bindings, terms.Tuple([claim.term, *[Use(v) for v in live]]))
        its_type = FunctionType(tuple([variable.type for variable in inputs]), body.type)
        stages.append(Stage(Function("a release", its_type, inputs, body, claim.span), claim))
        inputs, start = live, at + 1
    return stages


class _StraightLine:
    """A term as one run of bindings, in which each claim is a binding of its own."""

    def __init__(self) -> None:
        self.bindings: list[Binding] = []

    def add(self, term: Term) -> Term:
        """Add what the term runs, and give what then stands for its value."""
        match term:
            case terms.Use() | terms.Basis():
                return term
            case terms.Tuple():
                return terms.Tuple([self.add(part) for part in term.parts], term.type)
            case terms.Let():
                for variables, value in term.bindings:
                    self._bind(variables, self._last_step(value))
                return self.add(term.body)
        step = self._last_step(term)
        if not term.width:
            self._bind((), step)
            return terms.NOTHING
        result = Variable("value", term.type)
        self._bind((result,), step)
        return Use(result)

    def _bind(self, variables: tuple[Variable, ...], value: Term) -> None:
        if variables or value.size > 1 or not isinstance(value, terms.Tuple):
            self.bindings.append(Binding(variables, value))

    def _last_step(self, term: Term) -> Term:
        """Add all that comes before the term's own action, and give that."""
        match term:
            case terms.Use() | terms.Basis() | terms.Tuple() | terms.Let():
                return self.add(term)
            case terms.Call():
                return terms.Call(term.function, self.add(term.argument), term.span)
            case terms.Adjoint():
                return terms.Adjoint(term.function, self.add(term.argument))
            case terms.Matrix():
                return terms.Matrix(term.entries, self.add(term.argument), term.type, term.span)
            case terms.Scale():
                return self._last_step(term.term)
            case terms.Discard():
                return terms.Discard(self.add(term.term), term.variables, term.span)
            case terms.Release():
                return Release(self.add(term.term), term.bits, term.span)
            case terms.If():
                return terms.If(self.add(term.condition), term.then, term.otherwise, term.span)
            case terms.QuantumIf():
                condition = self.add(term.condition)
                return terms.QuantumIf(condition, term.then, term.otherwise, term.proof, term.span)
            case terms.Sum() | terms.Ket() | terms.PhaseShift() | terms.Select() | terms.Faulty():
                return term
        assert_never(term)
