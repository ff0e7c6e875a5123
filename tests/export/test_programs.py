"""Exports of whole programs, and the examples of the manual."""

import re
from pathlib import Path

import pytest

import qmlrepl
from qmlrepl.files import samples
from tests.export.importers import assert_exports_equal
from tests.properties.generator import random_program

MOST_WIRES = 7
MOST_GATES = 100
_WIDE = ("factoring.qml", "shor.qml", "simon.qml")
SMALL_SAMPLES = [sample for sample in samples() if sample.name not in _WIDE]
# Families have instances only in the lines that a sample's header tells its reader to type.
SUGGESTED = r"qml> (?:run(?:TC|I|S) |:sample (?:\d+ )?)?([A-Z].*?)  "


def check(program, subject):
    """Whether the subject was small enough to be compared."""
    circuit = program.circuit(subject)
    if not 0 < circuit.wires <= MOST_WIRES or len(circuit.gates) > MOST_GATES:
        return False
    assert_exports_equal(circuit.blocks, program.unitary(subject).matrix)
    return True


@pytest.mark.parametrize("sample", SMALL_SAMPLES, ids=lambda sample: sample.name)
def test_samples(sample):
    program = qmlrepl.load(sample.path)
    names = [entry.name for entry in program.browse() if entry.strict is not None]
    suggested = re.findall(SUGGESTED, sample.path.read_text("utf-8"))
    suggested = [each for each in suggested if not program.is_value(each)]
    assert sum(check(program, subject) for subject in dict.fromkeys(names + suggested))


@pytest.mark.parametrize("subject", ["Qft{4}", "Add{2}", "Fredkin", "Ctrl{2, Ctrl{1, Rx{0.3}}}"])
def test_the_prelude(subject):
    assert check(qmlrepl.loads(""), subject)


def test_random_programs():
    programs = [qmlrepl.loads(random_program(seed)[0].source) for seed in range(30)]
    # Few small programs need scratch. This one does.
    programs.append(qmlrepl.loads("Main (a : Q2^2) (b : Q2^2) = (a, b, a < b)"))
    compared = [program.circuit("Main") for program in programs if check(program, "Main")]
    assert len(compared) >= 20
    assert any(circuit.garbage for circuit in compared)
    assert any(circuit.scratch for circuit in compared)


def test_the_examples_that_the_manual_says_are_run(capsys):
    page = (Path(__file__).parents[2] / "docs" / "export.md").read_text("utf-8")
    examples = re.findall(r"```python\n(.*?)```", page.partition("have not been run")[0], re.DOTALL)
    scope = {}
    exec("\n".join(examples), scope)
    assert scope["counts"] == {"1": 1000}
    assert re.search(r"```qasm\n(.*?)```", page, re.DOTALL)[1] in capsys.readouterr().out
