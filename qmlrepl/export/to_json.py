"""The typed circuit as JSON, with one gate to a line."""

import json

from qmlrepl.circuit.gates import Gate, Phase, Swap
from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.render.safe_text import printable

VERSION = 1
"""Goes up when a field is taken away or changes its meaning."""


def to_json(circuit: GateCircuit) -> str:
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
    if isinstance(gate, Phase):
        return {"kind": "phase", "targets": [], "controls": controls, "factor": _pair(gate.factor)}
    if isinstance(gate, Swap):
        return {"kind": "swap", "targets": [gate.first, gate.second], "controls": controls}
    a, b, c, d = map(_pair, gate.matrix)
    matrix = [[a, b], [c, d]]
    return {"kind": "single", "targets": [gate.target], "controls": controls, "matrix": matrix}


def _pair(z: complex) -> list[float]:
    return [float(z.real) + 0.0, float(z.imag) + 0.0]  # The sum turns −0.0 into 0.0.
