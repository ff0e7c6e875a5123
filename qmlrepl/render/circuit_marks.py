"""What each step of a circuit puts on its wires, in no particular medium."""

from collections.abc import Container, Sequence
from functools import cache
from itertools import groupby
from typing import Literal, NamedTuple, assert_never

from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation, Permutation
from qmlrepl.circuit.dynamic import Measure, Reset
from qmlrepl.circuit.gate_names import as_single
from qmlrepl.circuit.gates import Controls, Matrix, Phase, Single, Swap
from qmlrepl.render.circuit_labels import GateLabel, gate_label
from qmlrepl.render.safe_text import printable, shorten
from qmlrepl.text_width import text_width

Step = Operation | Measure | Reset

Kind = Literal["box", "not", "swap", "on", "off", "read", "block", "meter", "outcome", "reset"]

_LONGEST_FORMULA = 400


class Mark(NamedTuple):
    """What a step puts on one wire.

    A control is `on` if it fires on 1, and `off` if on 0. A block covers the wires marked `block`
    and depends on those marked `read`. A `meter` writes its bit at the `outcome`.
    """

    kind: Kind
    label: GateLabel | None = None
    place: int | None = None
    """From 1 among the wires that a block covers; given only where they are out of order."""


class Frame(NamedTuple):
    """The box round adjacent wires of a block. Of a block's boxes, the tallest has the text."""

    top: int
    bottom: int
    text: str


class Symbol(NamedTuple):
    marks: dict[int, Mark]
    frames: Sequence[Frame] = ()


class Marker:
    """Turns steps into symbols. It numbers unnamed gates U₁, U₂, … and long formulas F₁, F₂, …"""

    def __init__(self, longest_label: int, bits: Container[int] = ()) -> None:
        self.matrices: dict[GateLabel, Matrix] = {}
        self.formulas: dict[str, str] = {}
        """The short name of each formula that is too long for its box."""
        self._longest_label = longest_label
        self._bits = bits
        self._standard = cache(gate_label)
        self._numbered: dict[tuple[float, ...], GateLabel] = {}

    def symbol(self, step: Step) -> Symbol:
        """The global phase has no marks."""
        match step:
            case Single():
                return Symbol(_controls(step.controls) | {step.target: self._target(step)})
            case Phase():
                return self._phase(step)
            case Swap():
                ends = dict.fromkeys((step.first, step.second), Mark("swap"))
                return Symbol(_controls(step.controls) | ends)
            case Permutation():
                return self._block(step.label, step.targets, step.reads, step.controls)
            case Diagonal():
                return self._block(step.label, sorted(step.reads), (), step.controls)
            case MatrixBlock():
                return self._block(step.label, step.targets, (), step.controls)
            case Measure():
                return Symbol({step.qubit: Mark("meter"), step.bit: Mark("outcome")})
            case Reset():
                return Symbol({step.qubit: Mark("reset")})
        assert_never(step)

    def _phase(self, gate: Phase) -> Symbol:
        quantum = tuple([control for control in gate.controls if control[0] not in self._bits])
        if not quantum:
            return Symbol({})
        single = as_single(Phase(gate.factor, quantum))
        return Symbol(_controls(gate.controls) | {single.target: self._target(single)})

    def _target(self, gate: Single) -> Mark:
        label = self._standard(gate.matrix) or self._number(gate.matrix)
        is_controlled = any(wire not in self._bits for wire, _ in gate.controls)
        return Mark("not") if is_controlled and label == GateLabel("X") else Mark("box", label)

    def _number(self, matrix: Matrix) -> GateLabel:
        key = tuple(round(part, 13) for entry in matrix for part in (entry.real, entry.imag))
        if key not in self._numbered:
            self._numbered[key] = GateLabel("U", str(len(self.matrices) + 1))
            self.matrices[self._numbered[key]] = matrix
        return self._numbered[key]

    def _block(
        self, label: str, covered: Sequence[int], reads: Sequence[int], controls: Controls
    ) -> Symbol:
        marks = _controls(controls) | dict.fromkeys(reads, Mark("read"))
        in_order = list(covered) == sorted(covered)
        for place, wire in enumerate(covered, 1):
            marks[wire] = Mark("block", place=None if in_order else place)
        adjacent = groupby(enumerate(sorted(covered)), lambda pair: pair[1] - pair[0])
        runs = [[wire for _, wire in run] for _, run in adjacent]
        tallest = max(runs, key=len, default=None)
        text = self._box_text(label)
        return Symbol(marks, [Frame(run[0], run[-1], text * (run is tallest)) for run in runs])

    def _box_text(self, label: str) -> str:
        dagger = "†" * label.endswith("†")
        formula = printable(shorten(label.removesuffix("†"), _LONGEST_FORMULA))
        if text_width(formula) > self._longest_label:
            name = GateLabel("F", str(len(self.formulas) + 1)).text()
            return self.formulas.setdefault(formula, name) + dagger
        return f"({formula})†" if dagger and " " in formula else formula + dagger


def _controls(controls: Controls) -> dict[int, Mark]:
    return {wire: Mark("on" if value else "off") for wire, value in controls}
