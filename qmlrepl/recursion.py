"""Room for code that recurses as deep as programs nest.

Python's recursion limit and its cycle collector belong to the whole process. So the first thread
to enter changes them, and the last to leave puts them back.
"""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from qmlrepl.errors import QmlError

_PYTHON_FRAMES = 400_000


class _Interpreter:
    def __init__(self) -> None:
        self._lock = RLock()
        self._users = 0
        self._frames = 0
        self._collecting = False

    def enter(self) -> None:
        with self._lock:
            if not self._users:
                self._frames, self._collecting = sys.getrecursionlimit(), gc.isenabled()
                sys.setrecursionlimit(max(self._frames, _PYTHON_FRAMES))
                # Walking a growing tree again and again would take longer than building it.
                gc.disable()
            self._users += 1

    def leave(self) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                sys.setrecursionlimit(self._frames)
                if self._collecting:
                    gc.enable()


_interpreter = _Interpreter()


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Let Python recurse as deep as the limits allow, and report exhaustion as a `limit` error.

    Calls between Python functions take no C stack. So code under this must not recurse through
    C: no generator expression, `map`, `f(*arguments)` or `functools.cache` on the way down.
    """
    _interpreter.enter()
    try:
        yield
    except RecursionError:
        raise QmlError(
            "limit", "this program nests too deeply", hint="Name its parts with let."
        ) from None
    except MemoryError:
        raise QmlError("limit", "the memory ran out", hint="Try fewer qubits.") from None
    finally:
        _interpreter.leave()
