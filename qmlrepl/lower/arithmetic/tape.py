"""A reversible circuit in the making: flips and phases on bits, with a stack of scratch wires."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, ParamSpec, TypeVar

from qmlrepl import limits, resources
from qmlrepl.errors import QmlError

P = ParamSpec("P")
T = TypeVar("T")

Bit = int
"""A constant or a wire, perhaps negated: `bit ^ 1` is its negation."""

Word = Sequence[Bit]
"""A whole number, the least significant bit first."""

ZERO, ONE = 0, 1

SIGN = -2
"""A target whose flip is a factor of −1, as if it were a wire in |−⟩."""

HALF_TURN = Fraction(1, 2)

_CNOTS_PER_WIRE = 8
"""What a scratch wire is worth, where two methods compete."""


def bit_on(wire: int, value: bool = True) -> Bit:
    return 2 * wire + 2 + (not value)


def wire_of(bit: Bit) -> int:
    return bit // 2 - 1


def is_constant(bit: Bit) -> bool:
    return bit in (ZERO, ONE)


def constant_word(number: int, width: int) -> list[Bit]:
    return [number >> shift & 1 for shift in range(width)]


def padded(word: Word, width: int, filling: Bit = ZERO) -> list[Bit]:
    return [*word[:width], *[filling] * (width - len(word))]


def complement(word: Word) -> list[Bit]:
    return [bit ^ 1 for bit in word]


def factors(bits: Iterable[Bit]) -> tuple[Bit, ...] | None:
    """The bits of a conjunction, each once and none constant; None if it never holds."""
    distinct = dict.fromkeys(bits)
    distinct.pop(ONE, None)
    if ZERO in distinct or (len(distinct) > 1 and any(bit ^ 1 in distinct for bit in distinct)):
        return None
    return tuple(distinct)


class Flip(NamedTuple):
    """A not under at most three controls. A `loose` one may add phases, which cancel elsewhere."""

    wire: int
    controls: tuple[Bit, ...]
    loose: bool = False
    inverted: bool = False


class Turn(NamedTuple):
    """A phase of so many whole turns."""

    turns: Fraction | float
    controls: tuple[Bit, ...]


Entry = Flip | Turn


def _inverse(entry: Entry) -> Entry:
    if isinstance(entry, Turn):
        return Turn(-entry.turns, entry.controls)
    return entry._replace(inverted=not entry.inverted) if len(entry.controls) == 3 else entry


def _cnots(entry: Entry) -> int:
    if isinstance(entry, Turn):
        return (0, 0, 1 if abs(entry.turns) == HALF_TURN else 2, 6)[len(entry.controls)]
    return (0, 1, 3 if entry.loose else 6, 6)[len(entry.controls)]


class Tape:
    """Scratch wires come from `first_scratch` up, and are given back in the opposite order."""

    def __init__(self, first_scratch: int) -> None:
        self.entries: list[Entry] = []
        self.next_wire = self.wires = first_scratch
        self._computing = 0

    def take(self, count: int) -> list[Bit]:
        """Scratch in |0⟩, until the end of the innermost `computing` or `scratch`."""
        first = self.next_wire
        self.next_wire += count
        self.wires = max(self.wires, self.next_wire)
        return [bit_on(wire) for wire in range(first, self.next_wire)]

    def scratch(self, count: int) -> Computed[list[Bit]]:
        """Wires for a `with` block, which must leave them in |0⟩."""
        return self.computing(self.take, count)

    def computing(
        self, compute: Callable[P, T], *arguments: P.args, **keywords: P.kwargs
    ) -> Computed[T]:
        """Run `compute` now, and backwards at the end of the `with` block.

        The block must leave every wire that `compute` touched as it found it. The phases of loose
        flips then cancel, so all flips in `compute` are loose.
        """
        start, next_wire = len(self.entries), self.next_wire
        self._computing += 1
        result = compute(*arguments, **keywords)
        self._computing -= 1
        return Computed(self, result, slice(start, len(self.entries)), next_wire)

    def backwards(
        self, write: Callable[P, object], *arguments: P.args, **keywords: P.kwargs
    ) -> None:
        start = len(self.entries)
        write(*arguments, **keywords)
        self.entries[start:] = [_inverse(entry) for entry in reversed(self.entries[start:])]

    def cheapest(self, methods: Sequence[Callable[[], object]]) -> None:
        """Try each of some ways to do one thing, and keep the best."""
        start, wires = len(self.entries), self.wires
        trials = []
        for method in methods:
            self.wires = self.next_wire
            method()
            entries = self.entries[start:]
            del self.entries[start:]
            cost = sum(map(_cnots, entries)) + _CNOTS_PER_WIRE * self.wires
            trials.append((cost, self.wires, entries))
        _, used, entries = min(trials, key=lambda trial: trial[0])
        self.wires = max(wires, used)
        self.entries += entries

    def flip(self, target: Bit, *controls: Bit, onto_zero: bool = False) -> None:
        """`onto_zero` promises that the target's wire is in |0⟩, where a loose Toffoli is exact."""
        bits = factors(controls)
        if bits is None:
            return
        if target == SIGN:
            self.turn(HALF_TURN, *bits)
        elif len(bits) <= (3 if self._computing else 2):
            loose = len(bits) > 1 and (onto_zero or self._computing > 0)
            self.entries.append(Flip(wire_of(target), bits, loose))
        else:
            with self.computing(self._fewer, bits, 3 if self._computing else 2) as fewer:
                self.flip(target, *fewer, onto_zero=onto_zero)

    def turn(self, turns: Fraction | float, *controls: Bit) -> None:
        bits, turns = factors(controls), turns - round(turns)
        if bits is None or not turns:
            return
        if len(bits) <= (3 if abs(turns) == HALF_TURN else 2):
            self.entries.append(Turn(turns, bits))
        else:
            with self.computing(self._fewer, bits, 2) as fewer:
                self.turn(turns, *fewer)

    def swap(self, first: Bit, second: Bit, control: Bit) -> None:
        self.flip(first, second)
        self.flip(second, first, control)
        self.flip(first, second)

    def copy(self, bit: Bit) -> Bit:
        [result] = self.take(1)
        self.flip(result, bit)
        return result

    def conjunction(self, bits: Iterable[Bit]) -> Bit:
        distinct = factors(bits)
        if distinct is None:
            return ZERO
        return self._fewer(distinct, 1)[0] if distinct else ONE

    def _fewer(self, bits: Word, most: int) -> Word:
        """At most so many bits with the same conjunction, by a shallow tree."""
        queue, start = list(bits), 0
        while (excess := len(queue) - start - most) > 0:
            group = queue[start : start + min(excess + 1, 3)]
            start += len(group)
            queue += self.take(1)
            self.flip(queue[-1], *group, onto_zero=True)
        return queue[start:]

    def undo(self, part: slice) -> None:
        self.entries += [_inverse(entry) for entry in reversed(self.entries[part])]
        self.check_size()

    def check_size(self) -> None:
        resources.report_progress("turning arithmetic into gates")
        if len(self.entries) > limits.GATES:
            raise too_many_gates()


class Computed(Generic[T]):
    """A result on scratch wires, which leaving the `with` block uncomputes."""

    def __init__(self, tape: Tape, result: T, part: slice, next_wire: int) -> None:
        self.result = result
        self._tape = tape
        self._part = part
        self._next_wire = next_wire

    def __enter__(self) -> T:
        return self.result

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure is None:
            self.uncompute()

    def uncompute(self) -> None:
        self._tape.undo(self._part)
        self._tape.next_wire = self._next_wire


def too_many_gates() -> QmlError:
    return QmlError(
        "limit",
        f"this arithmetic needs more than {limits.GATES:,} gates",
        hint="Use narrower registers. States, runI and runS need no gates for arithmetic.",
    )
