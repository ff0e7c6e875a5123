"""Consoles and pipes, where Windows differs from the other systems."""

import errno
import sys
import time
from contextlib import suppress
from select import select
from typing import IO, Any

_PROCESSED_OUTPUT = 0x1
_VIRTUAL_TERMINAL_PROCESSING = 0x4
_POLLS = 10


def enable_escape_codes(terminal: IO[Any]) -> bool:
    """Whether a terminal obeys colour codes. The classic Windows console must be asked to."""
    if sys.platform == "win32":
        with suppress(ImportError, OSError, ValueError):
            import msvcrt
            from ctypes import byref, c_ulong, c_void_p, windll

            handle, mode = c_void_p(msvcrt.get_osfhandle(terminal.fileno())), c_ulong()
            if windll.kernel32.GetConsoleMode(handle, byref(mode)):
                wanted = mode.value | _PROCESSED_OUTPUT | _VIRTUAL_TERMINAL_PROCESSING
                return wanted == mode.value or bool(windll.kernel32.SetConsoleMode(handle, wanted))
        return False
    return True


def has_input(stream: IO[bytes], seconds: float) -> bool:
    """Whether a read would return within so many seconds, with data or at the end."""
    if sys.platform == "win32":  # There, select takes only sockets.
        import _winapi
        import msvcrt

        try:
            handle = msvcrt.get_osfhandle(stream.fileno())
            for _ in range(_POLLS):
                if _winapi.PeekNamedPipe(handle)[0]:
                    return True
                time.sleep(seconds / _POLLS)
        except OSError:  # A file, or a pipe whose writer has left.
            return True
        return False
    return bool(select([stream], [], [], seconds)[0])


def is_closed_pipe(fault: BaseException) -> bool:
    """Whether a write failed because the reader has left, which is EINVAL on Windows."""
    if sys.platform == "win32" and isinstance(fault, OSError) and fault.errno == errno.EINVAL:
        return True
    return isinstance(fault, BrokenPipeError)
