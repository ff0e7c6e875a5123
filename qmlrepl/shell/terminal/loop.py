"""The conversation at a terminal: prompt, read, run."""

import os
from collections.abc import Callable
from functools import partial

from qmlrepl.shell.session import Session
from qmlrepl.shell.streams import is_closed_pipe
from qmlrepl.shell.terminal.prompts import PlainPrompt, Prompt
from qmlrepl.version import VERSION

_BANNER = f"qmlrepl {VERSION}. Try Had qtrue, or :load teleport. For the commands, type :help."


def converse(session: Session, files: list[str]) -> None:
    """Load the files, and take inputs until `:quit` or Ctrl-D."""
    session.context.interactive = os.environ.get("TERM") not in ("dumb", "unknown")
    prompt = Prompt(session) if session.context.interactive else PlainPrompt(session)
    session.console.say(_BANNER)
    action = partial(session.load, files) if files else None
    while not session.finished:
        # One handler for all of it: a second Ctrl-C may come while the first is dealt with.
        try:
            ready, action = action, None
            if ready:
                _survive(session, ready)
            else:
                with session.console.idle():
                    action = partial(session.run, prompt.read())
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _survive(session: Session, action: Callable[[], bool]) -> None:
    """Neither Ctrl-C nor a fault of our own may cost the user their definitions."""
    try:
        action()
    except KeyboardInterrupt:
        session.console.note("Interrupted.")
    except Exception as fault:
        if is_closed_pipe(fault):
            raise
        session.console.note(f"qmlrepl has a fault of its own: {type(fault).__name__}: {fault}")
