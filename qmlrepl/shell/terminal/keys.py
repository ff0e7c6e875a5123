"""What Enter and Tab do."""

from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import has_focus, vi_mode, vi_navigation_mode
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from qmlrepl.shell.reader import wants_more

_INDENT = "  "
_TAB_STOP = 8


def key_bindings() -> KeyBindings:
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
