"""Refusing a run that is too large, before it has spent the memory or the time."""

from qmlrepl import limits, resources
from qmlrepl.engine.arrays import AMPLITUDE_BYTES
from qmlrepl.errors import QmlError


def dense_bytes(axes: int) -> int:
    """A tensor, together with the one of half its size from which it grew."""
    return 3 * AMPLITUDE_BYTES // 2 << axes


class Budget:
    """The limits of one run. `what` names its result, and `hint` a cheaper way."""

    def __init__(self, what: str, hint: str) -> None:
        self._what = what
        self._hint = hint
        # The limit follows the free memory, so the run's own allocations would lower it.
        self._granted = 0

    def allows(self, size: int) -> bool:
        return size <= self._granted or resources.fits_in_memory(size)

    def require(self, size: int) -> None:
        if size > self._granted:
            resources.require_memory(size, self._what, self._hint)
            self._granted = size

    def require_work(self, updates: int) -> None:
        if updates > limits.AMPLITUDE_UPDATES:
            raise QmlError(
                "limit",
                f"{self._what} needs about {updates:.1e} updates of an amplitude, "
                f"and the limit is {limits.AMPLITUDE_UPDATES:.0e}",
                hint=f"Use fewer gates or fewer qubits. {self._hint}",
            )
