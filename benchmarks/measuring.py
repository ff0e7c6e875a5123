"""Clocks, memory gauges and fresh processes."""

import gc
import multiprocessing
import re
import resource
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

QMLREPL = (sys.executable, "-m", "qmlrepl", "--no-startup")

_ENOUGH_SECONDS = 4.0


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def best_of(runs: int, work: Callable[[], T]) -> tuple[float, T]:
    """The shortest time of some runs, which are fewer if they take seconds, and a result."""
    times = []
    while True:
        gc.collect()
        seconds, result = timed(work)
        times.append(seconds)
        if len(times) == runs or sum(times) > _ENOUGH_SECONDS:
            return min(times), result
        del result


def in_fresh_process(function: Callable[P, T], *arguments: P.args, **keywords: P.kwargs) -> T:
    """Call a function where no other's caches, threads or peak memory count."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments, **keywords).result()


def peak_memory() -> int:
    """The most bytes that this process has had resident."""
    with suppress(OSError):  # On Linux getrusage would include the peak of the parent.
        if found := re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text()):
            return int(found[1]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def command(
    arguments: Sequence[str], address_space: int | None = None
) -> tuple[float, subprocess.CompletedProcess[str]]:
    """Run a program to its end, and give its time and its output."""

    def cap() -> None:
        assert address_space
        resource.setrlimit(resource.RLIMIT_AS, (address_space, address_space))

    return timed(
        lambda: subprocess.run(
            arguments,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            preexec_fn=cap if address_space else None,
        )
    )
