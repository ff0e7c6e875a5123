"""Sums and products as rows to be added, in the manner of long multiplication."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qmlrepl.lower.arithmetic.adders import Accumulator
from qmlrepl.lower.arithmetic.tape import ONE, ZERO, Bit, Tape, Word, constant_word, padded


class Row(NamedTuple):
    """A word that is added, or subtracted, where its control holds."""

    word: Word
    control: Bit = ONE
    negative: bool = False


def _signed_digits(number: int, width: int) -> Iterator[tuple[int, bool]]:
    """The number's last bits as a short sum of powers of two, each with whether it is negative."""
    number %= 1 << width
    for shift in range(width):
        if number & 1:
            negative = number & 3 == 3 and number != 3 and shift < width - 1
            yield shift, negative
            number += 1 if negative else -1
        number >>= 1


def _shifted(word: Word, shift: int, width: int) -> Word:
    return padded([*[ZERO] * shift, *word], width)


def multiple_rows(word: Word, factor: int, width: int) -> list[Row]:
    """A row for each digit of the factor, or for each bit of the word if those are fewer."""
    digits = list(_signed_digits(factor, width))
    if len(digits) <= len(word) - word.count(ZERO):
        return [Row(_shifted(word, shift, width), ONE, negative) for shift, negative in digits]
    return [
        Row([bit if digit else ZERO for digit in constant_word(factor << shift, width)])
        for shift, bit in enumerate(word)
    ]


def product_rows(first: Word, second: Word, shift: int, negative: bool, width: int) -> list[Row]:
    """The rows of ±2^shift times a product."""
    if first == second:
        # In a square, each product of two different bits comes twice, and one of equal bits once.
        words = [[ONE, ZERO, *first[index + 1 :]] for index in range(len(first))]
        return [
            Row(_shifted(words[index], shift + 2 * index, width), bit, negative)
            for index, bit in enumerate(first)
        ]
    if first.count(ZERO) > second.count(ZERO):
        first, second = second, first
    return [
        Row(_shifted(first, shift + index, width), bit, negative)
        for index, bit in enumerate(second)
    ]


def packed(rows: Iterable[Row]) -> list[Row]:
    """Fewer rows with the same sum: those that share no column become one. Additions come first."""
    result: list[tuple[Row, int]] = []
    for row in rows:
        columns = sum([1 << shift for shift, bit in enumerate(row.word) if bit != ZERO])
        if row.control == ZERO or not columns:
            continue
        for index in range(max(len(result) - len(row.word), 0), len(result)):
            other, taken = result[index]
            if not taken & columns and other[1:] == row[1:]:
                word = [a or b for a, b in zip(row.word, other.word, strict=True)]
                result[index] = row._replace(word=word), taken | columns
                break
        else:
            result.append((row, columns))
    return sorted([row for row, _ in result], key=lambda row: row.negative)


def add_rows(tape: Tape, total: Accumulator, rows: Iterable[Row], control: Bit) -> None:
    for row in rows:
        with tape.computing(tape.conjunction, (row.control, control)) as both:
            (total.subtract if row.negative else total.add)(row.word, both)
