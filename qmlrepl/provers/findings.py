"""What a prover finds, and the rounding error behind it. One that cannot tell raises TooCostly."""

from typing import NamedTuple

from qmlrepl import tolerances
from qmlrepl.semantics.verdict import HALF_AMPLITUDE
from qmlrepl.semantics.work_budget import TooCostly

Ones = frozenset[int]
"""A basis input, as the wires that are 1."""

SURE_DIFFERENCE = tolerances.EQUALITY + tolerances.ERROR_BOUND
"""A difference that no rounding within the bound explains."""


class Same(NamedTuple):
    """The first is `phase` times the second; for channels the phase means nothing."""

    phase: complex = 1


class Different(NamedTuple):
    """They give different states on this input."""

    input: dict[Ones, complex]


Finding = Same | Different


def different_on(ones: Ones, other: Ones | None = None, factor: complex = 1) -> Different:
    """On a basis input, or on its sum with `factor` times another."""
    if other is None:
        return Different({ones: 1})
    return Different({ones: HALF_AMPLITUDE, other: HALF_AMPLITUDE * factor})


class Drift:
    """How far all that was rounded, snapped or dropped may have moved any output state."""

    def __init__(self, total: float = 0) -> None:
        self.total = total

    def add(self, error: float) -> None:
        self.total += error
        if self.total > tolerances.ERROR_BOUND:
            raise TooCostly("rounding errors could be as large as a difference")
