"""Files of OpenQASM: what they mean, what is refused and where, and the way there and back."""

import cmath
import re
import sys

import numpy as np
import pytest

import qmlrepl
from qmlrepl import QmlError
from qmlrepl.export.formats import export
from qmlrepl.importing.names import name_of_file
from tests.export.importers import assert_equal_up_to_phase
from tests.properties.generator import random_program
from tests.sampling.reference import measuring_circuit, typed_channel

TWO = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
THREE = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
BELL = "qreg q[2]; // é\nh q[0];\nbarrier q;\ncx q[0], q[1];\n"


@pytest.fixture
def load(tmp_path):
    def written(text, name="main.qasm", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return qmlrepl.load(tmp_path / name)

    return written


@pytest.mark.parametrize("header", [TWO, THREE, 'include "qelib1.inc";', 'include "stdgates.inc";'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_one_definition(load, header, encoding):
    text = f"// Not OPENQASM 7;\n{header}{BELL}".replace("\n", "\r\n")
    program = load(text, "bell.qasm", encoding)
    assert program.names == ["Bell"]
    assert program.equivalent("Bell |00>", "Epr")


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("a/qft_n4.qasm", "Qft_n4"),
        ("my circuit.v2.QASM", "My_circuit_v2"),
        ("3-bit.qasm", "Circuit_3_bit"),
        ("q2.qasm", "Circuit_q2"),
        ("ψ₀.qasm3", "Ψ0"),
    ],
)
def test_the_name_follows_the_file(path, name):
    assert name_of_file(path) == name


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (TWO + "qreg b[1]; qreg a[2]; x b; cx a[1], a[0];", "(X a, Swap (CNot c b))"),
        (TWO + "qreg q[3]; swap q[0], q[1]; p(pi/4) q[2];", "(b, a, T c)"),
        (TWO + "gate swap a, b { cz a, b; } qreg q[3]; swap q[0], q[1]; sx q[2]; sx q[2];",
         "(CZ a b, X c)"),
        ("OPENQASM 2.0; gate h a { U(pi, 0, pi) a; } qreg p[3]; h p;", "(X a, X b, X c)"),
        (TWO + "gate g(t) a { ry(t/2) a; } gate k(t) a, b { g(2*t) a; g(-t) b; }"
         "qreg q[3]; k(0.4) q[2], q[0];", "(Ry{-0.2} a, b, Ry{0.4} c)"),
        (THREE + "qubit[3] q; gphase(pi/2); inv @ s q[0]; pow(2) @ t q[1];",
         "i * (Adjoint{S} a, S b, c)"),
        (THREE + "qubit[3] q; ctrl @ gphase(pi/2) q[0];", "(S a, b, c)"),
        (THREE + "qubit[3] q; negctrl @ ctrl @ z q[0], q[1], q[2];", "FlipSign{3, 3} (a, b, c)"),
        (THREE + "gate g(t) a { gphase(t); rx(t) a; } gate k(t) a, b { ctrl @ g(2*t) a, b; }"
         "qubit[3] q; k(0.2) q[0], q[1]; k(0.5) q[0], q[1];",
         "(Ctrl{1, Rx{1.4}} (Phase{1.4} a) b, c)"),
        (THREE + "gate k(t) a, b { ctrl @ ry(2*t) a, b; }"
         "qubit[3] q; k(0.2) q[0], q[1]; inv @ k(0.5) q[0], q[1];", "(Ctrl{1, Ry{-0.6}} a b, c)"),
        (THREE + "qubit a; qubit[2] r; let last = r[1:1]; for int k in [1:3] { rz(k) a; t last; }",
         "(Rz{6} a, b, Phase{3*pi/4} c)"),
        (THREE + "qubit[3] q; for int k in [0:1] { t q[0]; } delay[10ns] q;", "(S a, b, c)"),
        (THREE + "x $2; z $0;", "(Z a, b, X c)"),
    ],
)  # fmt: skip
def test_unitaries_keep_their_phase(load, text, meaning):
    program = load(text)
    expected = program.isometry(rf"\a b c -> {meaning}").matrix
    assert np.abs(program.isometry("Main").matrix - expected).max() < 1e-12


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (TWO + "qreg q[2]; creg c[2]; measure q -> c;", "(Meas a, Meas b)"),
        (TWO + "qreg q[2]; creg c[2]; if (c == 1) x q[0]; if (c == 0) h q[1];", "(a, Had b)"),
        (TWO + "qreg q[2]; creg c[2]; measure q[0] -> c[1]; if (c == 2) reset q[1];",
         "if a then (qtrue, qfalse [b]) else (qfalse, b)"),
        (THREE + "qubit[2] q; bit[2] c; c[1] = measure q[0]; if (c[1] == 0) h q[1]; else x q[1];",
         "if a then (qtrue, X b) else (qfalse, Had b)"),
        (THREE + "qubit[2] q; bit c = measure q[0]; reset q[0]; if (c == 1) { s q[1]; }",
         "(qfalse, if a then S b else b)"),
    ],
)  # fmt: skip
def test_measurements_keep_their_channel(load, text, meaning):
    assert load(text).equivalent("Main", rf"\a b -> {meaning}")


def test_a_program_can_import_and_control_a_file(load):
    load(THREE + "qubit q; gphase(0.5); x q;", "turn.qasm")
    program = load('import "turn.qasm"\nX q = q\nMain = Ctrl{1, Turn} qtrue qfalse', "main.qml")
    assert np.allclose(program.state("Main").vector, [0, 0, 0, cmath.exp(0.5j)])


def test_qasm2_includes_from_its_own_folder(load, tmp_path):
    (tmp_path / "mine.inc").write_text("gate twice a { t a; t a; }")
    assert load(TWO + 'include "mine.inc"; qreg q[1]; twice q;').equivalent("Main", "S")


DOUBLINGS = "gate g0 a { x a; }" + "".join(
    f"gate g{k + 1} a {{ g{k} a; g{k} a; }}" for k in range(60)
)


@pytest.mark.parametrize(
    ("text", "kind", "line", "words"),
    [
        (TWO + "qreg q[2];\nh q[2];", "syntax", 4, "out-of-range"),
        (TWO + "qreg q[2];\n\nhh q[0];", "syntax", 5, "'hh' is not defined"),
        (TWO + "qreg q[2];\nh q[0]\nh q[1];", "syntax", 5, "needed ';'"),
        (TWO + 'include "none.inc";', "syntax", 3, "none.inc"),
        (TWO + "opaque o a;\nqreg q[1];\nh q;\no q;\nh q;", "scope", 6, "o has no definition"),
        (TWO + "gate g(t) a {\nrx(1/t) a;\n}\nqreg q[1];\ng(0) q;", "amplitude", 7, "zero"),
        (TWO + "qreg q[1];\nrx(1e999) q;", "amplitude", 4, "finite"),
        (TWO + "qreg q[1];\ncreg c[99999999999999999999999];", "limit", 4, "10,000"),
        (TWO + "qreg q[1];\nrx(" + "(" * 10**5 + "1" + ")" * 10**5 + ") q;", "limit", 4, "deeply"),
        (TWO + "qreg q[1];\nrx(" + "-" * 10**5 + "1) q;", "limit", 4, "deeply"),
        (THREE + "qubit q;\nh q\nh q;", "syntax", 5, "'h' is not expected"),
        (THREE + "qubit q;\nh q\n\n", "syntax", 4, "ends too soon"),
        (THREE + "qubit q;\n\nh ` q;", "syntax", 5, "token"),
        (THREE + "qubit q;\nhh q;", "syntax", 4, "'hh' is not defined"),
        (THREE + "qubit q;\nh q;\ncx q, q;\nh q;", "syntax", 5, "duplicate"),
        (THREE + "qubit q;\nrx(1/0) q;", "syntax", 4, "zero"),
        (THREE + "qubit q;\ndef f(qubit a) { h a; }", "syntax", 4, "does not read this"),
        (THREE + "qubit q;\nbit c;\nwhile (!c) {\nc = measure q;\n}\nh q;", "type", 5, "while"),
        (THREE + "input float a;\nqubit q;\nrx(a) q;\nh q;", "amplitude", 5, "a has no value"),
        (THREE + "qubit[1000 * 1000 * 1000] q;", "limit", 3, "10,000"),
        (THREE + "qubit q;\nx $1000000000;", "limit", 4, "10,000"),
        (THREE + "qubit q;\nctrl(1000000000) @ x q;", "limit", 4, "10,000"),
        (THREE + DOUBLINGS, "limit", 3, "steps"),
        (THREE + "qubit q;\nrx(" + "(" * 10**5 + "1" + ")" * 10**5 + ") q;", "limit", 4, "deeply"),
        (THREE + "qubit q;\n\nbreak;", "syntax", 5, "outside loop"),
        ("OPENQASM 4;", "syntax", 1, "version"),
        ("\nHad x = x", "syntax", 2, "not expected"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_fault_has_its_line(load, capsys, text, kind, line, words):
    with pytest.raises(QmlError, match=words) as caught:
        load("\ufeff" + text.replace("\n", "\r\n"))
    assert (caught.value.kind, caught.value.line) == (kind, line)
    assert caught.value.file.endswith("main.qasm")
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("text", ["", "// nothing", TWO, THREE])
def test_a_file_without_qubits(load, text):
    assert str(load(text).type_of("Main")) == "Q1"


def test_without_the_extra(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit_qasm3_import", None)
    with pytest.raises(QmlError, match=r'pip install "\.\[qiskit\]"'):
        load(THREE)


def test_random_programs_come_back_as_the_same_unitary(load):
    compared = 0
    for seed in range(20):
        program = qmlrepl.loads(random_program(seed)[0].source)
        circuit = program.circuit("Main")
        if circuit.wires <= 6 and len(circuit.gates) <= 60:
            expected = program.unitary("Main").matrix
            new, old = (load(program.export("Main", format)) for format in ("qasm3", "qasm2"))
            assert np.abs(new.isometry("Main").matrix - expected).max() < 1e-11
            assert_equal_up_to_phase(old.isometry("Main").matrix, expected)
            compared += 1
    assert compared >= 10


@pytest.mark.parametrize("format", ["qasm2", "qasm3"])
def test_dynamic_circuits_come_back_as_the_same_channel(load, format):
    """The heap is supplied, and what the file's comment does not call an output is discarded."""
    programs = [qmlrepl.loads(random_program(seed)[0].source) for seed in range(30)]
    compiled = [program.circuit("Main").lowered for program in programs]
    small = [each for each in compiled if 0 < each.wires <= 6 and len(each.gates) <= 60]
    assert any(each.garbage for each in small)
    met = set()
    for subject in [*small, *map(measuring_circuit, range(25))]:
        text = export(subject, format, dynamic=True)
        outputs = re.findall(r"(\w+)\[(\d+)\]", re.search("Coming out: .*", text)[0])
        if any(register != "q" for register, _ in outputs):
            continue  # An import drops the bits.
        program = load(text)
        qubits = [f"q{place}" for place in range(program.type_of("Main").inputs)]
        given, kept = qubits[: subject.inputs], [f"q{place}" for _, place in outputs]
        start = ", ".join(given + ["qfalse"] * (len(qubits) - len(given)))
        dropped = " ".join(name for name in qubits if name not in kept)
        term = f"let ({', '.join(qubits)}) = Main ({start}) in ({', '.join(kept)})"
        term += f" [{dropped}]" if dropped else ""
        actual = program.superoperator(rf"\{' '.join(given)} -> {term}" if given else term).matrix
        assert np.abs(actual - typed_channel(subject)).max() < 1e-11
        met |= set(re.findall(r"measure|reset|if", text))
    assert met == {"measure", "reset", "if"}
