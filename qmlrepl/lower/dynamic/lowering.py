"""The stages of the lowering: measure early, find coins, order the steps, and reuse the qubits."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import cast

from qmlrepl import resources
from qmlrepl.circuit.dynamic import (
    Coin,
    Compute,
    DynamicStep,
    HardwareCircuit,
    Parity,
    SamplingCircuit,
    step_wires,
)
from qmlrepl.circuit.typed import BlockCircuit, GateCircuit
from qmlrepl.circuit.wire_order import narrow_order
from qmlrepl.lower.dynamic.coins import with_coins
from qmlrepl.lower.dynamic.early_measurement import measuring_points
from qmlrepl.lower.dynamic.known_wires import Rewriter
from qmlrepl.lower.dynamic.lifetimes import with_lives_apart
from qmlrepl.lower.dynamic.parity_blocks import with_parities_spelled
from qmlrepl.lower.dynamic.qubit_reuse import Placing

_REPORT_EVERY = 4096


def hardware_circuit(circuit: GateCircuit, measure: bool = False) -> HardwareCircuit:
    """The same channel. With `measure`, the outputs are then measured."""
    # Without classical steps, gates give nothing but gates, measurements and resets.
    return cast(HardwareCircuit, _lower(circuit, measure, classical=False, early=False))


def sampling_circuit(circuit: BlockCircuit, early: bool = True) -> SamplingCircuit:
    """The circuit with its outputs measured: `early`, or else at the end.

    Each qubit ends with its measurement.
    """
    spelled = replace(circuit, gates=tuple(with_parities_spelled(circuit.gates)))
    return _lower(spelled, measure=True, classical=True, early=early)


def _lower(circuit: BlockCircuit, measure: bool, classical: bool, early: bool) -> SamplingCircuit:
    circuit = with_lives_apart(circuit)
    outputs = circuit.order[: circuit.outputs]
    rewriter = _rewrite(circuit, circuit.order[0 if early else circuit.outputs :], classical)
    lasting = [rewriter.qubit(wire) for wire in outputs if wire not in rewriter.known]
    results: dict[int, None] = {}
    for wire in outputs:
        if measure:
            rewriter.measure(wire)
        known = rewriter.known.get(wire)
        if known and known.bit is not None and not known.negated and known.bit not in results:
            results[known.bit] = None
        elif measure:
            results[rewriter.fresh_bit(wire)] = None
        else:
            lasting.append(rewriter.qubit(wire))
            results[lasting[-1]] = None
    steps = rewriter.steps
    if classical:
        steps = with_coins(steps, rewriter.bits, {*range(circuit.inputs), *lasting})
        steps = _without_unused_bits(steps, results)
    uses = [step_wires(step) for step in steps]
    order = narrow_order(
        [read for read, _ in uses],
        [changed for _, changed in uses],
        lasting,
        range(circuit.inputs),
        rewriter.bits,
    )
    placing = Placing(circuit.inputs, rewriter.bits, rewriter.clean)
    placing.place([steps[at] for at in order], [uses[at][0] + uses[at][1] for at in order], lasting)
    return placing.circuit(circuit, list(results))


def _rewrite(circuit: BlockCircuit, measured: Sequence[int], classical: bool) -> Rewriter:
    points = measuring_points(circuit, measured, classical)
    scratch = frozenset(circuit.order[circuit.outputs + circuit.garbage :])
    last_change = {wire: at for at, found in enumerate(points.after) for wire in found}
    rewriter = Rewriter(circuit.inputs, circuit.wires, classical)
    for wire in points.at_start:
        rewriter.measure(wire)
    for at, (operation, found) in enumerate(zip(circuit.gates, points.after, strict=True)):
        if at % _REPORT_EVERY == _REPORT_EVERY - 1:
            resources.report_progress("placing measurements", at / len(circuit.gates))
        rewriter.add(operation, found)
        for wire in found:
            if wire in scratch and last_change[wire] == at:
                rewriter.release(wire)
            else:
                rewriter.measure(wire)
    return rewriter


def _without_unused_bits(steps: list[DynamicStep], results: Collection[int]) -> list[DynamicStep]:
    """Drop the coins and computations that nothing reads. A measurement acts even so."""
    needed, kept = set(results), []
    for step in reversed(steps):
        read, changed = step_wires(step)
        if not isinstance(step, (Coin, Parity, Compute)) or not needed.isdisjoint(changed):
            needed.update(read)
            kept.append(step)
    return kept[::-1]
