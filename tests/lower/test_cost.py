"""`:cost`, against textbook counts and Qiskit's own."""

import numpy as np
import pytest
from qiskit import qasm2, transpile

import qmlrepl
from qmlrepl.export.listing import Listing
from qmlrepl.export.to_qiskit import from_listing
from qmlrepl.lower.cost import Cost, cost
from qmlrepl.lower.elementary import elementary
from qmlrepl.lower.instructions import Guarded, Instruction
from tests.export.circuits import TELEPORT, on
from tests.export.importers import matrix_of

PROGRAM = qmlrepl.loads("")


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        ("()", Cost(0, 0, 0, 0, 0, 0)),
        ("Ghz{7}", Cost(wires=7, depth=7, cnots=6, t_gates=0, rotations=0, measurements=0)),
        ("Map{5, T}", Cost(wires=5, depth=1, cnots=0, t_gates=5, rotations=0, measurements=0)),
        ("Rx{0.3}", Cost(wires=1, depth=1, cnots=0, t_gates=0, rotations=1, measurements=0)),
        ("Toffoli", Cost(wires=3, depth=11, cnots=6, t_gates=7, rotations=0, measurements=0)),
    ],
)
def test_textbook_counts(subject, expected):
    assert PROGRAM.cost(subject) == expected


@pytest.mark.parametrize("n", [2, 5, 40])
def test_the_fourier_transform(n):
    """Each controlled phase is two CNOTs and three half turns, which are T gates for an S."""
    found, pairs = PROGRAM.cost(f"Qft{{{n}}}"), n * (n - 1) // 2
    assert (found.wires, found.cnots, found.t_gates) == (n, 2 * pairs, 3 * (n - 1))
    assert found.rotations == 3 * (pairs - n + 1)


def test_teleportation_corrects_by_classical_conditions():
    found = cost(TELEPORT)
    assert (found.wires, found.cnots, found.measurements) == (3, 2, 2)
    # H, two CNOTs, H, a measurement, and then the Z that waits for it.
    assert found.depth == 6


@pytest.mark.parametrize("subject", ["Add{3}", "Fredkin", "FlipSign{5, 9}", "Ctrl{2, CZ}"])
def test_qiskit_counts_the_same_cnots(subject):
    loaded = qasm2.loads(PROGRAM.export(subject, "qasm2", dynamic=True))
    plain = transpile(loaded, basis_gates=["u", "cx"], optimization_level=0)
    assert PROGRAM.cost(subject).cnots == plain.count_ops()["cx"]


@pytest.mark.parametrize(
    "gate",
    [
        *[Instruction(name, (0,), on(2)) for name in "xyzh"],
        *[Instruction(name, (0,), on(2), 0.7) for name in ("rz", "p")],
        Instruction("x", (1,), on(2, 0)),
    ],
)
def test_what_is_counted_is_the_same_gate(gate):
    pieces = elementary(gate)
    assert all(not each.controls or (each.name, len(each.controls)) == ("x", 1) for each in pieces)
    parts, whole = (
        from_listing(Listing("", 3, {}, [Guarded((), each)])) for each in (pieces, [gate])
    )
    assert np.abs(matrix_of(parts) - matrix_of(whole)).max() < 1e-14
