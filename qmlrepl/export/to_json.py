"""The typed circuit as JSON, with one gate to a line."""

import json
from typing import assert_never

from qmlrepl.circuit.gates import Gate, Phase, Single, Swap
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.lower.gate_circuit import lower_blocks
from qmlrepl.render.safe_text import printable

VERSION = 1
"""Goes up when a field is taken away or changes its meaning."""


def to_json(blocks: BlockCircuit) -> str:
    circuit = lower_blocks(blocks)
    fields = {
        "format": "qmlrepl-circuit",
        "version": VERSION,
        "name": printable(circuit.name),
        "type": str(circuit.type),
        "inputs": circuit.inputs,
        "heap": circuit.heap,
        "outputs": circuit.outputs,
        "garbage": circuit.garbage,
        "scratch": circuit.scratch,
        "order": circuit.order,
    }
    lines = [
        f'  "{key}": {json.dumps(value, ensure_ascii=False)},' for key, value in fields.items()
    ]
    gates = ",".join(f"\n    {json.dumps(_gate(gate))}" for gate in circuit.gates)
    return "\n".join(["{", *lines, f'  "gates": [{gates}', "  ]", "}", ""])


def _gate(gate: Gate) -> dict[str, object]:
    controls = [{"wire": wire, "value": int(value)} for wire, value in gate.controls]
    match gate:
        case Phase():
            factor = _pair(gate.factor)
            return {"kind": "phase", "targets": [], "controls": controls, "factor": factor}
        case Swap():
            return {"kind": "swap", "targets": [gate.first, gate.second], "controls": controls}
        case Single(entries, target):
            a, b, c, d = map(_pair, entries)
            matrix = [[a, b], [c, d]]
            return {"kind": "single", "targets": [target], "controls": controls, "matrix": matrix}
    assert_never(gate)


def _pair(z: complex) -> list[float]:
    return [float(z.real) + 0.0, float(z.imag) + 0.0]  # The sum turns −0.0 into 0.0.
