"""The errors for reading terms that are no isometry, or that may be undefined."""

from collections.abc import Mapping, Sequence

from qmlrepl import limits
from qmlrepl.check.diagnostics.wording import excerpt, without_middle
from qmlrepl.core.numbers import show_number
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span

Inputs = Mapping[str, int]
"""A number for each variable's name."""


class Unproved(QmlError):
    """No two inputs were found to collide, so the term around this one may have more to say."""


def show_inputs(inputs: Inputs) -> str:
    return ", ".join(without_middle([f"{name} = {show_number(n)}" for name, n in inputs.items()]))


def collision(
    span: Span, first: Inputs, second: Inputs, outcome: str, taken: Sequence[str]
) -> QmlError:
    """`outcome` says what the two inputs have in common: "both give 3"."""
    differing = [name for name in taken if first.get(name) != second.get(name)] or list(taken)
    hint = _remedies(differing, span)
    if "mod" in span.text.split() or "(mod" in span.text:
        name = differing[0]
        hint += (
            f" Under a modulus N, leave larger numbers alone: `if {name} < N then … else {name}`."
        )
    return QmlError(
        "orthogonality",
        f"this is not reversible: it would lose {_listed(differing)}",
        Label(span, f"it takes in {_listed(taken)}, which nothing uses after it"),
        notes=[f"the inputs ({show_inputs(first)}) and ({show_inputs(second)}) {outcome}"],
        hint=hint,
    )


def unproved(span: Span, taken: Sequence[str]) -> QmlError:
    return Unproved(
        "orthogonality",
        f"could not prove that this keeps the values of {_listed(taken)} apart",
        Label(span, f"it takes in {_listed(taken)}, which nothing uses after it"),
        notes=[
            "it is too wide to check case by case, and has no form that is known to be reversible"
        ],
        hint=_remedies(taken, span),
    )


def not_kept_apart(span: Span, taken: Sequence[str], refusal: QmlError) -> QmlError:
    """Two cases of a table were not shown to be orthogonal."""
    error = unproved(span, taken)
    error.notes = (f"for two of their values, {refusal.message}", *refusal.notes)
    return error


def maybe_undefined(span: Span) -> QmlError:
    return QmlError(
        "amplitude",
        "could not prove that this is defined for every input",
        Label(span, "a divisor may be 0 here, or an index out of range"),
        notes=[f"only up to {limits.TABLE_QUBITS} read qubits are checked case by case"],
        hint="Guard it, as in `if b /= 0 then div a b else 0`.",
    )


def in_case(error: QmlError, inputs: Inputs) -> QmlError:
    """Say for which values of the read variables a fault arose."""
    error.notes = (*error.notes, f"this happens where {show_inputs(inputs)}")
    return error


def _remedies(names: Sequence[str], span: Span) -> str:
    text, shown = excerpt(span), names[:4]
    text = text if len(text) <= 40 else "…"
    return (
        f"Return {_listed(names)} too: `({', '.join(shown)}, {text})`. "
        f"Or weaken, which measures: `({text}) [{' '.join(shown)}]`."
    )


def _listed(names: Sequence[str]) -> str:
    *most, last = without_middle(names)
    return f"{', '.join(most)} and {last}" if most else last
