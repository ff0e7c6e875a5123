"""Sharing the pieces of a large tensor among the cores, and keeping BLAS's own threads out.

NumPy releases the interpreter's lock in its loops, so plain threads will do. Each takes the next
piece when it is free. The threads of BLAS wait for each other in every product instead, which is
many times slower on a busy machine.
"""

import ctypes
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from itertools import product
from threading import Lock, Thread
from typing import TypeVar

import numpy as np

THREADED_PIECES = 4
"""Threads pay for themselves from this many pieces."""

_MOST_THREADS = 8

Piece = TypeVar("Piece")


def share(pieces: Sequence[Piece], work: Callable[[Iterator[Piece]], None]) -> None:
    """Call `work` in each thread. The threads draw their pieces from one iterator."""
    remaining = iter(pieces)
    if len(pieces) < THREADED_PIECES:
        work(remaining)
        return
    faults: list[BaseException] = []

    def job() -> None:
        try:
            work(remaining)
        except BaseException as fault:  # Ctrl-C too: the other threads must stop first.
            faults.append(fault)
            deque(remaining, maxlen=0)

    threads = []
    with suppress(RuntimeError):  # The system has no thread to spare.
        for _ in range(min(_thread_count(), len(pieces)) - 1):
            thread = Thread(target=job, daemon=True)
            thread.start()
            threads.append(thread)
    job()
    for thread in threads:
        thread.join()
    if faults:
        raise faults.pop()


def for_each(pieces: Sequence[Piece], work: Callable[[Piece], object]) -> None:
    """Call `work` with each piece, in any order."""
    share(pieces, lambda remaining: deque(map(work, remaining), maxlen=0).clear())


@cache
def _thread_count() -> int:
    """The cores that this process may use; the usual variables for NumPy can lower it."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    settings = [os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")]
    return min(cores, _MOST_THREADS, *(int(text) for text in settings if text.isdecimal()))


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold OpenBLAS to one thread, and put its setting back afterwards."""
    if _OPENBLAS is None:
        yield
        return
    _OPENBLAS.hold()
    try:
        yield
    finally:
        _OPENBLAS.release()


class _ThreadSetting:
    """The library has one setting for the whole process, so the last run to end restores it."""

    def __init__(self, get: Callable[[], int], put: Callable[[int], object]) -> None:
        self.get, self.put = get, put
        self._lock = Lock()
        self._holders = 0
        self._before = 1

    def hold(self) -> None:
        with self._lock:
            if not self._holders:
                self._before = self.get()
                self.put(1)
            self._holders += 1

    def release(self) -> None:
        with self._lock:
            self._holders -= 1
            if not self._holders:
                self.put(self._before)


def _find_openblas() -> _ThreadSetting | None:
    """The setting of the OpenBLAS that NumPy has loaded, if it has."""
    # A module's handle also finds the symbols of the libraries it links to, except on Windows.
    paths = [import_module("numpy.linalg._umath_linalg").__file__]
    bundled = f"{os.path.dirname(np.__file__)}.libs"
    if os.name == "nt" and os.path.isdir(bundled):
        paths = [os.path.join(bundled, name) for name in os.listdir(bundled) if "openblas" in name]
    for path, prefix, suffix in product(paths, ("scipy_", ""), ("64_", "")):
        with suppress(OSError, AttributeError):
            library = ctypes.CDLL(path)
            return _ThreadSetting(
                getattr(library, f"{prefix}openblas_get_num_threads{suffix}"),
                getattr(library, f"{prefix}openblas_set_num_threads{suffix}"),
            )
    return None


_OPENBLAS = _find_openblas()
