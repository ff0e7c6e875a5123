"""Placing an error that arose inside instances."""

from collections.abc import Sequence
from typing import NamedTuple

from qmlrepl.check.diagnostics.wording import without_middle
from qmlrepl.errors import Label, QmlError
from qmlrepl.resolve.scopes import PreludeSource
from qmlrepl.source import Span


class Link(NamedTuple):
    """A callee under check, where it was used, and how many instances lead to it."""

    name: str
    use: Span
    depth: int


def place(error: QmlError, links: Sequence[Link], user: str | None) -> QmlError:
    """Move an error to the innermost place in the user's own text, and add the uses to it."""
    if not links:
        return error
    labels = [label for label in error.labels if _is_users(label.span)]
    notes = list(error.notes)
    if error.span and not _is_users(error.span):
        innermost = next((link for link in reversed(links) if _is_users(link.use)), links[0])
        detail = error.labels[0].text
        labels.insert(0, Label(innermost.use, f"inside {innermost.name}"))
        line = error.span.source.line(error.line).strip()
        notes.insert(0, f"in the prelude, at `{line}`" + (f": {detail}" if detail else ""))
    if all(label.span != links[0].use for label in labels):
        labels.append(Label(links[0].use, f"{links[0].name} is used here"))
    names = [link.name for link in links]
    if len(names) > 1 or (user and labels[0].span != links[0].use):
        notes.append(
            "reached through " + " → ".join(without_middle([user, *names] if user else names))
        )
    return QmlError(error.kind, error.message, *labels, notes=notes, hint=error.hint)


def _is_users(span: Span) -> bool:
    return not isinstance(span.source, PreludeSource)
