"""Joining the two branches of a conditional, and getting rid of a quantum control."""

from typing import NamedTuple

from qmlrepl.circuit.gates import NOT, Controls, Single, Swap
from qmlrepl.compile.builder import ONE, ZERO, Builder, Qubits

_CHEAPER_THAN_A_FLAG = 1
"""A branch of this many gates is run twice, where that spares computing and erasing a flag."""


class Branch(NamedTuple):
    """A branch's gates, not yet under control, and its result. Both start from the same wires."""

    builder: Builder
    qubits: Qubits


def join_controlled(outer: Builder, control: int, then: Branch, otherwise: Branch) -> Qubits:
    """Join any two branches. The control stays as it is."""
    result = _line_up(outer, then, otherwise)
    _run_both(outer, control, then, otherwise)
    return result


def join_conjunction(
    outer: Builder, controls: Controls, flag: int, then: Branch, otherwise: Branch
) -> Qubits:
    """Run `then` where all the controls hold, and `otherwise` elsewhere. `flag` is a spare wire."""
    result = _line_up(outer, otherwise, then)
    if otherwise.builder.gates <= _CHEAPER_THAN_A_FLAG:
        outer.add(otherwise.builder.subcircuit())
        otherwise.builder.assume(controls)
        outer.add(otherwise.builder.subcircuit().undone().under(controls))
        outer.add(then.builder.subcircuit().under(controls))
    else:
        outer.add(Single(NOT, flag, controls))
        _run_both(outer, flag, then, otherwise)
        outer.add(Single(NOT, flag, controls))
    return result


def join_coherent(
    outer: Builder, control: int, then: Branch, otherwise: Branch, inputs: list[Qubits]
) -> Qubits:
    """Join orthogonal branches, leaving no trace of the control but the result itself."""
    pairs = list(zip(then.qubits, otherwise.qubits, strict=True))
    for opposite in ((ONE, ZERO), (ZERO, ONE)):
        if opposite in pairs:
            # The branches end in opposite constants, so the control can be that qubit.
            position = pairs.index(opposite)
            then.qubits[position] = otherwise.qubits[position] = ZERO
            result = join_controlled(outer, control, then, otherwise)
            if opposite[0] is ZERO:
                outer.add(Single(NOT, control))
            result[position] = control
            return result
    result = _line_up(outer, then, otherwise)
    _erase(outer, control, then.builder, otherwise.builder, inputs)
    return result


def _run_both(outer: Builder, control: int, then: Branch, otherwise: Branch) -> None:
    outer.add(then.builder.subcircuit().under(((control, True),)))
    outer.add(otherwise.builder.subcircuit().under(((control, False),)))


def _erase(
    outer: Builder, control: int, then: Builder, otherwise: Builder, inputs: list[Qubits]
) -> None:
    """Run the branches, and return the control to |0⟩ as a scratch wire.

    Call the cheaper branch E and the other O. Where O is chosen, run O and then undo E: as they
    are orthogonal, E's heap is now never all 0. Where E is chosen, nothing has run, so it is.
    That test flips the control to the same value in both. Then E runs for both. Neither changes
    a wire that it only reads, so all this holds for each value of such wires.
    """
    value_of_other = otherwise.gates < then.gates
    cheaper, other = (otherwise, then) if value_of_other else (then, otherwise)
    where_other = ((control, value_of_other),)
    heap = sorted(cheaper.taken.difference(*inputs))
    outer.add(other.subcircuit().under(where_other))
    outer.add(cheaper.subcircuit().undone().under(where_other))
    outer.add(Single(NOT, control, tuple([(wire, False) for wire in heap])))
    if value_of_other:
        outer.add(Single(NOT, control))
    outer.add(cheaper.subcircuit())
    outer.release([control])


def _line_up(outer: Builder, leader: Branch, follower: Branch) -> Qubits:
    """End both branches with the leader's layout of wires, which `outer` takes over."""
    first, second = leader.builder, follower.builder
    first.widen(second.wires)
    result, theirs = leader.qubits, follower.qubits
    different: list[int] = []
    if result != theirs:
        different = [at for at, qubit in enumerate(result) if qubit != theirs[at]]
    # A constant goes where the other branch has that qubit, if it can: that spares a swap.
    for position in different:
        if isinstance(wire := theirs[position], int) and wire in first.clean:
            result[position] = first.on_wire(result[position], wire)
    moves, ones = {}, []
    for position in different:
        result[position] = target = first.on_wire(result[position])
        second.taken.add(target)
        if isinstance(source := theirs[position], int):
            moves[source] = target
        elif source is ONE:
            ones.append(target)
    _move(second, moves | _garbage_moves(first, second))
    for wire in ones:
        second.add(Single(NOT, wire))
    outer.take_over(first)
    outer.taken |= second.taken
    return result


def _garbage_moves(first: Builder, second: Builder) -> dict[int, int]:
    """Where the second branch's garbage goes: onto the first's, as far as that reaches."""
    mine, theirs = set(first.garbage), set(second.garbage)
    spare = [wire for wire in first.garbage if wire not in theirs]
    moves = {}
    for wire in second.garbage:
        if wire in mine:
            continue
        if spare:
            moves[wire] = spare.pop()
        else:
            moves[wire] = first.take(wire if wire in first.clean else None)
            first.garbage.append(moves[wire])
    return moves


def _move(builder: Builder, moves: dict[int, int]) -> None:
    """Swap the qubit on each key's wire to the value's. Other wires that are hit are clean."""
    while moves:
        source, target = moves.popitem()
        while source != target:
            builder.add(Swap(source, target))
            if target not in moves:
                break
            target = moves.pop(target)
