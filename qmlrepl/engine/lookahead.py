"""What the rest of a run will need, seen from the start of each stage."""

from collections.abc import Sequence
from typing import NamedTuple

from qmlrepl.circuit.operations import mixes, targets
from qmlrepl.engine.schedule import Stage, Task

_HOPELESS_AXES = 100


class Needs(NamedTuple):
    gates: int = 0
    mixing: bool = False
    """Whether a mixing gate is still to come. The gates after the last one need no dense state."""
    zero_axes: int = 0
    """The fresh wires before the next mixing gate. Each halves the share of non-zero amplitudes."""
    unmixed: int = 0
    """The wires whose first mixing gate is still to come. Each tends to double a sparse state."""
    widest: int = 0
    """The most live wires."""
    dense_live: int = 0
    """The most live wires up to the last mixing gate."""
    dense_total: int = 0
    """The same, counting also the wires that become garbage from now on."""
    dense_work: int = 0
    """Gates times amplitudes of the live wires, up to the last mixing gate."""


def needs_ahead(task: Task, stages: Sequence[Stage], live: int = 0) -> list[Needs]:
    """The needs from each stage on, where `live` wires are there before the first."""
    mixed: set[int] = set()
    facts = []
    for stage in stages:
        live += len(task.with_columns(stage.attached))
        mixing = {wire for gate in stage.gates if mixes(gate) for wire in targets(gate)}
        facts.append((stage, live, bool(mixing), len(mixing - mixed)))
        mixed |= mixing
        live -= len(stage.ended)
    result = [Needs()]
    for stage, width, has_mixing, first_mixed in reversed(facts):
        after, attached = result[-1], len(stage.attached)
        garbage = len(task.garbage.intersection(stage.ended))
        later_zero_axes = max(after.zero_axes - (len(stage.ended) - garbage), 0)
        needs = Needs(
            gates=after.gates + len(stage.gates),
            zero_axes=max(attached - 1, 0) if has_mixing else attached + later_zero_axes,
            widest=max(after.widest, width),
        )
        if has_mixing or after.mixing:
            needs = needs._replace(
                mixing=True,
                unmixed=after.unmixed + first_mixed,
                dense_live=max(after.dense_live, width),
                dense_total=max(after.dense_total + garbage if after.mixing else 0, width),
                dense_work=after.dense_work + (len(stage.gates) << min(width, _HOPELESS_AXES)),
            )
        result.append(needs)
    return result[:0:-1]
