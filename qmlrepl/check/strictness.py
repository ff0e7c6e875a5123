"""Refusing a measurement where none may stand, with the way down to it."""

from qmlrepl.check.chains import shorten
from qmlrepl.core.terms import Call, Discard, If, Term, parts_of
from qmlrepl.errors import Label, QmlError
from qmlrepl.resolve.scopes import PreludeSource
from qmlrepl.source import Span


def require_strict(term: Term, span: Span, message: str, hint: str) -> None:
    """Refuse `term`, which stands at `span`, if it measures."""
    if term.strict:
        return
    calls: list[Call] = []
    while not isinstance(term, If | Discard):
        if isinstance(term, Call) and not term.function.body.strict:
            calls.append(term)
            term = term.function.body
        else:
            term = next(part for part in parts_of(term) if not part.strict)
    culprit = "if" if isinstance(term, If) else "weakening"
    labels = [Label(call.span, f"this calls {call.function.name}") for call in calls]
    labels.append(Label(term.span, f"this {culprit} measures"))
    first = labels[0].span
    if first.source is not span.source or not span.start <= first.start < span.end:
        labels.insert(0, Label(span, "this measures"))
    labels[1:] = [label for label in labels[1:] if not isinstance(label.span.source, PreludeSource)]
    del labels[3:-1]
    chain = " → ".join(shorten([*(call.function.name for call in calls), culprit]))
    notes = [f"the way to the measurement: {chain}"] if calls else []
    raise QmlError("strictness", message, *labels, notes=notes, hint=hint)
