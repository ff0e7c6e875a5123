"""Arithmetic modulo a constant.

A multiple of a word is summed from tables of a few bits each. The sum is then only a little
longer than the modulus, so a short division reduces it.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from qmlrepl.core.linear_forms import trailing_zeros
from qmlrepl.lower.arithmetic.adders import Accumulator, add, carry_out, divide
from qmlrepl.lower.arithmetic.lookup_tables import xor_table
from qmlrepl.lower.arithmetic.tape import (
    ZERO,
    Bit,
    Tape,
    Word,
    complement,
    constant_word,
    padded,
)


class Window(NamedTuple):
    """A few bits, and what each of their values adds to a sum."""

    bits: Word
    entries: dict[int, int]

    @property
    def most(self) -> int:
        return max(self.entries.values())


def residue_width(modulus: int) -> int:
    return (modulus - 1).bit_length()


def windows(bits: Word, weights: Sequence[int], modulus: int) -> list[Window]:
    """Tables whose entries add up to the weighted sum of the bits, modulo `modulus`."""
    pairs = [(b, w) for b, w in zip(bits, weights, strict=True) if b != ZERO and w % modulus]
    # A table doubles with each bit, while the addition that it saves grows with the modulus.
    size = 4 if len(pairs) <= 4 else 2 if residue_width(modulus) <= 12 else 3
    result = []
    for start in range(0, len(pairs), size):
        group, sums = pairs[start : start + size], [0]
        for _, weight in group:
            sums += [(number + weight) % modulus for number in sums]
        result.append(Window([bit for bit, _ in group], dict(enumerate(sums))))
    return result


def _multiples(word: Word, factor: int, modulus: int) -> list[Window]:
    return windows(word, [factor << shift for shift in range(len(word))], modulus)


def reduce(tape: Tape, register: Word, modulus: int) -> None:
    width = residue_width(modulus)
    divide(tape, register, constant_word(modulus, width + 1), width)


def _write_multiple(
    tape: Tape, register: Word, word: Word, factor: int, modulus: int, control: Bit
) -> None:
    """Turn a register of zeros into `mod (factor * word) modulus`, and leave nothing else."""
    tables = _multiples(word, factor, modulus)
    with tape.scratch((sum([table.most for table in tables]) // modulus).bit_length()) as quotient:
        total = Accumulator(tape, [*register, *quotient], 0)
        for index, entries in tables:
            total.add_entry(index, entries, control)
        reduce(tape, [*register, *quotient], modulus)
        if not quotient:
            return
        # quotient · modulus = sum − remainder, and the last few bits of that fix the quotient.
        twos = trailing_zeros(modulus)
        size = 1 << twos + len(quotient)
        inverse = pow(modulus >> twos, -1, size)
        with tape.scratch(twos) as below:
            rest = Accumulator(tape, [*below, *quotient])
            for index, entries in tables:
                rest.add_entry(index, {k: -inverse * n for k, n in entries.items()}, control)
            for index, entries in _multiples(register, inverse, size):
                rest.add_entry(index, entries)


def replace(
    tape: Tape,
    register: Word,
    write: Callable[[Word], None],
    write_inverse: Callable[[Word], None],
    control: Bit,
) -> None:
    """Apply a bijection in place, given ways to write it and its inverse onto zeros."""
    with tape.scratch(len(register)) as other:
        write(other)
        for first, second in zip(register, other, strict=True):
            tape.swap(first, second, control)
        tape.backwards(write_inverse, other)


def multiply_modulo(tape: Tape, register: Word, factor: int, modulus: int, control: Bit) -> None:
    """The factor is coprime to the modulus, and the register is below it if the control holds."""
    if factor % modulus != 1 and control != ZERO:
        inverse = pow(factor, -1, modulus)
        replace(
            tape,
            register,
            lambda other: _write_multiple(tape, other, register, factor, modulus, control),
            lambda other: _write_multiple(tape, other, register, inverse, modulus, control),
            control,
        )


def add_modulo(tape: Tape, register: Word, amount: Word, modulus: int, control: Bit) -> None:
    """Both the register and the amount are below the modulus, if the control holds."""
    amount = padded(amount, len(register))
    if not any(amount):
        return
    with tape.scratch(1) as [wrapped]:
        add(tape, [*register, wrapped], amount, control, filled=len(register))
        divisor = [control if bit else ZERO for bit in constant_word(modulus, len(register) + 1)]
        # Without the control the divisor is 0, and the quotient comes out as 1.
        divide(tape, [*register, wrapped], divisor, len(register))
        tape.flip(wrapped, control ^ 1)
        with tape.computing(carry_out, tape, amount, complement(register), ZERO, control) as less:
            tape.backwards(tape.flip, wrapped, less, control, onto_zero=True)


def powers(base: int, count: int, modulus: int, signed: bool) -> list[int]:
    """What each bit of an exponent multiplies by."""
    result = [base % modulus]
    for _ in range(count - 1):
        result.append(result[-1] ** 2 % modulus)
    return [*result[:-1], pow(result[-1], -1, modulus)] if signed else result[:count]


def write_product(
    tape: Tape, register: Word, bits: Word, factors: Sequence[int], modulus: int, control: Bit
) -> None:
    """Turn a register of zeros into the product of the factors whose bits are set."""
    pairs = [(b, f) for b, f in zip(bits, factors, strict=True) if b != ZERO and f != 1]
    # The first factors come from a table, for as long as doubling it beats a multiplication.
    tabulated = (20 * len(register)).bit_length()
    products = [1]
    for _, factor in pairs[:tabulated]:
        products += [number * factor % modulus for number in products]
    index = [bit for bit, _ in pairs[:tabulated]]
    xor_table(tape, register, index, dict(enumerate(products)), control)
    for bit, factor in pairs[tabulated:]:
        multiply_modulo(tape, register, factor, modulus, bit)
