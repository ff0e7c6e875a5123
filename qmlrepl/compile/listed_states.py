"""The amplitudes of a sum that only lists basis states, for synthesis to start from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmlrepl.compile.builder import Bit, Qubits
from qmlrepl.core import terms
from qmlrepl.core.terms import Term

_MOST_WORK = 1 << 28
"""Sparse synthesis takes time in proportion to the width, and to the square of the amplitudes."""

_SHORT = 16
_LONG = 1024
"""Between these lengths, a sum whose amplitudes repeat may have a simple circuit as written."""


class ListedState(NamedTuple):
    bits: NDArray[np.bool_]
    """A row for each amplitude, and a column for each qubit that is not constant."""
    amplitudes: NDArray[np.complex128]
    constants: list[Bit | None]
    """For each qubit."""

    @property
    def width(self) -> int:
        return len(self.bits[0])

    @property
    def is_sparse(self) -> bool:
        count = len(self.amplitudes)
        return count * self.width <= 1 << self.width and count**2 * self.width <= _MOST_WORK

    @property
    def is_table(self) -> bool:
        """Whether it fills much of a vector, and compiling it as written would only take longer."""
        count = len(self.amplitudes)
        if count <= _SHORT or count * self.width <= 1 << self.width:
            return False
        return count > _LONG or 2 * len(np.unique(self.amplitudes.round(9))) > count

    def column(self) -> NDArray[np.complex128]:
        column = np.zeros((1 << self.width, 1), complex)
        column[self.bits @ (1 << np.arange(self.width))[::-1], 0] = self.amplitudes
        return column

    def on(self, wires: list[int]) -> Qubits:
        remaining = iter(wires)
        return [next(remaining) if bit is None else bit for bit in self.constants]


def listed_state(term: terms.Sum) -> ListedState | None:
    """None unless the sum is of that kind, and has more than two basis states."""
    state: dict[tuple[bool, ...], complex] = {}
    pending: list[tuple[complex, Term]] = [(1, term)]
    while pending:
        factor, part = pending.pop()
        if isinstance(part, terms.Sum):
            one, other = part.amplitudes
            pending += (factor * one, part.then), (factor * other, part.otherwise)
        elif isinstance(part, terms.Scale):
            pending.append((factor * part.phase, part.term))
        elif (row := _bits(part)) is None:
            return None
        else:
            state[row] = state.get(row, 0) + factor
    if len(state) <= 2:
        return None
    bits = np.array([*state])
    varies = (bits != bits[0]).any(axis=0)
    constants = [None if varies[at] else Bit(bit) for at, bit in enumerate(bits[0].tolist())]
    return ListedState(bits[:, varies], np.array([*state.values()], complex), constants)


def _bits(term: Term) -> tuple[bool, ...] | None:
    bits, pending = [], [term]
    while pending:
        part = pending.pop()
        if isinstance(part, terms.Tuple):
            pending += reversed(part.parts)
        elif isinstance(part, terms.Basis):
            bits.append(part.bit)
        else:
            return None
    return tuple(bits)
