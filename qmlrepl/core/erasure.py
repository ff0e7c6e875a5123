"""Whether a ket is one to one in the qubits that it erases, and how it then changes them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import gcd
from random import Random
from typing import NamedTuple, assert_never

import numpy as np

from qmlrepl import limits
from qmlrepl.core.evaluation import Numbers, Reader, evaluate_where_defined
from qmlrepl.core.in_place import Affine, Choose, InPlace, Modular, Move, Step, Xor, find_steps
from qmlrepl.core.linear_forms import whole_constant
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.totals import tabulate
from qmlrepl.core.values import Value, nodes_of, places_read

_PROBED_CONSTANTS = 16
_PROBED_BITS = 64


class Table(NamedTuple):
    """The ket's number for each value of the kept places followed by the erased ones.

    It is one to one even in the rows where the ket's value is undefined.
    """

    kept: tuple[int, ...]
    erased: tuple[int, ...]
    results: list[int]


class Erasure(NamedTuple):
    """`method` is a phrase for the user. Places from `first_zero` on are fresh qubits."""

    method: str
    plan: InPlace | Table
    first_zero: int


class Collision(NamedTuple):
    """Two inputs, as bits by place, that differ only in erased places and have one result."""

    first: Mapping[int, int]
    second: Mapping[int, int]
    result: int


def find_erasure(
    value: Value, width: int, erased_places: Iterable[int], first_zero: int = 0
) -> Erasure | Collision | None:
    """Decide whether `ket{width} value` is one to one for each value of the places that it keeps.

    None means that neither was shown. Inputs where the value is undefined do not count.
    """
    erased = sorted(erased_places)
    kept = sorted(set(places_read([value])).difference(erased))
    first_zero = max([first_zero - 1, *erased, *kept]) + 1
    zeros = range(first_zero, first_zero + width - len(erased))
    if found := find_steps(value, width, erased, zeros, Simplifier()):
        return Erasure(_method(found.steps, bool(erased)), found, first_zero)
    if len(kept) + len(erased) > limits.TABLE_QUBITS:
        return _probe(value, width, kept, erased)
    table = _by_table(value, width, kept, erased)
    return Erasure("by a table", table, first_zero) if isinstance(table, Table) else table


def _method(steps: Sequence[Step], erases: bool) -> str:
    words = list(dict.fromkeys(_step_words(steps)))
    if not erases:
        return "into fresh qubits"
    return f"in place, by {' and '.join(words)}" if words else "by handing its qubits on"


def _step_words(steps: Sequence[Step]) -> list[str]:
    words = []
    for step in steps:
        match step:
            case Xor():
                words.append("an exclusive or")
            case Affine():
                words += ["an odd factor"] * (abs(step.factor) != 1)
                words += ["a subtraction"] * (step.factor == -1)
                words += ["an addition"] * (whole_constant(step.amount) != 0 and step.factor != -1)
            case Modular():
                words.append(f"arithmetic modulo {step.modulus}")
            case Move():
                words.append("a change of order")
            case Choose():
                words += _step_words([*step.then, *step.otherwise])
            case _:
                assert_never(step)
    return words


def _by_table(
    value: Value, width: int, kept: Sequence[int], erased: Sequence[int]
) -> Table | Collision | None:
    places = [*kept, *erased]
    results = _wrapped(*tabulate(value, places), width)
    size = 1 << len(erased)
    rows = [results[start : start + size] for start in range(0, len(results), size)]
    for number, row in enumerate(rows):
        if pair := _first_repeat(row):
            first, second = [_bits(places, number * size + index) for index in pair]
            return Collision(first, second, row[pair[0]] or 0)
    if width < len(erased):
        return None
    filled: list[int] = []
    for row in rows:
        unused = iter(sorted(set(range(size)).difference(row)) if None in row else ())
        filled += [next(unused) if result is None else result for result in row]
    return Table(tuple(kept), tuple(erased), filled)


def _wrapped(numbers: Numbers, defined: Numbers, width: int) -> list[int | None]:
    mask = (1 << width) - 1
    return [
        number & mask if is_defined and isinstance(number, int) else None
        for number, is_defined in zip(numbers.tolist(), defined.tolist(), strict=True)
    ]


def _first_repeat(results: Sequence[int | None]) -> tuple[int, int] | None:
    first_at: dict[int, int] = {}
    for index, result in enumerate(results):
        if result is not None and first_at.setdefault(result, index) != index:
            return first_at[result], index
    return None


def _bits(places: Sequence[int], number: int) -> dict[int, int]:
    return {place: number >> shift & 1 for shift, place in enumerate(reversed(places))}


def _probe(
    value: Value, width: int, kept: Sequence[int], erased: Sequence[int]
) -> Collision | None:
    """Look for a collision among the inputs where mistakes usually show."""
    random = Random(0)
    size, kept_size = 1 << len(erased), 1 << len(kept)
    inputs = list(dict.fromkeys([number % size for number in _likely(value, len(erased), random)]))
    places = [*kept, *erased]
    settings = [0, 1, kept_size - 1, *[random.randrange(kept_size) for _ in range(3)]]
    for setting in dict.fromkeys([number % kept_size for number in settings]):
        states = np.array([setting * size + number for number in inputs], object)
        numbers, defined = evaluate_where_defined(value, _reader(places, states))
        shape = states.shape
        results = _wrapped(np.broadcast_to(numbers, shape), np.broadcast_to(defined, shape), width)
        if pair := _first_repeat(results):
            first, second = [_bits(places, states[index]) for index in pair]
            return Collision(first, second, results[pair[0]] or 0)
    return None


def _likely(value: Value, bits: int, random: Random) -> Iterator[int]:
    yield from range(_PROBED_BITS)
    shifts = [k for k in range(bits) if min(k, bits - 1 - k) < _PROBED_BITS]
    for start in (0, -1, random.getrandbits(bits)):
        yield start
        yield from [start ^ 1 << shift for shift in shifts]
    constants = [whole_constant(node) for node in nodes_of([value])]
    numbers = [abs(number) for number in dict.fromkeys(constants) if number][:_PROBED_CONSTANTS]
    for number in numbers:
        yield from (number - 1, number, number + 1)
        yield from [number // gcd(number, other) for other in numbers]


def _reader(places: Sequence[int], states: Numbers) -> Reader:
    shifts = {place: shift for shift, place in enumerate(reversed(places))}

    def read(wanted: tuple[int, ...]) -> Numbers:
        numbers, start = np.zeros(len(states), object), 0
        for end in range(1, len(wanted) + 1):
            # A run of neighbouring places is cut out at once.
            if end == len(wanted) or shifts[wanted[end]] != shifts[wanted[end - 1]] - 1:
                length = end - start
                numbers = numbers << length | states >> shifts[wanted[end - 1]] & (1 << length) - 1
                start = end
        return numbers

    return read
