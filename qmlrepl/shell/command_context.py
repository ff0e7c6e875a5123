"""A command, and everything that it can see and change."""

import re
from collections.abc import Callable
from typing import NamedTuple

from qmlrepl.api.program import Program
from qmlrepl.api.result_text import Result, draw_body, draw_heading
from qmlrepl.errors import Label, QmlError
from qmlrepl.shell.console import Console
from qmlrepl.shell.environment import Environment
from qmlrepl.shell.loaded_files import Target
from qmlrepl.shell.settings import Settings
from qmlrepl.source import Source, Span

Show = Callable[[Result], bool]
"""Shows a result in a richer way than as text, and says whether it has."""

_MOST_WARNINGS = 20


class FailedLoad(NamedTuple):
    """What `:reload` tries again, and where `:edit` goes."""

    targets: list[Target]
    culprit: Target
    line: int


class Context:
    def __init__(
        self,
        console: Console,
        settings: Settings,
        run_script: Callable[[Source], bool],
        show: Show | None,
    ) -> None:
        self.console = console
        self.settings = settings
        self.run_script = run_script
        self.show = show or (lambda _: False)
        self.environment = Environment()
        self.failed_load: FailedLoad | None = None
        self.last_error: Span | None = None
        """The place of the latest error in a loaded file."""
        self.open_family: str | None = None
        """The name that the last input defined, if it did: its next equation adds to it."""
        self.script_depth = 0
        self.interactive = False
        self.finished = False
        self._warned: set[tuple[str, tuple[Label, ...]]] = set()

    @property
    def program(self) -> Program:
        return self.environment.program

    @property
    def targets(self) -> list[Target]:
        """The files that the user wants loaded, whether or not they are."""
        if self.failed_load:
            return self.failed_load.targets
        return [file.target for file in self.environment.files]

    def present(self, result: Result) -> None:
        """Print a result's heading, and then show or print its body."""
        self.report_warnings(self.program)
        self.console.print(draw_heading(result, self.console.style))
        if not self.show(result):
            self.console.print(draw_body(result, self.console.style))

    def report_error(self, error: QmlError) -> None:
        if error.span and self.environment.file_of(error.span):
            self.last_error = error.span
        if error.kind == "scope" and error.span and error.span.text in self.environment.waiting:
            error.hint = f"{self.environment.awaited(error.span.text)}."
        self.console.error(error)

    def report_warnings(self, program: Program) -> None:
        """Print the warnings of a program that have not been printed yet."""
        new = [each for each in program.warnings if (each.message, each.labels) not in self._warned]
        self._warned.update((each.message, each.labels) for each in new)
        for warning in new[:_MOST_WARNINGS]:
            self.console.warn(warning)
        if len(new) > _MOST_WARNINGS:
            self.console.note(f"{len(new):,} warnings; these are the first {_MOST_WARNINGS}.")


class Reported(Exception):
    """A command has failed, and has already said why."""


Run = Callable[[Context, Span], None]
Numbers = Callable[[Program, Settings, Span], dict[str, float]]


class Flag(NamedTuple):
    """An option of a command. `value` names what follows it, if anything does."""

    name: str
    value: str
    summary: str


class Command(NamedTuple):
    """The words of `usage` also tell the reader and the completer what the argument is."""

    name: str
    usage: str
    summary: str
    run: Run
    numbers: Numbers | None = None
    """What `:plot` draws of it."""
    flags: tuple[Flag, ...] = ()

    @property
    def form(self) -> str:
        return f"{self.name} {self.usage}".rstrip()

    @property
    def needs_argument(self) -> bool:
        return bool(re.sub(r"\[.*\]|\.\.\. :}", "", self.usage).strip())

    @property
    def takes_term(self) -> bool:
        """Whether the argument ends in QML, and holds no file name."""
        return "FILE" not in self.usage and ("SUBJECT" in self.usage or "TERM" in self.usage)

    @property
    def reads_program(self) -> bool:
        """Whether the answer depends on the loaded definitions."""
        return self.takes_term or self.name in (":info", ":browse", ":export", ":plot", "runStrict")
