"""A shell on two text streams: it takes inputs, and prints results and errors."""

import re
import time
from collections.abc import Callable, Iterable
from functools import partial
from itertools import groupby
from typing import TextIO

from qmlrepl.api.program import Program
from qmlrepl.errors import QmlError, QmlWarning
from qmlrepl.files import stamp_of
from qmlrepl.resources import using
from qmlrepl.shell.command_context import Context, Reported, Show
from qmlrepl.shell.commands import define, load, simulate, table
from qmlrepl.shell.console import Console
from qmlrepl.shell.reader import Input, Reader
from qmlrepl.shell.settings import Settings
from qmlrepl.source import Source, Span
from qmlrepl.syntax.decoding import decode, read_source, text_source

PROMPT_SOURCE = "<prompt>"
_SURROGATE = r"[\ud800-\udfff]"


class Session:
    """No fault in an input raises: it is printed to `err`, and the environment stays as it was.

    `show` is offered each circuit, matrix and state before it is printed as text. A `plain`
    session uses no colour, even on a terminal.
    """

    def __init__(
        self, out: TextIO, err: TextIO, show: Show | None = None, *, plain: bool = False
    ) -> None:
        self.settings = Settings()
        self.console = Console(out, err, self.settings, plain)
        self.context = Context(self.console, self.settings, self._run_script, show)
        self._last_command: Span | None = None
        self._noticed: dict[str, tuple[int, int] | None] = {}

    @property
    def program(self) -> Program:
        return self.context.program

    @property
    def finished(self) -> bool:
        """Whether `:quit` has been given."""
        return self.context.finished

    def load(self, names: list[str], *, quietly: bool = False) -> bool:
        """Load the files of a command line."""
        return self._attempt(partial(load.load_named, self.context, names, quietly=quietly))

    def run(self, text: str) -> bool:
        """Run one input, or a pasted block up to its first failure; say whether all went well.

        Neighbouring definitions are taken together, as in a file.
        """
        try:
            source = text_source(PROMPT_SOURCE, "\n".join(map(_decoded, text.split("\n"))))
        except QmlError as error:
            self.console.error(error)
            return False
        return self._run_block(source, 1)

    def run_lines(self, lines: Iterable[str | None], name: str = PROMPT_SOURCE) -> bool:
        """Run lines as they come, and go on after a failure; None says that none is ready."""
        try:
            return self._run_all(Reader(name, script=True).read(lines), typed=True, persist=True)
        except QmlError as error:  # The lines themselves cannot be read.
            self.console.error(error)
            return False

    def run_startup(self, path: str) -> None:
        """Run the user's start-up file. One faulty line does not cost them the others."""

        def run() -> None:
            self.run_lines(read_source(path).text.split("\n"), path)

        self._attempt(run)

    def _run_block(self, source: Source, first_line: int) -> bool:
        inputs = Reader(source.name, first_line).read(source.text.split("\n"))
        return self._run_all(inputs, typed=False, persist=False)

    def _run_script(self, source: Source) -> bool:
        inputs = Reader(source.name, script=True).read(source.text.split("\n"))
        return self._run_all(inputs, typed=True, persist=False)

    def _run_all(self, inputs: Iterable[Input], *, typed: bool, persist: bool) -> bool:
        """Where definitions count as `typed` one by one, a faulty one leaves the others be."""
        succeeded = True
        for are_declarations, run in groupby(inputs, lambda each: each.kind == "declarations"):
            if are_declarations:
                sources: list[Source] = [each.source for each in run]
                outcomes: Iterable[bool] = [self._timed(partial(self._define, sources, typed))]
            else:
                outcomes = map(self._run_one, run)
            for outcome in outcomes:
                succeeded = succeeded and outcome
                if self.finished or not (outcome or persist):
                    return succeeded
        return succeeded

    def _run_one(self, given: Input) -> bool:
        if given.kind == "block":
            return self._run_block(given.source, given.source.first_line)
        span = Span(given.source, given.start, len(given.source.text.rstrip()))
        if span.text == ":" and self._last_command:
            span = self._last_command
        elif given.kind == "command":
            self._last_command = span
        succeeded = self._timed(
            partial(self._command if given.kind == "command" else self._term, span)
        )
        if succeeded:
            self.context.open_family = None
        return succeeded

    def _command(self, span: Span) -> None:
        command, argument = table.parse_command(span)
        if command.reads_program:
            self._notice_changes()
        command.run(self.context, argument)

    def _term(self, span: Span) -> None:
        self._notice_changes()
        try:
            simulate.evaluate(self.context, span)
        except QmlError as error:
            table.suggest_command(error, span, self.program)
            raise

    def _define(self, sources: list[Source], typed: bool) -> None:
        self._notice_changes()
        define.define(self.context, sources, typed)

    def _timed(self, action: Callable[[], None]) -> bool:
        wanted, start = self.settings.times, time.perf_counter()
        succeeded = self._attempt(action)
        if wanted and self.settings.times and not self.finished:
            seconds = time.perf_counter() - start
            self.console.say(self.console.style.paint("faint", f"({seconds:.3f} secs)"))
        return succeeded

    def _attempt(self, action: Callable[[], None]) -> bool:
        try:
            with using(self.console.resources), self.console.working():
                action()
        except QmlError as error:
            self.context.report_error(error)
        except MemoryError:
            self.console.error(QmlError("limit", "the memory ran out", hint="Try fewer qubits."))
        except Reported:
            pass
        else:
            self.context.report_warnings(self.program)
            return True
        return False

    def _notice_changes(self) -> None:
        """Say once for each change that a loaded file is no longer what was loaded."""
        failed = self.context.failed_load
        for file in self.context.environment.sources:
            stamp = stamp_of(file.path)
            if stamp in (file.stamp, self._noticed.get(file.path, file.stamp)):
                continue
            self._noticed[file.path] = stamp
            if stamp is None:
                message, hint = "is no longer on disk", None
            elif failed and failed.culprit.path == file.path:
                message, hint = "is in use as it last loaded", "Mend it with :edit, or :reload."
            else:
                message, hint = "has changed on disk", "Use :reload to read it again."
            self.console.warn(QmlWarning("file", f"{file.name} {message}", (), hint))


def _decoded(line: str) -> str:
    """A typed line, with any bytes that are not UTF-8 read as they would be in a file.

    A command keeps them, since they may be part of a file's name.
    """
    if line.isascii() or not re.search(_SURROGATE, line) or table.is_command(line.lstrip()):
        return line
    escaped = re.sub(r"[\ud800-\udc7f\udd00-\udfff]", "\ufffd", line)
    return decode("the input", escaped.encode("utf-8", "surrogateescape"))
