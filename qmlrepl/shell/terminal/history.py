"""The inputs of earlier runs."""

import os
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from qmlrepl.shell.directories import history_file

_REMEMBERED = 5_000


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


def open_history() -> History:
    path = history_file()
    return _ForgivingHistory(path) if path else InMemoryHistory()
