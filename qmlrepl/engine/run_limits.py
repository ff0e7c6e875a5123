"""Refusing a run that is too large, before it has spent the memory or the time."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

from qmlrepl import limits, resources
from qmlrepl.engine.arrays import DOUBLE, Precision
from qmlrepl.errors import QmlError

_trial: ContextVar[tuple[float, float]] = ContextVar("trial", default=(inf, inf))


@contextmanager
def trial(size: float = inf, updates: float = inf) -> Iterator[None]:
    """Leave the block quietly if a run in it meets a limit, or needs more bytes or work."""
    token = _trial.set((size, updates))
    try:
        yield
    except QmlError as error:
        if error.kind != "limit":
            raise
    finally:
        _trial.reset(token)


def dense_bytes(axes: int, precision: Precision = DOUBLE) -> int:
    """A tensor, together with the one of half its size from which it grew."""
    return 3 * precision.bytes // 2 << axes


class Budget:
    """The limits of one run. `what` names its result, and `hint` a cheaper way."""

    def __init__(self, what: str, hint: str) -> None:
        self._what = what
        self._hint = hint
        # The limit follows the free memory, so the run's own allocations would lower it.
        self._granted = 0

    @property
    def is_tentative(self) -> bool:
        """Whether a refusal only makes way for another method."""
        return _trial.get()[0] < inf

    def allows(self, size: int) -> bool:
        return size <= self._granted or (size <= _trial.get()[0] and resources.fits_in_memory(size))

    def require(self, size: int) -> None:
        if size > _trial.get()[0]:
            raise QmlError("limit", f"{self._what} is too large for a trial")
        if size > self._granted:
            resources.require_memory(size, self._what, self._hint)
            self._granted = size

    def require_work(self, updates: int) -> None:
        if updates > min(limits.AMPLITUDE_UPDATES, _trial.get()[1]):
            raise QmlError(
                "limit",
                f"{self._what} needs about {updates:.1e} updates of an amplitude, "
                f"and the limit is {limits.AMPLITUDE_UPDATES:.0e}",
                hint=f"Use fewer gates or fewer qubits. {self._hint}",
            )
