"""The normal form of a strict function: a quantum if for each input, and a sum for each column."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from qmlrepl import limits, tolerances
from qmlrepl.core.terms import Function
from qmlrepl.semantics.direct import kraus
from qmlrepl.semantics.entry_search import inner_products
from qmlrepl.semantics.error_bounds import Meanings
from qmlrepl.semantics.sparse import Vector
from qmlrepl.semantics.spelling import NAMES_USED, Spelling, spell
from qmlrepl.semantics.work_budget import Budget, TooCostly, limited

_DENSE_QUBITS = 20
_LINE = 100
_SHORT_COLUMN = 256
_ROUNDINGS = 8


def normal_form(function: Function, name: str) -> str:
    """A signature and a definition that depend on nothing but the function's isometry."""
    inputs, outputs = function.type.inputs, function.type.outputs
    with limited(
        f"the normal form of {function.name}",
        "Try fewer qubits, or compare two subjects with :equiv.",
    ):
        columns = _orthogonal(_columns(function))
        leaves = [_summands(column, outputs, name not in NAMES_USED) for column in columns]
        parameters = [f"x{number}" for number in range(1, inputs + 1)]
        signature = " -o ".join(["Q2"] * inputs + [_type(outputs)])
        head = " ".join([name, *parameters, "="])
        body = _tree(parameters, leaves, "  " if inputs else f"{head} ")
        text = "\n".join([f"{name} : {signature}", *([head] if inputs else []), *body, ""])
        if len(text) > limits.SOURCE_CHARACTERS:
            raise TooCostly(f"its text is longer than {limits.SOURCE_CHARACTERS:,} characters")
    return text


def _columns(function: Function) -> list[Vector]:
    inputs, outputs = function.type.inputs, function.type.outputs
    _require_few(1 << inputs)
    if inputs + outputs <= _DENSE_QUBITS:
        matrix = kraus(function, Budget(limits.MEANING_SECONDS / 2))[:, :, 0]
        present = np.abs(matrix) > tolerances.MANY_GATES
        _require_few(int(present.sum()))
        return [
            dict(zip(np.flatnonzero(rows).tolist(), column[rows].tolist(), strict=True))
            for column, rows in zip(matrix.T, present.T, strict=True)
        ]
    meanings = Meanings([function], Budget(limits.SEARCH_SECONDS)).sparse
    columns, amplitudes = [], 0
    for value in range(1 << inputs):
        columns.append(meanings.call(function, value))
        amplitudes += len(columns[-1])
        _require_few(amplitudes)
    return columns


def _require_few(amplitudes: int) -> None:
    if amplitudes > limits.NORMAL_FORM_AMPLITUDES:
        raise TooCostly(f"it has more than {limits.NORMAL_FORM_AMPLITUDES:,} non-zero amplitudes")


def _orthogonal(columns: list[Vector]) -> list[Vector]:
    """Share out any overlap near the tolerance between its two columns, so that the text loads."""
    mended = [dict(column) for column in columns]
    for (j, k), product in inner_products(
        columns, columns, Budget(limits.MEANING_SECONDS / 2)
    ).items():
        if j != k and abs(product) > tolerances.EQUALITY / 4:
            for row, amplitude in columns[j].items():
                mended[k][row] = mended[k].get(row, 0) - product / 2 * amplitude
    return mended


def _summands(column: Vector, width: int, named: bool) -> list[str]:
    """A column as the signed summands of a sum."""
    summands: list[str] = []
    for row, (negative, factor, _) in _rounded(column, named).items():
        ket = f"|{row:0{width}b}>" if width else "()"
        sign = ("- " if negative else "+ ") if summands else ("-" if negative else "")
        summands.append(sign + (ket if factor == "1" else f"{factor} * {ket}"))
    return summands


def _rounded(column: Vector, named: bool) -> dict[int, Spelling]:
    """Amplitudes that are spelled alike after loading, which rescales a sum to weight 1."""
    present = sum([abs(amplitude) > tolerances.EQUALITY for amplitude in column.values()])
    # The errors of a long column add up in its inner products.
    places = 11 if present <= _SHORT_COLUMN else 12
    spelled: dict[int, Spelling] = {}
    for _ in range(_ROUNDINGS):
        norm = math.sqrt(math.fsum([abs(amplitude) ** 2 for amplitude in column.values()]))
        every = {row: spell(column[row] / norm, places, named) for row in sorted(column)}
        before, spelled = spelled, {row: item for row, item in every.items() if item.value}
        if spelled == before:
            break
        column = {row: item.value for row, item in spelled.items()}
    return spelled


def _tree(parameters: Sequence[str], leaves: Sequence[list[str]], lead: str) -> Iterator[str]:
    """The lines of a term, of which the first starts with `lead`."""
    margin = " " * len(lead)
    if parameters:
        half = len(leaves) // 2
        yield f"{lead}ifo {parameters[0]}"
        yield from _tree(parameters[1:], leaves[half:], f"{margin}then ")
        yield from _tree(parameters[1:], leaves[:half], f"{margin}else ")
    elif len(line := lead + " ".join(leaves[0])) <= _LINE:
        yield line
    else:
        yield lead + leaves[0][0]
        yield from (margin[2:] + summand for summand in leaves[0][1:])


def _type(width: int) -> str:
    return f"Q2^{width}" if width > 3 else " * ".join(["Q2"] * width) or "Q1"
