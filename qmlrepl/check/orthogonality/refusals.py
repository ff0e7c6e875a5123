"""The errors for terms that are not orthogonal, or not known to be."""

from typing import TYPE_CHECKING, Literal

from qmlrepl import limits, tolerances
from qmlrepl.core.numbers import show_number
from qmlrepl.core.terms import Variable
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span

if TYPE_CHECKING:
    from qmlrepl.semantics.overlap import Overlap

Noun = Literal["branch", "summand"]

_PAIR = {"branch": "the branches of this ifo", "summand": "these summands"}
_MOST_INPUTS = 16


def overlapping(left: Span, right: Span, noun: Noun, control: str, witness: "Overlap") -> QmlError:
    first, second, value = witness.left_input, witness.right_input, witness.value
    if right.start < left.start:
        left, right, first, second, value = right, left, second, first, value.conjugate()
    value = complex(
        *[part if abs(part) > tolerances.FEW_GATES else 0 for part in (value.real, value.imag)]
    )
    product = f"their inner product is {show_number(value)}"
    notes = []
    if first != second:
        notes.append("they must be orthogonal for every pair of inputs, not only for equal ones")
    return QmlError(
        "orthogonality",
        f"{_PAIR[noun]} are not orthogonal",
        Label(left, f"with {_inputs(first)} here" if first else ""),
        Label(right, f"and {_inputs(second)} here, {product}" if second else product),
        notes=notes,
        hint=f"ifo may not forget {control}. Return it too, or write if to measure it."
        if noun == "branch"
        else "Merge what the summands have in common, so that no outcome comes from two of them.",
    )


def unproved(left: Span, right: Span, noun: Noun, width: int) -> QmlError:
    too_wide = width > limits.OVERLAP_QUBITS
    return QmlError(
        "orthogonality",
        f"could not prove that {_PAIR[noun]} are orthogonal",
        *sorted([Label(left), Label(right)], key=lambda label: label.span.start),
        notes=[
            f"no rule applies, and they have {width:,} qubits, "
            f"where the inner product is sure to decide only up to {limits.OVERLAP_QUBITS}"
            if too_wide
            else "no rule applies, and their inner product takes too long to compute"
        ],
        hint="Let them differ in a qubit or a narrow part at the same place, "
        "as `(qtrue, t)` and `(qfalse, u)` do, and apply any common function afterwards.",
    )


def _inputs(values: dict[Variable, int]) -> str:
    ordered = sorted(values, key=lambda variable: variable.name)
    shown = [f"{v.name} = |{values[v]:0{v.width}b}⟩" for v in ordered[:_MOST_INPUTS]]
    return ", ".join(shown) + (", …" if ordered[_MOST_INPUTS:] else "")
