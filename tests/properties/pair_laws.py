"""What must hold of every two terms: the verdicts on orthogonality and on equivalence."""

import cmath
import re

import numpy as np

import qmlrepl
from qmlrepl.provers.equivalence import by_circuits
from qmlrepl.provers.impossible_outcomes import are_orthogonal
from qmlrepl.semantics import comparison, overlap
from qmlrepl.semantics.work_budget import TooCostly
from tests.properties import terms
from tests.properties.generator import WIDEST, Generator
from tests.properties.laws import assert_close, core, rules_of
from tests.properties.terms import Q2, Variable, type_text, use

TOLERANCE = 1e-9


def random_branches(seed):
    """A generator, some variables, and two terms of them that may be orthogonal."""
    g = Generator(seed)
    widths = g.random.choice([[], [], [1], [1], [1, 1], [1, 1], [2], [1, 2]])
    variables = [Variable(g.name("x"), g.type(width)) for width in widths]
    width, depth = g.random.randint(sum(widths) + 1, WIDEST), g.random.randint(1, 4)
    return g, variables, g.families.orthogonal(variables, width, 2, depth, g.chance(0.6))


def orthogonality_is_decided_by_the_inner_product(seed):
    g, variables, branches = random_branches(seed)
    types = [variable.type for variable in variables]
    [t], [u] = [terms.kraus(terms.function_of("", types, b.type, variables, b)) for b in branches]
    product = t.conj().T @ u
    largest = np.abs(product).max()
    declared = "".join(f" ({v.name} : {type_text(v.type)})" for v in variables)
    yes, no = [branch.text for branch in branches]
    apart = qmlrepl.loads(f"{g.source}Yes{declared} = {yes}\nNo{declared} = {no}")
    _assert_each_method(core(apart, "Yes"), core(apart, "No"), product)
    source = f"Main (c : Q2){declared} = ifo c then {yes} else {no}\n{g.source}"
    try:
        program = qmlrepl.loads(source)
    except qmlrepl.QmlError as error:
        assert largest > TOLERANCE, "refused, but orthogonal"
        assert (error.kind, error.line, len(error.errors)) == ("orthogonality", 1, 1)
        _assert_witness(error, variables, product)
        return {"refused narrowly" if largest < 1e-7 else "refused"}
    assert largest <= TOLERANCE, "accepted, but not orthogonal"
    # A proof may rest on a part that is orthogonal only to the tolerance, where another is exact.
    tolerated = sum(tilt for tilt in g.families.tilts if tilt <= TOLERANCE)
    for semantics in ("circuit", "direct"):
        matrix = program.isometry("Main", semantics).matrix
        assert_close(matrix, np.hstack([u, t]), 1e-11 + 8 * largest + tolerated)
    rules = rules_of(program.why("Main")[0].derivation)
    return rules | {"accepted narrowly" if largest > 1e-10 else "accepted"}


def _assert_each_method(first, second, product):
    """Small terms reach only the first way to compute the inner product by themselves."""
    left, right = overlap.Side(first.body), overlap.Side(second.body)

    def index(function, side, value):
        values = side.values(value)
        return int("0" + "".join(f"{values[v]:0{v.width}b}" for v in function.parameters), 2)

    assert np.abs(product).max() <= TOLERANCE or not are_orthogonal(first, second)
    for method in (overlap.by_all_columns, overlap.by_probing, overlap.by_search):
        try:
            entry = method(left, right)
        except TooCostly:
            assert method is overlap.by_all_columns
            continue
        assert (entry is None) == (np.abs(product).max() <= TOLERANCE), method.__name__
        if entry:
            place = index(first, left, entry.row), index(second, right, entry.column)
            assert abs(entry.value - product[place]) < 1e-12


def _assert_witness(error, variables, product):
    assert "are not orthogonal" in error.message
    place = []
    for label in error.labels:
        values = dict(re.findall(r"(x\d+) = \|([01]+)⟩", label.text))
        place.append(int("0" + "".join(values[variable.name] for variable in variables), 2))
    shown = error.labels[1].text.partition("inner product is ")[2]
    value = complex(shown.replace("*", "").replace(" ", "").replace("i", "j"))
    assert abs(value) > TOLERANCE
    assert cmath.isclose(value, product[tuple(place)], rel_tol=1e-5, abs_tol=1e-13)


def random_subjects(seed):
    """A generator that has written two functions of one size, which are often nearly alike."""
    g = Generator(seed)
    strict, inputs = g.chance(0.6), g.random.randint(0, 3)
    outputs = g.random.randint(max(inputs, 1) if strict else 1, 3)
    first = g.function(inputs, outputs, 2, strict, "First")
    if g.chance(0.15):
        return g, first, g.function(inputs, outputs, 2, strict, "Second")

    def touched(qubits):
        """The qubits, with one changed in a way that some inputs do not show."""
        parts, at = [use(qubit) for qubit in qubits], g.random.randrange(len(qubits) or 1)
        angle = g.random.choice([0, 0, 0, 1, 1e-5, 1e-7, 1e-12])
        if qubits and g.chance(0.2):
            parts[at] = g.weakened(parts[at], [qubits[at]])
        elif qubits:
            turned = g.sum([cmath.exp(1j * angle)], [g.bit(1)])
            parts[at] = g.conditional("ifo", parts[at], turned, g.bit(0))
        return terms.tuple_of(parts)

    def body(qubits):
        results = [Variable(g.name("x"), Q2) for _ in range(outputs)]
        names = ", ".join(result.name for result in results)
        pattern = f"(({names}) : {type_text(terms.product([Q2] * outputs))})"
        term = terms.let(pattern, results, terms.call(first, [touched(qubits)]), touched(results))
        return g.sum([g.phase()], [term]) if term.strict else term

    return g, first, g.define([Q2] * inputs, body, "Second", whole=True)


def equivalence_verdicts_are_right(seed):
    g, first, second = random_subjects(seed)
    operators = terms.kraus(first), terms.kraus(second)
    if strict := first.strict and second.strict:
        phase = np.vdot(operators[1], operators[0]) / 2**first.inputs
        gap = np.abs(operators[0] - phase * operators[1]).max() + abs(abs(phase) - 1)
        expected = "equal" if abs(phase - 1) < TOLERANCE else "phase"
    else:
        gap = np.abs(terms.channel(operators[0]) - terms.channel(operators[1])).max()
        expected = "channel"
    if 1e-10 < gap < 1e-8:
        return set()
    expected = "different" if gap > TOLERANCE else expected
    program = qmlrepl.loads(g.source)
    assert program.equivalent("First", "Second") == (expected != "different")
    methods = [comparison.by_probing, comparison.by_columns] if strict else [comparison.by_records]
    for method in (*methods, comparison.by_operators, by_circuits):
        verdict = method(core(program, "First"), core(program, "Second"))
        assert verdict.relation == expected, method.__name__
        if expected == "phase":
            assert abs(verdict.phase - phase) < 1e-10
        if expected == "different":
            # A method that sees every input also finds one where a large difference is plain.
            plain = gap > 0.1 and method is comparison.by_operators
            _assert_tells_apart(verdict, operators, 1e-4 if plain else 1e-10)
    return {expected} | ({"superposed input"} if len(verdict.input or ()) > 1 else set())


def _assert_tells_apart(verdict, operators, least):
    _, rows, columns = operators[0].shape
    state = np.zeros(columns, complex)
    for bits, amplitude in verdict.input.items():
        state[int("0" + bits, 2)] = amplitude
    assert abs(np.linalg.norm(state) - 1) < 1e-12
    densities = [(side @ state).T @ (side @ state).conj() for side in operators]
    assert np.abs(densities[0] - densities[1]).max() > least
    for shown, density in zip(verdict.outputs[:2], densities, strict=True):
        purification = np.zeros((rows, shown.shape[1]), complex)
        purification[verdict.outputs.rows or slice(None)] = shown
        assert_close(purification @ purification.conj().T, density)
