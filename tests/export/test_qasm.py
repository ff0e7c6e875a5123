"""OpenQASM and `to_qiskit`, read back by Qiskit."""

import math
import random
import re
from dataclasses import replace

import numpy as np
import pytest
from qiskit import qasm2, transpile
from qiskit.circuit.library import PhaseGate
from qiskit.quantum_info import random_statevector

from qmlrepl import QmlError, limits
from qmlrepl.circuit.gates import HADAMARD, NOT, Phase, Single, Swap
from qmlrepl.exact_numbers import angle_text
from qmlrepl.export.formats import export
from qmlrepl.export.to_qiskit import to_qiskit
from tests.export.circuits import (
    EPR,
    TELEPORT,
    Y,
    Z,
    circuit,
    on,
    phase_gate,
    random_circuit,
    random_matrix,
    rotation,
    scaled,
    unitary_of,
)
from tests.export.importers import assert_equal_up_to_phase, assert_exports_equal, loads_qasm3


def statements(subject, format, **options):
    lines = export(subject, format, **options).splitlines()
    return [line for line in lines[2:] if not line.startswith(("//", "qubit", "qreg"))]


@pytest.mark.parametrize("seed", range(25))
def test_random_circuits_keep_their_matrix(seed):
    subject = random_circuit(seed, most_wires=4)
    assert_exports_equal(subject, unitary_of(subject))


def test_only_gates_with_an_agreed_phase_are_used():
    text = "\n".join(
        line for seed in range(200) for line in statements(random_circuit(seed), "qasm3")
    )
    names = set(re.findall(r"^(?:\S+ @ )?(\w+)", text, re.MULTILINE))
    plain = {"x", "y", "z", "h", "p", "rx", "ry", "rz", "swap"}
    others = {"s", "sdg", "t", "tdg", "sx", "ccx", "gphase"}
    assert names <= plain | {f"c{name}" for name in plain} | others


@pytest.mark.parametrize(
    ("gate", "expected"),
    [
        (Single(NOT, 0, on(1, 2)), ["ccx q[1], q[2], q[0];"]),
        (Phase(-1, on(0, 1)), ["cz q[0], q[1];"]),
        (Phase(1 + 1e-20j, on(0, 1)), ["cp(0.00000000000000000001) q[0], q[1];"]),
        (Phase(1j, on(0, 1)), ["cp(pi/2) q[0], q[1];"]),
        (Phase(-1, on(0, 1, 2, 3, 4)), ["ctrl(4) @ z q[0], q[1], q[2], q[3], q[4];"]),
        (Single(NOT, 1, ((0, False),)), ["negctrl @ x q[0], q[1];"]),
        (Swap(1, 2, on(0)), ["cswap q[0], q[1], q[2];"]),
        (Single(rotation(Y, 0.25), 1, on(0)), ["cry(0.25) q[0], q[1];"]),
        (Single(scaled(-1, NOT), 1, on(0)), ["cx q[0], q[1];", "z q[0];"]),
        (Single(scaled(1j, HADAMARD), 0), ["gphase(pi/2);", "h q[0];"]),
    ],
)
def test_standard_spellings(gate, expected):
    assert statements(circuit([gate], inputs=5), "qasm3") == expected


@pytest.mark.parametrize("bits", ["11111", "00000", "01101"])
def test_a_phase_flip_costs_what_qiskit_s_own_does(bits):
    pytest.importorskip("qiskit", "2", "Qiskit 1.2 has a shorter form for its own mcx alone")
    flip = Phase(-1, tuple((wire, bit == "1") for wire, bit in enumerate(bits)))
    ours = loads_qasm3(export(circuit([flip], inputs=5), "qasm3"))
    theirs = ours.copy_empty_like()
    theirs.mcx([0, 1, 2, 3], 4)
    built = transpile(
        [ours, theirs], basis_gates=["u", "cx"], optimization_level=3, num_processes=1
    )
    assert built[0].count_ops()["cx"] <= built[1].count_ops()["cx"]


@pytest.mark.parametrize(("format", "loads"), [("qasm3", loads_qasm3), ("qasm2", qasm2.loads)])
def test_measuring_reads_the_outputs_alone(format, loads):
    loaded = loads(export(TELEPORT, format, measure=True))
    last = loaded.data[-1]
    assert (loaded.num_clbits, loaded.count_ops()["measure"]) == (1, 1)
    assert (last.name, loaded.find_bit(last.qubits[0]).index) == ("measure", 0)
    assert loads(export(TELEPORT, format)).num_clbits == 0


def test_controls_that_all_fire_on_one_name_no_state(monkeypatch):
    """Given a state, Qiskit 1.2 to 2.2 makes a gate `ccp`. `make test-lowest` runs 1.2."""
    control = PhaseGate.control

    def old_control(self, number, ctrl_state=None, **options):
        gate = control(self, number, ctrl_state=ctrl_state, **options)
        gate.name = gate.name if ctrl_state is None else "ccp"
        return gate

    monkeypatch.setattr(PhaseGate, "control", old_control)
    built = to_qiskit(circuit([Single(phase_gate(0.3), 2, on(0, 1))], inputs=3))
    assert built.count_ops() == {"mcphase": 1}


def test_a_circuit_without_wires():
    subject = circuit([Phase(1j)])
    assert loads_qasm3(export(subject, "qasm3", measure=True)).global_phase == math.pi / 2
    assert qasm2.loads(export(subject, "qasm2", measure=True), strict=True).num_qubits == 0
    assert to_qiskit(subject).global_phase == math.pi / 2


def test_a_name_cannot_leave_its_comment():
    subject = circuit(EPR.gates, heap=2, name="Ψ₀' */\nx q[0];\rx q[1];\u2028\x1b")
    for format in ("qasm2", "qasm3"):
        assert "Psi0'" in export(subject, format)
        assert export(replace(subject, name="猫é"), format).isascii()
    assert_exports_equal(subject, unitary_of(EPR))


@pytest.mark.parametrize(
    ("angle", "text"),
    [
        (-math.pi, "-pi"),
        (3 * math.pi / 8, "3*pi/8"),
        (1e-7, "0.0000001"),
        (9e-5, "0.00009"),
        (-2.0, "-2.0"),
        (math.pi / 4 + 1e-13, repr(math.pi / 4 + 1e-13)),
    ],
)
def test_angles_lose_no_digit(angle, text):
    assert angle_text(angle) == text


@pytest.mark.parametrize(
    ("controls", "idle"), [(3, 0), (3, 1), (4, 1), (5, 1), (5, 3), (7, 0), (6, 2)]
)
def test_many_controls_in_qasm2(controls, idle):
    wires = controls + 1 + idle
    rng = random.Random(wires)
    for matrix in (NOT, Z, HADAMARD, phase_gate(0.7), rotation(Y, 1.1), random_matrix(rng)):
        target, *others = rng.sample(range(wires), controls + 1)
        gate = Single(matrix, target, tuple((wire, rng.random() < 0.7) for wire in others))
        loaded = qasm2.loads(export(circuit([gate], inputs=wires), "qasm2"), strict=True)
        before = random_statevector(1 << wires, seed=wires)
        # Qiskit's first qubit is its least significant bit.
        fired = [k for k in range(1 << wires) if all(k >> w & 1 == v for w, v in gate.controls)]
        pairs = np.array([(k, k | 1 << target) for k in fired if not k >> target & 1]).T
        expected = before.data.copy()
        expected[pairs] = np.reshape(matrix, (2, 2)) @ expected[pairs]
        assert_equal_up_to_phase(before.evolve(loaded).data, expected)


def test_qasm2_grows_polynomially():
    def size(controls, idle):
        gate = Single(NOT, controls, on(*range(controls)))
        return len(statements(circuit([gate], inputs=controls + 1 + idle), "qasm2"))

    assert size(100, idle=98) == 4 * 98
    assert size(100, idle=1) <= 8 * 100
    assert size(60, idle=0) <= 4 * 60**2


def test_qasm2_past_the_limit_on_gates(monkeypatch):
    monkeypatch.setattr(limits, "GATES", 1000)
    with pytest.raises(QmlError, match="qasm3") as caught:
        export(circuit([Phase(-1, on(*range(5000)))], inputs=5000), "qasm2")
    assert caught.value.kind == "limit"
