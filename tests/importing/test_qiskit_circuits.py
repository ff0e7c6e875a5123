"""`from_qiskit`, held to Qiskit's own matrices and to a naive simulator of its circuits."""

import itertools
import random
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit import circuit as qc
from qiskit.circuit import library
from qiskit.circuit.classical import expr
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import random_statevector, random_unitary

import qmlrepl
from qmlrepl import QmlError, limits
from tests.export.importers import channel_of, matrix_of

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def assert_same_matrix(circuit, name="Main"):
    program = qmlrepl.from_qiskit(circuit, name)
    assert program.names == [name]
    assert np.abs(program.isometry(name).matrix - matrix_of(circuit)).max() < 1e-11


def assert_same_channel(circuit):
    actual = qmlrepl.from_qiskit(circuit).superoperator("Main").matrix
    assert np.abs(actual - channel_of(circuit)).max() < 1e-11


def alone(gate):
    """The gate on its qubits in a mixed order."""
    circuit = QuantumCircuit(max(gate.num_qubits, 1))
    circuit.append(gate, random.Random(1).sample(range(gate.num_qubits), gate.num_qubits))
    return circuit


def custom():
    body = QuantumCircuit(2, global_phase=0.4)
    body.sx(0)
    body.cry(0.7, 0, 1)
    body.swap(0, 1)
    return body.to_gate()


STANDARD = {
    name: gate.base_class(*[0.3, -1.1, 2.5, 0.9][: len(gate.params)])
    for name, gate in library.get_standard_gate_name_mapping().items()
    if isinstance(gate, qc.Gate)
}


@pytest.mark.parametrize("name", STANDARD)
def test_every_standard_gate_keeps_its_phase(name):
    assert_same_matrix(alone(STANDARD[name]))


@pytest.mark.parametrize(
    "make",
    [
        custom,
        lambda: custom().inverse(),
        lambda: custom().power(0.5),
        lambda: custom().control(1),
        lambda: custom().control(2, ctrl_state=1),
        lambda: custom().control(1, ctrl_state=0, annotated=True).inverse(annotated=True),
        lambda: library.SGate().power(3, annotated=True),
        lambda: library.XGate().control(4, ctrl_state=0b0010),
        lambda: library.SwapGate().control(2),
        lambda: library.SXGate().control(2),
        lambda: library.CUGate(0.3, 0.4, 0.5, 0.6, ctrl_state=0),
        lambda: library.CUGate(0.3, 0.4, 0.5, 0.6).control(1),
        lambda: library.GlobalPhaseGate(0.3).control(2, ctrl_state=2),
        lambda: library.UnitaryGate(random_unitary(8, seed=1)),
        lambda: library.UnitaryGate(random_unitary(4, seed=2)).control(1),
        lambda: library.PermutationGate([2, 0, 3, 1]),
        lambda: library.QFTGate(3),
        lambda: library.DiagonalGate(np.exp(1j * np.arange(4)).tolist()),
    ],
)
def test_other_gates(make):
    assert_same_matrix(alone(make()))


@pytest.mark.parametrize("seed", range(8))
def test_random_circuits(seed):
    circuit = random_circuit(4, 4, seed=seed)
    circuit.global_phase = seed
    assert_same_matrix(circuit)


@pytest.mark.parametrize(
    "name", ["X", "Had", "Phase", "Ry", "CNot", "Toffoli", "Fredkin", "Swap", "Matrix", "q0"]
)
def test_the_name_may_be_that_of_a_gate_that_is_used(name):
    circuit = QuantumCircuit(3)
    for gate in ("h", "u", "x", "cx", "ccx", "cswap", "swap"):
        circuit.append(STANDARD[gate], range(STANDARD[gate].num_qubits))
    circuit.unitary(random_unitary(2, seed=3), [2])
    assert_same_matrix(circuit, name)


def test_the_definition_reads_like_the_circuit():
    data, flag = QuantumRegister(2, "data"), QuantumRegister(1, "flag")
    circuit = QuantumCircuit(data, flag, ClassicalRegister(1, "m"))
    circuit.h(0)
    circuit.cx(0, 1)
    circuit.barrier()
    circuit.cp(np.pi / 4, 1, 2)
    circuit.measure(2, 0)
    with circuit.if_test((0, 1)):
        circuit.z(0)
    circuit.reset(2)
    assert qmlrepl.from_qiskit(circuit).info("Main").text.splitlines() == [
        "Main : Q2^2 -o Q2 -o Q2^2 * Q2",
        "Main (data0, data1) flag0 =",
        "  let data0 = Had data0",
        "      (data0, data1) = CNot data0 data1",
        "      (data1, flag0) = ifo data1 then (data1, Phase{pi/4} flag0) else (data1, flag0)",
        "      m0 = measure flag0",
        "      data0 = if m0 then Z data0 else data0",
        "      flag0 = qfalse [flag0]",
        "  in ((data0, data1), flag0)",
    ]


def test_registers_whose_names_would_clash():
    registers = [QuantumRegister(1, name) for name in ("a", "A", "if", "Q", "a0", "猫")]
    circuit = QuantumCircuit(*registers, [qc.Qubit()])
    for qubit in range(6):
        circuit.cry(0.3 + qubit, qubit, qubit + 1)
    assert_same_matrix(circuit)


def test_no_qubits_and_no_gates():
    assert qmlrepl.from_qiskit(QuantumCircuit(global_phase=np.pi)).state("Main").vector[0] == -1
    assert_same_matrix(QuantumCircuit(2))


def add_random_steps(circuit, rng, steps, depth=0):
    for _ in range(steps):
        kind, (a, b) = rng.randrange(7 if depth < 2 else 5), rng.sample(range(3), 2)
        if kind == 0:
            circuit.u(*[rng.uniform(0, 6) for _ in range(3)], a)
        elif kind == 1:
            circuit.crx(rng.uniform(0, 6), a, b)
        elif kind in (2, 3):
            circuit.h(a)
            circuit.measure(a, rng.randrange(2))
        elif kind == 4:
            circuit.reset(a)
        else:
            tested = rng.choice([*circuit.clbits, *circuit.cregs])
            wanted = rng.randrange(4 if tested in circuit.cregs else 2)
            with circuit.if_test((tested, wanted)) as otherwise:
                add_random_steps(circuit, rng, 2, depth + 1)
            if rng.random() < 0.5:
                with otherwise:
                    add_random_steps(circuit, rng, 1, depth + 1)


@pytest.mark.parametrize("seed", range(30))
def test_measurements_resets_and_conditions_keep_their_channel(seed):
    circuit = QuantumCircuit(3, 2)
    add_random_steps(circuit, random.Random(seed), 6)
    assert_same_channel(circuit)


def test_every_standard_gate_under_a_condition():
    circuit = QuantumCircuit(4, 1)
    circuit.measure(3, 0)
    for gate in [*STANDARD.values(), custom().control(1)]:
        if gate.num_qubits < 4:
            with circuit.if_test((0, 1)):
                circuit.append(gate, range(gate.num_qubits))
    assert_same_channel(circuit)


def test_a_branch_that_overwrites_its_own_condition_runs_to_its_end():
    circuit = QuantumCircuit(3, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)) as otherwise:
        circuit.measure(1, 0)
        circuit.ry(0.5, 2)
    with otherwise:
        circuit.h(2)
    with circuit.if_test((0, 1)):
        circuit.t(2)
    assert_same_channel(circuit)


def measured_register():
    circuit = QuantumCircuit(4, 3)
    circuit.measure(range(3), range(3))
    return circuit, circuit.cregs[0]


def assert_flips_where(circuit, holds):
    program = qmlrepl.from_qiskit(circuit)
    for bits in itertools.product("01", repeat=3):
        start = "".join(bits)
        found = program.state(f"Main |{start}0>").probabilities()
        assert list(found) == [f"{start}{int(holds(int(start[::-1], 2)))}"]


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        (lambda c: expr.less(c, 3), lambda k: k < 3),
        (lambda c: expr.logic_and(c[0], expr.logic_not(c[2])), lambda k: k in (1, 3)),
        (lambda c: expr.bit_xor(c[0], c[1]), lambda k: k % 4 in (1, 2)),
        (lambda c: expr.logic_or(c, False), lambda k: k != 0),
        (lambda c: expr.equal(expr.bit_not(c), 1), lambda k: k == 6),
        (lambda c: expr.equal(expr.bit_and(c, 5), 4), lambda k: k in (4, 6)),
        (lambda c: expr.greater_equal(expr.shift_left(c, 1), 4), lambda k: k % 4 >= 2),
        (lambda c: expr.not_equal(expr.shift_right(c, 1), 1), lambda k: k // 2 != 1),
        (lambda c: expr.index(c, 1), lambda k: k & 2 > 0),
    ],
)
def test_conditions_that_are_expressions(condition, holds):
    circuit, register = measured_register()
    with circuit.if_test(condition(register)):
        circuit.x(3)
    assert_flips_where(circuit, holds)


def test_a_switch():
    circuit, register = measured_register()
    with circuit.switch(register) as case:
        with case(1, 4):
            circuit.x(3)
        with case(0, 2, 3, 7):
            circuit.z(3)
        with case(case.DEFAULT):
            circuit.y(3)
    assert_flips_where(circuit, lambda k: k in (1, 4, 5, 6))


def test_a_for_loop_is_written_out():
    circuit, plain = QuantumCircuit(1), QuantumCircuit(1)
    with circuit.for_loop(range(1, 4)) as k:
        circuit.rx(k / 10, 0)
        circuit.t(0)
    for k in range(1, 4):
        plain.rx(k / 10, 0)
        plain.t(0)
    assert np.allclose(qmlrepl.from_qiskit(circuit).isometry("Main").matrix, matrix_of(plain))


def test_initialize_forgets_the_input():
    circuit, wanted = QuantumCircuit(2), random_statevector(4, seed=1)
    circuit.initialize(wanted)
    found = qmlrepl.from_qiskit(circuit).state("Main Epr").density
    assert np.allclose(found, wanted.reverse_qargs().to_operator().data)


def test_an_imported_circuit_can_be_controlled():
    program = qmlrepl.from_qiskit(alone(custom()))
    expected = np.eye(8, dtype=complex)
    expected[4:, 4:] = matrix_of(alone(custom()))
    assert np.allclose(program.isometry("Ctrl{2, Main}").matrix, expected)


def endless():
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, 0)):
        circuit.measure(0, 0)
    return circuit


def with_variable():
    circuit = QuantumCircuit(1)
    circuit.add_var("flag", True)
    return circuit


@pytest.mark.parametrize(
    ("make", "name", "words"),
    [
        (endless, "Main", "cannot express a while loop"),
        (with_variable, "Main", "cannot express an assignment"),
        (lambda: alone(library.RXGate(2 * qc.Parameter("theta"))), "Main", "theta has no value"),
        (lambda: alone(library.RXGate(float("nan"))), "Main", "finite real number"),
        (lambda: alone(qc.Gate("secret", 1, [])), "Main", "secret has no definition"),
        (lambda: "OPENQASM 2.0;", "Main", "needs a QuantumCircuit"),
        *[
            (QuantumCircuit, name, "cannot be the name")
            for name in ("", "a b", "Q2", "pi", "if", 3)
        ],
    ],
)
def test_what_is_refused(make, name, words):
    with pytest.raises(QmlError, match=words):
        qmlrepl.from_qiskit(make(), name)


def test_a_long_loop_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "IMPORTED_STEPS", 100)
    circuit = QuantumCircuit(1)
    circuit.for_loop(range(10**12), None, QuantumCircuit(1), [0], [])
    with pytest.raises(QmlError, match="more than 100 steps"):
        qmlrepl.from_qiskit(circuit)


def test_the_example_of_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "import.md").read_text("utf-8")
    scope = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], scope)
    assert scope["program"].names == ["Flip"]


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit", None)
    with pytest.raises(QmlError, match=r'pip install "\.\[qiskit\]"'):
        qmlrepl.from_qiskit(None)
