"""Random core terms that read kept variables: blocks, gates and the direct semantics agree."""

import random
from fractions import Fraction

import numpy as np
import pytest

from qmlrepl.circuit.gates import NOT, Phase, Single
from qmlrepl.compile.compiler import compile_function
from qmlrepl.core import terms
from qmlrepl.core.terms import NOTHING, QFALSE, QTRUE, Binding, Let, Proof, Tuple, Use, Variable
from qmlrepl.core.types import QUBIT, FunctionType, power
from qmlrepl.core.values import Apply, Constant, Read
from qmlrepl.lower.gate_circuit import lower_blocks
from qmlrepl.optimise.optimiser import optimise
from qmlrepl.semantics import direct
from qmlrepl.source import Source, Span
from tests.lower.test_synthesis import haar
from tests.optimiser.circuits import isometry

SPAN = Span(Source("test", ""), 0, 0)


def variables(count):
    return [Variable(f"q{k}", QUBIT) for k in range(count)]


def uses(some):
    return Tuple([Use(variable) for variable in some])


def function(parameters, body):
    kind = FunctionType((power(QUBIT, len(parameters)),), power(QUBIT, body.width))
    return terms.Function("F", kind, parameters, body, SPAN)


def matrix(entries, argument):
    return terms.Matrix(entries, argument, power(QUBIT, len(entries).bit_length() - 1), SPAN)


def apply(operator, *operands):
    return Apply(operator, tuple(Constant(o) if isinstance(o, int) else o for o in operands))


class Generator:
    """Each term is an isometry from `own`, of the same width, for each value of `kept`."""

    def __init__(self, seed):
        self.rng = random.Random(seed)

    def number(self, places):
        rng = self.rng
        read = Read(tuple(rng.sample(range(places), rng.randint(1, places))))
        if rng.random() < 0.5:
            return read
        other = Read((rng.randrange(places),)) if rng.random() < 0.6 else rng.randint(-2, 3)
        return apply(rng.choice(["+", "-", "*", "xor"]), read, other)

    def truth(self, places):
        rng = self.rng
        if rng.random() < 0.3:
            return apply(rng.choice(["&&", "||"]), self.truth(places), self.truth(places))
        if rng.random() < 0.3:
            return Read((rng.randrange(places),))
        return apply(rng.choice(["==", "/=", "<"]), self.number(places), rng.randint(0, 3))

    def term(self, own, kept, depth):
        rng = self.rng
        kinds = ["shuffle", "matrix"] + ["ket", "phase"] * bool(kept)
        if depth:
            kinds = ["twice", "temporary", "adjoint"] + ["select"] * 2 * bool(kept)
            kinds += ["split", "ifo", "ifo"] * (len(own) > 1)
        return getattr(self, rng.choice(kinds))(own, kept, depth - 1)

    def shuffle(self, own, kept, depth):
        return uses(self.rng.sample(own, len(own)))

    def matrix(self, own, kept, depth):
        return matrix(haar(len(own), seed=self.rng.randrange(3)), uses(own))

    def ket(self, own, kept, depth):
        x = Read(tuple(range(len(kept), len(kept + own))))
        value = apply(self.rng.choice(["+", "-", "xor"]), x, self.number(len(kept)))
        return terms.Ket(len(own), value, kept + own, own, SPAN)

    def phase(self, own, kept, depth):
        places = len(kept + own)
        angle = (Fraction(1, 7), self.number(places)), (Fraction(1, 2), self.truth(places))
        return Let([Binding((), terms.PhaseShift(angle, kept + own, SPAN))], uses(own))

    def twice(self, own, kept, depth):
        middle = variables(len(own))
        first = Binding(tuple(middle), self.term(own, kept, depth))
        return Let([first], self.term(middle, kept, depth))

    def split(self, own, kept, depth):
        return Tuple([self.term(own[1:], kept + own[:1], depth), self.term(own[:1], kept, depth)])

    def select(self, own, kept, depth):
        branches = self.term(own, kept, depth), self.term(own, kept, depth)
        return terms.Select(self.truth(len(kept)), kept, *branches, SPAN)

    def adjoint(self, own, kept, depth):
        inner = variables(len(own))
        return terms.Adjoint(function(inner, self.term(inner, [], depth)), uses(own))

    def temporary(self, own, kept, depth):
        [flag, cleared], result = variables(2), variables(len(own))
        if kept and self.rng.random() < 0.7:
            truth, bit = self.truth(len(kept)), False
            made = terms.Ket(1, truth, kept, (), SPAN)
            undoing = apply("xor", Read((len(kept),)), truth)
            undone = terms.Ket(1, undoing, [*kept, flag], [flag], SPAN)
        else:
            bit = self.rng.random() < 0.5
            made, undone = terms.Basis(bit), Use(flag)
        bindings = [
            Binding((flag,), made),
            Binding(tuple(result), self.term(own, [*kept, flag], depth)),
            Binding((cleared,), undone),
            Binding((), terms.Release(Use(cleared), [bit], SPAN)),
        ]
        return Let(bindings, uses(result))

    def ifo(self, own, kept, depth):
        """The branches are told apart by a qubit that is then mixed with the rest."""
        mixer, rest = haar(len(own), seed=5), own[1:]
        then = matrix(mixer[:, len(mixer) // 2 :], self.term(rest, kept, depth))
        otherwise = matrix(mixer, Tuple([QFALSE, self.term(rest, kept, depth)]))
        condition = self.term(own[:1], kept + rest, 0)
        proof = Proof("overlap", then, otherwise)
        return terms.QuantumIf(condition, then, otherwise, proof, SPAN)


@pytest.mark.parametrize("seeds", [range(start, start + 20) for start in range(0, 80, 20)], ids=str)
def test_every_form_of_the_circuit_has_the_direct_meaning(seeds):
    for seed in seeds:
        kept, own = variables(2), variables(2)
        body = Tuple([Generator(seed).term(own, kept, 1 + seed % 3), uses(kept)])
        subject = function(kept + own, body)
        if seed % 4 == 0:
            outer = variables(2)
            argument = Tuple([QTRUE, *map(Use, outer), QFALSE])
            subject = function(outer, terms.Call(subject, argument, SPAN))
        expected = direct.isometry(subject)[1]
        compiled = compile_function(subject)
        optimised = optimise(compiled)
        for circuit in (compiled, optimised, lower_blocks(optimised)):
            assert np.abs(isometry(circuit)[:, 0] - expected).max() < 1e-11, seed


def gates_of(parameters, body):
    return optimise(compile_function(function(parameters, body))).gates


def flip(variable):
    return matrix(np.array([[0, 1], [1, 0]], complex), Use(variable))


@pytest.mark.parametrize(
    ("condition", "controls"),
    [
        (Read((1,)), {1: True}),
        (apply("not", Read((1,))), {1: False}),
        (apply("==", Read((0, 1, 2)), 5), {0: True, 1: False, 2: True}),
        (apply("&&", Read((0,)), apply("not", Read((2,)))), {0: True, 2: False}),
        (apply(">=", Read((0, 1, 2)), 6), {0: True, 1: True}),
        (apply("==", apply("+", Read((0,)), Read((1,))), 0), {0: False, 1: False}),
    ],
)
def test_a_conjunction_becomes_controls(condition, controls):
    *kept, q = variables(4)
    body = Tuple([terms.Select(condition, kept, flip(q), Use(q), SPAN), uses(kept)])
    assert gates_of([*kept, q], body) == (Single(NOT, 3, tuple(controls.items())),)


def test_a_branch_on_a_measured_bit_may_measure():
    m, q = variables(2)
    reset = terms.Discard(QFALSE, [q], SPAN)
    body = terms.Discard(terms.Select(Read((0,)), [m], reset, Use(q), SPAN), [m], SPAN)
    v = isometry(compile_function(function([m, q], body)))
    kraus = [np.eye(4)[:2], np.outer([1, 0], np.eye(4)[2]), np.outer([1, 0], np.eye(4)[3])]
    expected = sum(np.einsum("ai,bj->abij", k, k) for k in kraus)
    assert np.allclose(np.einsum("agi,bgj->abij", v, v.conj()), expected)


def test_a_linear_phase_is_a_gate_on_each_wire_however_small():
    register = variables(80)
    shift = terms.PhaseShift(((Fraction(-1, 2**80), Read(tuple(range(80)))),), register, SPAN)
    gates = compile_function(function(register, Tuple([shift, uses(register), NOTHING]))).gates
    assert [gate.controls for gate in gates] == [((wire, True),) for wire in range(80)]
    assert gates[0] == Phase(-1, ((0, True),))
    assert gates[-1].factor.imag == pytest.approx(-2 * np.pi / 2**80, rel=1e-14, abs=0)
