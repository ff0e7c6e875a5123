"""The errors for terms that are not orthogonal, and for ancillas that are not released."""

from typing import TYPE_CHECKING, Literal

from qmlrepl import limits, tolerances
from qmlrepl.core.numbers import show_number
from qmlrepl.core.terms import Release, Variable
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span

if TYPE_CHECKING:
    from qmlrepl.semantics.leaks import Leak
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
        hint=_remedy(noun, control, abs(value)),
    )


def _remedy(noun: Noun, control: str, overlap: float) -> str:
    if overlap <= tolerances.ROUNDED_MATRIX:
        return (
            "So small an overlap often comes from rounded amplitudes. Write them exactly, "
            "or give them to Matrix{…}, which takes the nearest isometry."
        )
    if noun == "summand":
        return "Merge what the summands have in common, so that no outcome comes from two of them."
    example = "" if " " in control else f", as in `({control}, …)` in both branches"
    return (
        f"ifo may not forget {control}. Return it too{example}. "
        "Writing if would measure it, and so end any superposition."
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


def false_release(leak: "Leak", inputs: dict[Variable, int]) -> QmlError:
    bits = leak.claim.bits
    claimed = "".join([f"{bit:d}" for bit in bits])
    found = f"{'it is' if len(bits) == 1 else 'they are'} |{leak.found:0{len(bits)}b}⟩"
    if leak.probability < 1 - tolerances.EQUALITY:
        found += f" with probability {leak.probability:.3g}"
    return QmlError(
        "orthogonality",
        f"{'this qubit is' if len(bits) == 1 else 'these qubits are'} not always |{claimed}⟩",
        Label(leak.claim.span, f"with {_inputs(inputs)}, {found}" if inputs else found),
        hint="Undo what computed it, from inputs that have not changed since. "
        "Or bind it to a variable, and return or weaken that.",
    )


def unproved_release(claim: Release, live: int) -> QmlError:
    reason = (
        f"{live:,} qubits are live, and a release is sure to be decided "
        f"only up to {limits.RELEASE_QUBITS}"
        if live > limits.RELEASE_QUBITS
        else "what comes before it takes too long to compute"
    )
    return QmlError(
        "orthogonality",
        "could not prove that this ancilla is released",
        Label(claim.span),
        notes=[reason],
        hint="Compute it, use it only as a control, and undo the same steps. "
        "Or move those steps into a definition with fewer qubits.",
    )


def _inputs(values: dict[Variable, int]) -> str:
    ordered = sorted(values, key=lambda variable: variable.name)
    shown = [f"{v.name} = |{values[v]:0{v.width}b}⟩" for v in ordered[:_MOST_INPUTS]]
    return ", ".join(shown) + (", …" if ordered[_MOST_INPUTS:] else "")
