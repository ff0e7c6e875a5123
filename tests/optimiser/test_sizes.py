"""Programs compile to the circuits that an expert would write."""

from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

import qmlrepl
from qmlrepl.circuit.gates import HADAMARD, NOT, Single, Swap

BY_HAND = str(Path(__file__).with_name("by_hand.qml"))
load = cache(qmlrepl.load)

# The file, the subject, and the textbook's wires, gates and CNOTs.
SIZES = [
    ("teleport", "Tele", 3, 6, 4),
    (BY_HAND, "SendInTurn", 3, 6, 4),
    (BY_HAND, "SendDeferred", 3, 6, 4),
    (BY_HAND, "SendByTable{Y}", 3, 6, 4),
    (BY_HAND, r"SendByTable{\b -> Not (Sign b)}", 3, 6, 4),
    (BY_HAND, r"SendByTable{\b -> Sign (Not b)}", 3, 6, 4),
    (BY_HAND, "Toffoli", 3, 1, 6),
    (BY_HAND, "AndByCall", 3, 1, 6),
    (BY_HAND, "AndByCases", 3, 1, 6),
    (BY_HAND, "AndByTable", 3, 1, 6),
    (BY_HAND, "Qft{5}", 5, 15, 20),
    (BY_HAND, "Transform{5}", 5, 15, 20),
    (BY_HAND, "FlipSign{5, 0}", 5, 1, 36),
    (BY_HAND, "FlipSign{5, 22}", 5, 1, 36),
    (BY_HAND, "AllZeros{5}", 5, 1, 36),
    (BY_HAND, "AllButZeros{5}", 5, 2, 36),
    ("grover", "Round{5, FlipSign{5, 19}}", 5, 13, 72),
    (BY_HAND, "Amplify{5, AllZeros{5}}", 5, 12, 72),
    (BY_HAND, "Amplify{5, AllButZeros{5}}", 5, 13, 72),
    (BY_HAND, "Add{5}", 11, 26, 66),
    (BY_HAND, "Ripple{5}", 11, 26, 66),
]
each_program = pytest.mark.parametrize(
    ("file", "subject", "wires", "gates", "cnots"), SIZES, ids=[size[1] for size in SIZES]
)


@each_program
def test_wires_and_gates(file, subject, wires, gates, cnots):
    circuit = load(file).circuit(subject)
    assert circuit.wires == wires
    assert len(circuit.gates) <= gates


@each_program
@pytest.mark.filterwarnings("ignore::DeprecationWarning:qiskit")
def test_cnots_after_transpiling(file, subject, wires, gates, cnots):
    qiskit = pytest.importorskip("qiskit")
    pytest.importorskip("qiskit_qasm3_import")
    if subject.startswith(("FlipSign", "All", "Round", "Amplify")):
        pytest.importorskip("qiskit", "2", "Qiskit 1.2 spends more CNOTs on four controls")
    imported = import_module("qiskit.qasm3").loads(load(file).export(subject, "qasm3"))
    lowered = qiskit.transpile(
        imported, basis_gates=["u", "cx"], optimization_level=3, seed_transpiler=1
    )
    assert lowered.count_ops()["cx"] <= cnots


@pytest.mark.parametrize(
    ("subject", "gates"),
    [
        ("Had", [Single(HADAMARD, 0)]),
        ("CNot", [Single(NOT, 1, ((0, True),))]),
        ("Epr", [Single(HADAMARD, 0), Single(NOT, 1, ((0, True),))]),
        ("Fredkin", [Swap(1, 2, ((0, True),))]),
        (r"\(xs : Q2^60) -> Adjoint{Qft{60}} (Qft{60} xs)", []),
    ],
)
def test_exact_gates(subject, gates):
    assert list(load("teleport").circuit(subject).gates) == gates


def test_teleports_in_a_row_each_leave_two_wires_of_garbage():
    circuit = load("teleport").circuit("Repeat{1, 50, Tele}")
    assert (circuit.garbage, len(circuit.gates)) == (100, 300)


def test_a_wide_fourier_transform_keeps_its_smallest_angles():
    assert len(load("teleport").circuit("Qft{70}").gates) == 70 * 71 // 2
