"""Putting known bits into values and blocks."""

from collections.abc import Mapping
from itertools import groupby

from qmlrepl.circuit.blocks import Diagonal, Operation, Permutation
from qmlrepl.circuit.gates import NOT, Phase, Single
from qmlrepl.circuit.operations import with_controls
from qmlrepl.core.evaluation import phase_at
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.values import (
    Apply,
    Constant,
    Read,
    Value,
    places_read,
    with_reads,
)

Places = Mapping[int, int | Constant]
"""For each place, its new number or its known bit."""


def folded(value: Value, places: Places) -> Value:
    """The value on its new places, with whatever no longer depends on them worked out."""
    moved = with_reads(value, lambda read: _folded_read([places[place] for place in read.places]))
    return Simplifier().simplified(moved)


def assuming(operation: Operation, known: Mapping[int, bool]) -> list[Operation]:
    """What an operation comes to where some wires, none of them its targets, have known values."""
    if any(known.get(wire, value) != value for wire, value in operation.controls):
        return []
    controls = tuple([control for control in operation.controls if control[0] not in known])
    operation = with_controls(operation, controls)
    if isinstance(operation, Permutation | Diagonal):
        return with_known_reads(operation, known)
    return [operation]


def with_known_reads(block: Permutation | Diagonal, known: Mapping[int, bool]) -> list[Operation]:
    """A block without the wires that it reads and whose value is known; gates if they will do."""
    if known.keys().isdisjoint(block.reads):
        return [block]
    reads = tuple([wire for wire in block.reads if wire not in known])
    changed = block.targets if isinstance(block, Permutation) else ()
    number = {wire: place for place, wire in enumerate(reads + changed)}
    places = {
        place: number[wire] if wire in number else Constant(int(known[wire]))
        for place, wire in enumerate(block.reads + changed)
    }
    if isinstance(block, Diagonal):
        angle = tuple([(turns, folded(value, places)) for turns, value in block.angle])
        if places_read([value for _, value in angle]):
            return [block._replace(angle=angle, reads=reads)]
        return [Phase(phase_at(angle, ()), block.controls)]
    forward, backward = folded(block.forward, places), folded(block.backward, places)
    mask = _constant_flips(forward, tuple(range(len(reads), len(number))))
    if mask is None:
        return [block._replace(forward=forward, backward=backward, reads=reads)]
    flipped = [wire for at, wire in enumerate(reversed(changed)) if mask >> at & 1]
    return [Single(NOT, wire, block.controls) for wire in reversed(flipped)]


def bits_of(number: object, width: int) -> list[bool]:
    """A whole number modulo 2^width, the most significant bit first."""
    assert isinstance(number, int)
    return [bool(number >> shift & 1) for shift in reversed(range(width))]


def _constant_flips(value: Value, places: tuple[int, ...]) -> int | None:
    """The number `k`, if the value is plainly `xor k` of what these places spell."""
    match value:
        case Read() if value.places == places:
            return 0
        case Apply("xor", (Read() as read, Constant(int(k))) | (Constant(int(k)), Read() as read)):
            return k if read.places == places else None
    return None


def _folded_read(bits: list[int | Constant]) -> Value:
    """A sum of the runs of places that are still read, each at its weight, and of the rest."""
    parts: list[Value] = []
    constant, below = 0, len(bits)
    for is_known, group in groupby(bits, lambda bit: isinstance(bit, Constant)):
        run = list(group)
        below -= len(run)
        if is_known:
            ones = ["1" if isinstance(bit, Constant) and bit.number else "0" for bit in run]
            constant += int("".join(ones), 2) << below
        else:
            read = Read(tuple([bit for bit in run if isinstance(bit, int)]))
            parts.append(Apply("*", (Constant(1 << below), read)) if below else read)
    if constant or not parts:
        parts.append(Constant(constant))
    total = parts[0]
    for part in parts[1:]:
        total = Apply("+", (total, part))
    return total
