"""Gates with many controls as gates of `qelib1.inc`, on the same wires.

Wires that a gate leaves idle are borrowed in whatever state they are, and given back unchanged.
With n controls a rotation takes O(n) gates, and so does a not that can borrow a wire; any other
gate takes O(n²). The ladder and the halving are Lemmas 7.2 and 7.3 of Barenco et al., "Elementary
gates for quantum computation" (1995).
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import pi

from qmlrepl.lower.instructions import FIXED_PHASES, Instruction, with_positive_controls

Steps = Iterator[Instruction]

# Each of these is a plainer gate between a change of basis and its inverse.
_CONJUGATES: dict[str, tuple[str, tuple[tuple[str, float | None], ...]]] = {
    "y": ("x", (("sdg", None), ("s", None))),
    "z": ("x", (("h", None), ("h", None))),
    "h": ("x", (("ry", pi / 4), ("ry", -pi / 4))),
    "rx": ("rz", (("h", None), ("h", None))),
    "ry": ("rz", (("rx", pi / 2), ("rx", -pi / 2))),
    "sx": ("s", (("h", None), ("h", None))),
}


def decompose(instruction: Instruction, wires: int) -> Steps:
    """One instruction as some that have a name in `qelib1.inc`, up to a global phase."""
    for step in with_positive_controls(instruction):
        controls = [wire for wire, _ in step.controls]
        idle = _idle(wires, {*controls, *step.targets}, len(controls))
        if step.name == "swap":
            first, second = step.targets
            yield _gate("x", [second], first)
            yield from _not([*controls, first], second, idle)
            yield _gate("x", [second], first)
        else:
            yield from _single(step.name, step.angle, controls, step.targets[0], idle)


def _idle(wires: int, used: set[int], most: int) -> list[int]:
    return list(islice((wire for wire in range(wires) if wire not in used), most))


def _gate(
    name: str, controls: Sequence[int], target: int, angle: float | None = None
) -> Instruction:
    return Instruction(name, (target,), tuple((wire, True) for wire in controls), angle)


def _single(
    name: str, angle: float | None, controls: list[int], target: int, idle: list[int]
) -> Steps:
    if name == "sx" and not controls:
        yield _gate("rx", [], target, pi / 2)
    elif not controls or (len(controls) == 1 and name in ("y", "z", "h")):
        yield _gate(name, controls, target, angle)
    elif name == "z" and len(controls) > 2 and not idle:
        yield from _phase(pi, [*controls, target])
    elif name in _CONJUGATES:
        plainer, (before, after) = _CONJUGATES[name]
        yield _gate(before[0], [], target, before[1])
        yield from _single(plainer, angle, controls, target, idle)
        yield _gate(after[0], [], target, after[1])
    elif name == "x":
        yield from _not(controls, target, idle)
    elif name == "rz":
        yield from _rotation(angle or 0, controls, target)
    else:
        yield from _phase(FIXED_PHASES[name] if angle is None else angle, [*controls, target])


def _not(controls: list[int], target: int, idle: list[int]) -> Steps:
    if len(controls) <= 2:
        yield _gate("x", controls, target)
    elif len(idle) >= len(controls) - 2:
        yield from _ladder(controls, target, idle)
    elif idle:
        # Each half borrows the wires of the other.
        middle = (len(controls) + 1) // 2
        first, second = controls[:middle], controls[middle:]
        for _ in range(2):
            yield from _not(first, idle[0], [*second, target])
            yield from _not([*second, idle[0]], target, first)
    else:
        yield _gate("h", [], target)
        yield from _phase(pi, [*controls, target])
        yield _gate("h", [], target)


def _ladder(controls: list[int], target: int, idle: list[int]) -> Steps:
    """A not with n controls as 4(n − 2) Toffoli gates, on n − 2 borrowed wires."""
    chain = [*idle[: len(controls) - 2], target]
    *rungs, top = (
        _gate("x", [control, below], above)
        for control, below, above in zip(controls[2:], chain, chain[1:], strict=False)
    )
    for _ in range(2):
        yield from (top, *reversed(rungs), _gate("x", controls[:2], chain[0]), *rungs)


def _rotation(angle: float, controls: list[int], target: int) -> Steps:
    """Rz as four quarter turns, which cancel unless both halves of the controls fire."""
    if len(controls) == 1:
        yield _gate("rz", controls, target, angle)
        return
    middle = len(controls) // 2
    first, second = controls[:middle], controls[middle:]
    for _ in range(2):
        yield _gate("rz", [], target, angle / 4)
        yield from _not(first, target, second)
        yield _gate("rz", [], target, -angle / 4)
        yield from _not(second, target, first)


def _phase(angle: float, wires: list[int]) -> Steps:
    """A phase on the state with all wires 1. P(θ) is Rz(θ), and a phase θ/2 on its controls."""
    for last in range(len(wires) - 1, 1, -1):
        yield from _rotation(angle, wires[:last], wires[last])
        angle /= 2
    yield _gate("p", wires[:1], wires[1], angle)
