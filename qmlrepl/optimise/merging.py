"""Rewrites that make two gates into one, or none."""

from collections import defaultdict
from dataclasses import replace

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Operation
from qmlrepl.circuit.gates import (
    NOT,
    Controls,
    Matrix,
    Phase,
    Single,
    Swap,
    action,
    negated,
    seen_from,
    without,
)
from qmlrepl.circuit.operations import (
    inverse,
    reads,
    same_block,
    targets,
    wire_set,
    wires,
    with_controls,
)
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.optimise.commutation import Timeline
from qmlrepl.optimise.matrix_products import close, drowns, multiply, product
from qmlrepl.optimise.normal_forms import normal_gates

_LONGEST_RUN = 8
"""So few gates are multiplied at once that their rounding errors can still be told from them."""

_MOST_PARTNERS = 4
"""How many earlier gates on the same wires a gate tries: enough for all cases of two wires."""


def fuse_rotations(circuit: BlockCircuit) -> BlockCircuit:
    """Multiply out each run of uncontrolled gates on a wire that holds a rotation about X or Y.

    Merging would do the same, at several times the cost. A NOT is left to `absorb_negations`.

    Before: `Rz(α) a; Ry(β) a; Rz(γ) a`. After: one gate on a.
    """
    gates: list[Operation | None] = list(circuit.gates)
    runs: dict[int, list[tuple[int, Matrix]]] = {}

    def end_run(wire: int) -> None:
        run = runs.pop(wire)
        if len(run) > 1 and any(matrix[0] and matrix[1] for _, matrix in run):
            for position, _ in run:
                gates[position] = None
            gates[run[-1][0]] = Single(product([matrix for _, matrix in run]), wire)

    for position, gate in enumerate(circuit.gates):
        if isinstance(gate, Single) and not gate.controls and _is_large_rotation(gate.matrix):
            run = runs.setdefault(gate.target, [])
            run.append((position, gate.matrix))
            if len(run) == _LONGEST_RUN:
                end_run(gate.target)
            continue
        for wire in wires(gate):
            if wire in runs:
                end_run(wire)
    for wire in list(runs):
        end_run(wire)
    return replace(circuit, gates=tuple([gate for gate in gates if gate]))


def _is_large_rotation(matrix: Matrix) -> bool:
    return matrix != NOT and abs(matrix[1]) + abs(matrix[3] - 1) > tolerances.LARGE_ROTATION


def merge_gates(circuit: BlockCircuit) -> BlockCircuit:
    """Cancel and merge gates, across any number of gates that commute with them.

    Before: `T a; X b if a; T a`. After: `X b if a; S a`.
    """
    merger = _Merger(circuit.wires)
    # A stack, so that a merged gate gets its own turn before the next one.
    waiting = list(reversed(circuit.gates))
    while waiting:
        waiting += merger.add(waiting.pop())
    return replace(circuit, gates=tuple([gate for gate in merger.timeline.gates if gate]))


class _Merger:
    def __init__(self, wires: int) -> None:
        self.timeline = Timeline(wires)
        self._on_wires: defaultdict[frozenset[int], list[int]] = defaultdict(list)

    def add(self, gate: Operation) -> tuple[Operation, ...]:
        """Place a gate, or take out an earlier one and return what the two come to."""
        partners = self._on_wires[wire_set(gate)]
        merged = self._merge_on_same_wires(gate, partners) if partners else None
        if merged is None:
            merged = self._merge_with_neighbour(gate)
        if merged is None:
            partners.append(self.timeline.append(gate))
        return merged or ()

    def _merge_on_same_wires(
        self, gate: Operation, partners: list[int]
    ) -> tuple[Operation, ...] | None:
        timeline = self.timeline
        while partners and timeline.gates[partners[-1]] is None:
            partners.pop()
        for position in reversed(partners[-_MOST_PARTNERS:]):
            earlier = timeline.gates[position]
            if earlier is None:
                continue
            can_advance = timeline.commutes_after(earlier, position)
            if not can_advance and not timeline.commutes_after(gate, position):
                break
            merged = combine(earlier, gate)
            if merged and can_advance:
                timeline.remove(position)
                return normal_gates(merged)
            if merged:
                timeline.overwrite(position, merged)
                return ()
        return None

    def _merge_with_neighbour(self, gate: Operation) -> tuple[Operation, ...] | None:
        """Regroup with a gate that has a control more or less, in the wider one's place."""
        timeline = self.timeline
        for position, earlier in timeline.neighbours(gate):
            if len(earlier.controls) < len(gate.controls):
                merged = regroup(earlier, gate)
                if merged and timeline.commutes_after(earlier, position):
                    timeline.remove(position)
                    return merged
            elif (merged := regroup(gate, earlier)) and timeline.commutes_after(gate, position):
                timeline.overwrite(position, merged[0])
                return merged[1:]
        return None


def combine(earlier: Operation, later: Operation) -> Operation | None:
    """Two gates on the same wires as one: their product, or the one that fires in both cases."""
    if isinstance(earlier, Phase) and isinstance(later, Single):
        earlier = seen_from(earlier, later.target)
    elif isinstance(earlier, Single) and isinstance(later, Phase):
        later = seen_from(later, earlier.target)
    elif not _same_targets(earlier, later) or len(earlier.controls) != len(later.controls):
        return None
    opposed = _missing_from(earlier.controls, later.controls)
    if not opposed:
        return _product(earlier, later)
    if len(opposed) == 1 and same_action(earlier, later):
        return with_controls(later, without(later.controls, opposed[0]))
    return None


def regroup(narrow: Operation, wide: Operation) -> tuple[Operation, ...]:
    """Two gates, the second with one more control, as a gate on its wires and perhaps another.

    A gate, and its inverse where d holds, is the gate where d fails. A gate where c holds, and
    again where c fails but d holds, is the gate without c, and its inverse where both fail.
    """
    if len(wide.controls) != len(narrow.controls) + 1 or not _same_targets(narrow, wide):
        return ()
    if isinstance(narrow, Single) and isinstance(wide, Single) and not _mix_alike(narrow, wide):
        return ()
    lost = _missing_from(wide.controls, narrow.controls)
    gained = set(_missing_from(narrow.controls, wide.controls))
    if len(lost) > 1 or not gained.issuperset(lost):
        return ()
    if not same_action(narrow if lost else inverse(narrow), wide):
        return ()
    rest = with_controls(inverse(wide), negated(wide.controls, gained.difference(lost)))
    return (rest, with_controls(narrow, without(narrow.controls, lost[0]))) if lost else (rest,)


def same_action(first: Operation, second: Operation) -> bool:
    """Whether two gates are equal but for their controls."""
    if not _same_targets(first, second):
        return False
    if isinstance(first, (Single, Phase)) and isinstance(second, (Single, Phase)):
        return close(action(first), action(second))
    return (isinstance(first, Swap) and isinstance(second, Swap)) or same_block(first, second)


def _mix_alike(first: Single, second: Single) -> bool:
    """A quick test that equal gates pass, and so do inverse ones."""
    return abs(abs(first.matrix[1]) - abs(second.matrix[1])) <= 2 * tolerances.FEW_GATES


def _same_targets(first: Operation, second: Operation) -> bool:
    ours, theirs = targets(first), targets(second)
    return ours == theirs or ours == theirs[::-1]


def _missing_from(controls: Controls, others: Controls) -> list[int]:
    """The wires of those among `others` that `controls` lacks."""
    return [] if controls == others else [wire for wire, _ in set(others).difference(controls)]


def _product(earlier: Operation, later: Operation) -> Operation | None:
    if not (isinstance(earlier, (Single, Phase)) and isinstance(later, (Single, Phase))):
        return Phase(1) if same_action(inverse(earlier), later) else None
    first, second = action(earlier), action(later)
    if drowns(first, second):
        return None
    matrix = multiply(second, first)
    if isinstance(later, Phase):
        return Phase(matrix[0], later.controls)
    return Single(matrix, later.target, later.controls)


def absorb_negations(circuit: BlockCircuit) -> BlockCircuit:
    """Drop a pair of X gates around the controls on a wire, and let those fire on the other value.

    Before: `X a; H b if a; X a`. After: `H b if ¬a`.
    """
    # For each wire after an X: the position of the X, then those of the controls since.
    since_x: dict[int, list[int]] = {}
    dropped: set[int] = set()
    flipped: defaultdict[int, set[int]] = defaultdict(set)
    for position, gate in enumerate(circuit.gates):
        if since_x:
            for wire, _ in gate.controls:
                if wire in since_x:
                    since_x[wire].append(position)
        if not isinstance(gate, Single) or gate.matrix != NOT:
            for wire in targets(gate) + reads(gate):
                since_x.pop(wire, None)
        elif not gate.controls and gate.target not in since_x:
            since_x[gate.target] = [position]
        elif not gate.controls:
            opening, *readers = since_x.pop(gate.target)
            dropped.update((opening, position))
            for reader in readers:
                flipped[reader].add(gate.target)
    if not dropped:
        return circuit
    gates = dict(enumerate(circuit.gates))
    for position, which in flipped.items():
        gates[position] = with_controls(gates[position], negated(gates[position].controls, which))
    return replace(circuit, gates=tuple([gates[at] for at in gates if at not in dropped]))
