"""Joining the two branches of a conditional, and getting rid of a quantum control."""

from typing import NamedTuple

from qmlrepl.circuit.gates import NOT, Single, Swap
from qmlrepl.compile.builder import ONE, ZERO, Builder, Qubits


class Branch(NamedTuple):
    """A branch's gates, not yet under control, and its result. Both start from the same wires."""

    builder: Builder
    qubits: Qubits


def join_measured(outer: Builder, control: int, then: Branch, otherwise: Branch) -> Qubits:
    result = _line_up(outer, then, otherwise)
    _run_both(outer, control, then, otherwise)
    outer.discard([control])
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
            result = _line_up(outer, then, otherwise)
            _run_both(outer, control, then, otherwise)
            if opposite[0] == ZERO:
                outer.add(Single(NOT, control))
            result[position] = control
            return result
    result = _line_up(outer, then, otherwise)
    _erase(outer, control, then.builder, otherwise.builder, inputs)
    return result


def _run_both(outer: Builder, control: int, then: Branch, otherwise: Branch) -> None:
    outer.add(then.builder.block()._replace(controls=((control, True),)))
    outer.add(otherwise.builder.block()._replace(controls=((control, False),)))


def _erase(
    outer: Builder, control: int, then: Builder, otherwise: Builder, inputs: list[Qubits]
) -> None:
    """Run the branches, and return the control to |0⟩ as a scratch wire.

    Call the cheaper branch E and the other O. Where O is chosen, run O and then undo E: as they
    are orthogonal, E's heap is now never all 0. Where E is chosen, nothing has run, so it is.
    That test flips the control to the same value in both. Then E runs for both.
    """
    value_of_other = otherwise.block().gates < then.block().gates
    cheaper, other = (otherwise, then) if value_of_other else (then, otherwise)
    where_other = ((control, value_of_other),)
    heap = sorted(cheaper.taken.difference(*inputs))
    outer.add(other.block()._replace(controls=where_other))
    outer.add(cheaper.block()._replace(controls=where_other, inverted=True))
    outer.add(Single(NOT, control, tuple((wire, False) for wire in heap)))
    if value_of_other:
        outer.add(Single(NOT, control))
    outer.add(cheaper.block())
    outer.release([control])


def _line_up(outer: Builder, then: Branch, otherwise: Branch) -> Qubits:
    """End both branches with the same layout of wires, which `outer` takes over."""
    first, second = then.builder, otherwise.builder
    first.widen(second.wires)
    result = then.qubits
    different: list[int] = []
    if result != otherwise.qubits:
        pairs = enumerate(zip(result, otherwise.qubits, strict=True))
        different = [position for position, (mine, theirs) in pairs if mine != theirs]
    # A constant goes where the other branch has that qubit, if it can: that spares a swap.
    for position in different:
        if otherwise.qubits[position] in first.clean:
            result[position] = first.on_wire(result[position], otherwise.qubits[position])
    for position in different:
        result[position] = first.on_wire(result[position])
    moves = {otherwise.qubits[p]: result[p] for p in different if otherwise.qubits[p] >= 0}
    moves |= _garbage_moves(first, second)
    _move(second, moves)
    for position in different:
        second.taken.add(result[position])
        if otherwise.qubits[position] == ONE:
            second.add(Single(NOT, result[position]))
    outer.wires, outer.clean = first.wires, first.clean
    outer.garbage += first.garbage
    outer.taken.update(first.taken, second.taken)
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
