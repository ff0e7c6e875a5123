"""Where the user's own files are kept. None of them is ever in the current directory."""

import os
import sys


def startup_file() -> str | None:
    return _inside("XDG_CONFIG_HOME", "APPDATA", ".config", "startup")


def history_file() -> str | None:
    usual = "Library/Application Support" if sys.platform == "darwin" else ".local/share"
    return _inside("XDG_DATA_HOME", "LOCALAPPDATA", usual, "history")


def _inside(variable: str, on_windows: str, under_home: str, name: str) -> str | None:
    candidates = [
        os.environ.get(variable, ""),
        os.environ.get(on_windows, "") if sys.platform == "win32" else "",
        os.path.join(os.path.expanduser("~"), under_home),
    ]
    for directory in candidates:
        if os.path.isabs(directory):
            return os.path.join(directory, "qmlrepl", name)
    return None
