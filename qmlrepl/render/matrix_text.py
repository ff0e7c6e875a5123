"""Matrices: a table with ket labels when small, and else the non-zero entries by column."""

from collections.abc import Callable, Iterator
from math import fsum, isqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmlrepl import tolerances
from qmlrepl.render.bar_charts import in_shown_order
from qmlrepl.render.ket_sums import Piece, bits, bra, flow, ket, summands, with_dots
from qmlrepl.render.style import Style

Array = NDArray[np.complex128]
Labeller = Callable[[int], str]

_BLOCK = 1 << 16
_MOST_TABLE_COLUMNS = 64


class Labelled(NamedTuple):
    """A matrix, with the basis element that each row and each column stands for."""

    matrix: Array
    row: Labeller
    column: Labeller


def ket_labels(*registers: int) -> Labeller:
    """Labels with a ket for each register, given the registers' widths."""

    def label(index: int) -> str:
        rest, parts = bits(index, sum(registers)), []
        for width in registers:
            parts.append(rest[:width])
            rest = rest[width:]
        return ket(*parts)

    return label


def bra_labels(qubits: int) -> Labeller:
    return lambda index: bra(bits(index, qubits))


def operator_labels(qubits: int) -> Labeller:
    """Labels `|r⟩⟨c|` for the entries of a density matrix, read row by row."""

    def label(index: int) -> str:
        row, column = divmod(index, 1 << qubits)
        return ket(bits(row, qubits)) + bra(bits(column, qubits))

    return label


def draw_matrix(labelled: Labelled, style: Style, *, prefer_table: bool) -> list[str]:
    """A table if one is wanted and fits; else what each basis element is mapped to."""
    wants_table = prefer_table if style.display == "auto" else style.display == "matrix"
    return (wants_table and draw_table(labelled, style)) or _draw_mapping(labelled, style)


def draw_table(labelled: Labelled, style: Style) -> list[str]:
    """Aligned columns under their labels, or no line at all if they do not fit."""
    matrix, row_label, column_label = labelled
    height, breadth = matrix.shape
    if height > style.entries or breadth > _MOST_TABLE_COLUMNS:
        return []
    heads = [style.text(column_label(column)) for column in range(breadth)]
    sides = [style.text(row_label(row)) for row in range(height)]
    cells = [[style.amplitude(entry) for entry in row] for row in matrix.tolist()]
    widths = [max(map(len, column)) for column in zip(heads, *cells, strict=True)]
    room = style.width - len(sides[0]) - sum(widths)
    if room < breadth:
        return []
    gap = 2 if room >= 2 * breadth else 1
    widths = [width + gap for width in widths]
    top = "".join(head.rjust(width) for head, width in zip(heads, widths, strict=True))
    lines = [" " * len(sides[0]) + style.paint("ket", top)]
    for side, row in zip(sides, cells, strict=True):
        shown = [
            " " * (width - len(cell)) + (style.paint("faint", cell) if cell == "0" else cell)
            for cell, width in zip(row, widths, strict=True)
        ]
        lines.append(style.paint("ket", side) + "".join(shown))
    return lines


def draw_kraus(operators: Array, style: Style) -> list[str]:
    """Each operator under its name, for as long as `style.entries` lasts."""
    _, height, breadth = operators.shape
    labels = ket_labels(height.bit_length() - 1), ket_labels(breadth.bit_length() - 1)
    lines: list[str] = []
    shown = entries = 0
    while shown < len(operators) and entries < style.entries:
        body = draw_matrix(Labelled(operators[shown], *labels), style, prefer_table=True)
        lines += [style.paint("strong", f"K{shown}"), *body]
        entries += int(count_by_column(operators[shown]).sum())
        shown += 1
    return lines + style.rest(len(operators) - shown, "operator", "operators")


def largest_entries(column: Array, most: int) -> list[tuple[int, complex]]:
    """A vector's non-zero entries with their indices. If there are too many, the largest first."""
    from qmlrepl.engine.outcomes import largest  # Kept out of start-up.

    kept, total = np.empty(0, np.intp), 0
    for start in range(0, len(column), _BLOCK):
        found = np.flatnonzero(np.abs(column[start : start + _BLOCK]) >= tolerances.FEW_GATES)
        kept, total = np.concatenate((kept, start + found)), total + len(found)
        kept = kept[largest(np.abs(column[kept]), most)]
    entries = dict(zip(kept.tolist(), column[kept].tolist(), strict=True))
    return list(in_shown_order(entries, total).items())


def count_by_column(matrix: Array, least: float = tolerances.FEW_GATES) -> NDArray[np.int64]:
    """How many entries of each column are not zero."""
    counts = np.zeros(matrix.shape[1], np.int64)
    for block in _row_blocks(matrix):
        counts += np.count_nonzero(np.abs(block) >= least, axis=0)
    return counts


def name_channel(superoperator: Array) -> str | None:
    """What a channel is called, if it keeps pure states pure."""
    rows, columns = superoperator.shape
    # The squared entries add up to the number of columns just when there is one Kraus operator.
    # What they lack is a probability, so the matrix's own trace takes out the gates' rounding.
    weight = fsum((np.abs(block) ** 2).sum() for block in _row_blocks(superoperator))
    trace = fsum(superoperator[:: isqrt(rows) + 1, :: isqrt(columns) + 1].real.flat)
    if columns == 1 or abs(weight / trace**2 - 1) > tolerances.DENSITY_ENTRY:
        return None
    if rows != columns:
        return "an isometric channel"
    has_ones = np.abs(superoperator.diagonal() - 1).max() < tolerances.WHOLE_MATRIX
    if has_ones and count_by_column(superoperator, tolerances.WHOLE_MATRIX).sum() == columns:
        return "the identity"
    return "a unitary channel"


def _row_blocks(matrix: Array) -> Iterator[Array]:
    """A large matrix is read in parts, so that no copy of it is made."""
    step = max(_BLOCK // matrix.shape[1], 1)
    for start in range(0, len(matrix), step):
        yield matrix[start : start + step]


def _draw_mapping(labelled: Labelled, style: Style) -> list[str]:
    matrix, row_label, column_label = labelled
    counts = count_by_column(matrix)
    lines: list[str] = []
    room = style.entries
    shown = zeros = 0
    for column in range(matrix.shape[1]):
        total = int(counts[column])
        # A column is shown whole or not at all, unless it is the first.
        if room == 0 or (shown and total > room):
            break
        if total == 0 and matrix.shape[1] > style.entries:
            zeros += 1
            continue
        entries = largest_entries(matrix[:, column], room)
        pieces = summands([(row_label(row), entry) for row, entry in entries], style)
        pieces = with_dots(pieces, total > room, style) or [Piece("0", 1)]
        label, arrow = column_label(column), style.text(" ↦ ")
        start = Piece(style.paint("ket", label) + arrow, len(style.text(label) + arrow))
        lines += flow(start, pieces, style)
        shown += len(entries)
        room -= len(entries)
    lines += style.rest(int(counts.sum()) - shown, "non-zero entry", "non-zero entries")
    if zeros:
        lines.append(style.paint("faint", "What is mapped to 0 is left out."))
    return lines
