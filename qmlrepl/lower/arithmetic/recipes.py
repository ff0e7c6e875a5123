"""How a value's bits follow from those of its operands, before it is known where they go.

The last operation of a block is written straight onto the block's targets, and any other onto
scratch wires, or onto none if its bits are there already.
"""

from collections.abc import Callable
from typing import NamedTuple

from qmlrepl.lower.arithmetic.adders import carry_out, repeated_wires
from qmlrepl.lower.arithmetic.tape import (
    ONE,
    ZERO,
    Bit,
    Tape,
    Word,
    factors,
    is_constant,
    wire_of,
)

Column = list[tuple[Bit, ...]]
"""One bit, as an exclusive or of conjunctions."""

Columns = list[Column]


class Writer(NamedTuple):
    """Flips a register by the value where a control holds, and leaves all else as it was."""

    write: Callable[[Word, Bit], None]
    needs_zeros: bool


Recipe = Columns | Writer


def columns_of(word: Word) -> Columns:
    return [[(bit,)] for bit in word]


def _reduced(column: Column) -> tuple[Column, Bit]:
    """The conjunctions that are not constant and do not cancel, longest first, and the rest."""
    products: dict[tuple[Bit, ...], int] = {}
    constant = ZERO
    for product in column:
        bits = factors(product)
        if bits is not None and len(bits) == 1:
            constant, bits = constant ^ bits[0] & 1, (bits[0] & ~1,)
        if bits is not None:
            products[bits] = products.get(bits, 0) ^ 1
    constant ^= products.pop((), 0)
    return sorted([bits for bits, odd in products.items() if odd], key=len)[::-1], constant


def write_columns(
    tape: Tape, register: Word, columns: Columns, control: Bit, onto_zeros: bool = False
) -> None:
    for target, column in zip(register, columns, strict=True):
        products, constant = _reduced(column)
        if constant and products and len(products[-1]) == 1:
            products[-1], constant = (products[-1][0] ^ 1,), ZERO
        for number, product in enumerate(products):
            tape.flip(target, control, *product, onto_zero=onto_zeros and not number)
        tape.flip(target, control, constant)


def on_wires(tape: Tape, recipe: Recipe, width: int) -> Word:
    if isinstance(recipe, Writer):
        register = tape.take(width)
        recipe.write(register, ONE)
        return register
    word = []
    for column in recipe:
        products, constant = _reduced(column)
        if len(products) > 1:
            [bit] = tape.take(1)
            write_columns(tape, [bit], [products], ONE)
        else:
            bit = tape.conjunction(products[0]) if products else ZERO
        word.append(bit ^ constant)
    return word


def write(tape: Tape, register: Word, recipe: Recipe, control: Bit, onto_zeros: bool) -> None:
    if not isinstance(recipe, Writer):
        write_columns(tape, register, recipe, control, onto_zeros)
    elif onto_zeros or not recipe.needs_zeros:
        recipe.write(register, control)
    else:
        with tape.computing(on_wires, tape, recipe, len(register)) as word:
            write_columns(tape, register, columns_of(word), control)


def widened(recipe: Recipe, width: int, bits: int = 1) -> Recipe:
    """A recipe for so many bits, under leading zeros."""
    if not isinstance(recipe, Writer):
        return recipe + [[] for _ in range(width - bits)]
    return recipe._replace(write=lambda register, control: recipe.write(register[:bits], control))


def negation(tape: Tape, recipe: Recipe) -> Recipe:
    if not isinstance(recipe, Writer):
        return [[*recipe[0], ()]]

    def negated(register: Word, control: Bit) -> None:
        recipe.write(register, control)
        tape.flip(register[0], control)

    return recipe._replace(write=negated)


def carry_of(tape: Tape, first: Word, second: Word, carry: Bit) -> Recipe:
    """Whether the sum of two words and a carry overflows."""

    def compare(register: Word, control: Bit) -> None:
        with tape.computing(carry_out, tape, first, second, carry, control) as overflow:
            tape.flip(register[0], overflow, control)

    return Writer(compare, needs_zeros=False)


def equality(tape: Tape, first: Word, second: Word) -> Recipe:
    pairs = [(a, b) for a, b in zip(first, second, strict=True) if a != b]
    known = [a ^ b ^ 1 for a, b in pairs if is_constant(a) or is_constant(b)]
    unknown = [(a, b) for a, b in pairs if not (is_constant(a) or is_constant(b))]
    if not unknown:
        return [[tuple(known)]]
    if len(pairs) == 1:
        return [[(unknown[0][0],), (unknown[0][1],), ()]]

    def agreements(control: Bit) -> list[Bit]:
        shared = repeated_wires(*first, *second, control)
        bits = []
        for a, b in unknown:
            bits.append(tape.copy(b) if wire_of(b) in shared else b)
            tape.flip(bits[-1], a ^ 1)
        return bits

    def compare(register: Word, control: Bit) -> None:
        with tape.computing(agreements, control) as bits:
            tape.flip(register[0], control, *known, *bits)

    return Writer(compare, needs_zeros=False)
