"""Functions and permutations that are given by their tables."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_

from qmlrepl.lower.arithmetic.tape import ONE, ZERO, Bit, Tape, Word, is_constant


def table_word(tape: Tape, index: Word, entries: Mapping[int, int], control: Bit) -> list[Bit]:
    """The entry at the index, on a new wire for each bit that any entry has."""
    used = reduce(or_, entries.values(), 0)
    word = [tape.take(1)[0] if used >> bit & 1 else ZERO for bit in range(used.bit_length())]
    xor_table(tape, word, index, entries, control)
    return word


def xor_table(
    tape: Tape, register: Word, index: Word, entries: Mapping[int, int], control: Bit = ONE
) -> None:
    """Flip the register by the entry at the index. A missing entry is 0."""
    mask, size = (1 << len(register)) - 1, 1 << len(index)
    rows = {key: entry & mask for key, entry in entries.items() if entry & mask and key < size}
    _expand(tape, register, index, rows, (control,))


def _expand(
    tape: Tape, register: Word, index: Word, rows: dict[int, int], controls: tuple[Bit, ...]
) -> None:
    """Split on the top bit x, as f₀ ⊕ x·(f₀ ⊕ f₁), f₁ ⊕ x̄·(f₀ ⊕ f₁) or x̄·f₀ ⊕ x·f₁.

    The first gives the algebraic normal form, and the last is unary iteration. Each split takes
    the two sparsest of the three tables.
    """
    if len(rows) <= 1:
        for key, entry in rows.items():
            matches = [bit ^ (~key >> shift & 1) for shift, bit in enumerate(index)]
            _flip_all(tape, register, entry, (*controls, *matches))
        return
    *rest, top = index
    half = 1 << len(rest)
    low = {key: entry for key, entry in rows.items() if key < half}
    high = {key - half: entry for key, entry in rows.items() if key >= half}
    change = {key: bits for key in low | high if (bits := low.get(key, 0) ^ high.get(key, 0))}
    if is_constant(top):
        _expand(tape, register, rest, high if top else low, controls)
    elif not (low and high and change):
        chosen = ONE if low and high else top if high else top ^ 1
        _expand(tape, register, rest, low or high, (*controls, chosen))
    else:
        with tape.computing(tape.conjunction, controls) as control:
            if len(change) <= max(len(low), len(high)):
                base, side = (low, top) if len(low) <= len(high) else (high, top ^ 1)
                _expand(tape, register, rest, base, (control,))
                _expand(tape, register, rest, change, (control, side))
            elif control == ONE:
                _expand(tape, register, rest, low, (top ^ 1,))
                _expand(tape, register, rest, high, (top,))
            else:
                with tape.scratch(1) as [side]:
                    tape.flip(side, control, top ^ 1, onto_zero=True)
                    _expand(tape, register, rest, low, (side,))
                    tape.flip(side, control)
                    _expand(tape, register, rest, high, (side,))
                    tape.backwards(tape.flip, side, control, top, onto_zero=True)


def _flip_all(tape: Tape, register: Word, entry: int, controls: Sequence[Bit]) -> None:
    targets = [bit for shift, bit in enumerate(register) if entry >> shift & 1]
    if len(targets) == 1:
        tape.flip(targets[0], *controls)
        return
    with tape.computing(tape.conjunction, controls) as control:
        for target in targets:
            tape.flip(target, control)


def permute(tape: Tape, bits: Word, changed: int, images: Sequence[int], control: Bit) -> None:
    """Any permutation of the first `changed` bits, as flips of one bit by a table of the others.

    A flip before and a flip after leave a permutation that keeps that bit, and so on inwards.
    """
    later = []
    for shift in range(changed):
        before, after = _flips_around(images, 1 << shift)
        images = [after[images[before[state]]] for state in range(len(images))]
        _flip_by(tape, bits, shift, before, control)
        later.append((shift, after))
    for shift, after in reversed(later):
        _flip_by(tape, bits, shift, after, control)


def _flips_around(images: Sequence[int], bit: int) -> tuple[list[int], list[int]]:
    """Colour the states so that two differ if they, or their images, differ only in this bit."""
    sources = {image: state for state, image in enumerate(images)}
    colours: dict[int, int] = {}
    for start in range(len(images)):
        state = start
        while state not in colours:
            colours[state], colours[state ^ bit] = 0, bit
            state = sources[images[state ^ bit] ^ bit]
    states = range(len(images))
    before = [state & ~bit | colours[state] for state in states]
    return before, [image & ~bit | colours[sources[image]] for image in states]


def _flip_by(tape: Tape, bits: Word, shift: int, images: Sequence[int], control: Bit) -> None:
    below = (1 << shift) - 1
    flipped = [state for state, image in enumerate(images) if image > state]
    entries = {state >> 1 & ~below | state & below: 1 for state in flipped}
    xor_table(tape, [bits[shift]], [*bits[:shift], *bits[shift + 1 :]], entries, control)
