"""Working through a large tensor in pieces that stay in the cache, on several cores.

NumPy releases the interpreter's lock in its loops, so plain threads will do. They also share the
copying, and unlike the threads of BLAS they lose little when the machine is busy.
"""

import os
from collections import deque
from collections.abc import Callable
from functools import cache
from itertools import product

CHUNK_AXES = 15

THREADED_AXES = 3
"""Threads pay for themselves from this many axes beyond a chunk."""

_MOST_THREADS = 8

Index = tuple[int, ...]


def outer_axes(axes: int) -> int:
    """How many of a tensor's axes lie outside a chunk."""
    return max(axes - CHUNK_AXES, 0)


def for_each_chunk(outer: int, work: Callable[[Index], None]) -> None:
    """Call `work` with each index of the first `outer` axes, in any order."""
    indices = product((0, 1), repeat=outer)
    faults: list[BaseException] = []

    def drain() -> None:
        try:
            for index in indices:
                work(index)
        except BaseException as fault:  # Ctrl-C too: the other threads must stop first.
            faults.append(fault)
            deque(indices, maxlen=0)

    if outer < THREADED_AXES:
        drain()
    else:
        _run_on_all_cores(drain)
    if faults:
        raise faults.pop()


def _run_on_all_cores(job: Callable[[], None]) -> None:
    from threading import Thread  # Kept out of start-up.

    threads = []
    for _ in range(_thread_count() - 1):
        thread = Thread(target=job, daemon=True)
        try:
            thread.start()
        except RuntimeError:  # The system has none to spare.
            break
        threads.append(thread)
    job()
    for thread in threads:
        thread.join()


@cache
def _thread_count() -> int:
    """The cores that this process may use; the usual variables for NumPy can lower it."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    settings = [os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")]
    return min(cores, _MOST_THREADS, *(int(text) for text in settings if text.isdecimal()))
