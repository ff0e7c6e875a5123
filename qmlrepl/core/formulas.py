"""Values written as QML, with the names of the variables that they read."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, assert_never

from qmlrepl.core.numbers import Number, show_number
from qmlrepl.core.terms import Variable
from qmlrepl.core.values import (
    Angle,
    Apply,
    Conditional,
    Constant,
    Lookup,
    Read,
    Value,
    nodes_of,
)

_IF, _OR, _AND, _COMPARISON, _SUM, _PRODUCT, _MINUS, _POWER, _CALL, _ATOM = range(10)

# Each infix operator's level, and the levels that its two sides need.
_INFIX = {
    "||": (_OR, _OR, _OR),
    "&&": (_AND, _AND, _AND),
    **dict.fromkeys(("==", "/=", "<", "<=", ">", ">="), (_COMPARISON, _SUM, _SUM)),
    "+": (_SUM, _SUM, _SUM),
    "-": (_SUM, _SUM, _PRODUCT),
    "*": (_PRODUCT, _PRODUCT, _POWER),
    "/": (_PRODUCT, _PRODUCT, _POWER),
    "^": (_POWER, _ATOM, _ATOM),
    ":+": (_POWER, _CALL, _POWER),
}

_LONGEST = 120
_SHOWN_ITEMS = 8
_LARGEST_SHOWN_DENOMINATOR = 1 << 20


class _Text(NamedTuple):
    text: str
    level: int

    def at(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


def place_names(variables: Iterable[Variable]) -> list[str]:
    """A name for each qubit of the variables: `q`, or `x!0`, `x!1`…"""
    return [
        variable.name if variable.width == 1 else f"{variable.name}!{index}"
        for variable in variables
        for index in range(variable.width)
    ]


def formula(value: Value, names: Sequence[str]) -> str:
    """The value, with `names` for its places. A long one is cut short with `…`."""
    return _text(value, names).text


def angle_formula(angle: Angle, names: Sequence[str]) -> str:
    """The phase factor of an angle, such as `(-1)^(x == 5)` or `exp (i * pi * x / 4)`."""
    if len(angle) == 1 and angle[0][0] % 1 == Fraction(1, 2):
        return f"(-1)^{_text(angle[0][1], names).at(_ATOM)}"
    sum_text = ""
    for turns, value in angle:
        sign = ("-" if turns < 0 else "") if not sum_text else (" - " if turns < 0 else " + ")
        sum_text += sign + _share(abs(2 * turns), _text(value, names))
    is_product = len(angle) == 1 and angle[0][0] > 0
    return _cut(f"exp (i * pi * {sum_text if is_product else f'({sum_text or 0})'})")


def _share(factor: Fraction, value: _Text) -> str:
    text = value.at(_PRODUCT)
    if factor.denominator > _LARGEST_SHOWN_DENOMINATOR and factor.numerator > 1:
        return f"{show_number(float(factor))} * {text}"
    top = "" if factor.numerator == 1 else f"{show_number(factor.numerator)} * "
    bottom = "" if factor.denominator == 1 else f" / {show_number(factor.denominator)}"
    return top + text + bottom


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1].rstrip("… ") + "…"


def _text(value: Value, names: Sequence[str]) -> _Text:
    texts: dict[Value, _Text] = {}
    for node in nodes_of([value]):
        text, level = _node_text(node, texts, names)
        texts[node] = _Text(_cut(text), level)
    return texts[value]


def _node_text(node: Value, texts: dict[Value, _Text], names: Sequence[str]) -> _Text:
    match node:
        case Constant():
            return _number_text(node.number)
        case Read():
            return _Text(_register_text(node.places, names), _ATOM)
        case Apply():
            return _operation_text(node.operator, [texts[operand] for operand in node.operands])
        case Conditional():
            condition, then = texts[node.condition].at(_OR), texts[node.then].at(_OR)
            return _Text(f"if {condition} then {then} else {texts[node.otherwise].text}", _IF)
        case Lookup():
            shown = [node.items.get(key, node.default) for key in range(_SHOWN_ITEMS)]
            last = max(node.items, default=0)
            items = ["_" if item is None else texts[item].text for item in shown[: last + 1]]
            more = ", …" if last >= _SHOWN_ITEMS else ""
            return _Text(f"[{', '.join(items)}{more}]!{texts[node.index].at(_ATOM)}", _ATOM)
    assert_never(node)


def _operation_text(operator: str, operands: Sequence[_Text]) -> _Text:
    if operator in _INFIX:
        level, left, right = _INFIX[operator]
        between = "^" if operator == "^" else f" {operator} "
        return _Text(operands[0].at(left) + between + operands[1].at(right), level)
    if operator == "negate":
        return _Text(f"-{operands[0].at(_POWER)}", _MINUS)
    return _Text(" ".join([operator, *[operand.at(_ATOM) for operand in operands]]), _CALL)


def _number_text(number: Number) -> _Text:
    text = show_number(number)
    return _Text(text, _ATOM if text.replace(".", "").isalnum() else _SUM)


def _register_text(places: Sequence[int], names: Sequence[str]) -> str:
    """Each run of a variable's qubits is `x` if it is all of them, or else `x!2..5`."""
    runs: list[list[int]] = []
    for place in places:
        if runs and runs[-1][-1] == place - 1 and _continues(names, place):
            runs[-1].append(place)
        else:
            runs.append([place])
    texts = []
    for run in runs:
        first, last = names[run[0]], names[run[-1]]
        if len(run) > 1 and first.endswith("!0") and not _continues(names, run[-1] + 1):
            texts.append(first.removesuffix("!0"))
        else:
            texts.append(first if len(run) == 1 else f"{first}..{last.rpartition('!')[2]}")
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"


def _continues(names: Sequence[str], place: int) -> bool:
    """Whether this place holds the next qubit of the variable before it."""
    stem, _, index = names[place - 1].rpartition("!")
    return place < len(names) and index.isdigit() and names[place] == f"{stem}!{int(index) + 1}"
