import sys
from pathlib import Path

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from nbclient import NotebookClient
from traitlets.config import Config

NOTEBOOK = Path(__file__).parents[2] / "samples" / "tour.ipynb"


@pytest.fixture
def ipython(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython replaces it.
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.run_line_magic("load_ext", "qmlrepl")
    yield shell
    InteractiveShell.clear_instance()


def run(ipython, cell):
    with capture_output() as captured:
        result = ipython.run_cell(cell)
    return result, captured


def test_definitions_last_from_cell_to_cell(ipython):
    run(ipython, "%%qml\nFlip b = ifo b then qfalse\n  else qtrue")
    _, captured = run(ipython, "%%qml\nFlip qfalse\nrunTC Flip")
    state, picture = (output.data for output in captured.outputs)
    assert state["text/latex"] == r"$\displaystyle |1\rangle$"
    assert ">X</text>" in picture["image/svg+xml"]
    assert run(ipython, "%qml")[0].result.names == ["Flip"]


def test_a_changed_family_replaces_the_old_one(ipython):
    for last in ("qfalse", "qtrue"):
        run(ipython, f"%%qml\nAll{{n}} : Q2^n\nAll{{0}} = ()\nAll{{n}} = ({last}, All{{n-1}})")
    assert run(ipython, "%qml")[0].result.state("All{2}").probabilities() == {"11": 1}


def test_braces_are_not_filled_in_by_python(ipython):
    _, captured = run(ipython, "%qml :type Qft{3}")
    assert captured.stdout.startswith("Qft{3} : Q2^3")


def test_a_faulty_cell_fails_with_its_error_and_no_traceback(ipython):
    result, captured = run(
        ipython, "%%qml\nGood = qtrue\nGood\nLose x = ifo x then qtrue else qtrue"
    )
    assert not result.success
    assert "error[orthogonality]" in captured.stderr
    assert ":3:" in captured.stderr
    assert "Traceback" not in captured.stdout + captured.stderr
    assert run(ipython, "%qml")[0].result.names == ["Good"]


def test_a_terminal_gets_text(ipython):
    ipython.display_formatter.active_types = ["text/plain"]
    _, captured = run(ipython, "%qml runTC Epr")
    assert "⊕" in captured.stdout
    assert not captured.outputs


def test_quit_starts_afresh(ipython):
    run(ipython, "%%qml\nOld = qtrue\n:quit")
    run(ipython, "%%qml\nNew = qtrue\nNew\nNewer = New")
    assert run(ipython, "%qml")[0].result.names == ["New", "Newer"]


def test_the_sample_notebook_runs(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, 4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    forms = [output.data for output in outputs if "data" in output]
    maths = "".join(form.get("text/latex", "") for form in forms)
    assert sum("image/svg+xml" in form for form in forms) == 3
    assert r"\frac{1}{\sqrt{2}}\,|00\rangle + \frac{1}{\sqrt{2}}\,|11\rangle" in maths
    assert r"0.6\,|0\rangle + 0.8i\,|1\rangle" in maths
    assert not any(output.get("name") == "stderr" for output in outputs)


@pytest.mark.parametrize(
    ("method", "typed"),
    [("state", ""), ("circuit", "runTC"), ("isometry", "runI"), ("superoperator", "runS")],
)
def test_the_plain_text_of_a_result_is_the_shells(ipython, shell, method, typed):
    expected = shell(f"{typed} Had qtrue").strip()
    result = getattr(run(ipython, "%qml")[0].result, method)("Had qtrue")
    assert ipython.display_formatter.format(result)[0]["text/plain"] == expected
    _, captured = run(ipython, f"%qml {typed} Had qtrue")
    assert (captured.stdout + captured.outputs[0].data["text/plain"]).split() == expected.split()
