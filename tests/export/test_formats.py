import json

import numpy as np
import pytest

from qmlrepl import QmlError
from qmlrepl.circuit.gates import Phase, Single, Swap
from qmlrepl.export.formats import FORMATS, export, format_of
from tests.export.circuits import EPR, EVERY_MARK, circuit, random_circuit, unitary_of

NAMES = ["qasm3", "qasm2", "svg", "png", "pdf", "tex", "matlab", "mathematica", "npy", "json"]


@pytest.mark.parametrize("format", NAMES)
def test_text_or_bytes_and_always_the_same(format):
    exported = export(EVERY_MARK, format)
    assert isinstance(exported, bytes if format in ("png", "pdf", "npy") else str)
    assert export(EVERY_MARK, format) == exported


@pytest.mark.parametrize("format", NAMES)
def test_no_wires_and_an_unwritable_name(format):
    exported = export(circuit([Phase(1j)], name="\ud800\x00\uffff"), format)
    assert exported if isinstance(exported, bytes) else b"\x00" not in exported.encode()


@pytest.mark.parametrize(
    ("path", "format"),
    [("a.qasm", "qasm3"), ("a.b/<&%_>.M", "matlab"), ("x.wl", "mathematica"), ("ü.qasm2", "qasm2")],
)
def test_the_format_follows_from_the_extension(path, format):
    assert format_of(path) == format


@pytest.mark.parametrize(
    "attempt", [lambda: export(EPR, "gif"), lambda: format_of("a.gif"), lambda: format_of("a")]
)
def test_an_unknown_format_lists_the_known_ones(attempt):
    with pytest.raises(QmlError) as caught:
        attempt()
    assert list(FORMATS) == [*NAMES, "stim", "pattern"]
    assert all(name in str(caught.value) for name in NAMES)


def test_an_extension_for_a_format_gets_a_hint():
    with pytest.raises(QmlError, match="Did you mean mathematica"):
        export(EPR, "wl")


@pytest.mark.parametrize(
    ("format", "options", "words"),
    [
        ("svg", {"measure": True}, "qasm3, qasm2 and stim"),
        ("qasm3", {"matrix": "runI"}, "matlab, mathematica and npy"),
        ("npy", {"matrix": "runX"}, "runM, runI or runS"),
    ],
)
def test_a_wrong_option_is_refused(format, options, words):
    with pytest.raises(QmlError, match=words):
        export(EPR, format, **options)


def read_gate(gate):
    controls = tuple((control["wire"], bool(control["value"])) for control in gate["controls"])
    if gate["kind"] == "phase":
        return Phase(complex(*gate["factor"]), controls)
    if gate["kind"] == "swap":
        return Swap(*gate["targets"], controls)
    matrix = [complex(*entry) for row in gate["matrix"] for entry in row]
    return Single(matrix, *gate["targets"], controls)


@pytest.mark.parametrize("seed", range(10))
def test_json_holds_the_whole_circuit(seed):
    subject = random_circuit(seed)
    data = json.loads(export(subject, "json"))
    sizes = {key: data[key] for key in ("inputs", "heap", "garbage", "scratch", "order")}
    read = circuit(map(read_gate, data["gates"]), **sizes)
    assert (data["format"], data["version"]) == ("qmlrepl-circuit", 1)
    assert (data["outputs"], read.garbage, read.heap) == (
        subject.outputs,
        subject.garbage,
        subject.heap,
    )
    assert np.array_equal(unitary_of(read), unitary_of(subject))


def test_json_keeps_a_name_as_text():
    text = export(circuit([], inputs=1, name="\\ψ' -> \""), "json")
    assert "ψ'" in text
    assert json.loads(text)["name"] == "\\ψ' -> \""
