"""Terms that read qubits, built by hand, against NumPy."""

from fractions import Fraction

import numpy as np
import pytest

from qmlrepl.check.orthogonality.prover import Prover
from qmlrepl.check.printer import show_term
from qmlrepl.core import terms
from qmlrepl.core.terms import QFALSE, QTRUE, Binding, Ket, Let, Tuple, Use, Variable
from qmlrepl.core.types import QUBIT, FunctionType, power
from qmlrepl.core.values import Apply, Constant, Read
from qmlrepl.errors import QmlError
from qmlrepl.semantics import direct
from qmlrepl.semantics.sparse import SparseMeanings
from qmlrepl.semantics.work_budget import Budget
from qmlrepl.source import Source, Span
from tests.check.support import H

SPAN = Span(Source("hand", "text"), 0, 1)
A, B = Variable("a", power(QUBIT, 2)), Variable("b", power(QUBIT, 2))
Q, R = Variable("q", QUBIT), Variable("r", power(QUBIT, 2))
FIRST, SECOND = Read((0, 1)), Read((2, 3))
ADD = Ket(2, Apply("+", (FIRST, SECOND)), [A, B], [B], SPAN)
ODD = Read((1,))


def table(rows, inputs, column):
    matrix = np.zeros((rows, inputs), complex)
    for value in range(inputs):
        for row, amplitude in column(value).items():
            matrix[row, value] += amplitude
    return matrix


def select(then, otherwise):
    return terms.Select(ODD, [A], then, otherwise, SPAN)


def test_columns_sum_over_what_is_read():
    expected = table(4, 16, lambda k: {(k // 4 + k) % 4: 1})
    np.testing.assert_allclose(direct.columns(ADD, [A, B]), expected)
    turned = select(terms.Matrix(H.astype(complex), Use(Q), QUBIT, SPAN), Use(Q))
    expected = table(2, 8, lambda k: dict(enumerate((H if k % 2 else np.eye(2))[:, k // 4])))
    np.testing.assert_allclose(direct.columns(turned, [Q, A]), expected)
    sparse = direct.sparse_columns(turned, [Q, A])
    np.testing.assert_allclose(table(2, 8, sparse.__getitem__), expected)


def test_both_interpreters_and_the_adjoint():
    shift = terms.PhaseShift(((Fraction(1, 8), Apply("*", (FIRST, SECOND))),), [A, R], SPAN)
    body = Let([Binding((R,), ADD), Binding((), shift)], Tuple([Use(R), Use(A)]))
    function = terms.Function("F", FunctionType((A.type, B.type), body.type), [A, B], body, SPAN)

    def column(k):
        a, r = k // 4, (k // 4 + k) % 4
        return {4 * r + a: np.exp(2j * np.pi * a * r / 8)}

    expected, sparse = table(16, 16, column), SparseMeanings(Budget(1))
    np.testing.assert_allclose(direct.isometry(function)[1], expected, atol=1e-14)
    np.testing.assert_allclose(table(16, 16, lambda k: sparse.call(function, k)), expected)
    backwards = table(16, 16, lambda k: sparse.call(function, k, inverse=True))
    np.testing.assert_allclose(backwards, expected.conj().T)
    assert show_term(ADD) == "ket{2} (a + b)"


def test_what_branches_read_is_equal_on_both_sides():
    def require(left, right):
        return Prover().require(left, SPAN, right, SPAN, "branch", "c")

    def ket(value):
        return Ket(2, value, [A], [], SPAN)

    assert require(select(QTRUE, QFALSE), select(QFALSE, QTRUE)).rule == "common condition"
    assert require(ket(FIRST), ket(Apply("+", (FIRST, Constant(1))))).rule == "inner product"
    assert require(ket(ODD), ket(Apply("+", (ODD, Constant(2))))).rule == "constant"
    with pytest.raises(QmlError) as caught:
        require(ket(FIRST), ket(Apply("-", (Constant(2), FIRST))))
    assert "a = |01⟩" in caught.value.labels[0].text
    # Read and then used within the branch, it is not kept.
    flags = [
        Tuple([select(*bits), ket(Constant(0))]) for bits in [(QTRUE, QFALSE), (QFALSE, QTRUE)]
    ]
    mixed = terms.Matrix(np.kron(H, H).astype(complex), Use(A), A.type, SPAN)
    with pytest.raises(QmlError, match="not orthogonal"):
        require(Tuple([flags[0], Use(A)]), Tuple([flags[1], mixed]))
