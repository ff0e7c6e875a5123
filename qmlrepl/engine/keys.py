"""Keys of any width: an array of 64-bit words, with a column for each key.

The first row is the least significant.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from qmlrepl.engine.arrays import Indices, Words

WORD_BITS = 64

Bits = NDArray[np.uint8]


def words(width: int) -> int:
    return width // WORD_BITS + 1


def from_numbers(numbers: Sequence[int], width: int) -> Words:
    shifts = range(0, width + 1, WORD_BITS)
    return np.array([[(each >> at) % 2**WORD_BITS for each in numbers] for at in shifts], np.uint64)


def mask(places: Iterable[int], width: int) -> Words:
    """The one key that has ones at these places. Place 0 is the most significant."""
    return from_numbers([sum([1 << width - 1 - place for place in places])], width)


def picked(keys: Words, places: Sequence[int], width: int) -> Words:
    """Keys that have the bits at these places alone, in their order."""
    result = np.zeros((words(len(places)), keys.shape[1]), np.uint64)
    for position, place in enumerate(reversed(places)):
        row, shift = divmod(width - 1 - place, WORD_BITS)
        bits = keys[row] >> np.uint64(shift) & np.uint64(1)
        result[position // WORD_BITS] |= bits << np.uint64(position % WORD_BITS)
    return result


def parity(keys: Words) -> NDArray[np.bool_]:
    """Whether each key has an odd number of ones."""
    folded: Words = np.bitwise_xor.reduce(keys, axis=0)
    for shift in (32, 16, 8, 4, 2, 1):
        folded ^= folded >> np.uint64(shift)
    return (folded & np.uint64(1)).astype(np.bool_)


def matches(left: Words, right: Words) -> tuple[Indices, Indices]:
    """The positions on each side of the keys that both have. Neither side repeats a key."""
    ranks, count = group(np.hstack([left, right]))[1], left.shape[1]
    on_right = np.full(len(ranks), -1)
    on_right[ranks[count:]] = np.arange(right.shape[1])
    partners = on_right[ranks[:count]]
    found = np.flatnonzero(partners >= 0)
    return found, partners[found]


def group(keys: Words) -> tuple[Indices, Indices]:
    """The position of one of each distinct key, in ascending order; and each key's rank there."""
    count = keys.shape[1]
    varying = [row for row in keys if (row != row[0]).any()] if count else []
    if not varying:
        return np.zeros(min(count, 1), np.intp), np.zeros(count, np.intp)
    order = np.lexsort(varying)
    starts = np.zeros(count, np.bool_)
    starts[0] = True
    for row in varying:
        ordered = row[order]
        starts[1:] |= ordered[1:] != ordered[:-1]
    ranks = np.empty(count, np.intp)
    ranks[order] = np.cumsum(starts) - 1
    return order[starts], ranks


def last_bits(keys: Words, width: int) -> Bits:
    """A row for each key, with its last `width` bits, the most significant first."""
    octets = np.ascontiguousarray(keys[::-1].T, dtype=">u8").view(np.uint8)
    return np.unpackbits(octets, axis=1)[:, WORD_BITS * len(keys) - width :]


def bit_strings(bits: Bits) -> list[str]:
    count, width = bits.shape
    text = (bits + ord("0")).tobytes().decode("ascii")
    return [text[row * width : (row + 1) * width] for row in range(count)]
