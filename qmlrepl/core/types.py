"""Types. Two agree when their widths do; bracketing only tells a pattern where to split."""

from collections.abc import Sequence
from typing import NamedTuple, Union

Type = Union["Base", "Pair", "Power"]

_LONGEST_TEXT = 400


class Base(NamedTuple):
    width: int


class Pair(NamedTuple):
    width: int
    left: Type
    right: Type


class Power(NamedTuple):
    """`base * base^(exponent - 1)`, unfolded on demand. The exponent is at least 1."""

    width: int
    base: Type
    exponent: int


UNIT = Base(0)
QUBIT = Base(1)


def pair(left: Type, right: Type) -> Type:
    return Pair(left.width + right.width, left, right)


def power(base: Type, exponent: int) -> Type:
    return Power(base.width * exponent, base, exponent) if exponent else UNIT


def qubits(width: int) -> Type:
    """The type of a register."""
    return QUBIT if width == 1 else power(QUBIT, width)


def product(factors: Sequence[Type]) -> Type:
    """The type of a tuple, grouped to the right."""
    if not factors:
        return UNIT
    result = factors[-1]
    for factor in reversed(factors[:-1]):
        result = pair(factor, result)
    return result


def halves(whole: Type) -> tuple[Type, Type] | None:
    """The two sides of a type's outermost `*`, if it has one."""
    if isinstance(whole, Pair):
        return whole.left, whole.right
    if isinstance(whole, Power):
        return whole.base, power(whole.base, whole.exponent - 1)
    return None


def show_type(shown: Type) -> str:
    """A type as QML. One too long to read is given by its width, as `Q2^n`."""
    pieces: list[str] = []
    pending: list[Type | str] = [shown]
    while pending:
        if len(pieces) + len(pending) > _LONGEST_TEXT:
            return f"Q2^{shown.width}"
        match item := pending.pop():
            case Base():
                pieces.append("Q2" if item.width else "Q1")
            case Pair(_, left, right):
                pending += [right, " ⊗ "]
                pending += [")", left, "("] if isinstance(left, Pair) else [left]
            case Power(_, base, exponent):
                pending.append(f"^{exponent}")
                pending += [base] if isinstance(base, Base) else [")", base, "("]
            case _:
                pieces.append(item)
    return "".join(pieces)


class FunctionType(NamedTuple):
    parameters: tuple[Type, ...]
    result: Type

    @property
    def inputs(self) -> int:
        return sum(parameter.width for parameter in self.parameters)

    @property
    def outputs(self) -> int:
        return self.result.width

    def __str__(self) -> str:
        return " ⊸ ".join(show_type(part) for part in (*self.parameters, self.result))
