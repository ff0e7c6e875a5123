"""How much memory the system has left for this process."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from typing import NamedTuple

_ASSUMED_MEMORY = 4 << 30


class _Controller(NamedTuple):
    """Where one version of Linux's control groups keeps its figures."""

    mount: str
    limit: str
    usage: str
    prefix: str
    """Of the lines in `memory.stat` that count the groups below too."""


_VERSION_1 = _Controller(
    "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"
)
_VERSION_2 = _Controller("/sys/fs/cgroup", "memory.max", "memory.current", "")


def available_memory() -> int:
    """The least of what the machine, the control groups and the process's own cap have left."""
    rooms = [_in_machine(), *_in_control_groups(), *_in_address_space()]
    return max(min(rooms), 0)


def _in_machine() -> int:
    if sys.platform == "linux":
        with suppress(OSError, ValueError, IndexError):
            return int(_read("/proc/meminfo").split("MemAvailable:")[1].split()[0]) * 1024
    with suppress(ImportError, OSError):
        import psutil  # It is installed only where there is no /proc to ask.

        return int(psutil.virtual_memory().available)
    if sys.platform != "win32":
        with suppress(OSError, ValueError):
            return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    return _ASSUMED_MEMORY


def _in_control_groups() -> Iterator[int]:
    """Each group above the process's own limits it too.

    A container may see its group at the top of the mount, and the directories below are missing.
    """
    try:
        memberships = re.findall(r"(?m)^\d+:([^:\n]*):/(.*)$", _read("/proc/self/cgroup"))
    except OSError:
        return
    for controllers, path in memberships:
        if not controllers or "memory" in controllers.split(","):
            controller, group = _VERSION_1 if controllers else _VERSION_2, PurePosixPath(path)
            for each in (group, *group.parents):
                with suppress(OSError, ValueError):  # A group without a limit says "max".
                    yield _in_group(controller, PurePosixPath(controller.mount, each))


def _in_group(controller: _Controller, directory: PurePosixPath) -> int:
    room = int(_read(f"{directory}/{controller.limit}"))
    with suppress(OSError, ValueError):
        used = int(_read(f"{directory}/{controller.usage}"))
        room -= used
        # Cached files count as used, but give way to whoever needs the room.
        pattern = rf"(?m)^{controller.prefix}(?:in)?active_file (\d+)"
        room += min(sum(map(int, re.findall(pattern, _read(f"{directory}/memory.stat")))), used)
    return room


def _in_address_space() -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        if cap != resource.RLIM_INFINITY:
            with suppress(OSError, ValueError):
                cap -= int(_read("/proc/self/statm").split()[0]) * resource.getpagesize()
            yield cap


def _read(path: str) -> str:
    with open(path, encoding="utf-8", errors="surrogateescape") as file:
        return file.read()
