"""Reading one input from the keyboard."""

import os

from prompt_toolkit import PromptSession
from prompt_toolkit.auto_suggest import AutoSuggestFromHistory
from prompt_toolkit.enums import EditingMode
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth, create_output

from qmlrepl.render.safe_text import text_width
from qmlrepl.shell.highlighting import QmlPromptLexer
from qmlrepl.shell.reader import wants_more
from qmlrepl.shell.session import Session
from qmlrepl.shell.terminal.completer import QmlCompleter
from qmlrepl.shell.terminal.history import open_history
from qmlrepl.shell.terminal.keys import key_bindings
from qmlrepl.shell.terminal.themes import theme
from qmlrepl.shell.terminal.toolbar import Toolbar

_LONGEST_STEM = 24
_MENU_LINES = 8


def prompt_text(session: Session) -> str:
    """The name of the latest file, as ghci names the module."""
    files = session.context.environment.files
    stem = os.path.splitext(os.path.basename(files[-1].path))[0] if files else "qml"
    chosen = session.settings.prompt
    return session.console.style.text(f"{stem[:_LONGEST_STEM]}> " if chosen is None else chosen)


def continuation_text(prompt: str) -> str:
    """As wide as the prompt, so that the columns on the screen are those of the layout."""
    return prompt[:-2] + "| " if prompt.endswith("> ") else " " * text_width(prompt)


class Prompt:
    """A line editor with highlighting, completion, history and a toolbar."""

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
        app = self._editor.app
        # Such a terminal only goes without the toolbar, and needs no warning.
        app.renderer.cpr_not_supported_callback = None
        self._editor.default_buffer.on_text_changed += lambda buffer: self._toolbar.consider(
            buffer.text, app.invalidate
        )

    def read(self) -> str:
        settings, editor = self._session.settings, self._editor
        editor.editing_mode = EditingMode.VI if settings.keys == "vi" else EditingMode.EMACS
        editor.color_depth = (
            ColorDepth.DEPTH_1_BIT if settings.colours == "none" else ColorDepth.DEPTH_8_BIT
        )
        message: StyleAndTextTuples = [("class:prompt", prompt_text(self._session))]
        try:
            return editor.prompt(message, style=theme(settings.colours))
        finally:
            self._toolbar.rest()

    def _continuation(self, width: int, _line: int, is_wrapped: int) -> StyleAndTextTuples:
        text = " " * width if is_wrapped else continuation_text(prompt_text(self._session))
        return [("class:continuation", text)]


class PlainPrompt:
    """For a terminal that cannot move its cursor, such as a shell buffer in Emacs."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def read(self) -> str:
        prompt = prompt_text(self._session)
        lines = [input(prompt)]
        while wants_more("\n".join(lines), insisting=not lines[-1].strip()):
            lines.append(input(continuation_text(prompt)))
        return "\n".join(lines)
