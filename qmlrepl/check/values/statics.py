"""What an expression can stand for while a program is checked."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from fractions import Fraction
from typing import NamedTuple, assert_never

from qmlrepl.core.numbers import Number, show_number
from qmlrepl.core.types import QUBIT, Type
from qmlrepl.core.values import Apply, Constant, Read, Value

NUMBERS = (int, float, Fraction, complex)

Scalar = Number | Value
"""A number, which is known or else reads qubits."""

_SHOWN_ITEMS = 8


class Truth(Enum):
    """Not `bool`, which equals 0 or 1: `F{true}` and `F{1}` are different instances."""

    FALSE = 0
    TRUE = 1


class Reading(NamedTuple):
    """A number or a truth value that reads qubits."""

    value: Value
    is_truth: bool


class Register(NamedTuple):
    """The number that some qubits spell, which remembers their type."""

    type: Type
    number: int | Value
    bits: tuple[int | Value, ...] | None = None
    """Given where `number` is put together from them."""

    def part(self, start: int, its_type: Type) -> Register:
        end = start + its_type.width
        if self.bits:
            return register_of_bits(its_type, self.bits[start:end])
        number, shift, size = self.number, self.type.width - end, 1 << its_type.width
        if isinstance(number, int) or not its_type.width:
            return Register(its_type, (number >> shift) % size if isinstance(number, int) else 0)
        if isinstance(number, Read):
            return Register(its_type, Read(number.places[start:end]))
        high = Apply("div", (number, Constant(1 << shift))) if shift else number
        return Register(its_type, Apply("mod", (high, Constant(size))))

    def bit(self, index: int) -> Register:
        return self.part(index, QUBIT)


class Callee:
    """Equal callees are the same object, so they compare in constant time however they nest."""

    __slots__ = ("name",)
    name: str


class Items:
    """A list or a tuple. It is hashed once, since a family passes it from instance to instance."""

    __slots__ = ("_hash", "depth", "is_list", "items", "reads")

    def __init__(self, items: Sequence[Static], *, is_list: bool) -> None:
        self.items = tuple(items)
        self.is_list = is_list
        self.depth: int = 1
        self.reads: bool = False
        self._hash: int | None = None
        if not set(map(type, self.items)).isdisjoint((Items, Reading, Register)):
            self.depth += max(item.depth if isinstance(item, Items) else 0 for item in items)
            self.reads = any(map(reads_qubits, items))

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(self.items)
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Items) and (self.is_list, self.items) == (
            other.is_list,
            other.items,
        )


Static = Number | Truth | Reading | Register | Items | Callee

PlainValue = bool | Number | tuple["PlainValue", ...] | list["PlainValue"]


def register_of_bits(its_type: Type, bits: Sequence[int | Value]) -> Register:
    known = 0
    for bit in bits:
        known = known << 1 | (bit if isinstance(bit, int) else 0)
    unknown = [(at, bit) for at, bit in enumerate(bits) if not isinstance(bit, int)]
    if not unknown:
        return Register(its_type, known)
    places = [bit.places[0] for _, bit in unknown if isinstance(bit, Read)]
    if len(places) == len(bits):
        return Register(its_type, Read(tuple(places)))
    number: Value = Constant(known)
    for at, bit in unknown:
        number = Apply("+", (number, Apply("*", (bit, Constant(1 << len(bits) - 1 - at)))))
    return Register(its_type, number, tuple(bits))


def reads_qubits(static: Static) -> bool:
    if isinstance(static, Items):
        return static.reads
    return isinstance(static, Reading) or (
        isinstance(static, Register) and not isinstance(static.number, int)
    )


def values_in(static: Static) -> list[Value]:
    """The parts that read qubits."""
    if isinstance(static, Items):
        return [value for item in static.items for value in values_in(item)] if static.reads else []
    if isinstance(static, Register) and not isinstance(static.number, int):
        return [static.number]
    return [static.value] if isinstance(static, Reading) else []


def is_truth(static: Static) -> bool:
    if isinstance(static, Register):
        return static.type.width == 1
    return isinstance(static, Truth) or (isinstance(static, Reading) and static.is_truth)


def as_value(scalar: Scalar) -> Value:
    return Constant(scalar) if isinstance(scalar, NUMBERS) else scalar


def as_static(scalar: Scalar, *, truth: bool = False) -> Static:
    if isinstance(scalar, Constant):
        scalar = scalar.number
    if isinstance(scalar, NUMBERS):
        return (Truth.TRUE if scalar else Truth.FALSE) if truth else scalar
    return Reading(scalar, truth)


def plain_value(static: Static) -> PlainValue | None:
    """The value in Python's own types; None if it holds a definition or reads qubits."""
    if isinstance(static, Items):
        items = [plain for item in static.items if (plain := plain_value(item)) is not None]
        if len(items) < len(static.items):
            return None
        return items if static.is_list else tuple(items)
    if isinstance(static, Register):
        return static.number if isinstance(static.number, int) else None
    if isinstance(static, Truth):
        return bool(static.value)
    return static if isinstance(static, NUMBERS) else None


def type_text(static: Static) -> str:
    """The narrowest type that a signature could give the value."""
    if not isinstance(static, Items):
        if isinstance(static, Callee):
            return "definition"
        return "Bool" if is_truth(static) else "Int" if isinstance(static, int) else "Num"
    texts = [type_text(item) for item in static.items]
    if not static.is_list:
        return f"({', '.join(texts)})"
    kinds = set(texts) - {"[value]"} or set(texts)
    if len(kinds) > 1:
        kinds = {text.replace("Int", "Num") for text in kinds}
    return f"[{kinds.pop() if len(kinds) == 1 else 'value'}]"


def show_static(static: Static) -> str:
    """A value for a message or an instance's name."""
    match static:
        case int() | float() | Fraction() | complex():
            return show_number(static)
        case Callee():
            return static.name
        case Truth():
            return static.name.lower()
        case Register(number=int(number)):
            return show_number(number)
        case Reading() | Register():
            return "…"
        case Items():
            shown = static.items[: _SHOWN_ITEMS if static.depth < 4 else 1]
            more = ["…"] * (len(shown) < len(static.items))
            inside = ", ".join([show_static(item) for item in shown] + more)
            return f"[{inside}]" if static.is_list else f"({inside})"
    assert_never(static)
