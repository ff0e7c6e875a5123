"""The errors for qubits that are dropped, and for measurements where none may stand."""

from collections.abc import Iterable, Sequence

from qmlrepl.check.diagnostics.wording import excerpt, without_middle
from qmlrepl.core.terms import Call, Discard, If, Term, Variable, parts_of
from qmlrepl.errors import Label, QmlError
from qmlrepl.resolve.scopes import PreludeSource
from qmlrepl.source import Span

_MOST_NAMES = 6
_LONGEST_QUOTE = 30


def unused(lost: Sequence[tuple[Variable, Span]], body: Span, visible: bool) -> QmlError:
    """For variables that `body` drops, each with its binding; `visible` if it could name them."""
    shown = lost[:_MOST_NAMES]
    words = [variable.name for variable, _ in shown]
    first, *others = dict.fromkeys([span for _, span in shown])
    them = "it" if len(lost) == 1 else "them"
    more = f" and {len(lost) - len(shown):,} more" if len(lost) > len(shown) else ""
    return QmlError(
        "linearity",
        f"{', '.join(words)}{more} {'is' if len(lost) == 1 else 'are'} never used",
        Label(first, "a qubit cannot be dropped silently"),
        *[Label(span) for span in others],
        hint=f"Use {them}, or weaken {them}: `{_weakened(body, words)}`"
        if visible
        else "A later binding hides it. Use it or weaken it before that, or rename one of them.",
    )


def one_sided(
    variables: Iterable[Variable], user: Span, other: Span, *, noun: str, strict: bool
) -> QmlError:
    """Only one alternative, a "branch" or a "summand", uses these variables."""
    words = _names(variables)
    listed = ", ".join(words)
    return QmlError(
        "linearity",
        f"only one {noun} uses {listed}",
        Label(other, f"this {noun} does not use {listed}"),
        Label(user, "this one does"),
        hint=f"Use {listed} in both. Weakening would measure, which is not allowed here."
        if strict
        else f"Use {listed} in both, or weaken it: `{_weakened(other, words)}`",
    )


def forgotten_by_if(variables: Iterable[Variable], condition: Span) -> QmlError:
    words = _names(variables)
    listed = ", ".join(words)
    return QmlError(
        "linearity",
        f"this condition reads {listed}, which the branches do not use",
        Label(condition, "only its truth is measured"),
        hint=f"Use {listed} in both branches or after the if, or weaken: `(…) [{' '.join(words)}]`",
    )


def measures(term: Term, span: Span, message: str, hint: str) -> QmlError:
    """For a term that is not strict, with the way down to its measurement."""
    calls: list[Call] = []
    while not isinstance(term, If | Discard):
        if isinstance(term, Call) and not term.function.strict:
            calls.append(term)
            term = term.function.body
        else:
            term = next(part for part in parts_of(term) if not part.strict)
    culprit = "if" if isinstance(term, If) else "weakening"
    if isinstance(term, Discard) and term.span.text.startswith("measure"):
        culprit = "measure"
    labels = [Label(call.span, f"this calls {call.function.name}") for call in calls]
    labels.append(
        Label(term.span, "this measures" if culprit == "measure" else f"this {culprit} measures")
    )
    first = labels[0].span
    if first.source is not span.source or not span.start <= first.start < span.end:
        labels.insert(0, Label(span, "this measures"))
    labels[1:] = [label for label in labels[1:] if not isinstance(label.span.source, PreludeSource)]
    del labels[3:-1]
    chain = " → ".join(without_middle([*[call.function.name for call in calls], culprit]))
    notes = [f"the way to the measurement: {chain}"] if calls else []
    return QmlError("strictness", message, *labels, notes=notes, hint=hint)


def _names(variables: Iterable[Variable]) -> list[str]:
    return sorted([variable.name for variable in variables])[:_MOST_NAMES]


def _weakened(term: Span, words: Sequence[str]) -> str:
    text = excerpt(term)
    if len(text) > _LONGEST_QUOTE:
        text = "(…)"
    elif " " in text and not (text[0] == "(" and text.find(")") == len(text) - 1):
        text = f"({text})"
    return f"{text} [{' '.join(words)}]"
