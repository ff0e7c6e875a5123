"""Errors and warnings as data; `render.diagnostics` draws them."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from qmlrepl.source import Span

Kind = Literal[
    "file",
    "syntax",
    "scope",
    "type",
    "linearity",
    "strictness",
    "orthogonality",
    "amplitude",
    "limit",
]


class Label(NamedTuple):
    """A marked piece of source, with a few words on it."""

    span: Span
    text: str = ""


class QmlError(Exception):
    """A fault in a user's input.

    The first label is the error's place. One without a label, such as a missing file, stands at
    line 1, column 1. Where a load finds several faults, this is the first and `errors` has all.
    """

    def __init__(
        self,
        kind: Kind,
        message: str,
        *labels: Label,
        notes: Iterable[str] = (),
        hint: str | None = None,
    ) -> None:
        super().__init__(kind, message)
        self.kind = kind
        self.message = message
        self.labels = labels
        self.notes = tuple(notes)
        self.hint = hint
        self._others: tuple[QmlError, ...] = ()

    @property
    def errors(self) -> list["QmlError"]:
        return [self, *self._others]

    @property
    def span(self) -> Span | None:
        return self.labels[0].span if self.labels else None

    @property
    def file(self) -> str | None:
        return self.span.source.name if self.span else None

    @property
    def line(self) -> int:
        return self.span.line if self.span else 1

    @property
    def column(self) -> int:
        return self.span.column if self.span else 1

    def __str__(self) -> str:
        place = f"{self.span.place}: " if self.span else ""
        details = [f"note: {note}" for note in self.notes]
        if self.hint:
            details.append(f"help: {self.hint}")
        return "\n".join([f"{place}{self.kind} error: {self.message}", *details])


class QmlWarning(NamedTuple):
    """Something that is accepted, but may not be what its author meant."""

    kind: Kind
    message: str
    labels: tuple[Label, ...]
    hint: str | None = None


def first_of(errors: Sequence[QmlError]) -> QmlError:
    """The first error, carrying the rest."""
    errors[0]._others = tuple(errors[1:])
    return errors[0]


def count(number: int, noun: str) -> str:
    """A number with its noun: `1 qubit`, `2,000 qubits`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def nearest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `word` is most likely a mistyping of, if any is close."""
    from difflib import get_close_matches  # Kept out of start-up.

    by_folded = {name.casefold(): name for name in candidates}
    folded = word.casefold()
    if folded in by_folded:
        return by_folded[folded]
    for name in by_folded:
        # Swapped letters score badly in short words.
        if len(name) == len(folded) and name[0] == folded[0] and sorted(name) == sorted(folded):
            return by_folded[name]
    matches = get_close_matches(folded[:80], by_folded, n=1)
    return by_folded[matches[0]] if matches else None
