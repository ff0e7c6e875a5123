"""The amplitudes of a sum that only lists a few basis states, on any number of qubits."""

from qmlrepl.core import terms
from qmlrepl.core.terms import Term

SparseState = dict[tuple[bool, ...], complex]

_MOST_WORK = 1 << 28
"""Synthesis takes time in proportion to the width, and to the square of the amplitudes."""


def sparse_state(term: terms.Sum) -> SparseState | None:
    """None unless the sum is of that kind, and long enough for synthesis to gain anything."""
    state: SparseState = {}
    pending: list[tuple[complex, Term]] = [(1, term)]
    while pending:
        factor, part = pending.pop()
        if isinstance(part, terms.Sum):
            one, other = part.amplitudes
            pending += (factor * one, part.then), (factor * other, part.otherwise)
        elif isinstance(part, terms.Scale):
            pending.append((factor * part.phase, part.term))
        elif (bits := _bits(part)) is None or len(state) ** 2 * term.width > _MOST_WORK:
            return None
        else:
            state[bits] = state.get(bits, 0) + factor
    return state if 2 < len(state) <= (1 << term.width) // term.width else None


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
