"""A ket as `Permutation` blocks."""

from collections.abc import Sequence
from typing import NamedTuple, assert_never

from qmlrepl.circuit.blocks import Operation, Permutation
from qmlrepl.core.erasure import Erasure, Table, find_erasure
from qmlrepl.core.formulas import formula
from qmlrepl.core.guards import unsafe_node
from qmlrepl.core.in_place import Affine, Choose, InPlace, Modular, Move, Register, Step, Xor
from qmlrepl.core.intervals import bounds
from qmlrepl.core.linear_forms import times, whole_constant
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.totals import total
from qmlrepl.core.values import (
    Apply,
    Conditional,
    Constant,
    Lookup,
    Read,
    Value,
    places_read,
    with_reads,
)


class KetBlocks(NamedTuple):
    """Of the `wires`, those that are neither kept nor in `result` end in |0⟩."""

    blocks: list[Operation]
    result: tuple[int, ...]
    wires: int


def ket_blocks(
    value: Value, width: int, places: int, erased: Sequence[int], names: Sequence[str]
) -> KetBlocks:
    """The blocks of a checked ket. The first wires are its places, and the others start in |0⟩."""
    erasure = find_erasure(value, width, erased, places)
    if not isinstance(erasure, Erasure):
        raise ValueError("the ket is not known to be one to one in what it erases")
    label = formula(value, names)
    if isinstance(erasure.plan, Table):
        return _by_table(erasure.plan, value, width, places, label)
    return _in_place(erasure.plan, places + width - len(erased), label)


def _block(forward: Value, backward: Value, targets: Register, label: str) -> Permutation:
    """The values' places are wires here, and are renumbered to count through the block's."""
    reads = tuple(sorted(set(places_read([forward, backward])).difference(targets)))
    number = {wire: place for place, wire in enumerate(reads + targets)}

    def renumbered(read: Read) -> Read:
        return Read(tuple([number[wire] for wire in read.places]))

    first = with_reads(forward, renumbered)
    second = first if backward is forward else with_reads(backward, renumbered)
    return Permutation(first, second, reads, targets, label)


def _by_table(table: Table, value: Value, width: int, places: int, label: str) -> KetBlocks:
    kept, erased, results = table
    forward = value
    if unsafe_node(value) is not None or bounds(value) is None:
        forward = _lookup(dict(enumerate(results)), kept + erased)
    rows = [divmod(index, 1 << len(erased)) for index in range(len(results))]
    sources = {row << width | result: x for (row, x), result in zip(rows, results, strict=True)}
    if width == len(erased):
        backward = _lookup(sources, kept + erased)
        return KetBlocks([_block(forward, backward, erased, label)], erased, places)
    # A wider result is written beside its source, and then serves to clear it.
    fresh = tuple(range(places, places + width))
    write = Apply("xor", (Read(fresh), forward))
    clear = Apply("xor", (Read(erased), _lookup(sources, kept + fresh, Constant(0))))
    blocks: list[Operation] = [
        _block(write, write, fresh, label),
        _block(clear, clear, erased, "erase"),
    ]
    return KetBlocks(blocks, fresh, places + width)


def _lookup(entries: dict[int, int], index: Register, default: Value | None = None) -> Lookup:
    constants = {number: Constant(number) for number in set(entries.values())}
    return Lookup({key: constants[entries[key]] for key in sorted(entries)}, Read(index), default)


def _in_place(plan: InPlace, wires: int, label: str) -> KetBlocks:
    changed = _changed(plan.steps)
    targets = tuple([wire for wire in plan.register if wire in changed])
    if not targets:
        return KetBlocks([], plan.register, wires)
    forward, backward = _Contents(targets, {}), _Contents(targets, {})
    forward.run(plan.steps, undo=False)
    backward.run(plan.steps, undo=True)
    simplifier = Simplifier()
    values = [simplifier.simplified(each.wrapping(targets)) for each in (forward, backward)]
    return KetBlocks([_block(values[0], values[1], targets, label)], plan.register, wires)


def _changed(steps: Sequence[Step]) -> set[int]:
    wires: set[int] = set()
    for step in steps:
        if isinstance(step, Choose):
            wires |= _changed(step.then) | _changed(step.otherwise)
        else:
            wires.update(step.register)
    return wires


class _Bit(NamedTuple):
    """One bit of a number."""

    number: Value
    shift: int


class _Contents:
    """What each changed wire holds after some steps, in terms of the wires before them."""

    def __init__(self, targets: Register, bits: dict[int, _Bit]) -> None:
        self._targets = targets
        self._bits = bits

    def run(self, steps: Sequence[Step], undo: bool) -> None:
        for step in reversed(steps) if undo else steps:
            match step:
                case Xor(register, amount):
                    self._write(
                        register, Apply("xor", (self.wrapping(register), self._now(amount)))
                    )
                case Affine(register, factor, amount):
                    inverse = _inverse(factor, 1 << len(register)) if undo else None
                    x = self.wrapping(register)
                    self._write(register, _affine(x, factor, self._now(amount), inverse))
                case Modular():
                    self._write(step.register, self._modular(step, undo))
                case Move(register, source):
                    to, origin = (source, register) if undo else (register, source)
                    self._write(to, self.wrapping(origin))
                case Choose():
                    self._choose(step, undo)
                case _:
                    assert_never(step)

    def _modular(self, step: Modular, undo: bool) -> Value:
        x, size = self._exact(step.register), Constant(step.modulus)
        amount, inverse = self._now(step.amount), pow(step.factor, -1, step.modulus)
        if whole_constant(step.exponent) == 1:
            result = _affine(x, step.factor, amount, inverse if undo else None)
        else:
            base = Constant(inverse if undo else step.factor)
            power = Apply("powmod", (base, self._now(step.exponent), size))
            if undo:
                result = Apply("*", (power, Apply("-", (x, amount))))
            else:
                result = Apply("+", (Apply("*", (power, x)), amount))
        return Conditional(Apply("<", (x, size)), Apply("mod", (result, size)), x)

    def _choose(self, step: Choose, undo: bool) -> None:
        then, otherwise = [_Contents(self._targets, dict(self._bits)) for _ in range(2)]
        then.run(step.then, undo)
        otherwise.run(step.otherwise, undo)
        changed = _changed([step])
        if register := tuple([wire for wire in self._targets if wire in changed]):
            sides = then.wrapping(register), otherwise.wrapping(register)
            self._write(register, Conditional(self._now(step.condition), *sides))

    def _write(self, register: Register, number: Value) -> None:
        for shift, wire in enumerate(reversed(register)):
            self._bits[wire] = _Bit(number, shift)

    def _now(self, value: Value) -> Value:
        return with_reads(total(value), lambda read: self._exact(read.places))

    def _exact(self, register: Register) -> Value:
        return Apply("mod", (self.wrapping(register), Constant(1 << len(register))))

    def wrapping(self, register: Register) -> Value:
        """A number whose last bits are those of the register."""
        runs: list[list[int]] = []
        for wire in register:
            if runs and self._follows(runs[-1][-1], wire):
                runs[-1].append(wire)
            else:
                runs.append([wire])
        if len(runs) == 1:
            return self._run(register)
        result: Value = Constant(0)
        for run in runs:
            part = Apply("mod", (self._run(tuple(run)), Constant(1 << len(run))))
            result = Apply("+", (times(1 << len(run), result), part))
        return result

    def _follows(self, earlier: int, later: int) -> bool:
        first, second = self._bits.get(earlier), self._bits.get(later)
        return second == (first and first._replace(shift=first.shift - 1))

    def _run(self, wires: Register) -> Value:
        last = self._bits.get(wires[-1])
        if last is None:
            return Read(wires)
        return Apply("div", (last.number, Constant(1 << last.shift))) if last.shift else last.number


def _inverse(factor: int, size: int) -> int:
    return factor if abs(factor) == 1 else pow(factor, -1, size)


def _affine(x: Value, factor: int, amount: Value, inverse: int | None) -> Value:
    """`factor * x + amount`, or with the inverse of the factor, what undoes that."""
    if inverse is None:
        return Apply("+", (times(factor, x), amount))
    return times(inverse, Apply("-", (x, amount)))
