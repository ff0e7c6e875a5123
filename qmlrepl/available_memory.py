"""How much memory the system has left for this process."""

import os
import sys
from contextlib import suppress

_ASSUMED_MEMORY = 4 << 30


def available_memory() -> int:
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
