"""The memory limit, progress and cancellation of one session or call."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from qmlrepl.available_memory import available_memory
from qmlrepl.errors import QmlError

_ALWAYS_AFFORDABLE = 1 << 24


class Cancelled(BaseException):
    """Ends a computation whose result is no longer wanted."""


@dataclass
class Resources:
    """Other threads may read `progress` and set `cancelled` while the work runs."""

    memory: int | None = None
    """The bytes that one result may take, or None for half of what is available."""
    progress: tuple[str, float | None] | None = None
    """The present stage, and how much of it is done if that is known."""
    cancelled: bool = False
    within_stage: bool = False


_in_force: ContextVar[Resources | None] = ContextVar("resources", default=None)


@contextmanager
def using(resources: Resources) -> Iterator[Resources]:
    """Put `resources` in force for this thread."""
    token = _in_force.set(resources)
    try:
        yield resources
    finally:
        _in_force.reset(token)


def report_progress(stage: str, fraction: float | None = None) -> None:
    if resources := _in_force.get():
        if resources.cancelled:
            raise Cancelled
        if not resources.within_stage:
            resources.progress = stage, fraction


@contextmanager
def one_stage(stage: str, fraction: float) -> Iterator[None]:
    """Report a part of a larger job, in place of the stages of the work inside."""
    report_progress(stage, fraction)
    resources = _in_force.get() or Resources()
    before, resources.within_stage = resources.within_stage, True
    try:
        yield
    finally:
        resources.within_stage = before


def clear_progress() -> None:
    if (resources := _in_force.get()) and not resources.within_stage:
        resources.progress = None


def memory_limit() -> int:
    """The bytes that one computation may take."""
    chosen = _chosen_memory()
    return available_memory() // 2 if chosen is None else chosen


def fits_in_memory(size: int) -> bool:
    """Whether `size` bytes are within the limit; small sizes don't ask the system."""
    return (_chosen_memory() is None and size <= _ALWAYS_AFFORDABLE) or size <= memory_limit()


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


def _chosen_memory() -> int | None:
    resources = _in_force.get()
    return resources.memory if resources else None
