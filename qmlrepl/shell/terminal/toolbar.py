"""The line at the bottom: the loaded files, and the type of the input so far."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from prompt_toolkit.application import get_app
from prompt_toolkit.enums import EditingMode
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.key_binding.vi_state import InputMode

from qmlrepl.api.program import Program
from qmlrepl.resolve.declarations import equations
from qmlrepl.shell.command_context import Context
from qmlrepl.shell.commands.info import type_text
from qmlrepl.shell.commands.table import split_command
from qmlrepl.shell.environment import Environment
from qmlrepl.shell.terminal.worker import Worker
from qmlrepl.source import Source, Span
from qmlrepl.syntax.input_kinds import classify
from qmlrepl.syntax.parser import parse_module
from qmlrepl.text_width import text_width

_LONGEST_INPUT = 10_000
_TYPE, _ALERT = "class:bottom-toolbar.type", "class:bottom-toolbar.alert"


class Toolbar:
    """Types are worked out in another thread, on a program of its own, so typing never waits."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._worker = Worker(context.console.resources)
        self._text = ""
        self._answer = ("", "")
        """An input, and its type."""
        self._copy: tuple[Environment, Program] | None = None
        self._is_copying = False

    def consider(self, text: str, redraw: Callable[[], None]) -> None:
        """Begin to find the type of an input, and give up on the one before."""
        self._text = text
        if not self._is_copying:
            self._worker.cancel()
        if text.strip() and len(text) <= _LONGEST_INPUT:
            self._worker.submit(partial(self._find_type, text, redraw))

    def rest(self) -> None:
        """Leave the processor, and the interpreter's recursion limit, to the command."""
        self._worker.rest()
        self._text, self._answer = "", ("", "")

    def fragments(self) -> StyleAndTextTuples:
        style = self._context.console.style
        parts = [*_vi_state(), *self._files(), *self._about_input()]
        texts = [style.text(text) for _, text in parts]
        # What does not fit is cut from the longest part, so that the bar stays one line.
        excess = sum(text_width(text) + 3 for text in texts) - get_app().output.get_size().columns
        if excess > 0:
            longest = texts.index(max(texts, key=len))
            texts[longest] = style.text(texts[longest][: -excess - 3] + "…")
        fragments: StyleAndTextTuples = []
        for (look, _), text in zip(parts, texts, strict=True):
            fragments += [("", style.text(" │ ") if fragments else " "), (look, text)]
        return fragments

    def _files(self) -> list[tuple[str, str]]:
        files, failed = self._context.environment.files, self._context.failed_load
        parts = [("", ", ".join(file.name for file in files) or "no file loaded")]
        if failed:
            parts.append((_ALERT, f"{failed.culprit.name} did not load: :edit"))
        elif self._context.environment.has_changed:
            parts.append((_ALERT, "changed on disk: :reload"))
        return parts

    def _about_input(self) -> list[tuple[str, str]]:
        asked, type = self._answer
        if type and asked.strip() == self._text.strip():
            return [(_TYPE, type)]
        if self._text.endswith("\n"):
            in_block = self._text.lstrip().startswith(":{")
            return [("", "end with :}" if in_block else "go on, or press Enter to end")]
        command, _ = split_command(self._text.strip())
        if command:
            return [("", command.form), ("", command.summary)]
        if waiting := self._context.environment.waiting:
            return [("", f"waiting for the definition of {', '.join(waiting)}")]
        return [] if self._text else [("", "Tab completes, :help helps, Ctrl-D leaves")]

    def _find_type(self, text: str, redraw: Callable[[], None]) -> None:
        # Most input is faulty while it is typed. Whatever is wrong, Enter will say it.
        with suppress(Exception):
            self._answer = text, self._type_of(text.strip())
            redraw()

    def _type_of(self, text: str) -> str:
        command, rest = split_command(text)
        if command and not (command.takes_term or command.name == ":info"):
            return ""
        if command is None and classify(text) != "term":
            declarations = parse_module(Source("", text)).declarations
            after = self._context.environment.define(declarations, self._context.open_family)
            info = after.program.info(equations(declarations)[-1].head.name.name)
            return f"{info.head} : {info.type}" if info else ""
        shots, _, term = rest.strip().partition(" ")
        rest = term.strip() if command and shots.isdigit() else rest.strip()
        return ": " + type_text(self._program(), Span(Source("", rest), 0, len(rest)))[1]

    def _program(self) -> Program:
        environment = self._context.environment
        if self._copy is None or self._copy[0] is not environment:
            self._is_copying = True
            try:
                self._copy = environment, environment.check()
            finally:
                self._is_copying = False
        return self._copy[1]


def _vi_state() -> list[tuple[str, str]]:
    app = get_app()
    if app.editing_mode != EditingMode.VI:
        return []
    return [("", "vi normal" if app.vi_state.input_mode == InputMode.NAVIGATION else "vi insert")]
