"""One row of the command table."""

from collections.abc import Callable
from typing import NamedTuple

from qmlrepl.shell.context import Context
from qmlrepl.source import Span


class Command(NamedTuple):
    """The words of `usage` also tell the reader and the completer what the argument is."""

    name: str
    usage: str
    summary: str
    run: Callable[[Context, Span], None]

    @property
    def form(self) -> str:
        return f"{self.name} {self.usage}".rstrip()

    @property
    def needs_argument(self) -> bool:
        return self.usage[:1].isalpha()

    @property
    def takes_term(self) -> bool:
        """Whether the argument is QML and nothing else, but perhaps for a number."""
        return "FILE" not in self.usage and ("SUBJECT" in self.usage or "TERM" in self.usage)

    @property
    def reads_program(self) -> bool:
        """Whether the answer depends on the loaded definitions."""
        return self.takes_term or self.name in (":info", ":browse", ":export", "runStrict")
