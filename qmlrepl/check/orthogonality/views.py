"""Terms seen without their phases and brackets."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qmlrepl.core.terms import Basis, Scale, Sum, Term, Tuple


class Flat(NamedTuple):
    """`phase * (parts…)`, where no part is a tuple or scaled."""

    phase: complex
    parts: list[Term]


def flatten(term: Term) -> Flat:
    phase: complex = 1
    parts: list[Term] = []
    pending = [term]
    while pending:
        term = pending.pop()
        if isinstance(term, Tuple):
            pending += reversed(term.parts)
        elif isinstance(term, Scale):
            phase *= term.phase
            pending.append(term.term)
        else:
            parts.append(term)
    return Flat(phase, parts)


def aligned_runs(left: Sequence[Term], right: Sequence[Term]) -> Iterator[tuple[slice, slice]]:
    """The shortest runs of parts that cover the same qubits on both sides."""
    i = j = 0
    while i < len(left) and j < len(right):
        if not left[i].width:
            i += 1
        elif not right[j].width:
            j += 1
        else:
            starts = i, j
            ahead = left[i].width - right[j].width
            i, j = i + 1, j + 1
            while ahead:
                if ahead < 0:
                    ahead, i = ahead + left[i].width, i + 1
                else:
                    ahead, j = ahead - right[j].width, j + 1
            yield slice(starts[0], i), slice(starts[1], j)


def qubit_amplitudes(term: Term) -> tuple[complex, complex] | None:
    """The amplitudes of `qtrue` and `qfalse` in a term that is written with those alone."""
    phase, parts = flatten(term)
    match parts:
        case [Basis(bit=bit)]:
            return (phase, 0) if bit else (0, phase)
        case [Sum(amplitudes=(first, second), then=then, otherwise=otherwise)]:
            if (one := qubit_amplitudes(then)) and (other := qubit_amplitudes(otherwise)):
                return (
                    phase * (first * one[0] + second * other[0]),
                    phase * (first * one[1] + second * other[1]),
                )
    return None
