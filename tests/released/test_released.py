"""The files beside this one were written by version 0.1.0. They must go on meaning the same."""

import shutil
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import qmlrepl
from qmlrepl.shell.terminal import prompts

HERE = Path(__file__).parent
HAD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
ISOMETRIES = {
    "sum": np.eye(4)[[0, 1, 3, 2]],
    "import": HAD,
    "Below{-2}": [[0], [1]],
    "Below{-1}": [[1], [0]],
    "Fold{2, import}": np.kron(HAD, HAD),
    "Turned": [[-1j], [0]],
    "Root": np.diag([1, 1j]),
}


@cache
def saved():
    return qmlrepl.load(HERE / "saved.qml")


@pytest.mark.parametrize("subject", ISOMETRIES)
def test_a_saved_file_that_uses_the_newer_words_as_names(subject):
    np.testing.assert_allclose(saved().isometry(subject).matrix, ISOMETRIES[subject], atol=1e-12)


def test_its_definitions_that_measure():
    assert saved().state("measure qtrue").probabilities() == {"0": 1}
    assert saved().state("Keep qtrue |+>").probabilities() == pytest.approx({"1": 1})


def test_the_prelude_and_the_samples_keep_their_names_and_types():
    rows = [line.split("\t") for line in (HERE / "types.tsv").read_text("utf-8").splitlines()]
    for file in {row[0] for row in rows}:
        is_prelude = file == "prelude"
        program = qmlrepl.loads("") if is_prelude else qmlrepl.load(file)
        found = {(each.name, each.type) for each in program.browse(prelude=is_prelude)}
        assert {(name, type) for place, name, type in rows if place == file} <= found


def test_the_history_is_read(tmp_path, monkeypatch):
    shutil.copytree(HERE, tmp_path / "qmlrepl")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    lines = list(prompts._open_history().load_history_strings())
    assert lines == ["F x = if° x then |0⟩\n  else |1⟩", ":load teleport"]
