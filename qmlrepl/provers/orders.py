"""The order of a diagram's variables decides its size, so a proof is tried in several."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from qmlrepl.circuit.blocks import Diagonal, Operation, Permutation
from qmlrepl.circuit.operations import targets, wires
from qmlrepl.core.types import Pair, Power, Type
from qmlrepl.core.values import Read, nodes_of
from qmlrepl.provers.diagrams import FALSE, Diagram, Diagrams
from qmlrepl.provers.findings import Drift
from qmlrepl.provers.path_sums import PathSum
from qmlrepl.provers.processes import Process
from qmlrepl.provers.words import Unknowns
from qmlrepl.semantics.work_budget import SECOND, Budget, TooCostly

_Result = TypeVar("_Result")


class Effort(NamedTuple):
    """What all the proofs for one question share."""

    budget: Budget
    drift: Drift
    significance: Mapping[int, int]
    """For each input wire, its place in its register, from the least significant."""


class Stuck(TooCostly):
    """A path sum cannot be reduced, in whatever order."""


class Inexact(Exception):
    """A counterexample rests on unknowns."""


class Attempt(NamedTuple):
    diagrams: Diagrams
    ranks: dict[int, float]
    unknowns: Unknowns | None
    drift: Drift

    def free_variables(self, on: Sequence[int]) -> dict[int, int]:
        return {wire: self.diagrams.new_variable(self.ranks[wire]) for wire in on}

    def path_sum(self, on: Sequence[int], variables: Mapping[int, int]) -> PathSum:
        """The empty circuit, with these variables on some of its wires and 0 on the others."""
        held: dict[int, Diagram] = dict.fromkeys(on, FALSE)
        held |= {wire: self.diagrams.variable(variable) for wire, variable in variables.items()}
        return PathSum(self.diagrams, held, self.ranks, self.drift, self.unknowns)

    def require_exact(self) -> None:
        if self.unknowns and self.unknowns.variables:
            raise Inexact


def in_some_order(
    processes: Sequence[Process],
    effort: Effort,
    seconds: float,
    prove: Callable[[Attempt], _Result],
) -> _Result:
    """The result of the first attempt that ends within `seconds` of work."""
    with_unknowns = True
    pending = _orders(processes, effort.significance)
    while pending:
        work = min(int(seconds * SECOND), effort.budget.left)
        diagrams, drift = Diagrams(Budget(work / SECOND)), Drift(effort.drift.total)
        unknowns = Unknowns(diagrams) if with_unknowns else None
        try:
            result = prove(Attempt(diagrams, dict(pending[0]), unknowns, drift))
        except Inexact:
            with_unknowns = False
        except TooCostly:
            if diagrams.budget.left >= 0:
                raise
            del pending[0]
        else:
            effort.drift.total = drift.total
            return result
        finally:
            effort.budget.left -= work - diagrams.budget.left
        effort.budget.spend(0)
    raise TooCostly("its decision diagrams grow too large")


def significance_in(parameters: Sequence[Type]) -> dict[int, int]:
    places: list[int] = []
    pending = list(parameters)[::-1]
    while pending:
        part = pending.pop()
        if isinstance(part, Pair):
            pending += [part.right, part.left]
        elif isinstance(part, Power) and part.base.width > 1:
            pending += [part.base] * part.exponent
        else:
            places += reversed(range(part.width))
    return dict(enumerate(places))


def _orders(
    processes: Sequence[Process], significance: Mapping[int, int]
) -> list[dict[int, float]]:
    """Arithmetic wants its registers interleaved. A chain of gates wants its own order."""
    operations = [operation for process in processes for operation in process.operations]
    every = [wire for process in processes for wire in process.wires()]
    interleaved: dict[int, float] = dict(significance)
    for operation in operations:
        for register in _registers(operation):
            interleaved |= {wire: place for place, wire in enumerate(reversed(register))}
    for operation in operations:
        known = [interleaved[wire] for wire in wires(operation) if wire in interleaved]
        for wire in wires(operation) if known else ():
            interleaved.setdefault(wire, max(known))
    links = [wires(operation) for operation in operations if len(wires(operation)) > 1]
    orders = [
        {wire: interleaved.get(wire, 0) for wire in every},
        _by_first_use(links, every),
        _by_first_use(links[::-1], every),
        {wire: -interleaved.get(wire, 0) for wire in every},
    ]
    return [order for at, order in enumerate(orders) if order not in orders[:at]]


def _by_first_use(links: Sequence[Sequence[int]], every: Sequence[int]) -> dict[int, float]:
    ordered = dict.fromkeys([*[wire for link in links for wire in link], *every])
    return {wire: at for at, wire in enumerate(ordered)}


def _registers(operation: Operation) -> list[Sequence[int]]:
    """The runs of wires that a block takes as numbers, the longest last."""
    if not isinstance(operation, Permutation | Diagonal):
        return []
    if isinstance(operation, Permutation):
        values = [operation.forward]
    else:
        values = [value for _, value in operation.angle]
    own = (*operation.reads, *targets(operation))
    reads = [node for node in nodes_of(values) if isinstance(node, Read)]
    found: list[Sequence[int]] = [[own[place] for place in read.places] for read in reads]
    return sorted([run for run in (*found, targets(operation)) if len(run) > 1], key=len)
