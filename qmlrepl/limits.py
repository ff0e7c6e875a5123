"""Every limit of the product. Past one, the answer is a `limit` error."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from qmlrepl.errors import QmlError

SOURCE_CHARACTERS = 4_000_000
"""The length of one file or input."""

NESTING = 25_000
"""How deep brackets, `let`s, conditionals and calls of definitions may nest."""

INSTANCE_DEPTH = 10_000
"""The length of a chain of instances, each needed by the one before."""

INSTANCE_STEPS = 600_000
"""The terms, numbers, types and proof steps in the new instances of one load or command.

It is what stops an endless family with a costly body, so it is set to a few seconds of work.
"""

STEPS_PER_INSTANCE = 10
"""What an instance counts for, beyond its own steps."""

TYPE_QUBITS = 10_000
"""The width of one type."""

WHOLE_NUMBER_BITS = 16_384
"""The size of a whole number."""

GATES = 1_000_000
"""The gates of one circuit, before it is optimised."""

EXPANDED_TERMS = 20_000_000
"""The size of a subject with every call written out."""

RULE_STEPS = 50_000
"""Steps of the search for one orthogonality proof."""

SUMMAND_PAIRS = 4_096
"""Pairs of summands compared at one split of a sum, where no constant qubit makes the split."""

OVERLAP_QUBITS = 12
"""Up to this many output qubits, the inner product decides orthogonality."""

NORMAL_FORM_AMPLITUDES = 65_536
"""The non-zero amplitudes of a normal form."""

AMPLITUDE_UPDATES = 2 * 10**12
"""Gates times the amplitudes that they act on, in one simulation: some minutes to an hour."""

SHOTS = 1_000_000_000
"""Measurements in one sample."""

_PYTHON_FRAMES = 400_000
_ASSUMED_MEMORY = 4 << 30
_ALWAYS_AFFORDABLE = 1 << 24
_chosen_memory: int | None = None


def set_memory_limit(size: int | None) -> None:
    """Allow each result `size` bytes, or half of the available memory if it is None."""
    global _chosen_memory
    _chosen_memory = size


def memory_limit() -> int:
    """The bytes that one computation may take."""
    return _available_memory() // 2 if _chosen_memory is None else _chosen_memory


def fits_in_memory(size: int) -> bool:
    """Whether `size` bytes are within the limit; small sizes don't ask the system."""
    return (_chosen_memory is None and size <= _ALWAYS_AFFORDABLE) or size <= memory_limit()


def require_memory(size: int, what: str, hint: str) -> None:
    """Refuse `what` if it needs more bytes than the limit; `hint` names a cheaper way."""
    if not fits_in_memory(size):
        raise QmlError(
            "limit",
            f"{what} needs {format_bytes(size)} of memory, "
            f"and the limit is {format_bytes(memory_limit())}",
            hint=hint,
        )


def format_bytes(size: int) -> str:
    """A size in binary units, or as a power of two where those run out."""
    units = ("bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")
    step = max(size.bit_length() - 1, 0) // 10
    if step >= len(units):
        return f"about 2^{size.bit_length() - 1} bytes"
    return f"{size / 1024**step:.4g} {units[step]}"


@contextmanager
def collector_paused() -> Iterator[None]:
    """Walking a growing tree again and again takes the cycle collector longer than building it."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Let Python recurse as deep as the limits allow, and report exhaustion as a `limit` error.

    Calls between Python functions take no C stack. So code under this must not recurse through
    C: no generator expression, `map`, `f(*arguments)` or `functools.cache` on the way down.
    """
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _PYTHON_FRAMES))
    try:
        with collector_paused():
            yield
    except RecursionError:
        raise QmlError(
            "limit", "this program nests too deeply", hint="Name its parts with let."
        ) from None
    except MemoryError:
        raise QmlError("limit", "the memory ran out", hint="Try fewer qubits.") from None
    finally:
        sys.setrecursionlimit(before)


def _available_memory() -> int:
    """The least of what the machine, the container and the process's own cap have left."""
    rooms = [_machine_memory()]
    with suppress(OSError, ValueError):
        rooms.append(int(_read("/sys/fs/cgroup/memory.max")))
    if sys.platform != "win32":
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        if cap != resource.RLIM_INFINITY:
            with suppress(OSError, ValueError):
                cap -= int(_read("/proc/self/statm").split()[0]) * resource.getpagesize()
            rooms.append(max(cap, 0))
    return min(rooms)


def _machine_memory() -> int:
    with suppress(OSError, ValueError, IndexError):
        return int(_read("/proc/meminfo").split("MemAvailable:")[1].split()[0]) * 1024
    with suppress(AttributeError, OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return _ASSUMED_MEMORY


def _read(path: str) -> str:
    with open(path, encoding="ascii") as file:
        return file.read()
