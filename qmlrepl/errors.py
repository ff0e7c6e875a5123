"""Errors and warnings as data; `render.error_text` draws them."""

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
    """The candidate that `word` is most likely a mistyping of, if any is near.

    Near is another case, a slip or two of the fingers, or a word of some length cut short.
    """
    slips = {name: _slips(word.casefold(), name.casefold()) for name in candidates}
    near = {name: number for name, number in slips.items() if number is not None}
    return min(near, key=lambda name: (near[name], name[:1] != word[:1]), default=None)


def _slips(typed: str, meant: str) -> int | None:
    typed, meant = typed.lstrip(":-"), meant.lstrip(":-")
    shorter, longer = sorted((typed, meant), key=len)
    if len(longer) <= 2:
        most = 0
    elif len(longer) <= 4:
        most = int(typed[:1] == meant[:1] or sorted(typed) == sorted(meant))
    else:
        most = 1 if len(longer) <= 6 else 2
    for slips in range(most + 1):
        if _is_within(typed, meant, slips):
            return slips
    return 3 if len(shorter) >= 4 and longer.startswith(shorter) else None


def _is_within(first: str, second: str, slips: int) -> bool:
    """Whether so many letters added, dropped, changed or swapped make one word the other."""
    if abs(len(first) - len(second)) > slips or not slips or first == second:
        return first == second
    pairs = enumerate(zip(first, second, strict=False))
    common = next((at for at, (a, b) in pairs if a != b), min(len(first), len(second)))
    first, second = first[common:], second[common:]
    rests = [(first[1:], second), (first, second[1:]), (first[1:], second[1:])]
    if first[:2] == second[1::-1]:
        rests.append((first[2:], second[2:]))
    return any(_is_within(left, right, slips - 1) for left, right in rests)
