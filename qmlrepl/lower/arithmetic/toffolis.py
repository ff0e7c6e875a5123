"""A tape's entries as gates. Loose Toffolis take half the CNOTs of exact ones, or fewer."""

from cmath import exp
from collections.abc import Iterable, Sequence
from math import cos, pi, sin

from qmlrepl import limits
from qmlrepl.circuit.gates import HADAMARD, NOT, Controls, Gate, Matrix, Phase, Single
from qmlrepl.circuit.operations import inverse
from qmlrepl.lower.arithmetic.tape import Bit, Entry, Flip, Turn, too_many_gates, wire_of

_COS, _SIN = cos(pi / 8), sin(pi / 8)
_UP: Matrix = (_COS, -_SIN, _SIN, _COS)
_DOWN: Matrix = (_COS, _SIN, -_SIN, _COS)
_T: Matrix = (1, 0, 0, exp(1j * pi / 4))
_T_INVERSE: Matrix = (1, 0, 0, exp(-1j * pi / 4))

# What acts on the target, in order: a gate, or a CNOT from the control with that number.
_MARGOLUS: Sequence[Matrix | int] = (_UP, 1, _UP, 0, _DOWN, 1, _DOWN)
_BY_THIRD = (HADAMARD, _T, 2, _T_INVERSE, HADAMARD)
_MASLOV: Sequence[Matrix | int] = (
    *_BY_THIRD, 0, _T, 1, _T_INVERSE, 0, _T, 1, _T_INVERSE, *_BY_THIRD,
)  # fmt: skip

_LOOK_BACK = 3


def gates_of(entries: Iterable[Entry]) -> list[Gate]:
    known: dict[Entry, list[Gate]] = {}
    gates: list[Gate] = []
    for entry in _without_pairs(entries):
        if entry not in known:
            known[entry] = _gates(entry)
        gates += known[entry]
        if len(gates) > limits.GATES:
            raise too_many_gates()
    return gates


def _without_pairs(entries: Iterable[Entry]) -> list[Entry]:
    """Drop equal flips that meet, as they do where one use ends and the next begins."""
    kept: list[Entry] = []
    for entry in entries:
        if (partner := _partner(entry, kept)) is None:
            kept.append(entry)
        else:
            del kept[partner]
    return kept


def _partner(entry: Entry, kept: Sequence[Entry]) -> int | None:
    if isinstance(entry, Turn):
        return None
    undoing = entry._replace(inverted=not entry.inverted) if len(entry.controls) == 3 else entry
    for index in range(len(kept) - 1, max(len(kept) - 1 - _LOOK_BACK, -1), -1):
        other = kept[index]
        if other == undoing:
            return index
        if isinstance(other, Turn) or _disturbs(entry, other) or _disturbs(other, entry):
            break
    return None


def _disturbs(first: Flip, second: Flip) -> bool:
    return first.wire in map(wire_of, second.controls) or (
        first.loose and first.wire == second.wire
    )


def _controls(bits: Iterable[Bit]) -> Controls:
    return tuple([(wire_of(bit), not bit & 1) for bit in bits])


def _gates(entry: Entry) -> list[Gate]:
    controls = _controls(entry.controls)
    if isinstance(entry, Turn):
        quarters = round(4 * entry.turns)
        rest = exp(2j * pi * float(4 * entry.turns - quarters) / 4)
        return [Phase((1, 1j, -1, -1j)[quarters % 4] * rest, controls)]
    if not entry.loose:
        return [Single(NOT, entry.wire, controls)]
    gates: list[Gate] = [
        Single(NOT, entry.wire, (controls[step],))
        if isinstance(step, int)
        else Single(step, entry.wire)
        for step in (_MARGOLUS if len(controls) == 2 else _MASLOV)
    ]
    return [inverse(gate) for gate in reversed(gates)] if entry.inverted else gates
