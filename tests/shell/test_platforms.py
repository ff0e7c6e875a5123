"""Windows, macOS and containers, simulated by stand-ins for the system's calls and files."""

import ctypes
import errno
import io
import ntpath
import os
import sys
from types import SimpleNamespace

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from qmlrepl import available_memory as memory
from qmlrepl.shell.main import main
from qmlrepl.shell.session import Session
from qmlrepl.shell.standard_input import read_lines
from qmlrepl.shell.terminal import completer

GIB = 1 << 30
V1, V2 = "/sys/fs/cgroup/memory", "/sys/fs/cgroup"


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=lambda fd: 100 + fd))


def with_files(monkeypatch, files):
    def read(path):
        if path not in files:
            raise FileNotFoundError(path)
        return f"{files[path]}\n"

    monkeypatch.setattr(memory, "_read", read)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"/proc/self/cgroup": "0::/a", f"{V2}/a/memory.max": "max"}, 16),
        (
            {
                "/proc/self/cgroup": "0::/pod/box",
                f"{V2}/pod/box/memory.max": 8 * GIB,
                f"{V2}/pod/box/memory.current": GIB,
                f"{V2}/pod/memory.max": 6 * GIB,
                f"{V2}/pod/memory.current": 5 * GIB,
                f"{V2}/pod/memory.stat": f"anon {3 * GIB}\ninactive_file {GIB}\nactive_file {GIB}",
            },
            3,
        ),
        (
            {
                "/proc/self/cgroup": "5:cpu,cpuacct:/x\n4:memory:/docker/1f\n0::/",
                f"{V1}/memory.limit_in_bytes": 4 * GIB,
                f"{V1}/memory.usage_in_bytes": 3 * GIB,
                f"{V1}/memory.stat": f"inactive_file 5\ntotal_inactive_file {GIB}",
            },
            2,
        ),
        ({"/proc/self/cgroup": "4:memory:/", f"{V1}/memory.limit_in_bytes": 2**63 - 4096}, 16),
        ({"/proc/self/cgroup": "0::/", f"{V2}/memory.max": 9, f"{V2}/memory.current": 10}, 0),
    ],
    ids=["unlimited", "nested", "version 1 in a container", "version 1 unlimited", "overdrawn"],
)
def test_control_groups(monkeypatch, files, expected):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setitem(sys.modules, "psutil", SimpleNamespace())  # Linux must not need it.
    with_files(monkeypatch, {"/proc/meminfo": f"MemAvailable: {16 << 20} kB", **files})
    assert memory.available_memory() == expected * GIB


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_free_memory_without_proc(monkeypatch, platform):
    psutil = SimpleNamespace(virtual_memory=lambda: SimpleNamespace(available=11 * GIB))
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setitem(sys.modules, "psutil", psutil)
    with_files(monkeypatch, {})
    assert memory.available_memory() == 11 * GIB


class ClassicConsole(io.StringIO):
    """It starts with processed output and wrapping. Before Windows 10 it refuses the flag 4."""

    def __init__(self, modern):
        super().__init__()
        self.modern, self.mode, self.garbled = modern, 3, False

    def isatty(self):
        return True

    def fileno(self):
        return 99

    def write(self, text):
        self.garbled |= "\x1b" in text and not self.mode & 4
        return super().write(text)

    def GetConsoleMode(self, handle, pointer):
        pointer._obj.value = self.mode
        return handle.value == 199

    def SetConsoleMode(self, _, mode):
        self.mode = mode if self.modern else self.mode
        return self.modern


@pytest.mark.parametrize("modern", [True, False])
def test_colours_only_where_escape_processing_is_on(windows, monkeypatch, modern):
    console = ClassicConsole(modern)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=console), raising=False)
    session = Session(console, io.StringIO())
    session.run(":set colours dark")
    console.mode = 3  # As cmd.exe leaves it.
    session.run(":type qtrue")
    assert (console.mode, console.garbled) == (7 if modern else 3, False)
    assert ("\x1b[" in console.getvalue()) == modern


@pytest.mark.parametrize(
    ("typed", "completed"),
    [
        (r":load lab\ 1", r":load lab\ 1.qml"),
        (r":load C:\my\ work\lab\ 1", r":load C:\my\ work\lab\ 1.qml"),
        (r':load "C:\my work\lab 1', r':load "C:\my work\lab 1.qml"'),
    ],
)
def test_tab_on_a_windows_path(shell, monkeypatch, typed, completed):
    monkeypatch.setattr(completer, "os", SimpleNamespace(path=ntpath, sep="\\"))
    listing = dict.fromkeys(["", r"C:\my work"], (("lab 1.qml", ""),))
    monkeypatch.setattr(completer, "_entries", lambda directory, *_: listing[directory])
    offers = completer.QmlCompleter(shell.session.context)
    (offer,) = offers.get_completions(Document(typed), CompleteEvent())
    assert typed[: len(typed) + offer.start_position] + offer.text == completed


def test_a_pause_in_a_windows_pipe_is_noticed(windows, monkeypatch):
    waiting = iter([4, *[0] * 100])
    winapi = SimpleNamespace(PeekNamedPipe=lambda _: (next(waiting), 0))
    monkeypatch.setitem(sys.modules, "_winapi", winapi)
    reading, writing = os.pipe()
    with open(reading) as stdin, open(writing, "wb", buffering=0) as writer:
        lines = read_lines(stdin)
        writer.write(b"A =\n")
        assert next(lines) == "A ="
        writer.write(b" Epr\n")
        assert next(lines) == " Epr"
        writer.close()
        assert next(lines) is None


def test_a_closed_pipe_ends_quietly(shell, windows, monkeypatch, capsys):
    class Closed(io.StringIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert main(["--no-startup", "-e", ":type qtrue"]) == 0
    assert capsys.readouterr().err == ""
