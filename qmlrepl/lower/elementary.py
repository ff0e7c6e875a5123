"""Instructions broken down: to the gates of `qelib1.inc`, and on to CNOTs and one-qubit gates."""

from collections.abc import Iterable, Iterator
from itertools import islice

from qmlrepl import limits
from qmlrepl.errors import QmlError
from qmlrepl.lower.instructions import Guarded, Instruction, Statement
from qmlrepl.lower.multi_control import decompose

# Each of these is a controlled not between the gates before and after it.
_CONJUGATES = {
    "x": ((), ()),
    "y": (("sdg",), ("s",)),
    "z": (("h",), ("h",)),
    "h": (("s", "h", "t"), ("tdg", "h", "sdg")),
}


def decomposed(
    statements: Iterable[Statement], wires: int, hint: str | None = None
) -> Iterator[Statement]:
    """The statements in the gates of `qelib1.inc`. The hint is for when they are too many."""
    room = limits.GATES
    for statement in statements:
        if isinstance(statement, Guarded):
            steps = (step for each in statement.instructions for step in decompose(each, wires))
            statement = Guarded(statement.condition, list(islice(steps, room + 1)))
            room -= len(statement.instructions)
            if room < 0:
                message = f"once decomposed, this circuit has more than {limits.GATES:,} gates"
                raise QmlError("limit", message, hint=hint)
        yield statement


def elementary(gate: Instruction) -> list[Instruction]:
    """A gate of `qelib1.inc` as CNOTs and one-qubit gates."""
    if not gate.controls:
        return [gate]
    control, target = gate.controls[0][0], gate.targets[0]
    if len(gate.controls) == 2:
        return _toffoli(control, gate.controls[1][0], target)
    flip = _not(control, target)
    if gate.angle is None:
        before, after = ([_on(target, name) for name in names] for names in _CONJUGATES[gate.name])
        return [*before, flip, *after]
    forth, back = _on(target, gate.name, gate.angle / 2), _on(target, gate.name, -gate.angle / 2)
    if gate.name == "rz":
        return [forth, flip, back, flip]
    return [_on(control, "p", gate.angle / 2), flip, back, flip, forth]


def _toffoli(a: int, b: int, c: int) -> list[Instruction]:
    """Six CNOTs and seven T gates."""
    return [
        *(_on(c, "h"), _not(b, c), _on(c, "tdg"), _not(a, c), _on(c, "t")),
        *(_not(b, c), _on(c, "tdg"), _not(a, c), _on(b, "t"), _on(c, "t"), _on(c, "h")),
        *(_not(a, b), _on(a, "t"), _on(b, "tdg"), _not(a, b)),
    ]


def _on(wire: int, name: str, angle: float | None = None) -> Instruction:
    return Instruction(name, (wire,), (), angle)


def _not(control: int, target: int) -> Instruction:
    return Instruction("x", (target,), ((control, True),))
