"""States, matrices and numbers as the LaTeX maths of a notebook."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from qmlrepl.errors import count
from qmlrepl.render.bar_charts import in_shown_order
from qmlrepl.render.latex import latex_amplitude, latex_matrix, latex_numbers

if TYPE_CHECKING:
    from qmlrepl.engine.output_state import OutputState

Array = NDArray[np.complex128]

_LONGEST_SIDE = 16
_CUT_SIDE = 8
_MOST_TERMS = 16
_TERMS_IN_A_LINE = 4
_LONGEST_KET = 64
_WIDEST_DENSITY = 4


def typeset_matrix(matrix: Array) -> str:
    """A matrix, or its top left corner."""
    return _displayed(_matrix(matrix))


def typeset_state(state: "OutputState") -> str:
    """A pure state as kets, and a mixed one as its density matrix or else its probabilities."""
    return _displayed(_pure(state) if state.is_pure() else _mixed(state))


def typeset_kraus(operators: Array) -> str:
    lines = [f"K_{{{at}}} = {_matrix(each)}" for at, each in enumerate(operators[:_MOST_TERMS])]
    if len(operators) > len(lines):
        lines.append(_more(len(operators) - len(lines), "operator"))
    return _displayed(_lines(lines))


def typeset_number(words: str, decimal: str) -> str:
    return _displayed((rf"\text{{{words}}}" if words else "") + latex_numbers(decimal))


def typeset_table(numbers: Mapping[str, str]) -> str:
    rows = [rf"\text{{{name}}} & {text.replace(',', '{,}')}" for name, text in numbers.items()]
    return _displayed(r"\begin{array}{lr} " + r" \\ ".join(rows) + r" \end{array}")


def _displayed(maths: str) -> str:
    return rf"$\displaystyle {maths}$"


def _matrix(matrix: Array) -> str:
    height, width = matrix.shape
    cut_rows, cut_columns = height > _LONGEST_SIDE, width > _LONGEST_SIDE
    corner = matrix[: _CUT_SIDE if cut_rows else None, : _CUT_SIDE if cut_columns else None]
    rows = [[*map(latex_amplitude, row), *[r"\cdots"] * cut_columns] for row in corner.tolist()]
    if cut_rows:
        rows.append([r"\vdots"] * corner.shape[1] + [r"\ddots"] * cut_columns)
    size = rf"_{{{height} \times {width}}}" if cut_rows or cut_columns else ""
    return latex_matrix(rows) + size


def _pure(state: "OutputState") -> str:
    amplitudes, total = state.largest_amplitudes(_MOST_TERMS)
    shown = in_shown_order(amplitudes, total)
    terms = [_term(value, rf"|{_bits(bits)}\rangle") for bits, value in shown.items()]
    return _sum(terms, total)


def _mixed(state: "OutputState") -> str:
    likeliest, total = state.likeliest(_MOST_TERMS)
    probabilities = in_shown_order(likeliest, total)
    if state.is_diagonal():
        terms = [
            _term(value, rf"|{_bits(bits)}\rangle\langle {_bits(bits)}|")
            for bits, value in probabilities.items()
        ]
        return rf"\rho = {_sum(terms, total)}"
    if len(next(iter(probabilities))) <= _WIDEST_DENSITY:
        return rf"\rho = {_matrix(state.density())}"
    lines = [rf"\Pr({_bits(bits)}) = {latex_amplitude(p)}" for bits, p in probabilities.items()]
    if total > len(lines):
        lines.append(_more(total - len(lines), "outcome"))
    return _lines([r"\text{mixed state}", *lines])


def _term(value: complex, ket: str) -> str:
    """A multiple of a ket, with its sign in front."""
    text = latex_amplitude(value)
    if text.endswith("i") and any(sign in text[1:].replace("{-", "") for sign in "+-"):
        return rf"+ ({text})\,{ket}"
    sign, size = ("-", text[1:]) if text.startswith("-") else ("+", text)
    return f"{sign} {ket}" if size == "1" else rf"{sign} {size}\,{ket}"


def _sum(terms: list[str], total: int) -> str:
    if total > len(terms):
        terms = [*terms, f"+ {_more(total - len(terms), 'term')}"]
    terms[0] = terms[0].removeprefix("+ ")
    starts = range(0, len(terms), _TERMS_IN_A_LINE)
    lines = [" ".join(terms[start : start + _TERMS_IN_A_LINE]) for start in starts]
    return (
        lines[0] if len(lines) == 1 else _lines([lines[0], *("{} " + line for line in lines[1:])])
    )


def _more(number: int, noun: str) -> str:
    return rf"\cdots\ \text{{({count(number, f'more {noun}')})}}"


def _lines(lines: list[str]) -> str:
    body = r" \\ ".join(f"& {line}" for line in lines)
    return rf"\begin{{aligned}} {body} \end{{aligned}}"


def _bits(bits: str) -> str:
    half = _LONGEST_KET // 2
    return bits if len(bits) <= _LONGEST_KET else rf"{bits[:half]}\ldots {bits[-half:]}"
