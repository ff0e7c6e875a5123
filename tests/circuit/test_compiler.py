import numpy as np
import pytest

import qmlrepl
from qmlrepl.circuit.gates import HADAMARD, NOT, Single
from tests.check.support import CNOT, I2, H, X, assert_channel, assert_isometry, ket, kron, moved

ZERO, ONE = np.diag([1, 0]), np.diag([0, 1])


def circuit(source):
    return qmlrepl.loads(source).circuit("Main")


def test_the_textbook_gates_are_one_gate_each():
    program = qmlrepl.loads("")
    assert [len(program.circuit(name).gates) for name in ("Had", "CNot", "Toffoli")] == [1, 1, 1]
    assert [program.circuit(name).heap for name in ("Had", "CNot", "Toffoli")] == [0, 0, 0]


def test_epr_is_h_and_cnot_on_two_heap_wires():
    epr = circuit("Main = (qtrue, qtrue) + (qfalse, qfalse)")
    assert (epr.heap, epr.garbage, epr.scratch) == (2, 0, 0)
    assert epr.gates == (Single(HADAMARD, 0), Single(NOT, 1, ((0, True),)))


def test_moving_qubits_costs_no_gate():
    assert circuit("Main a b c = let (p, q) = (c, (b, a)) in (q, p)").gates == ()


def test_branches_are_lined_up_along_a_cycle():
    source = "Main c x y z = ifo c then (c, y, z, x) else (c, z, y, x)"
    assert_isometry(source, kron(ONE, moved(1, 2, 0)) + kron(ZERO, moved(2, 1, 0)))


def test_a_constant_may_face_a_variable():
    source = "Main c x = ifo c then (c, qtrue, x) else (c, x, qtrue)"
    assert_isometry(source, kron(ONE, ket("1"), I2) + kron(ZERO, I2, ket("1")))


def test_garbage_gives_way_to_a_constant():
    source = "Main c x = if c then x else qtrue [x]"
    kraus = [kron(ket("1").T, I2), *(ket("1") @ ket("0" + bit).T for bit in "01")]
    assert_channel(source, kraus)


def test_branches_share_their_garbage_wires():
    assert circuit("Main c x y = if c then x [y] else y [x]").garbage == 2


def test_scratch_is_reused():
    source = """
Odd a b = ifo a then (b, Qnot b) else (b, b)
Main a b = Odd (Odd (Odd (Had a) b))
"""
    odd = np.hstack([ket("00"), ket("11"), ket("01"), ket("10")])
    assert_isometry(source, np.linalg.matrix_power(odd, 3) @ kron(H, I2))
    too_wide_for_a_matrix = """
Odd a b (r : Q2^6) = ifo a then (b, Qnot b, Map{6, X} r) else (b, b, r)
Main a b (r : Q2^6) = Odd (Odd (Odd (Had a) b r))
"""
    assert circuit(too_wide_for_a_matrix).scratch == 1


def test_a_repeated_call_meets_different_constants():
    source = "Main x = (CNot x qtrue, CNot qtrue |+>, CNot qfalse qfalse, CNot |+> qtrue)"
    plus = H @ ket("0")
    expected = kron(
        CNOT @ kron(I2, ket("1")), ket("1"), X @ plus, ket("00"), CNOT @ kron(plus, ket("1"))
    )
    assert_isometry(source, expected)


def doubling(levels, base):
    lines = [f"F{k} x = F{k - 1} (F{k - 1} x)" for k in range(1, levels + 1)]
    return qmlrepl.loads("\n".join([f"F0 x = {base}", *lines]))


@pytest.mark.parametrize(("levels", "size"), [(20, "gates"), (60, "terms")])
def test_a_huge_circuit_is_refused(levels, size):
    with pytest.raises(qmlrepl.QmlError, match=size) as caught:
        doubling(levels, "T x").circuit(f"F{levels}")
    assert caught.value.kind == "limit"


def test_too_many_gates_are_counted_before_any_is_compiled(monkeypatch):
    monkeypatch.setattr("qmlrepl.limits.GATES", 100)
    program = qmlrepl.loads("")
    assert len(program.circuit("Qft{13}").gates) == 13 * 14 // 2
    with pytest.raises(qmlrepl.QmlError, match=f"has {30 * 31 // 2} gates"):
        program.circuit("Qft{30}")
    with pytest.raises(qmlrepl.QmlError, match="gates or more"):
        program.circuit("Add{30}")


def test_many_calls_without_gates_are_free():
    assert doubling(20, "x").circuit("F20").gates == ()


def test_a_long_chain_of_definitions_in_either_order():
    lines = ["F0 x = x", *(f"F{k} x = F{k - 1} (Qnot x)" for k in range(1, 3002))]
    for ordered in (lines, lines[::-1]):
        np.testing.assert_allclose(qmlrepl.loads("\n".join(ordered)).isometry("F3001").matrix, X)


def test_a_long_let():
    bindings = "".join("let x = Qnot x in " for _ in range(3001))
    assert_isometry(f"Main x = {bindings} x", X)
