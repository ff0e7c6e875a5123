"""Keys of any width: an array of 64-bit words, with a column for each key.

The first row is the least significant.
"""

import numpy as np
from numpy.typing import NDArray

from qmlrepl.engine.arrays import Indices, Words

WORD_BITS = 64

Bits = NDArray[np.uint8]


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
