"""The qubits that one definition reads: their numbers, and which of them are known."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from qmlrepl.check.context import Budget
from qmlrepl.check.values.statics import (
    Items,
    Reading,
    Register,
    Static,
    as_static,
    reads_qubits,
    register_of_bits,
)
from qmlrepl.core.numbers import FAILURES, OPERATIONS, simplest
from qmlrepl.core.terms import Variable
from qmlrepl.core.types import QUBIT, Type
from qmlrepl.core.values import (
    Apply,
    Conditional,
    Constant,
    Lookup,
    Read,
    Value,
    nodes_of,
    operands_of,
    places_read,
    with_operands,
    with_reads,
)
from qmlrepl.errors import QmlError
from qmlrepl.source import Span

Case = dict[Variable, int]
"""A basis value for each of some variables."""


class Places:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.known: Case = {}
        """The conditions of the branches around this point, and the case of each table."""
        self.tabulated = 0
        """How many of the known qubits come from tables."""
        self.spans: dict[Value, Span] = {}
        """Where each operation was written."""
        self.failures: dict[Value, Mapping[int, QmlError]] = {}
        """Why some rows of a table are missing."""
        self.count = 0
        self._first: dict[Variable, int] = {}
        self._starts: list[int] = []
        self._owners: list[Variable] = []

    def of(self, variable: Variable) -> range:
        if variable not in self._first:
            self._first[variable] = self.count
            self._starts.append(self.count)
            self._owners.append(variable)
            self.count += variable.width
        return range(self._first[variable], self._first[variable] + variable.width)

    def owner(self, place: int) -> Variable:
        return self._owners[bisect_right(self._starts, place) - 1]

    def read_by(self, values: Iterable[Value]) -> list[Variable]:
        nodes = nodes_of(values)
        if not self.tabulated:  # A table has a limit of its own.
            self._budget.read_operations -= len(nodes)
        places = places_read([node for node in nodes if isinstance(node, Read)])
        return list(dict.fromkeys([self.owner(place) for place in places]))

    def register(self, its_type: Type, variables: Sequence[Variable]) -> Register:
        if len(variables) == 1 and variables[0] in self.known:
            return Register(its_type, self.known[variables[0]])
        places = tuple([place for variable in variables for place in self.of(variable)])
        if places and self.known.keys().isdisjoint(variables):
            return Register(its_type, Read(places))
        return self._partly_known(its_type, places)

    def renumbered(self, value: Value, variables: Sequence[Variable]) -> Value:
        """The value for a core term, whose places count through its own `variables`."""
        places = [place for variable in variables for place in self.of(variable)]
        number = {place: index for index, place in enumerate(places)}
        return with_reads(value, lambda read: Read(tuple([number[p] for p in read.places])))

    @contextmanager
    def assuming(self, case: Case, *, in_table: bool = False) -> Iterator[None]:
        width = total_width(case) if in_table else 0
        self.known.update(case)
        self.tabulated += width
        try:
            yield
        finally:
            self.tabulated -= width
            for variable in case:
                del self.known[variable]

    def specialised(self, static: Static) -> Static:
        """A value that was named earlier, with what is known by now put in."""
        if not (self.known and reads_qubits(static)):
            return static
        if isinstance(static, Items):
            return Items([self.specialised(item) for item in static.items], is_list=static.is_list)
        if isinstance(static, Reading):
            return as_static(self._put_in(static.value), truth=static.is_truth)
        assert isinstance(static, Register)
        if static.bits:
            return register_of_bits(static.type, [self._whole(bit) for bit in static.bits])
        if isinstance(static.number, Read):
            return self._partly_known(static.type, static.number.places)
        return Register(static.type, self._whole(static.number))

    def _partly_known(self, its_type: Type, places: Sequence[int]) -> Register:
        bits: list[int | Value] = []
        for place in places:
            owner = self.owner(place)
            shift = self.of(owner).stop - 1 - place
            bits.append(self.known[owner] >> shift & 1 if owner in self.known else Read((place,)))
        return register_of_bits(its_type, bits)

    def _whole(self, number: int | Value) -> int | Value:
        value = number if isinstance(number, int) else self._put_in(number)
        is_known = isinstance(value, Constant) and isinstance(value.number, int)
        return value.number if is_known else value  # type: ignore[union-attr, return-value]

    def _put_in(self, value: Value) -> Value:
        done: dict[Value, Value] = {}
        for node in nodes_of([value]):
            done[node] = node
            if isinstance(node, Read):
                if any(self.owner(place) in self.known for place in node.places):
                    number = self._partly_known(QUBIT, node.places).number
                    done[node] = Constant(number) if isinstance(number, int) else number
            elif any(done[operand] is not operand for operand in operands_of(node)):
                new = with_operands(node, done.__getitem__)
                if node in self.spans:
                    self.spans[new] = self.spans[node]
                if node in self.failures:
                    self.failures[new] = self.failures[node]
                done[node] = _folded(new)
        return done[value]


def total_width(variables: Iterable[Variable]) -> int:
    return sum(variable.width for variable in variables)


def case_of(variables: Sequence[Variable], number: int) -> Case:
    """The values of the variables whose qubits, in order, spell `number`."""
    values = []
    for variable in reversed(variables):
        number, value = divmod(number, 1 << variable.width)
        values.append(value)
    return dict(zip(variables, reversed(values), strict=True))


def _folded(node: Value) -> Value:
    """An undefined operation stays as it is: a guard may yet keep it from being needed."""
    match node:
        case Conditional(Constant(holds), then, otherwise):
            return then if holds else otherwise
        case Lookup(items, Constant(int(index)), default):
            return items.get(index) or default or node
        case Apply("&&" | "||", (Constant(holds) as left, right)):
            return right if bool(holds) == (node.operator == "&&") else left
        case Apply():
            numbers = [each.number for each in node.operands if isinstance(each, Constant)]
            if len(numbers) == len(node.operands):
                with suppress(*FAILURES):
                    return Constant(simplest(OPERATIONS[node.operator](*numbers)))
    return node
