"""The two output streams, and what they are able to show."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import TYPE_CHECKING, TextIO

from qmlrepl.errors import QmlError, QmlWarning, count
from qmlrepl.render.safe_text import printable, to_ascii
from qmlrepl.render.style import Style
from qmlrepl.resources import Resources
from qmlrepl.shell.settings import Settings
from qmlrepl.shell.streams import enable_escape_codes

if TYPE_CHECKING:
    from qmlrepl.shell.spinner import Spinner

_SIGNS = "⟩⊗⊸↦│█√π−"
_WIDTH_WITHOUT_TERMINAL = 100
_NARROWEST = 20
_MOST_ERRORS = 100
_COLOUR_CODE = r"(\x1b\[[0-9;]+m)"


class Stream:
    """Every line that the shell prints passes through here, and is made safe on the way."""

    def __init__(self, file: TextIO, settings: Settings, plain: bool) -> None:
        self.file = file
        self.is_terminal = file.isatty()
        self._settings = settings
        self._may_colour = self.is_terminal and not plain and enable_escape_codes(file)
        self._has_signs = _has_signs(file)

    @property
    def style(self) -> Style:
        settings = self._settings
        return Style(
            digits=settings.digits,
            ascii=settings.ascii or not self._has_signs,
            colours=settings.colours if self._may_colour else "none",
            display=settings.display,
            width=self._width(),
            entries=settings.entries,
        )

    def write(self, lines: Iterable[str]) -> None:
        style = self.style
        if self._may_colour:
            enable_escape_codes(self.file)  # A program that :! ran may have turned them off.
        for line in lines:
            self.file.write(_safe(line, style) + "\n")
        self.file.flush()

    def _width(self) -> int:
        width = 0
        with suppress(OSError, ValueError):
            if self.is_terminal:
                width = os.get_terminal_size(self.file.fileno()).columns
            width = width or int(os.environ.get("COLUMNS", ""))
        return max(width, _NARROWEST) if width > 0 else _WIDTH_WITHOUT_TERMINAL


class Console:
    """Results go to `out`; errors, warnings and progress go to `err`."""

    def __init__(self, out: TextIO, err: TextIO, settings: Settings, plain: bool) -> None:
        self.out = Stream(out, settings, plain)
        self.err = Stream(err, settings, plain)
        self.resources = Resources()

    @property
    def style(self) -> Style:
        return self.out.style

    def print(self, lines: Iterable[str]) -> None:
        with self.idle():
            self.out.write(lines)

    def say(self, line: str) -> None:
        self.print([line])

    def note(self, line: str) -> None:
        """A remark that is no result."""
        self._complain([self.err.style.paint("faint", line)])

    def error(self, error: QmlError) -> None:
        from qmlrepl.render.error_text import draw_error  # Kept out of start-up.

        errors, style = error.errors, self.err.style
        lines = [line for each in errors[:_MOST_ERRORS] for line in ["", *draw_error(each, style)]]
        if len(errors) > _MOST_ERRORS:
            lines += ["", f"{count(len(errors), 'error')}; these are the first {_MOST_ERRORS}."]
        self._complain(lines[1:])

    def warn(self, warning: QmlWarning) -> None:
        from qmlrepl.render.error_text import draw_warning

        self._complain(draw_warning(warning, self.err.style))

    @contextmanager
    def working(self) -> Iterator[None]:
        """Show progress once the work inside has taken a second."""
        with self._spinning(True):
            yield

    @contextmanager
    def idle(self) -> Iterator[None]:
        """Show no progress while something else writes to the terminal."""
        with self._spinning(False):
            yield

    @contextmanager
    def _spinning(self, wanted: bool) -> Iterator[None]:
        if self._spinner is None:
            yield
            return
        before = self._spinner.switch(wanted)
        try:
            yield
        finally:
            self._spinner.switch(before)

    @cached_property
    def _spinner(self) -> "Spinner | None":
        if not self.err.is_terminal:
            return None
        from qmlrepl.shell.spinner import Spinner

        return Spinner(self.err.file, lambda: self.err.style, self.resources)

    def _complain(self, lines: list[str]) -> None:
        with self.idle():
            self.err.write(lines)


def _safe(line: str, style: Style) -> str:
    if style.colours == "none":
        line = printable(line)
    else:
        parts = re.split(_COLOUR_CODE, line)
        parts[::2] = map(printable, parts[::2])
        line = "".join(parts)
    return to_ascii(line) if style.ascii else line


def _has_signs(file: TextIO) -> bool:
    """Whether a stream can show kets and circuits."""
    if file in (sys.__stdout__, sys.__stderr__) and _locale_is_ascii():
        return False
    try:
        _SIGNS.encode(getattr(file, "encoding", None) or "utf-8")
    except (UnicodeError, LookupError):
        return False
    return True


def _locale_is_ascii() -> bool:
    """Under LANG=C Python writes UTF-8 of its own accord, whatever the terminal can read."""
    if os.environ.get("PYTHONUTF8") or os.environ.get("PYTHONIOENCODING"):
        return False
    asked_for = os.environ.get("LC_ALL") or os.environ.get("LANG")
    return asked_for in ("C", "POSIX") and bool(sys.flags.utf8_mode) and "utf8" not in sys._xoptions
