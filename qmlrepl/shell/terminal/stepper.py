"""`:step` on a terminal."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from prompt_toolkit import ANSI, Application
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout import FormattedTextControl, Layout, Window

from qmlrepl.errors import QmlError
from qmlrepl.render.steps import draw_step, step_titles
from qmlrepl.shell.console import Console
from qmlrepl.shell.terminal.worker import Worker

if TYPE_CHECKING:
    from qmlrepl.engine.stepping import Walk

_ADVICE = "→ or Space: forwards   ←: back   Home, End: the ends   q: leave"
_FORWARDS = ("right", "down", " ", "n", "l", "j")
_BACK = ("left", "up", "backspace", "b", "p", "h", "k")
_LEAVE = ("q", "Q", "escape", "c-c", "c-d")
_PAGE = 10
_OWN_ROWS = 2
"""For the advice, or afterwards for the prompt and its toolbar."""


def step_through(walk: "Walk", console: Console) -> None:
    """Show one step at a time; the last one shown stays on the screen."""
    console.print(_Stepper(walk, console).run())


class _Stepper:
    def __init__(self, walk: "Walk", console: Console) -> None:
        self._walk = walk
        self._console = console
        self._titles = step_titles(walk, console.style)
        self._last = len(walk.circuit.gates)
        self._wanted = 0
        self._fault: QmlError | None = None
        self._worker = Worker(console.resources)
        self._app: Application[None] = Application(
            Layout(Window(FormattedTextControl(self._screen, show_cursor=False), wrap_lines=True)),
            key_bindings=self._keys(),
            erase_when_done=True,
        )
        self._shown = 0, self._draw(0)

    def run(self) -> list[str]:
        try:
            self._app.run()
        finally:
            self._worker.rest()
        if self._fault:
            raise self._fault
        return self._shown[1]

    def _keys(self) -> KeyBindings:
        moves: dict[tuple[str, ...], Callable[[], int]] = {
            _FORWARDS: lambda: self._wanted + 1,
            _BACK: lambda: self._wanted - 1,
            ("pagedown",): lambda: self._wanted + _PAGE,
            ("pageup",): lambda: self._wanted - _PAGE,
            ("home", "g", "0"): lambda: 0,
            ("end", "G", "$"): lambda: self._last,
        }
        keys = KeyBindings()
        for names, where in moves.items():
            for name in names:
                keys.add(name)(partial(self._move, where))
        for name in _LEAVE:
            keys.add(name)(self._leave)
        keys.add("enter")(self._onwards)
        return keys

    def _move(self, where: Callable[[], int], _: KeyPressEvent) -> None:
        self._wanted = min(max(where(), 0), self._last)
        self._worker.submit(partial(self._prepare, self._wanted))

    def _onwards(self, event: KeyPressEvent) -> None:
        """Enter goes forwards, and at the end leaves."""
        if self._wanted == self._last:
            self._leave(event)
        else:
            self._move(lambda: self._wanted + 1, event)

    def _leave(self, _: KeyPressEvent | None = None) -> None:
        if self._app.is_running and not self._app.is_done:
            self._app.exit()

    def _prepare(self, done: int) -> None:
        """Runs in the worker, since a step of a wide circuit can take long."""
        try:
            self._shown = done, self._draw(done)
        except QmlError as error:
            self._fault = error
            if loop := self._app.loop:
                loop.call_soon_threadsafe(self._leave)
        self._app.invalidate()

    def _draw(self, done: int) -> list[str]:
        rows = self._app.output.get_size().rows - _OWN_ROWS
        return draw_step(self._walk, done, self._titles[done], self._console.style, rows)

    def _screen(self) -> ANSI:
        done, lines = self._shown
        advice = _ADVICE if done == self._wanted else f"working on step {self._wanted}…   q: leave"
        return ANSI("\n".join([*lines, self._console.style.paint("faint", advice)]))
