"""Loading, editing, saving and exporting."""

import os
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

import qmlrepl


def write(**files):
    for name, text in files.items():
        Path(f"{name}.qml").write_text(text, encoding="utf-8")


def ket(text):
    return text.split(" : ")[0]


def test_load_add_unadd_and_reload(shell):
    write(a="A = qtrue", b="B = qfalse\nC = B", empty="")
    assert shell(":load a") == "Loaded a.qml: 1 definition.\n"
    assert shell(":add b.qml") == "Loaded b.qml: 2 definitions.\n"
    write(a="A = qfalse")
    assert ket(shell(":r", "(A, C)")) == "|00⟩"
    assert shell(":unadd a", ":show modules") == "b.qml\n"
    assert shell(":l empty") == "Loaded empty.qml: no definitions.\n"
    assert shell(":l") == "No file is loaded.\n"


@pytest.mark.parametrize(
    "written", ["it's é.qml", '"it\'s é.qml"', "“it's é”", "it's\\ é.qml", '"~/it\'s é.qml"']
)
def test_paths_as_people_write_them(shell, written):
    Path("it's é.qml").write_text("A = qtrue")
    assert shell(f":load {written}") == "Loaded it's é.qml: 1 definition.\n"


def test_a_failed_load_keeps_the_environment_and_is_retried_by_reload(shell):
    write(good="A = qtrue", bad="B = qtrue\nC x = B")
    shell(":l good")
    assert "bad.qml:2:3" in shell.refused(":l bad")
    assert ket(shell("A")) == "|1⟩"
    write(bad="B = qfalse")
    assert ket(shell(":r", "B")) == "|0⟩"


def test_a_missing_file_is_marked_in_the_command(shell):
    error = shell.refused(":load teleprot")
    assert "error[file]" in error
    assert "<prompt>:1:7" in error


def test_a_change_on_disk_is_said_once(shell):
    write(a="A = qtrue")
    shell(":l a")
    write(a="A = qfalse")
    assert "a.qml has changed on disk" in shell.run("A").err
    assert shell.run("A").err == ""


def test_loading_keeps_typed_definitions_or_says_why_not(shell):
    write(a="A = qtrue", b="Clash = qfalse")
    shell(":l a", "Free = qtrue", "Needy = A", "Clash = qtrue")
    outcome = shell.run(":l b")
    assert "Kept from the prompt: Free\n" in outcome.out
    assert "Needy = A" in outcome.err
    assert "Clash = qtrue" in outcome.err
    assert ket(shell("(Free, Clash)")) == "|10⟩"


def test_a_typed_replacement_lasts_until_the_file_has_a_newer_one(shell):
    write(a="A = qtrue\nB = A")
    shell(":l a", "A = qfalse")
    assert ket(shell(":r", "B")) == "|0⟩"
    write(a="A = |1>\nB = A")
    assert "is replaced" in shell.run(":r").err
    assert ket(shell("B")) == "|1⟩"


def test_cd_keeps_the_loaded_files(shell, tmp_path):
    write(a="A = qtrue")
    os.mkdir("other place")
    assert ket(shell(":l a", ":cd other place", ":r", "A")) == "|1⟩"
    assert Path.cwd().name == "other place"
    assert "no such file" in shell.refused(":cd nowhere")
    shell(":cd")
    assert Path.cwd() == tmp_path


@pytest.fixture
def editor(shell, monkeypatch):
    """An editor that notes its arguments, and writes one definition."""
    Path("ed.py").write_text(
        "import sys\n"
        "open('arguments', 'w').write(repr(sys.argv[1:]))\n"
        "open(sys.argv[-1], 'w').write('Edited = qtrue')\n"
    )
    monkeypatch.setenv("VISUAL", shlex.join([sys.executable, "-S", "ed.py"]))
    monkeypatch.setenv("EDITOR", "false")
    return lambda: Path("arguments").read_text()


def test_edit_goes_to_the_error_and_reloads(shell, editor, tmp_path):
    Path("a; $b.qml").write_text("A = qtrue\n\nB = Nothing\n")
    shell.refused(":l a; $b.qml")
    assert ket(shell(":e", "Edited")) == "|1⟩"
    assert editor() == repr(["+3", str(tmp_path / "a; $b.qml")])


def test_edit_goes_to_an_error_that_a_command_found_in_a_file(shell, editor):
    write(a="F{n} : Q2^n\nF{0} = ()\nF{n} = Epr")
    shell(":l a")
    shell.refused("F{3}")
    shell(":e")
    assert editor().startswith("['+3'")


def test_a_file_that_cannot_be_decoded_can_be_edited_or_given_up(shell, editor):
    Path("a.qml").write_bytes(bytes(range(256)))
    shell.refused(":add a")
    assert shell(":unadd a", ":r") == "No file is loaded.\n"
    shell.refused(":l a")
    assert shell(":e") == "Loaded a.qml: 1 definition.\n"


def test_edit_goes_to_a_definition(shell, editor):
    write(a="A = qtrue\nB = A")
    shell(":l a", ":edit B")
    assert editor().startswith("['+2'")


def test_edit_works_on_a_copy_of_a_sample(shell, editor):
    assert "Copied the sample" in shell(":l teleport", ":e")
    assert shell.session.program.names == ["Edited"]
    os.remove("teleport.qml")
    assert "Tele" in qmlrepl.load("teleport").names


def test_edit_without_an_editor(shell):
    assert "no editor is set" in shell.refused(":e a.qml")
    assert "cannot run" in (shell(":set editor ./absent") + shell.refused(":e a.qml"))


def test_script_stops_at_its_first_failure(shell):
    Path("talk").write_text("A = qtrue\n:t A\n\n:t Nothing\nB = A\n")
    outcome = shell.run(":script talk")
    assert (outcome.ok, outcome.out) == (False, "A : Q2\n")
    assert "talk:4:4" in outcome.err
    assert shell.session.program.names == ["A"]


def test_a_script_that_runs_itself_ends(shell):
    Path("loop").write_text(":script loop")
    assert shell.refused(":script loop").count("error[limit]") == 1


def assert_saved_alike(shell, *names):
    shell(":save saved.qml")
    saved = qmlrepl.load("saved.qml")
    for name in names:
        expected = shell.session.program.isometry(name).matrix
        assert np.allclose(saved.isometry(name).matrix, expected)


def test_saved_definitions_load_whatever_their_notation_and_indentation(shell):
    shell(
        "Old (a,qb) |- Qnot a :: qb",
        "    -- Indented.\n    New = let a = Old qtrue\n              b = T |+>\n    in (a, b)",
        "A = qtrue; B = let x = A\n                   y = Had\n                     x\n  in y",
        "\tC x = let a = x\n\t\t  in a",
        "F{n}, G{n} : (Q2^n) -o Q2^n",
        "F{0} x = x",
        "F{n} x = Qft{n} x",
        "D = F{2} |01>",
    )
    assert_saved_alike(shell, "Old", "New", "B", "C", "D")
    assert qmlrepl.load("saved.qml").info("New").comment == "Indented."


def test_saving_takes_along_the_loaded_definitions_that_are_needed(shell):
    write(
        a="K = qtrue\nJ = qtrue\nA = let x = K; y = J\n        z = K\n    in (x, y, z)\nUnused = K",
        b="K = qfalse\nT x = Had x",
    )
    shell(":l a b", "J = qfalse", "Main = (A, K, T K)")
    assert_saved_alike(shell, "Main")
    assert "Unused" not in qmlrepl.load("saved.qml").names


def test_a_loaded_source_is_never_overwritten(shell):
    write(a="A = qtrue")
    os.symlink("a.qml", "link.json")
    shell(":l a", "B = A")
    for command in (":save a.qml", ":export link.json A", ":export ./a.qml A --format qasm3"):
        assert "is a loaded source file" in shell.refused(command)
    assert Path("a.qml").read_text() == "A = qtrue"


def test_with_nothing_to_save_no_file_is_touched(shell):
    write(a="A = qtrue")
    assert "nothing to save" in shell.refused(":save a.qml")
    assert Path("a.qml").read_text() == "A = qtrue"


@pytest.mark.parametrize(
    "command",
    [
        ":export --format qasm2 --measure 'a b' Had qtrue",
        ":export 'a b' --format=qasm2 --measure Had qtrue",
        ':export "a b" Had qtrue --measure --format qasm2',
    ],
)
def test_export_takes_options_anywhere(shell, command):
    shell(command)
    assert Path("a b").read_text().count("OPENQASM 2.0") == 1
    assert "measure" in Path("a b").read_text()


def test_export_of_a_matrix(shell):
    shell(":export m.npy Meas --matrix runS")
    assert np.allclose(np.load("m.npy"), np.diag([1, 0, 0, 1]))


@pytest.mark.parametrize(
    ("argument", "complaint"),
    [
        ("a.qasm", "needs a subject"),
        ("a.xyz Had", "qasm3"),
        ("a.qasm Had --format nope", "qasm3"),
        ("a.qasm Had --fromat qasm2", "Did you mean --format?"),
        ("a.qasm Had --format", "needs a value"),
        ("a.qasm Nothing", "error[scope]"),
        ("absent/a.qasm Had", "error[file]"),
    ],
)
def test_a_failed_export_writes_nothing(shell, argument, complaint):
    assert complaint in shell.refused(f":export {argument}")
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("second", "warning"),
    [
        ("F = qfalse", "b.qml replaces the F of a.qml"),
        ("Qnot x = x", "b.qml replaces the standard Qnot that a.qml uses"),
        ("Had x = x\nG = F", ""),
    ],
)
@pytest.mark.parametrize("loading", [":load a b", ":load a\n:add b"])
def test_a_file_that_changes_another_s_results_is_warned_of(shell, loading, second, warning):
    write(a="F = Qnot qfalse", b=second)
    outcome = shell.run(loading)
    assert outcome.ok
    assert outcome.err.partition("\n")[0] == (warning and f"warning[scope]: {warning}")
