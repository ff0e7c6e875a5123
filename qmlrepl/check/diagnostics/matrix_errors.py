"""The errors for lists that are no isometry or state."""

import numpy as np
from numpy.typing import NDArray

from qmlrepl.errors import Label, QmlError, QmlWarning, count
from qmlrepl.source import Span

_FORMS = {
    "Matrix": "A matrix is a list of 2ᵇ rows of 2ᵃ numbers each: `Matrix{[[0, 1], [1, 0]]}`.",
    "Prepare": "A state of n qubits is a list of 2ⁿ numbers: `Prepare{[1, 0, 0, 1]}`.",
}
_ISOMETRY = "Each column must have length 1, and any two must be orthogonal."


def misshapen(message: str, span: Span, family: str) -> QmlError:
    return QmlError("type", message, Label(span), hint=_FORMS[family])


def not_a_power_of_two(size: int, noun: str, span: Span, family: str) -> QmlError:
    return misshapen(f"this has {count(size, noun)}, which is no power of two", span, family)


def zero_state(span: Span) -> QmlError:
    hint = "At least one amplitude must differ from 0."
    return QmlError("amplitude", "these amplitudes have weight 0", Label(span), hint=hint)


def loses_qubits(rows: int, columns: int, span: Span) -> QmlError:
    label = Label(span, f"it has {count(columns, 'column')}, and only {count(rows, 'row')}")
    return QmlError("orthogonality", "this matrix is not an isometry", label, hint=_ISOMETRY)


def no_isometry(entries: NDArray[np.complex128], span: Span) -> QmlError:
    products = np.abs(entries.conj().T @ entries)
    worst = np.abs(products - np.eye(len(products))).argmax()
    first, second = divmod(int(worst), len(products))
    if first == second:
        reason = f"column {first} has length {products[first, first] ** 0.5:.6g}"
    else:
        reason = f"columns {first} and {second} overlap by {products[first, second]:.6g}"
    message = "this matrix is not an isometry"
    return QmlError("orthogonality", message, Label(span, reason), hint=_ISOMETRY)


def rounded(distance: float, span: Span) -> QmlWarning:
    return QmlWarning(
        "amplitude",
        "this matrix stands for the nearest isometry",
        (Label(span, f"an entry moved by {distance:.2g}"),),
        hint="Exact entries, such as `1/sqrt 2`, are taken as they are.",
    )
