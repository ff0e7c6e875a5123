"""The command line."""

import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from qmlrepl.errors import nearest
from qmlrepl.render.safe_text import printable, to_ascii
from qmlrepl.shell.streams import is_closed_pipe
from qmlrepl.shell.user_files import startup_file
from qmlrepl.version import VERSION

if TYPE_CHECKING:
    from qmlrepl.shell.session import Session

_USAGE = "usage: qmlrepl [FILE ...] [-e COMMAND ...] [--ascii] [--no-startup]"
_HELP = f"""\
{_USAGE}

An interactive shell and compiler for QML, the functional quantum language.

  qmlrepl teleport.qml                   the shell, with a file or a bundled sample loaded
  qmlrepl teleport.qml -e "runI Tele"    run commands and exit
  qmlrepl < script                       the same, from standard input

options:
  -e COMMAND      a command, a term or a definition; may be given several times
  --ascii         print ASCII only
  --no-startup    leave out the commands of the start-up file
  --version       print the version
  -h, --help      print this text

In the shell, :help lists the commands and :samples the samples. The exit status
is 0, or 1 if a load or a command failed, or 2 for a wrong call."""

_FLAGS = ("--ascii", "--no-startup", "--version", "--help", "-h")
_FAILED, _WRONG_CALL, _INTERRUPTED = 1, 2, 130


class _Call(NamedTuple):
    files: list[str]
    commands: list[str]
    flags: set[str]


class _WrongCall(Exception):
    pass


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the program, and give its exit status."""
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(_parse(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
        return status
    except _WrongCall as fault:
        return _give_up(f"{fault}; qmlrepl --help says more", _WRONG_CALL, _USAGE)
    except KeyboardInterrupt:
        return _give_up("interrupted", _INTERRUPTED)
    except OSError as fault:
        _abandon_output()
        return 0 if is_closed_pipe(fault) else _give_up(str(fault.strerror or fault), _FAILED)
    finally:
        gc.freeze()  # Python would search all that is left for cycles on its way out.


def _parse(arguments: Sequence[str]) -> _Call:
    # By hand, since argparse would slow the start, and would refuse `-e -qtrue`.
    call = _Call([], [], set())
    rest = iter(arguments)
    for argument in rest:
        if argument == "--":
            call.files.extend(rest)
        elif argument == "-e":
            if (command := next(rest, None)) is None:
                raise _WrongCall("-e needs a command")
            call.commands.append(command)
        elif argument in _FLAGS:
            call.flags.add(argument)
        elif argument.startswith("-"):
            meant = nearest(argument, _FLAGS)
            guess = f" (did you mean {meant}?)" if meant and len(argument) > 2 else ""
            raise _WrongCall(f"there is no option {argument}{guess}")
        else:
            call.files.append(argument)
    return call


def _run(call: _Call) -> int:
    if call.flags & {"--help", "-h", "--version"}:
        print(f"qmlrepl {VERSION}" if "--version" in call.flags else _HELP)
        return 0
    on_terminal = sys.stdin is not None and sys.stdin.isatty()
    session = _start(call, plain=not (on_terminal or call.commands))
    if on_terminal and not call.commands:
        with _importing():
            from qmlrepl.shell.terminal.loop import converse

        converse(session, call.files)
        return 0
    loaded = not call.files or session.load(call.files, quietly=True)
    if call.commands:
        outcomes = [session.run(text) for text in call.commands if loaded and not session.finished]
        succeeded = loaded and all(outcomes)
    else:
        from qmlrepl.shell.standard_input import read_lines

        succeeded = (sys.stdin is None or session.run_lines(read_lines(sys.stdin))) and loaded
    return 0 if succeeded else _FAILED


def _start(call: _Call, plain: bool) -> "Session":
    # Idle, OpenBLAS's threads spin for 2 to this power of cycles: by default, all through start-up.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")
    with _importing():
        # Here, so that --help does not wait for it. And first: deep in a chain of imports, it keeps
        # crossing the end of a chunk of CPython's frame stack, and each crossing maps memory.
        import numpy  # noqa: F401

        from qmlrepl.shell.session import Session

    session = Session(sys.stdout, sys.stderr, plain=plain)
    session.settings.ascii = "--ascii" in call.flags
    path = None if "--no-startup" in call.flags else startup_file()
    if path and os.path.exists(path):
        session.run_startup(path)
        session.settings.ascii |= "--ascii" in call.flags
    return session


@contextmanager
def _importing() -> Iterator[None]:
    """Modules last as long as the process, so searching them for cycles only slows the start."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _give_up(message: str, status: int, *before: str) -> int:
    with suppress(OSError):
        print(*before, f"qmlrepl: {to_ascii(printable(message))}", sep="\n", file=sys.stderr)
    return status


def _abandon_output() -> None:
    """Python flushes once more on its way out, and would complain."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
