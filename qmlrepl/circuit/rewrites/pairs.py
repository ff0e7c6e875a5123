"""When two gates in a row are one gate."""

from qmlrepl.circuit.gates import Controls, Gate, Phase, Single, Swap, inverse, targets
from qmlrepl.circuit.rewrites.arithmetic import close, drowns, multiply
from qmlrepl.circuit.rewrites.controls import action, negated, seen_from, with_controls, without


def combine(earlier: Gate, later: Gate) -> Gate | None:
    """Two gates on the same wires as one: their product, or the one that fires in both cases."""
    if isinstance(earlier, Phase) and isinstance(later, Single):
        earlier = seen_from(earlier, later.target)
    elif isinstance(earlier, Single) and isinstance(later, Phase):
        later = seen_from(later, earlier.target)
    elif not _same_targets(earlier, later):
        return None
    opposed = _missing_from(earlier.controls, later.controls)
    if not opposed:
        return _product(earlier, later)
    if len(opposed) == 1 and same_action(earlier, later):
        return with_controls(later, without(later.controls, opposed[0]))
    return None


def subtract(general: Gate, special: Gate) -> Gate | None:
    """A gate and its inverse with one more control, as the gate where that control fails."""
    if len(special.controls) != len(general.controls) + 1:
        return None
    if not same_action(inverse(general), special):
        return None
    extra = _missing_from(general.controls, special.controls)
    return with_controls(general, negated(special.controls, extra)) if len(extra) == 1 else None


def same_action(first: Gate, second: Gate) -> bool:
    """Whether two gates are equal but for their controls."""
    if not _same_targets(first, second):
        return False
    if isinstance(first, Swap) or isinstance(second, Swap):
        return True
    return close(action(first), action(second))


def _same_targets(first: Gate, second: Gate) -> bool:
    ours, theirs = targets(first), targets(second)
    return ours == theirs or ours == theirs[::-1]


def _missing_from(controls: Controls, others: Controls) -> list[int]:
    """The wires of those among `others` that `controls` lacks."""
    return [] if controls == others else [wire for wire, _ in set(others).difference(controls)]


def _product(earlier: Gate, later: Gate) -> Gate | None:
    if isinstance(earlier, Swap) or isinstance(later, Swap):
        return Phase(1)
    first, second = action(earlier), action(later)
    if drowns(first, second):
        return None
    matrix = multiply(second, first)
    if isinstance(later, Phase):
        return Phase(matrix[0], later.controls)
    return Single(matrix, later.target, later.controls)
