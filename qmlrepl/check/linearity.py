"""Every qubit is used, and used alike by the alternatives of a choice."""

from collections.abc import Sequence

from qmlrepl.check.callees import excerpt
from qmlrepl.core.terms import Term
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_MOST_NAMES = 6
_LONGEST_QUOTE = 30


def unused(names: Sequence[tree.Name], body: tree.Expression, visible: bool) -> QmlError:
    """The error for variables that `body` drops; `visible` if it could still name them."""
    shown = names[:_MOST_NAMES]
    words = [name.name for name in shown]
    one = len(names) == 1
    more = f" and {len(names) - len(shown):,} more" if len(names) > len(shown) else ""
    return QmlError(
        "linearity",
        f"{', '.join(words)}{more} {'is' if one else 'are'} never used",
        *[Label(name.span, "a qubit cannot be dropped silently") for name in shown[:1]],
        *[Label(name.span) for name in shown[1:]],
        hint=f"Use {'it' if one else 'them'}, or weaken {'it' if one else 'them'}: "
        f"`{_weakened(body.span, words)}`"
        if visible
        else "A later binding hides it. Use it or weaken it before that, or rename one of them.",
    )


def require_same_variables(
    first: Term, first_span: Span, second: Term, second_span: Span, *, noun: str, strict: bool
) -> None:
    """Both alternatives, each a "branch" or a "summand", must use the same variables."""
    if first.free == second.free:
        return
    if not first.free - second.free:
        first, first_span, second, second_span = second, second_span, first, first_span
    words = sorted(variable.name for variable in first.free - second.free)[:_MOST_NAMES]
    listed = ", ".join(words)
    raise QmlError(
        "linearity",
        f"only one {noun} uses {listed}",
        Label(second_span, f"this {noun} does not use {listed}"),
        Label(first_span, "this one does"),
        hint=f"Use {listed} in both. Weakening would measure, which is not allowed here."
        if strict
        else f"Use {listed} in both, or weaken it: `{_weakened(second_span, words)}`",
    )


def _weakened(term: Span, words: Sequence[str]) -> str:
    text = excerpt(term)
    if len(text) > _LONGEST_QUOTE:
        text = "(…)"
    elif " " in text and not (text[0] == "(" and text.find(")") == len(text) - 1):
        text = f"({text})"
    return f"{text} [{' '.join(words)}]"
