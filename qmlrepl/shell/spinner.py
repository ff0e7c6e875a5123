"""A line that shows the progress of long work."""

import time
from collections.abc import Callable
from contextlib import suppress
from threading import Condition, Thread
from typing import TextIO

from qmlrepl.render.style import Style
from qmlrepl.resources import Resources

_DELAY = 1.0
_INTERVAL = 0.1


class Spinner:
    """Draws from a thread of its own, so that the work need not know of it."""

    def __init__(self, file: TextIO, style: Callable[[], Style], resources: Resources) -> None:
        self._resources = resources
        self._file = file
        self._style = style
        self._changed = Condition()
        self._since: float | None = None
        self._columns = 0
        Thread(target=self._spin, daemon=True).start()

    def switch(self, on: bool) -> bool:
        """Start or stop the clock, and say whether it was running. Stopping wipes the line."""
        with self._changed:
            was_on = self._since is not None
            if on and not was_on:
                self._resources.progress = None
                self._since = time.monotonic()
                self._changed.notify()
            elif not on:
                self._since = None
                self._wipe()
            return was_on

    def _spin(self) -> None:
        with self._changed, suppress(OSError, ValueError):
            while True:
                self._changed.wait(None if self._since is None else _INTERVAL)
                if self._since is not None and time.monotonic() - self._since >= _DELAY:
                    self._draw(time.monotonic() - self._since)

    def _draw(self, seconds: float) -> None:
        style = self._style()
        frames = "|/-\\" if style.ascii else "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"
        stage, fraction = self._resources.progress or ("working", None)
        done = "" if fraction is None else f" {fraction:.0%}"
        frame = frames[int(seconds / _INTERVAL) % len(frames)]
        line = style.text(f"{frame} {stage}{done}, {seconds:.0f} s (Ctrl-C cancels)")
        line = line.ljust(self._columns)[: style.width - 3]
        self._columns = len(line)
        self._file.write("\r" + style.paint("faint", line))
        self._file.flush()

    def _wipe(self) -> None:
        if self._columns:
            # Two columns more, for the ^C that the terminal may have echoed.
            self._file.write("\r" + " " * (self._columns + 2) + "\r")
            self._file.flush()
            self._columns = 0
