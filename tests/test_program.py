"""The Python API."""

import pickle
import sys

import numpy as np
import pytest

import qmlrepl
from qmlrepl.resources import Resources, using
from qmlrepl.source import Source
from qmlrepl.syntax.parser import parse_module
from tests.check.support import H, X


@pytest.fixture(scope="module")
def teleport():
    return qmlrepl.load("teleport.qml")


def module(text):
    return parse_module(Source("file.qml", text))


def test_names_are_in_source_order():
    assert qmlrepl.loads("A, B : Q2\nB = A\nC = B\nA = qtrue").names == ["B", "C", "A"]
    assert qmlrepl.loads("").names == []


def test_teleportation_is_the_identity_channel(teleport):
    np.testing.assert_allclose(teleport.superoperator("Tele").matrix, np.eye(4), atol=1e-12)
    assert teleport.equivalent("Tele", r"\x -> x")
    assert not teleport.equivalent("Meas", r"\x -> x")


def test_the_shapes_follow_from_the_circuit(teleport):
    circuit, unitary = teleport.circuit("Tele"), teleport.unitary("Tele")
    counts = circuit.inputs, circuit.outputs, circuit.heap, circuit.garbage, circuit.scratch
    assert counts == (1, 1, 2, 2, 0)
    assert (unitary.heap, unitary.garbage, unitary.scratch) == (2, 2, 0)
    np.testing.assert_allclose(teleport.isometry("Tele").matrix, unitary.matrix[:, ::4], atol=1e-12)


@pytest.mark.parametrize("semantics", ["circuit", "direct"])
def test_states(teleport, semantics):
    pure = teleport.state("Tele (Had qtrue)", semantics)
    np.testing.assert_allclose(pure.vector, H[:, 1], atol=1e-12)
    mixed = teleport.state("Meas (Had qtrue)", semantics)
    assert mixed.vector is None
    np.testing.assert_allclose(mixed.density, np.eye(2) / 2, atol=1e-12)
    assert mixed.probabilities() == pytest.approx({"0": 0.5, "1": 0.5})
    assert mixed.sample(1000, seed=1) == mixed.sample(1000, seed=1)
    assert sum(mixed.sample(1000).values()) == 1000


def test_a_matrix_is_built_only_when_asked_for():
    unitary = qmlrepl.loads("").unitary("Ghz{30}")
    assert unitary.heap == 30
    with pytest.raises(qmlrepl.QmlError) as caught:
        _ = unitary.matrix
    assert (caught.value.kind, caught.value.line, caught.value.column) == ("limit", 1, 1)


def test_the_memory_limit_can_be_set():
    with using(Resources(memory=1 << 16)), pytest.raises(qmlrepl.QmlError, match="64 KiB"):
        _ = qmlrepl.loads("").unitary("Qft{8}").matrix


@pytest.mark.parametrize(
    ("ask", "kind"),
    [
        (lambda program: program.state("Had"), "type"),
        (lambda program: program.circuit("Hda"), "scope"),
        (lambda program: program.circuit(""), "syntax"),
        (lambda program: program.equivalent("Had", "CNot"), "type"),
        (lambda program: program.normal_form("Tele"), "strictness"),
        (lambda program: program.isometry("Had", semantics="other"), "scope"),
        (lambda program: qmlrepl.load("no such file.qml"), "file"),
    ],
)
def test_every_fault_is_a_qml_error(teleport, ask, kind):
    with pytest.raises(qmlrepl.QmlError) as caught:
        ask(teleport)
    assert caught.value.kind == kind
    assert caught.value.errors == [caught.value]
    assert min(caught.value.line, caught.value.column) >= 1


def test_an_error_can_cross_a_process_boundary():
    with pytest.raises(qmlrepl.QmlError) as caught:
        qmlrepl.loads("\nMain x = qtrue")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.kind, copy.line, copy.column, str(copy)) == ("linearity", 2, 6, str(caught.value))


def test_the_recursion_limit_is_put_back():
    before = sys.getrecursionlimit()
    qmlrepl.loads("").circuit("Qft{3}")
    assert sys.getrecursionlimit() == before


def test_a_typed_definition_replaces_a_files_for_its_users_too():
    program = qmlrepl.Program(
        [module("Step x = Had x\nMain x = Step x")], module("Step x = Qnot x").declarations
    )
    np.testing.assert_allclose(program.isometry("Main").matrix, X)


def test_each_file_prefers_its_own_names():
    files = [module("Bit = qfalse\nFirst = (Bit, Shared)"), module("Bit = qtrue\nShared = Bit")]
    assert qmlrepl.Program(files).state("(First, Bit)").probabilities() == {"011": 1}
