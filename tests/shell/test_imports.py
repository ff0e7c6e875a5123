"""Imports: what a name means, where a fault is shown, and what :reload and :save do with them."""

import os
from pathlib import Path

import pytest

import qmlrepl
from qmlrepl import QmlError, limits


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def bits(file, term):
    (outcome,) = qmlrepl.load(file).state(term).probabilities()
    return outcome


def refusal(file):
    with pytest.raises(QmlError) as caught:
        qmlrepl.load(file)
    return caught.value


def place(error):
    return error.kind, error.span.source.name.replace(os.sep, "/"), error.line


pytestmark = pytest.mark.usefixtures("shell")


def test_a_path_is_taken_from_the_importing_file():
    write({"top/main.qml": 'import "lib/a.qml"\nM = A', "top/lib/a.qml": "import b\nA = B"})
    write({"top/lib/b.qml": "B = |10>", "top/b.qml": "B = |01>", "b.qml": "B = |11>"})
    assert bits("top/main.qml", "M") == "10"
    assert qmlrepl.loads("import b").state("B").probabilities() == {"11": 1}


def test_a_file_is_found_before_a_sample():
    write({"main.qml": "import grover\nM = Search{2, 3}"})
    assert bits("main.qml", "M") == "11"
    write({"grover.qml": "Search{n, k} : Q2\nSearch{n, k} = qfalse"})
    assert bits("main.qml", "M") == "0"


def test_the_importer_wins_and_the_import_keeps_its_meaning():
    write({"a.qml": "One = qtrue\nUser = (One, Qnot qfalse)"})
    write({"main.qml": "import a\nOne = qfalse\nQnot x = x\nM = (One, User)"})
    assert bits("main.qml", "M") == "011"
    assert qmlrepl.load("main.qml").names == ["One", "Qnot", "M"]


def test_an_import_sees_nothing_of_its_importer():
    write({"a.qml": "\nA = M", "main.qml": "import a\nM = qtrue"})
    assert place(refusal("main.qml")) == ("scope", "a.qml", 2)


def test_imports_are_not_passed_on():
    write({"main.qml": "import a\nM = B", "a.qml": "import b\nA = B", "b.qml": "B = qtrue"})
    error = refusal("main.qml")
    assert place(error) == ("scope", "main.qml", 2)
    assert "b.qml defines it" in error.hint


def test_a_name_of_two_imports_is_an_error_only_where_it_is_used():
    write({"a.qml": "N = qtrue\nA = N", "b.qml": "N = qfalse\nB = N"})
    write({"main.qml": "import a\nimport b\nM = (A, B)", "bad.qml": "import a\nimport b\nM = N"})
    assert bits("main.qml", "M") == "10"
    assert place(refusal("bad.qml")) == ("scope", "bad.qml", 3)


def test_one_file_under_two_names_is_one_import():
    write({"a.qml": "A = qtrue", "main.qml": 'import a\nimport "./a.qml"\nM = A'})
    assert bits("main.qml", "M") == "1"


@pytest.mark.parametrize("length", [1, 2, 3])
def test_a_cycle_is_one_scope_error(length):
    write({f"f{k}.qml": f"import f{(k + 1) % length}\nF{k} = qtrue" for k in range(length)})
    (error,) = refusal("f0.qml").errors
    assert place(error) == ("scope", f"f{length - 1}.qml", 1)


def test_the_depth_is_limited():
    depth = limits.IMPORT_DEPTH
    write({f"f{k}.qml": f"import f{k + 1}\nF{k} = F{k + 1}" for k in range(depth + 1)})
    write({f"f{depth + 1}.qml": f"F{depth + 1} = qtrue"})
    assert bits("f1.qml", "F1") == "1"
    assert [error.kind for error in refusal("f0.qml").errors] == ["limit"]


def test_a_ladder_of_diamonds_is_read_once():
    for k in range(40):
        imports = f"import a{k + 1}\nimport b{k + 1}\n"
        write({f"a{k}.qml": f"{imports}A{k} = B{k + 1}", f"b{k}.qml": f"{imports}B{k} = A{k + 1}"})
    write({"a40.qml": "A40 = qtrue", "b40.qml": "B40 = qfalse"})
    assert bits("a0.qml", "A0") == "1"


@pytest.mark.parametrize("path", ["missing", '"folder"', '""', '"main.qml/x"'])
def test_an_unreadable_import_is_one_error_at_its_line(path):
    write({"folder/a.qml": "", "main.qml": f"-- A comment.\nimport {path}\nM = FromThere"})
    (error,) = refusal("main.qml").errors
    assert place(error) == ("file", "main.qml", 2)


def test_an_error_names_the_file_that_it_is_in():
    write({"lib/a.qml": "A = qtrue\nB x = qtrue\nC = (", "main.qml": 'import "lib/a.qml"\nM = B C'})
    found = [place(error) for error in refusal("main.qml").errors]
    assert found == [("linearity", "lib/a.qml", 2), ("syntax", "lib/a.qml", 3)]


def test_an_import_stands_before_the_definitions():
    write({"a.qml": "", "main.qml": "M = qtrue\nimport a"})
    assert place(refusal("main.qml")) == ("syntax", "main.qml", 2)


@pytest.mark.parametrize("start", [":load main", "import main"])
def test_reload_follows_imports(shell, start):
    write({"main.qml": "import a\nM = A", "a.qml": "import b\nA = B", "b.qml": "B = |0>"})
    assert "|0⟩" in shell(start, "M")
    assert all(name in shell(":show modules") for name in ("main.qml", "a.qml", "b.qml"))
    assert not shell.session.context.environment.has_changed
    write({"b.qml": "B = |11>"})
    assert shell.session.context.environment.has_changed
    assert "|11⟩" in shell(":reload", "M")


def test_a_failed_reload_keeps_what_was_imported(shell):
    write({"a.qml": "A = qtrue"})
    shell("import a", "M = A")
    os.remove("a.qml")
    assert "a.qml" in shell.refused(":reload")
    assert "|1⟩" in shell("M")


def test_a_typed_import_stays_with_its_file_after_cd(shell):
    write({"a.qml": "A = qtrue", "other/a.qml": "A = qfalse"})
    assert "|1⟩" in shell("import a", ":cd other", ":reload", "A")


def test_a_typed_import_that_would_break_a_definition_is_refused(shell):
    write({"a.qml": "N = qtrue", "b.qml": "N = qfalse"})
    shell("import a", "M = N")
    assert "ambiguous" in shell.refused("import b")
    assert "|1⟩" in shell("M")


def test_save_writes_imports_as_seen_from_the_new_file(shell):
    write({"lib/a.qml": "A = qtrue", "out/other.qml": ""})
    shell('import "lib/a.qml"', "import grover", "M = (A, Search{2, 1})", ":save out/m.qml")
    assert Path("out/m.qml").read_text().startswith('import "../lib/a.qml"\nimport grover\n')
    assert bits("out/m.qml", "M") == "101"


def test_save_keeps_the_meaning_where_imports_would_clash(shell):
    write({"a.qml": "N = qtrue", "b.qml": "N = qfalse"})
    write({"one.qml": "import a\nOne = N", "two.qml": "import b\nTwo = N"})
    shell(":load one two", "M = (One, Two)", ":save m.qml")
    assert bits("m.qml", "M") == "10"


def test_a_circuit_is_imported_saved_and_reloaded(shell):
    pytest.importorskip("qiskit")
    circuit = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\nx q[{}];\n'
    write({"flip.qasm": circuit.format(0)})
    shell('import "flip.qasm"', "X x = x", "M = Flip |00>", ":save m.qml")
    assert bits("m.qml", "M") == "10"
    write({"flip.qasm": circuit.format("1 ")})
    assert "|01⟩" in shell(":reload", "M")


def test_save_does_not_write_a_file_that_imports_itself(shell):
    write({"a.qml": "A = qtrue"})
    shell("import a", "M = A")
    shell.run(":save a.qml")
    assert bits("a.qml", "A") == "1"


def test_save_under_the_name_of_an_imported_sample(shell):
    shell("import grover", "M = Search{2, 1}", ":save grover.qml")
    assert bits("grover.qml", "M") == "01"
