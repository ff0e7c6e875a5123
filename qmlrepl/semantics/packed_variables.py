"""Variables in basis states: packed into numbers, and read by values."""

from collections.abc import Iterable, Mapping, Sequence
from random import Random

import numpy as np

from qmlrepl.core import terms
from qmlrepl.core.evaluation import Numbers, Reader, evaluate_or_zero, phases
from qmlrepl.core.terms import Term, Variable
from qmlrepl.core.values import Value, nodes_of
from qmlrepl.semantics.register import Array, require_room
from qmlrepl.semantics.work_budget import NUMPY_CALL, Budget

_WORK_PER_NUMBER = 4


class Frame:
    """Packs the values of one scope's variables into one number, an *environment*.

    The inputs stand lowest, so the number of a basis input is its own environment.
    """

    def __init__(self, inputs: Sequence[Variable]) -> None:
        self._offsets: dict[Variable, int] = {}
        self._used = 0
        self._dying: dict[terms.Let, list[int]] = {}
        for variable in reversed(inputs):
            self.offset(variable)

    def offset(self, variable: Variable) -> int:
        if variable not in self._offsets:
            self._offsets[variable] = self._used
            self._used += variable.width
        return self._offsets[variable]

    def mask(self, variables: Iterable[Variable]) -> int:
        bits = 0
        for variable in variables:
            bits |= ((1 << variable.width) - 1) << self.offset(variable)
        return bits

    def read(self, variable: Variable, environment: int) -> int:
        return environment >> self.offset(variable) & ((1 << variable.width) - 1)

    def gather(self, variables: Sequence[Variable], environment: int) -> int:
        value = 0
        for variable in variables:
            value = value << variable.width | self.read(variable, environment)
        return value

    def scatter(self, variables: Sequence[Variable], value: int) -> int:
        environment = 0
        for variable in reversed(variables):
            environment |= (value & ((1 << variable.width) - 1)) << self.offset(variable)
            value >>= variable.width
        return environment

    def dying(self, let: terms.Let) -> list[int]:
        """For each binding, the mask of the variables that it is the last to use or read."""
        if let not in self._dying:
            needed = set(let.body.free | let.body.reads)
            masks = []
            for _, value in reversed(let.bindings):
                inputs = value.free | value.reads
                masks.append(self.mask(inputs - needed))
                needed |= inputs
            self._dying[let] = masks[::-1]
        return self._dying[let]


def total_width(variables: Iterable[Variable]) -> int:
    return sum([variable.width for variable in variables])


def number_of(bits: Sequence[bool]) -> int:
    return sum([bit << shift for shift, bit in enumerate(reversed(bits))])


def inputs_in_order(term: Term) -> list[Variable]:
    """What a term uses or reads, in the order of its text; a set's order differs between runs."""
    found: list[Variable] = []
    missing = set(term.free | term.reads)
    pending = [term]
    while missing:
        part = pending.pop()
        if missing.isdisjoint(part.free) and missing.isdisjoint(part.reads):
            continue
        named: Sequence[Variable] = ()
        if isinstance(part, terms.Use):
            named = (part.variable,)
        elif isinstance(part, terms.Ket | terms.PhaseShift | terms.Select | terms.Discard):
            named = part.variables
        found += [variable for variable in named if variable in missing]
        missing.difference_update(named)
        pending += reversed(terms.parts_of(part))
    return found


def varied_inputs(width: int) -> Iterable[int]:
    """Every basis input once, with a few varied ones first."""
    count = 1 << width
    draw = Random(width).getrandbits
    first = dict.fromkeys([0, count - 1, *[draw(width) for _ in range(14)]])
    yield from first
    yield from (value for value in range(count) if value not in first)


def ket_table(
    ket: terms.Ket,
    counted: Sequence[Variable],
    budget: Budget,
    fixed: Mapping[Variable, int] | None = None,
) -> Numbers:
    """A ket's number for each value of the `counted` variables, given those of the others."""
    read = _reader([ket.value], ket.variables, counted, fixed or {}, budget)
    numbers = evaluate_or_zero(ket.value, read)
    numbers = (numbers if ket.width <= 62 else numbers.astype(object)) & (1 << ket.width) - 1
    return np.broadcast_to(numbers, 1 << total_width(counted))


def phase_table(shift: terms.PhaseShift, counted: Sequence[Variable], budget: Budget) -> Array:
    read = _reader([value for _, value in shift.angle], shift.variables, counted, {}, budget)
    return np.broadcast_to(phases(shift.angle, read, evaluate_or_zero), 1 << total_width(counted))


def _reader(
    values: Sequence[Value],
    variables: Sequence[Variable],
    counted: Sequence[Variable],
    fixed: Mapping[Variable, int],
    budget: Budget,
) -> Reader:
    """The places of `values` count through `variables`. Their evaluation is paid for here."""
    count = 1 << total_width(counted)
    require_room(2 * count)
    budget.spend(len(nodes_of(values)) * (NUMPY_CALL + _WORK_PER_NUMBER * count))
    frame, states = Frame(counted), np.arange(count)
    owners = [(v, shift) for v in variables for shift in reversed(range(v.width))]

    def read(places: tuple[int, ...]) -> Numbers:
        numbers = np.zeros(count, np.int64 if len(places) <= 62 else object)
        for place in places:
            variable, shift = owners[place]
            if variable in fixed:
                numbers = numbers << 1 | fixed[variable] >> shift & 1
            else:
                numbers = numbers << 1 | states >> frame.offset(variable) + shift & 1
        return numbers

    return read
