"""The conversation at a terminal: prompt, read, run."""

import os
from collections.abc import Callable
from functools import partial

from prompt_toolkit import PromptSession
from prompt_toolkit.auto_suggest import AutoSuggestFromHistory
from prompt_toolkit.enums import EditingMode
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth, create_output

from qmlrepl.render.text import text_width
from qmlrepl.shell.highlighting import QmlPromptLexer
from qmlrepl.shell.session import Session
from qmlrepl.shell.terminal.completer import QmlCompleter
from qmlrepl.shell.terminal.history import open_history
from qmlrepl.shell.terminal.keys import key_bindings
from qmlrepl.shell.terminal.themes import theme
from qmlrepl.shell.terminal.toolbar import Toolbar
from qmlrepl.version import VERSION

_BANNER = f"qmlrepl {VERSION}. Try Had qtrue, or :load teleport. For the commands, type :help."
_LONGEST_PROMPT = 24
_MENU_LINES = 6


def converse(session: Session, files: list[str]) -> None:
    """Load the files, and take inputs until `:quit` or Ctrl-D."""
    session.context.interactive = True
    session.console.say(_BANNER)
    if files:
        _survive(session, partial(session.load, files))
    prompt = _Prompt(session)
    while not session.finished:
        try:
            text = prompt.read()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        _survive(session, partial(session.run, text))


def prompt_text(session: Session) -> str:
    """The name of the latest file, as ghci names the module."""
    if session.settings.prompt is not None:
        return session.settings.prompt
    files = session.context.environment.files
    stem = os.path.splitext(os.path.basename(files[-1].path))[0] if files else "qml"
    return f"{stem[:_LONGEST_PROMPT]}> "


class _Prompt:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._toolbar = Toolbar(session.context)
        self._editor: PromptSession[str] = PromptSession(
            multiline=True,
            prompt_continuation=self._continuation,
            lexer=PygmentsLexer(QmlPromptLexer),
            include_default_pygments_style=False,
            completer=QmlCompleter(session.context),
            complete_while_typing=False,
            reserve_space_for_menu=_MENU_LINES,
            history=open_history(),
            enable_history_search=True,
            auto_suggest=AutoSuggestFromHistory(),
            key_bindings=key_bindings(),
            bottom_toolbar=self._toolbar.fragments,
            enable_open_in_editor=True,
            enable_suspend=True,
            tempfile_suffix=".qml",
            output=create_output(always_prefer_tty=True),
        )
        self._editor.default_buffer.on_text_changed += lambda buffer: self._toolbar.consider(
            buffer.text, self._editor.app.invalidate
        )

    def read(self) -> str:
        settings, editor = self._session.settings, self._editor
        editor.editing_mode = EditingMode.VI if settings.keys == "vi" else EditingMode.EMACS
        editor.color_depth = (
            ColorDepth.DEPTH_1_BIT if settings.colours == "none" else ColorDepth.DEPTH_8_BIT
        )
        try:
            return editor.prompt([("class:prompt", self._text())], style=theme(settings.colours))
        finally:
            self._toolbar.rest()

    def _text(self) -> str:
        return self._session.console.style.text(prompt_text(self._session))

    def _continuation(self, width: int, _line: int, is_wrapped: int) -> StyleAndTextTuples:
        """As wide as the prompt, so that the columns on the screen are those of the layout."""
        text = self._text()
        front = text[:-2] if text.endswith("> ") else " " * (text_width(text) - 2)
        return [("class:continuation", " " * width if is_wrapped or width < 2 else f"{front}| ")]


def _survive(session: Session, action: Callable[[], bool]) -> None:
    """Neither Ctrl-C nor a fault of our own may cost the user their definitions."""
    try:
        action()
    except KeyboardInterrupt:
        session.console.note("Interrupted.")
    except BrokenPipeError:
        raise
    except Exception as fault:
        session.console.note(f"qmlrepl has a fault of its own: {type(fault).__name__}: {fault}")
