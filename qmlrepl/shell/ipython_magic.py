"""The `%%qml` cell and the `%qml` line of IPython and Jupyter."""

import sys
from io import TextIOBase
from typing import Any, TextIO, cast

from qmlrepl.api.program import Program
from qmlrepl.api.result_text import Result, draw_body, rich_forms
from qmlrepl.shell.session import Session


class CellFailed(Exception):
    """Stops "Run All" at a faulty cell, whose error has been printed already."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]


class _CurrentStream(TextIOBase):
    """Whatever `sys.stdout` or `sys.stderr` is at the time: `%%capture` swaps them."""

    def __init__(self, name: str) -> None:
        self._name = name

    def write(self, text: str) -> int:
        getattr(sys, self._name).write(text)
        return len(text)

    def flush(self) -> None:
        getattr(sys, self._name).flush()


class _Cells:
    """One session for all the cells of a notebook."""

    def __init__(self, ipython: Any) -> None:
        self._ipython = ipython
        self._session = self._new_session()

    def run(self, line: str, cell: str | None) -> Program | None:
        if cell is None and not line.strip():
            return self._session.program
        succeeded = self._session.run("\n".join(part for part in (line.strip(), cell) if part))
        if self._session.finished:
            self._session = self._new_session()
        if not succeeded:
            raise CellFailed("The QML cell stopped at the error above.")
        return None

    def _new_session(self) -> Session:
        out, err = (cast(TextIO, _CurrentStream(name)) for name in ("stdout", "stderr"))
        return Session(out, err, self._show)

    def _show(self, result: Result) -> bool:
        """Show a picture or typeset maths, unless the front end or the result's size forbids it."""
        for kind, make in rich_forms(result).items():
            wanted = kind in self._ipython.display_formatter.active_types
            if wanted and (form := make()):
                text = "\n".join(draw_body(result, self._session.console.style)).strip("\n")
                self._ipython.display_pub.publish({kind: form, "text/plain": text})
                return True
        return False


def register(ipython: Any) -> None:
    from IPython.core.magic import no_var_expand

    cells = _Cells(ipython)

    def qml(line: str, cell: str | None = None) -> Program | None:
        """Run QML definitions and commands, as at the prompt of qmlrepl.

        %%qml         runs a cell, up to its first error
        %qml INPUT    runs one line
        %qml          gives the Program of all the definitions so far, for use from Python
        """
        return cells.run(line, cell)

    # IPython would take the braces of `Qft{4}` for Python to be filled in.
    ipython.register_magic_function(no_var_expand(qml), "line_cell", "qml")
