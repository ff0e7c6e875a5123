"""Pieces of text that several messages share."""

from collections.abc import Sequence

from qmlrepl.core.types import Type, show_type
from qmlrepl.errors import count
from qmlrepl.source import Span

_LONGEST_EXCERPT = 80
_KEPT_AT_EACH_END = 3


def excerpt(span: Span) -> str:
    """A span's text on one short line."""
    end = min(span.end, span.start + 8 * _LONGEST_EXCERPT)
    return shortened(" ".join(span.source.text[span.start : end].split()))


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_EXCERPT else text[: _LONGEST_EXCERPT - 1] + "…"


def without_middle(names: Sequence[str]) -> list[str]:
    """A long chain of names, by its two ends."""
    left_out = len(names) - 2 * _KEPT_AT_EACH_END
    if left_out < 2:
        return list(names)
    return [*names[:_KEPT_AT_EACH_END], f"… {left_out:,} more …", *names[-_KEPT_AT_EACH_END:]]


def describe(described: Type) -> str:
    """A type with its width: `Q2 ⊗ Q2 (2 qubits)`."""
    return f"{show_type(described)} ({count(described.width, 'qubit')})"


def it_is(span: Span, description: str) -> str:
    """`n is 3`, or `this is 3` where the text already says 3."""
    text = excerpt(span)
    return f"{'this' if description.endswith(text) else text} is {description}"
