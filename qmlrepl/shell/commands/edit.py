"""`:edit`."""

import os
import sys

from qmlrepl.errors import Label, QmlError
from qmlrepl.files import write_whole
from qmlrepl.shell.command_context import Context
from qmlrepl.shell.commands.arguments import one_path
from qmlrepl.shell.commands.load import load_targets
from qmlrepl.shell.commands.system import run_program
from qmlrepl.shell.loaded_files import Target, find_target, is_same_file
from qmlrepl.source import FileSource, Span
from qmlrepl.syntax.decoding import read_source
from qmlrepl.syntax.tokens import normal_name

_USUAL_EDITORS = ("notepad",) if sys.platform == "win32" else ("editor", "nano", "vi")

# Most editors take `+line file`.
_WAYS_TO_A_LINE = {
    ("code", "code-insiders", "codium", "cursor"): ("--goto", "{path}:{line}"),
    ("subl", "sublime_text", "hx", "zed"): ("{path}:{line}",),
    ("kate", "mate"): ("--line", "{line}", "{path}"),
    ("notepad++",): ("-n{line}", "{path}"),
    ("notepad", "open", "ed"): ("{path}",),
}


def edit(context: Context, argument: Span) -> None:
    editor = _editor(context)
    target, line = _named(context, argument) if argument.text else _at_hand(context)
    targets = list(context.targets)
    imported = context.environment.imported
    is_imported = not argument.text or any(source.path == target.path for source in imported)
    opened = _own_copy(context, target) if target.is_sample else target
    status = run_program(context, [*editor, *_file_arguments(editor, opened.path, line)])
    if status:
        raise QmlError(
            "file", f"the editor ended with status {status}", hint="To go on, use :reload."
        )
    matches = [is_same_file(each.path, target.path) for each in targets]
    if any(matches):
        targets[matches.index(True)] = opened
    elif not is_imported and opened.path.endswith(".qml") and os.path.isfile(opened.path):
        targets.append(opened)
    if targets or imported:
        load_targets(context, targets)


def _at_hand(context: Context) -> tuple[Target, int | None]:
    """The place of the last error in a file, or else the latest file."""
    if context.failed_load:
        return context.failed_load.culprit, context.failed_load.line
    if context.last_error and (file := context.environment.file_of(context.last_error)):
        return file.target, context.last_error.line
    if not context.targets:
        hint = "Name one, as in :edit mine.qml. With :save it starts from what you have typed."
        raise QmlError("file", "there is no file to edit", hint=hint)
    return context.targets[-1], None


def _named(context: Context, argument: Span) -> tuple[Target, int | None]:
    """A file, a sample, the place of a definition, or else a file that is yet to be written."""
    name = one_path(argument)
    info = None if os.path.exists(name.path) else context.program.info(normal_name(name.text))
    if info:
        if isinstance(source := info.span.source, FileSource):
            return Target(source.path, source.is_sample), info.span.line
        hint = "To change it, define it again at the prompt."
        raise QmlError("file", f"{info.name} is in no loaded file", Label(name.span), hint=hint)
    try:
        target = find_target(name.path)
    except QmlError:
        target = Target(os.path.abspath(name.path), False)
    failed = context.failed_load
    return target, failed.line if failed and failed.culprit == target else None


def _own_copy(context: Context, sample: Target) -> Target:
    """A sample belongs to the installation, so its copy in the current directory is edited."""
    name = os.path.basename(sample.path)
    if not os.path.lexists(name):
        write_whole(name, read_source(sample.path).text)
        context.console.say(f"Copied the sample {name} into the current directory.")
    return Target(os.path.abspath(name), False)


def _editor(context: Context) -> list[str]:
    import shlex  # Kept out of start-up.
    from shutil import which

    given = [context.settings.editor, os.environ.get("VISUAL"), os.environ.get("EDITOR")]
    usual = [name for name in _USUAL_EDITORS if context.interactive and which(name)]
    command = next((each for each in (*given, *usual) if each and each.strip()), None)
    if command is None:
        hint = "Set VISUAL or EDITOR, or write :set editor COMMAND."
        raise QmlError("file", "no editor is set", hint=hint)
    if found := which(command):
        return [found]
    try:
        words = shlex.split(command, posix=sys.platform != "win32")
    except ValueError:
        raise QmlError("file", f"the editor's command has an open quote: {command}") from None
    # Without the POSIX rules, which would eat a path's backslashes, shlex leaves the quotes on.
    first, *rest = [word.strip('"') for word in words] if sys.platform == "win32" else words
    return [which(first) or first, *rest]


def _file_arguments(editor: list[str], path: str, line: int | None) -> list[str]:
    if line is None:
        return [path]
    program = os.path.splitext(os.path.basename(editor[0]))[0].lower()
    ways = (way for programs, way in _WAYS_TO_A_LINE.items() if program in programs)
    return [word.format(path=path, line=line) for word in next(ways, ("+{line}", "{path}"))]
