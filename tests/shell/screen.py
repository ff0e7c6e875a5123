"""The shell on a pseudo-terminal, with a model of what the screen shows."""

import time

import pexpect
import pyte

from tests.shell.driver import COMMAND, environment

ENTER, TAB, ESCAPE = "\r", "\t", "\x1b"
UP, RIGHT, LEFT, END = "\x1b[A", "\x1b[C", "\x1b[D", "\x1b[F"
CTRL_C, CTRL_D, CTRL_R = "\x03", "\x04", "\x12"

_PATIENCE = 60


class Terminal:
    def __init__(self, home, *arguments, rows=40, columns=100, **variables):
        self.screen = pyte.Screen(columns, rows)
        self._stream = pyte.ByteStream(self.screen)
        self.child = pexpect.spawn(
            COMMAND[0],
            [*COMMAND[1:], *arguments],
            cwd=home,
            env=environment(home, **variables),
            dimensions=(rows, columns),
        )
        self.child.delaybeforesend = None
        # The shell asks where the cursor is, and draws no toolbar until it is told.
        self.screen.write_process_input = self.child.send

    @property
    def lines(self):
        return [line.rstrip() for line in self.screen.display]

    @property
    def text(self):
        return "\n".join(self.lines)

    @property
    def typed(self):
        """The cursor's line, up to the cursor."""
        return self.screen.display[self.screen.cursor.y][: self.screen.cursor.x]

    @property
    def toolbar(self):
        return self.lines[-1]

    def send(self, keys):
        self.child.send(keys.encode())

    def paste(self, text):
        self.send(f"\x1b[200~{text}\x1b[201~")

    def enter(self, line, prompt="qml> "):
        """Type a line, and wait for the next prompt."""
        self.send(line)
        self.until(lambda: self.typed.endswith(line))
        self.send(ENTER)
        self.at_prompt(prompt)

    def at_prompt(self, prompt="qml> "):
        self.until(lambda: self.typed == prompt and self.toolbar)

    def see(self, text):
        self.until(lambda: text in self.text)

    def until(self, condition):
        deadline = time.monotonic() + _PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"the screen stays like this:\n{self.text}"
            try:
                self._stream.feed(self.child.read_nonblocking(1 << 16, timeout=1))
            except pexpect.TIMEOUT:
                continue

    def colour_of(self, word):
        """The colour of a word's first letter in the cursor's line."""
        row = self.screen.cursor.y
        return self.screen.buffer[row][self.screen.display[row].index(word)].fg

    def exit_status(self):
        self.child.expect(pexpect.EOF, timeout=_PATIENCE)
        return self.child.wait()
