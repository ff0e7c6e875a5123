"""Completion of commands, their arguments, paths, keywords and names."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from qmlrepl.core.builtins import BUILT_INS
from qmlrepl.files import samples
from qmlrepl.shell.command_context import Command, Context
from qmlrepl.shell.commands.help_topics import TOPICS
from qmlrepl.shell.commands.table import COMMANDS, split_command
from qmlrepl.shell.settings import OPTIONS, OTHER_SPELLINGS
from qmlrepl.syntax.tokens import KEYWORDS, TYPE_NAMES

Choices = Iterable[tuple[str, str]]
"""Words, each with a few words about it."""

_LAST_PATH = r"""(?:^|\s)(?:(?P<quote>["'])(?P<quoted>[^"']*)|(?P<bare>(?:\\ |\S)*))$"""
_FIND_SAMPLES = (":load", ":add", ":edit", ":browse")


class QmlCompleter(Completer):
    def __init__(self, context: Context) -> None:
        self._context = context

    def get_completions(self, document: Document, _: CompleteEvent) -> Iterator[Completion]:
        line = document.current_line_before_cursor.lstrip()
        command, argument = split_command(line)
        if re.fullmatch(r":\w*", line):
            yield from self._offer(line, _commands())
        elif imported := re.match(r"import( .*)", line):
            yield from self._imports(imported[1])
        elif command is None or not argument:
            if re.fullmatch(r"\w*", line):
                yield from self._offer(line, [each for each in _commands() if each[0][0] != ":"])
            yield from self._names(line)
        else:
            yield from self._arguments(command, argument)

    def _arguments(self, command: Command, argument: str) -> Iterator[Completion]:
        *before, word = re.split(r"(?<!\\)\s+", argument.lstrip())
        if command.name == ":export":
            yield from self._export_arguments(argument, before, word)
        elif command.name == ":plot":
            yield from self._plot_arguments(command, argument, before, word)
        elif command.name.startswith("run") and argument.count('"') == 1:
            yield from self._paths(argument, with_samples=True)
        elif command.takes_term or command.name == ":info":
            yield from self._names(argument)
        elif any(kind in command.usage for kind in ("FILE", "DIRECTORY", "COMMAND")):
            yield from self._offer(word, self._words(command, before))
            yield from self._paths(
                argument,
                with_samples=command.name in _FIND_SAMPLES,
                with_files=command.name != ":cd",
            )
        else:
            yield from self._offer(word, self._words(command, before))

    def _words(self, command: Command, before: list[str]) -> Choices:
        if command.name == ":set" and before:
            option = OPTIONS.get(OTHER_SPELLINGS.get(before[0], before[0]))
            return [(choice, "") for choice in option.choices] if option else []
        if command.name in (":set", ":unset"):
            return [(option.name, option.summary) for option in OPTIONS.values()]
        if command.name == ":help":
            named = [(name.removeprefix(":"), summary) for name, summary in _commands()]
            return [*named, *((topic, "") for topic in TOPICS if topic not in dict(named))]
        if command.name == ":unadd":
            return [(file.name, "loaded") for file in self._context.environment.files]
        return [(word, "") for word in re.findall(r"[a-z]+", command.usage)]

    def _export_arguments(self, text: str, before: list[str], word: str) -> Iterator[Completion]:
        from qmlrepl.export.formats import FORMATS

        values = {
            "--format": [(name, format.summary) for name, format in FORMATS.items()],
            "--matrix": [(name, COMMANDS[name].summary) for name in ("runM", "runI", "runS")],
        }
        options = sum(each.startswith("--") + (each in values) for each in before)
        if before and before[-1] in values:
            yield from self._offer(word, values[before[-1]])
        elif word.startswith("--"):
            yield from self._offer(word, _flags(COMMANDS[":export"]))
        elif len(before) == options or text.count('"') == 1:
            yield from self._paths(text)
        else:
            yield from self._names(text)

    def _plot_arguments(
        self, command: Command, text: str, before: list[str], word: str
    ) -> Iterator[Completion]:
        if before[-1:] == ["--to"]:
            yield from self._paths(text)
        elif word.startswith("--"):
            yield from self._offer(word, _flags(command))
        elif name := re.search(r",\s*(:\w*)$", text):
            able = [(each.name, each.summary) for each in COMMANDS.values() if each.numbers]
            yield from self._offer(name[1], able)
        else:
            yield from self._names(text)

    def _imports(self, text: str) -> Iterator[Completion]:
        if '"' in text:
            yield from self._paths(text, with_samples=True)
            return
        files = dict(_entries("", text.strip(), True)) | {s.name: s.summary for s in samples()}
        stems = {name[:-4]: summary for name, summary in files.items() if name.endswith(".qml")}
        yield from self._offer(
            text.strip(), sorted(x for x in stems.items() if x[0].isidentifier())
        )

    def _names(self, text: str) -> Iterator[Completion]:
        word = re.split(r"[^\w'′’]", text)[-1]
        program, style = self._context.program, self._context.console.style
        known = [*program.browse(prelude=True), *program.imported(), *program.browse()]
        entries = {each.name: each for each in known}
        for name in sorted(name for name in entries if name.startswith(word)):
            entry = entries[name]
            yield Completion(
                name if entry.head == name else name + "{",
                -len(word),
                display=style.text(entry.head),
                display_meta=style.text(entry.type),
            )
        words = {
            **{
                name + "{" * ("{" in each.usage): each.description
                for name, each in BUILT_INS.items()
            },
            **dict.fromkeys([*filter(str.isascii, KEYWORDS), "for", "import"], "keyword"),
            **dict.fromkeys(TYPE_NAMES, "type"),
        }
        yield from self._offer(
            word, sorted(each for each in words.items() if each[0].rstrip("{") not in entries)
        )

    def _paths(
        self, text: str, *, with_samples: bool = False, with_files: bool = True
    ) -> Iterator[Completion]:
        found = re.search(_LAST_PATH, text) or re.search(_LAST_PATH, " " + text)
        assert found
        quote = found["quote"] or ""
        directory, start = os.path.split(
            found["quoted"] or (found["bare"] or "").replace("\\ ", " ")
        )
        # Escapes go before the path is split, since on Windows a backslash also parts directories.
        written = start if quote else start.replace(" ", "\\ ")
        choices = dict(_entries(os.path.expanduser(directory), start, with_files))
        if with_samples and not directory:
            choices = {each.name: each.summary for each in samples()} | choices
        style = self._context.console.style
        for name in sorted(name for name in choices if name.startswith(start)):
            closed = name if name.endswith(os.sep) else name + quote
            yield Completion(
                closed if quote else name.replace(" ", "\\ "),
                -len(written),
                display=style.text(name),
                display_meta=style.text(choices[name]),
            )

    def _offer(self, word: str, choices: Choices) -> Iterator[Completion]:
        style = self._context.console.style
        for name, remark in choices:
            if name.startswith(word):
                shown, meta = style.text(name), style.text(remark)
                yield Completion(name, -len(word), display=shown, display_meta=meta)


def _commands() -> Choices:
    return [(command.name, command.summary) for command in COMMANDS.values()]


def _flags(command: Command) -> Choices:
    return [(flag.name, flag.summary) for flag in command.flags]


def _entries(directory: str, start: str, with_files: bool) -> Iterator[tuple[str, str]]:
    """What a directory holds. Hidden names come only once their dot is typed."""
    with suppress(OSError, ValueError), os.scandir(directory or ".") as entries:
        for entry in entries:
            if entry.name.startswith(start) and (start or not entry.name.startswith(".")):
                if entry.is_dir():
                    yield entry.name + os.sep, ""
                elif with_files:
                    yield entry.name, ""
