"""A circuit as a Qiskit `QuantumCircuit`."""

from contextlib import ExitStack
from functools import cache
from typing import Any, assert_never

from qmlrepl.circuit.dynamic import Measure, Reset
from qmlrepl.circuit.typed import BlockCircuit
from qmlrepl.export.formats import in_gates
from qmlrepl.export.listing import Listing, listing_of
from qmlrepl.extras import require
from qmlrepl.lower.instructions import Guarded


def to_qiskit(circuit: BlockCircuit, *, dynamic: bool = False, measure: bool = False) -> Any:
    """The registers and the gates of the OpenQASM 3 export."""
    return from_listing(listing_of(in_gates(circuit, dynamic, measure), measure))


def from_listing(listing: Listing) -> Any:
    qiskit = require("qiskit", "qiskit", "a Qiskit circuit")
    standard = qiskit.circuit.library.get_standard_gate_name_mapping()

    @cache  # Qiskit decomposes most controlled gates as soon as they are made.
    def gate(name: str, angle: float | None, values: tuple[bool, ...]) -> Any:
        plain = standard[name] if angle is None else standard[name].base_class(angle)
        # Before 2.3, Qiskit answers any `ctrl_state` with a generic gate, which Aer does not know.
        state = None if all(values) else sum(value << place for place, value in enumerate(values))
        return plain.control(len(values), ctrl_state=state, annotated=False) if values else plain

    built = qiskit.QuantumCircuit(name=listing.name or None, global_phase=listing.phase)
    if listing.qubits:
        built.add_register(qiskit.QuantumRegister(listing.qubits, "q"))
    clbits: dict[int, Any] = {}
    for name, bits in listing.registers.items():
        built.add_register(register := qiskit.ClassicalRegister(len(bits), name))
        clbits.update(zip(bits, register, strict=True))
    for statement in listing.statements:
        match statement:
            case Guarded(condition, instructions):
                with ExitStack() as tests:
                    for bit, value in condition:
                        tests.enter_context(built.if_test((clbits[bit], value)))
                    for name, targets, controls, angle in instructions:
                        made = gate(name, angle, tuple(value for _, value in controls))
                        built.append(made, [*(wire for wire, _ in controls), *targets])
            case Measure(qubit, bit):
                built.measure(qubit, clbits[bit])
            case Reset(qubit):
                built.reset(qubit)
            case _:
                assert_never(statement)
    return built
