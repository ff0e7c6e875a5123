"""What the alternatives of a choice, its branches or summands, must have in common."""

from qmlrepl.check.diagnostics import linearity_errors, type_errors
from qmlrepl.core.terms import Term
from qmlrepl.source import Span


def require_strict(term: Term, span: Span, message: str, hint: str) -> None:
    """Refuse `term`, which stands at `span`, if it measures."""
    if not term.strict:
        raise linearity_errors.measures(term, span, message, hint)


def require_same_width(first: Term, at: Span, second: Term, other: Span, plural: str) -> None:
    if first.width != second.width:
        raise type_errors.unlike_widths(first.type, at, second.type, other, plural)


def require_same_variables(
    first: Term, at: Span, second: Term, other: Span, *, noun: str, strict: bool
) -> None:
    if only := first.free - second.free:
        raise linearity_errors.one_sided(only, at, other, noun=noun, strict=strict)
    if only := second.free - first.free:
        raise linearity_errors.one_sided(only, other, at, noun=noun, strict=strict)
