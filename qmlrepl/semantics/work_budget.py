"""Work is counted and not timed, so that a verdict is the same on every machine.

The unit is one amplitude read and written by NumPy, a few nanoseconds.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from qmlrepl.errors import QmlError

SPARSE_STEP = 250
"""The work of one amplitude in a Python dictionary."""

NUMPY_CALL = 2_500
"""The work of one operation on an array, however small."""

PRODUCTS_PER_UNIT = 8
"""The multiplications that a matrix product does for one unit."""

SECOND = 300_000_000
"""About a second of work."""


class TooCostly(Exception):
    """A meaning cannot be computed this way. The argument says why, as a clause."""


class Budget:
    """Some seconds of work."""

    __slots__ = ("left",)

    def __init__(self, seconds: float) -> None:
        self.left = int(seconds * SECOND)

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise TooCostly("it takes too many steps")


@contextmanager
def limited(what: str, hint: str) -> Iterator[None]:
    """Report work that is too costly as a `limit` error."""
    try:
        yield
    except TooCostly as reason:
        raise QmlError("limit", f"{what} is out of reach: {reason}", hint=hint) from None
