"""Circuits under construction, as nested blocks.

Controlling, moving or inverting a block takes constant time, and its gates are counted before
any is written out.
"""

from collections.abc import Sequence
from typing import NamedTuple, Union

from qmlrepl.circuit.gates import Controls, Gate, Phase, Single, Swap
from qmlrepl.circuit.operations import inverse

Item = Union[Gate, "Block"]


class Block(NamedTuple):
    """`items`, whose wire `w` is `wires[w]` outside, under controls that are outside wires."""

    items: Sequence[Item]
    gates: int
    controls: Controls = ()
    wires: Sequence[int] | None = None
    inverted: bool = False


def write_out(block: Block) -> list[Gate]:
    gates: list[Gate] = []
    _write(block, (), None, False, gates)
    return gates


def _write(
    block: Block, controls: Controls, wires: Sequence[int] | None, inverted: bool, gates: list[Gate]
) -> None:
    controls += _moved(block.controls, wires)
    if block.wires is not None:
        wires = block.wires if wires is None else [wires[wire] for wire in block.wires]
    inverted ^= block.inverted
    for item in reversed(block.items) if inverted else block.items:
        if isinstance(item, Block):
            _write(item, controls, wires, inverted, gates)
        else:
            gate = _placed(item, controls + _moved(item.controls, wires), wires)
            gates.append(inverse(gate) if inverted else gate)


def _moved(controls: Controls, wires: Sequence[int] | None) -> Controls:
    if wires is None or not controls:
        return controls
    return tuple([(wires[wire], value) for wire, value in controls])


def _placed(gate: Gate, controls: Controls, wires: Sequence[int] | None) -> Gate:
    if isinstance(gate, Phase):
        return Phase(gate.factor, controls)
    if isinstance(gate, Single):
        return Single(gate.matrix, gate.target if wires is None else wires[gate.target], controls)
    if wires is None:
        return Swap(gate.first, gate.second, controls)
    return Swap(wires[gate.first], wires[gate.second], controls)
