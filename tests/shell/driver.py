"""Ways to run the shell in tests: in this process, and as a program of its own."""

import io
import os
import subprocess
import sys
from typing import NamedTuple

from qmlrepl.shell.session import Session

COMMAND = [sys.executable, "-m", "qmlrepl"]

_DROPPED = (
    *("XDG_", "LC_", "NO_COLOR", "COLORFGBG", "COLUMNS", "VISUAL", "EDITOR"),
    *("PYTHONIOENCODING", "PYTHONUTF8", "PYTHONDONTWRITEBYTECODE"),
)


class Outcome(NamedTuple):
    ok: bool
    out: str
    err: str


class Shell:
    """A session whose output can be read input by input."""

    def __init__(self, **options):
        self._out, self._err = io.StringIO(), io.StringIO()
        self.session = Session(self._out, self._err, **options)

    def run(self, text):
        return self._outcome(self.session.run(text))

    def pipe(self, text):
        return self._outcome(self.session.run_lines(text.split("\n")))

    def __call__(self, *inputs):
        """The output of the last input. All must succeed."""
        for text in inputs:
            outcome = self.run(text)
            assert outcome.ok, outcome.err
        return outcome.out

    def refused(self, text):
        """The error of an input that must fail, and print no result."""
        outcome = self.run(text)
        assert (outcome.ok, outcome.out) == (False, "")
        return outcome.err

    def _outcome(self, ok):
        outcome = Outcome(ok, self._out.getvalue(), self._err.getvalue())
        for stream in (self._out, self._err):
            stream.seek(0)
            stream.truncate()
        return outcome


def environment(home, **variables):
    """The variables for a child process whose home is a test's own directory."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(_DROPPED)}
    fixed = {"HOME": str(home), "LANG": "C.UTF-8", "TERM": "xterm-256color"}
    return kept | fixed | {"OPENBLAS_NUM_THREADS": "1"} | variables


def run_program(home, *arguments, stdin=b"", **variables):
    return subprocess.run(
        [*COMMAND, *arguments],
        input=stdin,
        capture_output=True,
        cwd=home,
        env=environment(home, **variables),
        timeout=120,
    )
