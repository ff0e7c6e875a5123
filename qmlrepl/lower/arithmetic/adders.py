"""Ripple-carry addition and comparison, and what is made of them. Constant bits are folded in."""

from collections import Counter
from collections.abc import Container, Mapping

from qmlrepl.lower.arithmetic.lookup_tables import table_word, xor_table
from qmlrepl.lower.arithmetic.tape import (
    ONE,
    ZERO,
    Bit,
    Tape,
    Word,
    complement,
    constant_word,
    is_constant,
    padded,
    wire_of,
)


def repeated_wires(*bits: Bit) -> set[int]:
    counts = Counter([wire_of(bit) for bit in bits if not is_constant(bit)])
    return {wire for wire, count in counts.items() if count > 1}


def _majority(tape: Tape, bits: Word, shared: Container[int]) -> Bit:
    """The carry of three bits. It may scramble their wires, other than those that are shared."""
    unknown = [bit for bit in bits if not is_constant(bit)]
    ones, zeros = bits.count(ONE), bits.count(ZERO)
    if ones > 1 or zeros > 1:
        return ONE if ones > 1 else ZERO
    if len(unknown) == 1:
        return unknown[0]
    if len(unknown) == 2:
        return tape.conjunction([bit ^ ones for bit in unknown]) ^ ones
    a, b, c = [tape.copy(bit) if wire_of(bit) in shared else bit for bit in bits]
    tape.flip(b, a)
    tape.flip(c, a)
    tape.flip(a, b, c)
    return a


def carry_out(tape: Tape, first: Word, second: Word, carry: Bit, spared: Bit) -> Bit:
    """The carry of a sum of two words. It scrambles their wires, but not that of `spared`."""
    shared = repeated_wires(*first, *second, carry, spared)
    for a, b in zip(first, second, strict=True):
        carry = _majority(tape, (a, b, carry), shared)
    return carry


def add(tape: Tape, register: Word, addend: Word, control: Bit = ONE, filled: int = -1) -> None:
    """Add, modulo the register's size. If `filled` is given, its bits from there up are zero."""
    width = len(register)
    addend = padded(addend, width)
    if control == ZERO or not any(addend):
        return
    if all(map(is_constant, addend)):
        addend, control = [control if bit else ZERO for bit in addend], ONE
    held = register if filled < 0 else padded(register[:filled], width)
    shared = repeated_wires(*addend, control)
    carry, carries = ZERO, []
    for a, b in zip(addend[:-1], held, strict=False):
        carries.append(tape.computing(_majority, tape, (a, b, carry), shared))
        carry = carries[-1].result
    # The carries need no control: only the sum bits are left changed.
    for index in reversed(range(width)):
        carry = carries[index - 1].result if index else ZERO
        target, a = register[index], addend[index]
        if control == ONE or is_constant(a) or is_constant(carry) or wire_of(carry) in shared:
            tape.flip(target, a, control, onto_zero=held[index] == ZERO)
            tape.flip(target, carry, control, onto_zero=held[index] == a == ZERO)
        else:
            with tape.computing(tape.flip, carry, a):
                tape.flip(target, carry, control, onto_zero=held[index] == ZERO)
        if index:
            carries.pop().uncompute()


def subtract(tape: Tape, register: Word, amount: Word, control: Bit = ONE) -> None:
    add(tape, complement(register), amount, control)


def multiply(tape: Tape, register: Word, factor: int, control: Bit) -> None:
    """Multiply by an odd constant: each bit, from the top, adds its share to those above it."""
    for index in reversed(range(len(register) - 1)):
        above = register[index + 1 :]
        with tape.computing(tape.conjunction, (register[index], control)) as both:
            add(tape, above, constant_word(factor >> 1, len(above)), both)


def divide(tape: Tape, register: Word, divisor: Word, width: int) -> None:
    """Long division in place. The remainder is left in the first `width` bits, below the quotient.

    The divisor must be between 1 and 2^width, and the quotient must fit.
    """
    for index in reversed(range(len(register) - width)):
        window = register[index : index + width + 1]
        subtract(tape, window, divisor)
        add(tape, window[:-1], divisor, control=window[-1])
        tape.flip(window[-1])


class Accumulator:
    """A register that sums are added to. Knowing the `most` that it holds spares its top bits."""

    def __init__(self, tape: Tape, register: Word, most: int | None = None) -> None:
        self._tape = tape
        self._register = register
        self._full = (1 << len(register)) - 1
        self._most = self._full if most is None else most

    def add(self, addend: Word, control: Bit = ONE, most: int | None = None) -> None:
        if most is None:
            most = sum([1 << index for index, bit in enumerate(addend) if bit != ZERO])
        filled = self._most.bit_length()
        self._most = min(self._most + most, self._full)
        add(self._tape, self._register[: self._most.bit_length()], addend, control, filled)

    def subtract(self, amount: Word, control: Bit = ONE) -> None:
        self._most = self._full
        subtract(self._tape, self._register, amount, control)

    def add_entry(self, index: Word, entries: Mapping[int, int], control: Bit = ONE) -> None:
        """Add the entry of a table. A missing one is 0."""
        entries = {key: number & self._full for key, number in entries.items()}
        most = max(entries.values(), default=0)
        if self._most == 0 or self._full == 1:
            xor_table(self._tape, self._register, index, entries, control)
            self._most = max(self._most, most)
        else:
            with self._tape.computing(table_word, self._tape, index, entries, control) as entry:
                self.add(entry, most=most)
