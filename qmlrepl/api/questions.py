"""What a state is asked about: an observable, a pattern of bits, or the places of some qubits."""

import re
from collections.abc import Callable, Iterable, Iterator
from math import isfinite
from operator import index
from typing import NamedTuple

from qmlrepl import tolerances
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.source import Span

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_DECIMAL}|\w[\w']*|\S")
_IN_A_ROW = re.compile(r"[IXYZ]+")
_BY_PLACE = re.compile(r"([IXYZ])_?([0-9]+)")
_PAULIS = re.compile(rf"{_IN_A_ROW.pattern}|(?:{_BY_PLACE.pattern})+")
_OBSERVABLE = "Write a letter for each qubit, as in ZZ + 0.5 XI, or places from 0, as in Z0 Z3 - X1"


class PauliTerm(NamedTuple):
    coefficient: float
    paulis: dict[int, str]
    """X, Y or Z at each place that does not have the identity."""


def read_observable(span: Span, qubits: int, value: Callable[[Span], object]) -> list[PauliTerm]:
    """A real sum of Pauli products. `value` works out a coefficient that is more than a decimal."""
    terms = []
    for sign, tokens in _summands(span):
        paulis: list[Span] = []
        while tokens and (_PAULIS.fullmatch(tokens[-1].text) or tokens[-1].text in "*⊗"):
            paulis.insert(0, tokens.pop())
        paulis = [each for each in paulis if each.text not in "*⊗"]
        if not tokens and not paulis:
            raise QmlError("syntax", "a term is missing here", Label(span), hint=_OBSERVABLE)
        coefficient = _coefficient(_whole(tokens), value) if tokens else 1.0
        terms.append(PauliTerm(sign * coefficient, _product(paulis, qubits)))
    return terms


def read_pattern(span: Span, qubits: int) -> dict[int, int]:
    """The bit at each place that a pattern fixes. Spaces may group them, and a ket hold them."""
    hint = "Write 0, 1 or a dot for each qubit, as in 1..0"
    ket = re.fullmatch(r"\s*\|(.*)[>⟩]\s*", span.text)
    start, end = ket.span(1) if ket else (0, len(span.text))
    if stray := re.compile(r"[^01.\s]").search(span.text, start, end):
        label = Label(_piece(span, stray))
        raise QmlError("syntax", "this cannot stand in a pattern of bits", label, hint=hint)
    signs = "".join(span.text[start:end].split())
    if len(signs) != qubits:
        message = f"the pattern has {count(len(signs), 'place')}, for {count(qubits, 'qubit')}"
        raise QmlError("type", message, Label(span), hint=hint)
    return {place: int(sign) for place, sign in enumerate(signs) if sign != "."}


def read_places(places: Iterable[int], qubits: int) -> list[int]:
    try:
        chosen = [index(place) for place in places]
    except TypeError:
        message, hint = "places are whole numbers", "Give them as a list, such as [0, 2]."
        raise QmlError("type", message, hint=hint) from None
    if not all(0 <= place < qubits for place in chosen):
        raise _no_such_place(qubits)
    if len(set(chosen)) < len(chosen):
        raise QmlError("type", "a place is given twice")
    return chosen


def _summands(span: Span) -> Iterator[tuple[int, list[Span]]]:
    """The tokens between the signs that stand outside brackets, with the sign before them."""
    sign, depth = 1, 0
    tokens: list[Span] = []
    for found in _TOKEN.finditer(span.text):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        if found[0] not in "+-−" or depth or (tokens and tokens[-1].text in "*/^"):
            tokens.append(_piece(span, found))
            continue
        if tokens:
            yield sign, tokens
            sign, tokens = 1, []
        sign *= 1 if found[0] == "+" else -1
    yield sign, tokens


def _coefficient(span: Span, value: Callable[[Span], object]) -> float:
    try:
        number = float(span.text) if re.fullmatch(_DECIMAL, span.text) else value(span)
    except QmlError as error:
        if error.kind in ("syntax", "scope", "type"):
            message = "this is neither a product of I, X, Y and Z nor a number to stand before one"
            raise QmlError(error.kind, message, Label(span), hint=_OBSERVABLE) from None
        raise
    if isinstance(number, complex) and abs(number.imag) <= tolerances.FEW_OPERATIONS * abs(number):
        number = number.real
    if not isinstance(number, int | float):
        raise QmlError("type", "an observable has real numbers as coefficients", Label(span))
    if abs(number) > 1e300 or not isfinite(number):
        raise QmlError("amplitude", "this coefficient is too large", Label(span))
    return float(number)


def _product(words: list[Span], qubits: int) -> dict[int, str]:
    paulis: dict[int, str] = {}
    if words and all(_IN_A_ROW.fullmatch(word.text) for word in words):
        paulis = dict(enumerate("".join(word.text for word in words)))
        if len(paulis) != qubits and list(paulis.values()) != ["I"]:
            message = f"this has {count(len(paulis), 'letter')}, for {count(qubits, 'qubit')}"
            raise QmlError("type", message, Label(_whole(words)), hint=_OBSERVABLE)
        words = []
    for word in words:
        if _IN_A_ROW.fullmatch(word.text):
            raise QmlError("syntax", "this needs a place, as the others have", Label(word))
        for found in _BY_PLACE.finditer(word.text):
            digits, label = found[2].lstrip("0") or "0", Label(_piece(word, found))
            if len(digits) > len(str(qubits)) or int(digits) >= qubits:
                raise _no_such_place(qubits, label)
            if int(digits) in paulis:
                raise QmlError("type", f"this product has the place {digits} twice", label)
            paulis[int(digits)] = found[1]
    return {place: letter for place, letter in paulis.items() if letter != "I"}


def _no_such_place(qubits: int, *labels: Label) -> QmlError:
    message = f"there is no such place among {count(qubits, 'qubit')}"
    return QmlError("type", message, *labels, hint="The first qubit has the place 0.")


def _piece(span: Span, found: re.Match[str]) -> Span:
    return Span(span.source, span.start + found.start(), span.start + found.end())


def _whole(tokens: list[Span]) -> Span:
    return Span(tokens[0].source, tokens[0].start, tokens[-1].end)
