import io
import re
import shutil
import subprocess

import numpy as np
import pytest

from qmlrepl import QmlError
from qmlrepl.circuit.gates import HADAMARD, NOT, Single
from qmlrepl.export.formats import export
from tests.export.circuits import Y, circuit, on, phase_gate, rotation, unitary_of

SUBJECT = circuit(
    [
        Single(HADAMARD, 0),
        Single(rotation(Y, 2e-7), 1),
        Single(phase_gate(-1.1), 0),
        Single(rotation(NOT, 0.3), 2, on(0)),
    ],
    inputs=1,
    heap=2,
    garbage=1,
    order=(2, 1, 0),
    name="ψ' *) (* %{\n1",
)
UNITARY = unitary_of(SUBJECT)
ISOMETRY = UNITARY[:, ::4]
EXPECTED = {
    "runM": UNITARY,
    "runI": ISOMETRY,
    "runS": sum(np.kron(kraus, kraus.conj()) for kraus in (ISOMETRY[::2], ISOMETRY[1::2])),
}


def from_npy(**options):
    return np.load(io.BytesIO(export(SUBJECT, "npy", **options)))


@pytest.mark.parametrize("which", EXPECTED)
def test_npy(which):
    assert from_npy(matrix=which).dtype == np.complex128
    np.testing.assert_allclose(from_npy(matrix=which), EXPECTED[which], rtol=0, atol=1e-14)


def test_the_unitary_is_the_default():
    assert np.array_equal(from_npy(), from_npy(matrix="runM"))


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
def test_octave_reads_every_bit(tmp_path):
    script = ""
    for which in EXPECTED:
        (tmp_path / f"{which}.m").write_text(export(SUBJECT, "matlab", matrix=which), "utf-8")
        script += (
            f"{which}; m = qmlMatrix.'; f = fopen('{which}.bin', 'w');"
            "fwrite(f, [real(m(:)), imag(m(:))].', 'double'); fclose(f);"
        )
    command = ["octave", "--no-gui", "--norc", "--no-history", "--eval", script]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=60)
    for which in EXPECTED:
        read = np.fromfile(tmp_path / f"{which}.bin", np.complex128)
        assert np.array_equal(read, from_npy(matrix=which).ravel())


@pytest.mark.parametrize("which", EXPECTED)
def test_mathematica_has_every_digit(which):
    *comments, body = export(SUBJECT, "mathematica", matrix=which).split("*)\n")
    assert all(line.startswith("(*") and not re.search(r"\(\*|\*\)", line[2:]) for line in comments)
    real = r"\d+\.\d+(?:\*\^-?\d+)?"
    rows = [row.split(", ") for row in re.findall(r"\{([^{}]+)\}", body)]
    assert all(re.fullmatch(rf"-?{real}( [-+] {real}\*I)?", entry) for row in rows for entry in row)
    read = [
        [complex(entry.replace("*^", "e").replace("*I", "j").replace(" ", "")) for entry in row]
        for row in rows
    ]
    assert np.array_equal(read, from_npy(matrix=which))


@pytest.mark.parametrize("format", ["matlab", "mathematica"])
def test_the_comments_give_the_convention(format):
    text = export(SUBJECT, format, matrix="runI")
    assert "runI ψ'" in text
    assert "most significant" in text
    assert "outputs 2, garbage 1" in text
    assert "row by row" in export(SUBJECT, format, matrix="runS")


@pytest.mark.parametrize("format", ["matlab", "mathematica", "npy"])
def test_a_huge_matrix_is_refused(format):
    with pytest.raises(QmlError, match="runI") as caught:
        export(circuit([], heap=30), format)
    assert caught.value.kind == "limit"
