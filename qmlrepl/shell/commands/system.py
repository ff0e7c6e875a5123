"""Commands that deal with the operating system, and leaving."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from qmlrepl.errors import Label, QmlError
from qmlrepl.files import cause_of
from qmlrepl.shell.command_context import Context, Reported
from qmlrepl.shell.commands.arguments import one_path, place
from qmlrepl.source import Span
from qmlrepl.syntax.decoding import read_source

_DEEPEST_SCRIPT = 32


def leave(context: Context, _: Span) -> None:
    context.finished = True


def change_directory(context: Context, argument: Span) -> None:
    """The loaded files stay loaded, wherever they are."""
    path = one_path(argument).path if argument.text else os.path.expanduser("~")
    try:
        os.chdir(path)
    except (OSError, ValueError) as fault:
        message = f"cannot enter {path}: {cause_of(fault)}"
        raise QmlError("file", message, Label(argument)) from None


def script(context: Context, argument: Span) -> None:
    name = one_path(argument)
    if context.script_depth >= _DEEPEST_SCRIPT:
        message = f"scripts call one another more than {_DEEPEST_SCRIPT} deep"
        raise QmlError("limit", message, Label(name.span), hint="Does this script run itself?")
    try:
        source = read_source(name.path)
    except QmlError as error:
        raise place(error, name.span) from None
    context.script_depth += 1
    try:
        if not context.run_script(source):
            raise Reported
    finally:
        context.script_depth -= 1


def shell_command(context: Context, argument: Span) -> None:
    if status := run_program(context, argument.text):
        ending = f"with status {status}" if status > 0 else f"by signal {-status}"
        context.console.note(f"The command ended {ending}.")
        raise Reported


def run_program(context: Context, command: str | list[str]) -> int:
    """Run a line of the system's shell, or a program with its arguments, and give its status."""
    import subprocess  # Kept out of start-up.

    console = context.console
    shares_streams = console.out.file is sys.__stdout__
    # A script on standard input is ours to read, not the program's.
    has_keyboard = shares_streams and sys.stdin is not None and sys.stdin.isatty()
    try:
        with console.idle(), _leaving_ctrl_c_to_the_child() if has_keyboard else nullcontext():
            done = subprocess.run(
                command,
                shell=isinstance(command, str),
                stdin=None if has_keyboard else subprocess.DEVNULL,
                capture_output=not shares_streams,
                errors="replace",
            )
    except (OSError, ValueError) as fault:
        name = command if isinstance(command, str) else command[0]
        raise QmlError("file", f"cannot run {name}: {cause_of(fault)}") from None
    if not shares_streams:
        console.out.write(done.stdout.expandtabs().splitlines())
        console.err.write(done.stderr.expandtabs().splitlines())
    return done.returncode


@contextmanager
def _leaving_ctrl_c_to_the_child() -> Iterator[None]:
    """An editor may use the interrupt key for itself, and must not be killed for it."""
    import signal

    # A handler, since the child would inherit a signal's being ignored.
    before = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
