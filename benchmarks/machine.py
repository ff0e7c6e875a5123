"""Where the figures were measured."""

import os
import platform
import re
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

_PACKAGES = {
    "numpy": "NumPy",
    "qiskit": "Qiskit",
    "qiskit-aer": "Aer",
    "cirq-core": "Cirq",
    "qsimcirq": "qsim",
    "qulacs": "Qulacs",
}


def description() -> str:
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    software = [f"Python {platform.python_version()}"]
    for package, name in _PACKAGES.items():
        with suppress(PackageNotFoundError):
            software.append(f"{name} {version(package)}")
    return (
        f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}; "
        f"{', '.join(software)}."
    )


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()
