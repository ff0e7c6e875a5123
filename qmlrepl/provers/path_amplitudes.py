"""One amplitude of a path sum without free variables, summed in floating point."""

from collections.abc import Container
from itertools import product

import numpy as np

from qmlrepl.provers.diagrams import FALSE, TRUE, members
from qmlrepl.provers.hadamard_form import phase_of
from qmlrepl.provers.path_sums import PathSum
from qmlrepl.semantics.register import Array
from qmlrepl.semantics.work_budget import NUMPY_CALL, SPARSE_STEP, TooCostly

_TABLE_VARIABLES = 20

_Table = tuple[list[int], Array]
"""A factor, with an axis for each of its variables, in ascending order."""


def amplitude_at(paths: PathSum, ones: Container[int]) -> complex:
    """The amplitude of the basis state in which these wires are 1. It uses the sum up."""
    for wire in list(paths.wires):
        paths.require_false(paths.wires[wire] ^ (TRUE if wire in ones else FALSE))
    paths.wires.clear()
    paths.reduce()
    if paths.support == FALSE:
        return 0
    budget, left = paths.diagrams.budget, set(members(paths.paths))
    tables = [_table(paths, truth) for truth in paths.terms]
    paths.halvings -= 2 * len(left)  # Means are taken for sums, so that nothing overflows.
    while left:
        budget.spend(len(tables) * SPARSE_STEP)
        neighbours = {variable: {variable} for variable in left}
        for variables, _ in tables:
            for variable in variables:
                neighbours[variable].update(variables)
        chosen = min(left, key=lambda variable: len(neighbours[variable]))
        left.remove(chosen)
        axes = sorted(neighbours[chosen])
        _require_narrow(axes)
        joint: Array = np.ones((2,) * len(axes), complex)
        for variables, factor in tables:
            if chosen in variables:
                budget.spend(NUMPY_CALL + joint.size)
                joint *= factor.reshape([2 if axis in variables else 1 for axis in axes])
        tables = [table for table in tables if chosen not in table[0]]
        tables.append(([axis for axis in axes if axis != chosen], joint.mean(axes.index(chosen))))
    # Means that nearly cancel are scaled up again, and their rounding errors with them.
    if paths.halvings < -_TABLE_VARIABLES:
        raise TooCostly("its paths cancel too finely to be summed")
    return paths.scale() * complex(np.prod([factor for _, factor in tables]))


def _table(paths: PathSum, truth: int) -> _Table:
    variables = list(members(paths.diagrams.support(truth)))
    _require_narrow(variables)
    paths.diagrams.budget.spend(NUMPY_CALL + (4 * SPARSE_STEP << len(variables)))
    cases = product(*[(-1, variable) for variable in variables])
    holds = np.array([bool(paths.diagrams.at(truth, case)) for case in cases])
    factors = np.where(holds, phase_of(paths.terms[truth]), 1)
    return variables, factors.reshape((2,) * len(variables))


def _require_narrow(variables: list[int]) -> None:
    if len(variables) > _TABLE_VARIABLES:
        raise TooCostly("its paths are too entangled to be summed")
