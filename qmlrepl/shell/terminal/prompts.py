"""The line editor: its prompt, keys, colours and history."""

import os
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from prompt_toolkit import PromptSession
from prompt_toolkit.auto_suggest import AutoSuggestFromHistory
from prompt_toolkit.enums import DEFAULT_BUFFER, EditingMode
from prompt_toolkit.filters import has_focus, vi_mode, vi_navigation_mode
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth, create_output
from prompt_toolkit.styles import Style

from qmlrepl.render.style import Colours
from qmlrepl.shell.highlighting import QmlPromptLexer
from qmlrepl.shell.reader import wants_more
from qmlrepl.shell.session import Session
from qmlrepl.shell.terminal.completer import QmlCompleter
from qmlrepl.shell.terminal.toolbar import Toolbar
from qmlrepl.shell.user_files import history_file
from qmlrepl.text_width import text_width

_LONGEST_STEM = 24
_MENU_LINES = 8
_REMEMBERED = 5_000
_INDENT = "  "
_TAB_STOP = 8
# For each class, its look on a dark and on a light background.
_LOOKS = {
    "prompt": ("bold ansibrightblue", "bold ansiblue"),
    "continuation": ("ansibrightblack", "ansibrightblack"),
    "auto-suggestion": ("ansibrightblack", "#8a8a8a"),
    "pygments.comment": ("italic #8a8a8a", "italic #6c6c6c"),
    "pygments.keyword": ("bold ansibrightmagenta", "bold ansimagenta"),
    "pygments.keyword.type": ("nobold ansibrightgreen", "nobold ansigreen"),
    "pygments.keyword.constant": ("nobold ansibrightcyan", "nobold ansiblue"),
    "pygments.literal.number": ("ansibrightyellow", "#af5f00"),
    "pygments.literal.string": ("ansibrightyellow", "#af5f00"),
    "pygments.name.builtin": ("ansibrightyellow", "#af5f00"),
    "pygments.name.function": ("bold", "bold"),
    "pygments.operator": ("ansibrightblue", "ansiblue"),
    "pygments.error": ("ansibrightred", "ansired"),
    "bottom-toolbar": ("noreverse bg:#303030 #bcbcbc", "noreverse bg:#e4e4e4 #303030"),
    "bottom-toolbar.type": ("ansibrightgreen", "#005f00"),
    "bottom-toolbar.alert": ("ansibrightyellow", "#af0000"),
    "completion-menu": ("bg:#3a3a3a #eeeeee", "bg:#dadada #000000"),
    "completion-menu.meta.completion": ("bg:#303030 #bcbcbc", "bg:#e4e4e4 #444444"),
}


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
            history=_open_history(),
            enable_history_search=True,
            auto_suggest=AutoSuggestFromHistory(),
            key_bindings=_key_bindings(),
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
            return editor.prompt(message, style=_theme(settings.colours))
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


class _ForgivingHistory(FileHistory):
    """Where the file cannot be read or written, the history lasts until the shell is left."""

    def load_history_strings(self) -> Iterable[str]:
        try:
            return list(islice(super().load_history_strings(), _REMEMBERED))
        except OSError:
            return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            os.makedirs(os.path.dirname(self.filename), mode=0o700, exist_ok=True)
            super().store_string(string)


def _open_history() -> History:
    path = history_file()
    return _ForgivingHistory(path) if path else InMemoryHistory()


def _key_bindings() -> KeyBindings:
    keys = KeyBindings()
    editing = has_focus(DEFAULT_BUFFER)
    keys.add("enter", filter=editing)(_enter)
    keys.add("escape", "enter", filter=editing & ~vi_mode)(_new_line)
    keys.add("tab", filter=editing & ~vi_navigation_mode)(_tab)
    keys.add("<bracketed-paste>", filter=editing)(_paste)
    return keys


def _enter(event: KeyPressEvent) -> None:
    """Run what is complete. On an empty last line, run it anyway, to learn what it lacks."""
    buffer = event.current_buffer
    document = buffer.document
    insisting = document.on_last_line and not document.current_line.strip()
    if wants_more(buffer.text, insisting=insisting):
        buffer.insert_text("\n")
    else:
        buffer.text = buffer.text.rstrip()
        buffer.validate_and_handle()


def _new_line(event: KeyPressEvent) -> None:
    event.current_buffer.insert_text("\n")


def _tab(event: KeyPressEvent) -> None:
    buffer = event.current_buffer
    document = buffer.document
    if not document.on_first_line and not document.current_line_before_cursor.strip():
        buffer.insert_text(_INDENT)
    elif buffer.complete_state:
        buffer.complete_next()
    else:
        buffer.start_completion(insert_common_part=True)


def _paste(event: KeyPressEvent) -> None:
    """Pasted tabs become spaces, so that the screen shows the layout that the parser sees."""
    text = event.data.replace("\r\n", "\n").replace("\r", "\n")
    event.current_buffer.insert_text(text.expandtabs(_TAB_STOP))


def _theme(colours: Colours) -> Style:
    if colours == "none":
        # A suggestion must not look like typed text.
        return Style.from_dict({"auto-suggestion": "underline"})
    return Style.from_dict({name: looks[colours == "light"] for name, looks in _LOOKS.items()})
