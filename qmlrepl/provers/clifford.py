"""Whether a Clifford circuit is the identity, global phase included.

The circuit is held as a sum over paths. Each wire is a parity of variables, and the phase is a
quadratic form in them. Such a sum can always be reduced until its paths end in different states.
"""

from collections.abc import Sequence

from qmlrepl.circuit.gates import Controls
from qmlrepl.provers.diagrams import members
from qmlrepl.provers.findings import Finding, Ones, Same, different_on
from qmlrepl.provers.hadamard_form import (
    HALF,
    QUARTER,
    Flip,
    Hadamard,
    Step,
    Turn,
    phase_of,
)
from qmlrepl.provers.processes import Process
from qmlrepl.semantics.work_budget import SPARSE_STEP, Budget

_ONE = 1
"""A parity is a mask of variables, and variable 0 is always 1."""


def is_clifford(step: Step) -> bool:
    if isinstance(step, Turn):
        count = len(step.controls)
        return count == 0 or (count <= 2 and step.angle % (count * QUARTER) == 0)
    return isinstance(step, Hadamard) or (isinstance(step, Flip) and len(step.controls) <= 1)


def against_identity(process: Process, steps: Sequence[Step], budget: Budget) -> Finding:
    """`steps` are the process's operations, and all Clifford gates."""
    form = _QuadraticForm(process, budget)
    for step in steps:
        form.apply(step)
    form.reduce()
    if form.paths:  # Then every basis state becomes a superposition.
        return different_on(Ones())

    def ones(parity: int) -> Ones:
        return Ones([process.inputs[variable - 1] for variable in members(parity)])

    expected = {wire: 2 << at for at, wire in enumerate(process.outputs)}
    for wire, parity in form.wires.items():
        if wrong := parity ^ expected.get(wire, 0):
            return different_on(ones(0 if wrong & _ONE else wrong & -wrong))
    variables = range(1, len(process.inputs) + 1)
    for variable in variables:
        if (form.quarters[variable] + 2 * (form.pairs[variable] & _ONE)) % 4:
            return different_on(Ones(), ones(1 << variable))
    for variable in variables:
        if others := form.pairs[variable] & ~_ONE:
            return different_on(Ones(), ones(1 << variable | others & -others))
    return Same(phase_of(form.angle + form.quarters[0] * QUARTER))


class _QuadraticForm:
    """The phase is `angle`, times i^(quarters[u]·u) and (−1)^(u·v) for each pair of variables."""

    def __init__(self, process: Process, budget: Budget) -> None:
        self.wires = dict.fromkeys(process.wires(), 0)
        self.wires.update({wire: 2 << at for at, wire in enumerate(process.inputs)})
        self.angle = 0
        self.paths = 0
        # A reduction leaves at most one path variable to a wire, and comes when no more are free.
        count = 1 + len(process.inputs) + 2 * len(self.wires)
        self.quarters = [0] * count
        self.pairs = [0] * count
        self._free = list(range(1 + len(process.inputs), count))
        self._budget = budget

    def apply(self, step: Step) -> None:
        if isinstance(step, Hadamard):
            if not self._free:
                self.reduce()
            variable = 1 << self._free.pop()
            self.paths |= variable
            self._add_product(variable, self.wires[step.wire])
            self.wires[step.wire] = variable
        elif isinstance(step, Flip):
            self.wires[step.wire] ^= self._parities(step.controls)[0] if step.controls else _ONE
        else:
            assert isinstance(step, Turn)
            parities = self._parities(step.controls)
            if len(parities) == 2 and step.angle == HALF:
                self._add_product(parities[0], parities[1])
            elif parities:
                self._add_quarters(step.angle // QUARTER, parities[0])
            else:
                self.angle += step.angle

    def reduce(self) -> None:
        """Change variables until each one either is a wire, or is on none. Sum those out."""
        shown = 0
        for wire in self.wires:
            if fresh := self.wires[wire] & self.paths & ~shown:
                variable = fresh & -fresh
                shown |= variable
                if self.wires[wire] != variable:
                    self._substitute(variable.bit_length() - 1, self.wires[wire])
        while hidden := self.paths & ~shown:
            self._sum_out(hidden.bit_length() - 1, shown)

    def _sum_out(self, variable: int, shown: int) -> None:
        quarters, partners = self._take(variable)
        self._release(variable)
        if quarters % 2:
            # 1 ± i·(−1)^p is √2·e^(±iπ/4)·(∓i)^p.
            sign = 2 - quarters
            self.angle += sign * QUARTER // 2
            self._add_quarters(-sign, partners)
        elif solvable := partners & self.paths:
            # 1 + (−1)^p keeps the paths where p is 0.
            solved = (solvable & ~shown or solvable).bit_length() - 1
            self._substitute(solved, partners ^ 1 << solved ^ quarters // 2)
            self._release(solved)

    def _release(self, variable: int) -> None:
        self.paths ^= 1 << variable
        self._free.append(variable)

    def _substitute(self, variable: int, parity: int) -> None:
        quarters, partners = self._take(variable)
        self._add_product(parity, partners)
        self._add_quarters(quarters, parity)
        own = 1 << variable
        self._budget.spend(len(self.wires) * SPARSE_STEP // 10)
        for wire, held in self.wires.items():
            if held & own:
                self.wires[wire] = held ^ own ^ parity

    def _take(self, variable: int) -> tuple[int, int]:
        """Remove the variable's share of the phase, and give it."""
        quarters, partners = self.quarters[variable] % 4, self.pairs[variable]
        self.quarters[variable] = 0
        self._add_product(1 << variable, partners)
        return quarters, partners

    def _add_product(self, first: int, second: int) -> None:
        self._budget.spend((1 + first.bit_count() + second.bit_count()) * SPARSE_STEP // 3)
        for variable in members(first):
            self.pairs[variable] ^= second
        for variable in members(second):
            self.pairs[variable] ^= first
        for variable in members(first & second):
            self.quarters[variable] += 2

    def _add_quarters(self, count: int, parity: int) -> None:
        """Modulo 4, a parity is the sum of its variables less twice that of their pairs."""
        self._budget.spend((1 + parity.bit_count()) * SPARSE_STEP // 3)
        for variable in members(parity if count % 4 else 0):
            self.quarters[variable] += count
            if count % 2:
                self.pairs[variable] ^= parity ^ 1 << variable

    def _parities(self, controls: Controls) -> list[int]:
        return [self.wires[wire] ^ (not value) for wire, value in controls]
