"""What a state is asked about: an observable, a pattern of bits, or the places of some qubits."""

import re
from collections.abc import Callable, Iterable, Iterator
from operator import index
from typing import NamedTuple

from qmlrepl import limits, tolerances
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.source import Span

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{_DECIMAL}|\w[\w']*|\S")
_IN_A_ROW = re.compile(r"[IXYZ]+")
_BY_PLACE = re.compile(r"([IXYZ])_?([0-9]+)")
_PAULIS = re.compile(rf"{_IN_A_ROW.pattern}|(?:{_BY_PLACE.pattern})+")
_OBSERVABLE = "Write a letter for each qubit, as in ZZ + 0.5 XI, or places from 0, as in Z0 Z3 - X1"
_LARGEST = 1e300
"""It leaves room for a sum of coefficients."""

Evaluate = Callable[[Span], object]


class PauliTerm(NamedTuple):
    coefficient: float
    paulis: dict[int, str]
    """X, Y or Z at each place that does not have the identity."""


def read_observable(span: Span, qubits: int, value: Evaluate) -> list[PauliTerm]:
    """A real sum of Pauli products. `value` works out a coefficient that is more than a decimal."""
    return _sum(span, qubits, value, 0)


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


def _sum(span: Span, qubits: int, value: Evaluate, depth: int) -> list[PauliTerm]:
    if depth > limits.OBSERVABLE_NESTING:
        message = f"the brackets of an observable nest more than {limits.OBSERVABLE_NESTING} deep"
        raise QmlError("limit", message, Label(span))
    terms = []
    for sign, atoms in _summands(span):
        if not atoms:
            raise QmlError("syntax", "a term is missing here", Label(span), hint=_OBSERVABLE)
        factor, operator = _factor_and_operator(atoms, value)
        if len(operator) == 1 and operator[0].text[0] == "(":
            source, start, end = operator[0]
            inner = _sum(Span(source, start + 1, end - 1), qubits, value, depth + 1)
        else:
            inner = [PauliTerm(1.0, _product(operator, qubits))]
        for coefficient, paulis in inner:
            terms.append(PauliTerm(_real(sign * factor * coefficient, _whole(atoms)), paulis))
    return terms


def _summands(span: Span) -> Iterator[tuple[int, list[Span]]]:
    """The atoms between the signs, with the sign before them. A bracket is one atom."""
    sign, depth = 1, 0
    atoms: list[Span] = []
    for found in _TOKEN.finditer(span.text):
        if depth:
            atoms[-1] = atoms[-1]._replace(end=span.start + found.end())
        elif found[0] not in "+-−" or (atoms and atoms[-1].text in "*/^"):
            atoms.append(_piece(span, found))
        else:
            if atoms:
                yield sign, atoms
                sign, atoms = 1, []
            sign *= 1 if found[0] == "+" else -1
        depth = max(depth + (found[0] in "([{") - (found[0] in ")]}"), 0)
    if depth:
        raise QmlError("syntax", "this bracket is never closed", Label(atoms[-1]))
    yield sign, atoms


def _factor_and_operator(atoms: list[Span], value: Evaluate) -> tuple[float, list[Span]]:
    """A summand is `coefficient operator / divisor`, where any of the three may be missing."""
    places = [at for at, atom in enumerate(atoms) if _has_paulis(atom)]
    if not places:
        return _coefficient(_whole(atoms), value), []
    before, after = atoms[: places[0]], atoms[places[-1] + 1 :]
    if len(before) > 1 and before[-1].text == "*":
        before.pop()
    factor = _coefficient(_whole(before), value) if before else 1.0
    if after:
        if after[0].text != "/" or not after[1:] or any(each.text in "*/" for each in after[1:]):
            message = "only one divisor can follow an operator"
            raise QmlError("syntax", message, Label(_whole(after)), hint=_OBSERVABLE)
        if not (divisor := _coefficient(_whole(after[1:]), value)):
            raise QmlError("amplitude", "division by zero", Label(_whole(after)))
        factor /= divisor
    return factor, [atom for atom in atoms[places[0] : places[-1] + 1] if atom.text not in "*⊗"]


def _has_paulis(atom: Span) -> bool:
    return any(map(_PAULIS.fullmatch, _TOKEN.findall(atom.text)))


def _coefficient(span: Span, value: Evaluate) -> float:
    try:
        number = float(span.text) if re.fullmatch(_DECIMAL, span.text) else value(span)
    except QmlError as error:
        if error.kind in ("syntax", "scope", "type"):
            message = "this is neither a product of I, X, Y and Z nor a number to stand before one"
            raise QmlError(error.kind, message, Label(span), hint=_OBSERVABLE) from None
        raise
    return _real(number, span)


def _real(number: object, span: Span) -> float:
    if isinstance(number, complex) and abs(number.imag) <= tolerances.FEW_OPERATIONS * abs(number):
        number = number.real
    if not isinstance(number, int | float):
        raise QmlError("type", "an observable has real numbers as coefficients", Label(span))
    if not abs(number) < _LARGEST:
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
        if not _PAULIS.fullmatch(word.text):
            message = "this cannot stand in a product of I, X, Y and Z"
            raise QmlError("syntax", message, Label(word), hint="Multiply it out, numbers first.")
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
