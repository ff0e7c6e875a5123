"""What must hold of every program. Each law takes a seed, and gives tags for what it met.

The expected values are the generator's own, so a fault that both semantics share still shows.
"""

from functools import cached_property, lru_cache

import numpy as np

import qmlrepl
from qmlrepl.compile.compiler import compile_function
from qmlrepl.engine import operators
from qmlrepl.semantics.sparse import SparseMeanings
from qmlrepl.semantics.work_budget import Budget
from tests.optimiser.test_random_circuits import REWRITES
from tests.properties import terms
from tests.properties.generator import random_program

MOST_WIRES = 8
MOST_GARBAGE = 10
SCRATCH_FREE = {"axiom", "pair₀", "pair₁", "sup", "sup-if°"}


def assert_close(actual, expected, tolerance=1e-11):
    assert np.shape(actual) == np.shape(expected)
    assert np.abs(actual - expected).max() <= tolerance, np.abs(actual - expected).max()


def operators_of(isometry, garbage):
    return isometry.reshape(-1, 2**garbage, isometry.shape[1]).transpose(1, 0, 2)


def core(program, name):
    return program._function(name)


def rules_of(derivation):
    return {derivation.rule}.union(*map(rules_of, derivation.premises))


class Case:
    def __init__(self, seed):
        self.generator, self.main = random_program(seed)
        self.program = qmlrepl.loads(self.generator.source)
        self.operators = terms.kraus(self.main)
        self.channel = terms.channel(self.operators)

    @cached_property
    def unoptimised(self):
        return compile_function(core(self.program, "Main"))

    def assert_meaning(self, isometry, garbage):
        """A strict program fixes its isometry, with the global phase; any other its channel."""
        if self.main.strict:
            assert garbage == 0
            assert_close(isometry, self.operators[0])
        else:
            assert_close(terms.channel(operators_of(isometry, garbage)), self.channel)

    def assert_circuit(self, circuit):
        if circuit.garbage > MOST_GARBAGE:
            assert_close(operators.superoperator(circuit), self.channel)
        else:
            self.assert_meaning(operators.isometry(circuit), circuit.garbage)


case_of = lru_cache(maxsize=1024)(Case)


def the_generator_keeps_the_trace(seed):
    case = case_of(seed)
    assert_close(sum(k.conj().T @ k for k in case.operators), np.eye(2**case.main.inputs))
    return case.generator.features


def both_semantics_give_the_expected_meaning(seed):
    case = case_of(seed)
    assert case.program.is_strict("Main") == case.main.strict
    for semantics in ("circuit", "direct"):
        isometry = case.program.isometry("Main", semantics)
        if isometry.garbage <= MOST_GARBAGE:
            case.assert_meaning(isometry.matrix, isometry.garbage)
        assert_close(case.program.superoperator("Main", semantics).matrix, case.channel)
    return {"strict" if case.main.strict else "not strict"}


def sparse_evaluation_gives_the_isometry_and_its_adjoint(seed):
    case = case_of(seed)
    if not case.main.strict:
        return set()
    evaluator, function = SparseMeanings(Budget(60)), core(case.program, "Main")
    for inverse, matrix in ((False, case.operators[0]), (True, case.operators[0].conj().T)):
        found = np.zeros(matrix.shape, complex)
        for column in range(matrix.shape[1]):
            for row, amplitude in evaluator.call(function, column, inverse).items():
                found[row, column] = amplitude
        assert_close(found, matrix)
    return {"sparse"}


def the_isometry_and_the_channel_follow_from_the_unitary(seed):
    case = case_of(seed)
    circuit = case.program.circuit("Main")
    assert circuit.inputs + circuit.heap == circuit.outputs + circuit.garbage + circuit.scratch
    if circuit.wires > MOST_WIRES:
        return set()
    unitary = case.program.unitary("Main").matrix
    assert_close(unitary.conj().T @ unitary, np.eye(2**circuit.wires))
    by_scratch = operators_of(unitary[:, :: 2**circuit.heap], circuit.scratch)
    assert np.abs(by_scratch[1:]).max(initial=0) < 1e-11
    assert_close(case.program.isometry("Main").matrix, by_scratch[0])
    channel = terms.channel(operators_of(by_scratch[0], circuit.garbage))
    assert_close(case.program.superoperator("Main").matrix, channel)
    return {kind for kind in ("heap", "garbage", "scratch") if getattr(circuit, kind)}


def no_rewrite_changes_the_meaning(seed):
    """Each alone on the compiler's circuit, and then all in turn, as they need one another."""
    case = case_of(seed)
    latest = case.unoptimised
    case.assert_circuit(latest)
    changed = set()
    for rewrite in REWRITES:
        alone, in_turn = rewrite(case.unoptimised), rewrite(latest)
        for before, after in {(case.unoptimised, alone), (latest, in_turn)}:
            if after != before:
                case.assert_circuit(after)
                changed.add(rewrite.__name__)
        latest = in_turn
    return changed


def simple_proofs_need_no_scratch(seed):
    case = case_of(seed)
    judgements = [j for name in case.program.names for j in case.program.why(name)]
    rules = set().union(*[rules_of(judgement.derivation) for judgement in judgements])
    # Undoing a function hands its heap back, which counts as scratch.
    if rules <= SCRATCH_FREE and "Adjoint" not in case.generator.source:
        assert case.unoptimised.scratch == case.program.circuit("Main").scratch == 0
        return rules | {"no scratch"}
    return rules


def states_agree(seed):
    case = case_of(seed)
    column = seed % 2**case.main.inputs
    ket = f"|{column:0{case.main.inputs}b}>" if case.main.inputs else "()"
    vectors = case.operators[:, :, column]
    density = vectors.T @ vectors.conj()
    impurity = 1 - np.trace(density @ density).real
    for semantics in ("circuit", "direct"):
        state = case.program.state(f"Main {ket}", semantics)
        assert_close(state.density, density)
        outcomes = terms.bit_strings(case.main.outputs)
        found = [state.probabilities().get(outcome, 0) for outcome in outcomes]
        assert_close(np.array(found), density.diagonal())
        if case.main.strict:
            assert_close(state.vector, vectors[0])
        elif impurity < 1e-13:
            assert_close(np.outer(state.vector, state.vector.conj()), density)
        elif impurity > 1e-9:
            assert state.vector is None
    return {"pure" if impurity < 1e-9 else "mixed"}


def normal_forms_load_agree_and_print_alike(seed):
    case = case_of(seed)
    if not case.main.strict:
        return set()
    text = case.program.normal_form("Main")
    again = qmlrepl.loads(text)
    assert not again.warnings
    assert_close(again.isometry("Main").matrix, case.operators[0], 1e-9)
    assert again.normal_form("Main") == text
    scramble = f"Qft{{{case.main.outputs}}}"
    detour = f"Adjoint{{{scramble}}} ({scramble} (Main xs))"
    other = case.program.normal_form(rf"\(xs : Q2^{case.main.inputs}) -> {detour}")
    assert other.replace("Normal", "Main").split() == text.split()
    return {"decimal" if "0." in text else "exact"}
