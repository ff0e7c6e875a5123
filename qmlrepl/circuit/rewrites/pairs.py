"""When two gates in a row are one gate, or need fewer controls."""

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


def regroup(narrow: Gate, wide: Gate) -> tuple[Gate, ...]:
    """Two gates, the second with one more control, as a gate on its wires and perhaps another.

    A gate, and its inverse where d holds, is the gate where d fails. A gate where c holds, and
    again where c fails but d holds, is the gate without c, and its inverse where both fail.
    """
    if len(wide.controls) != len(narrow.controls) + 1 or not _same_targets(narrow, wide):
        return ()
    lost = _missing_from(wide.controls, narrow.controls)
    gained = set(_missing_from(narrow.controls, wide.controls))
    if len(lost) > 1 or not gained.issuperset(lost):
        return ()
    if not same_action(narrow if lost else inverse(narrow), wide):
        return ()
    rest = with_controls(inverse(wide), negated(wide.controls, gained.difference(lost)))
    return (rest, with_controls(narrow, without(narrow.controls, lost[0]))) if lost else (rest,)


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
