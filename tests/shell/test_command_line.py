"""The program as a process: arguments, streams and exit status."""

import subprocess
import sys

import pytest

from qmlrepl import __version__
from qmlrepl.shell.main import main
from tests.shell.driver import COMMAND, environment, run_program


@pytest.fixture
def call(shell, capsys, monkeypatch):
    """Run `main` in this process, and give its status and output."""
    monkeypatch.delenv("XDG_CONFIG_HOME", raising=False)
    return lambda *arguments: (main(arguments), *capsys.readouterr())


def test_version_and_help(call):
    assert call("--version") == (0, f"qmlrepl {__version__}\n", "")
    assert "-e COMMAND" in call("--help")[1]


@pytest.mark.parametrize("arguments", [["-e"], ["--asci"], ["-x", "a.qml"]])
def test_a_wrong_call(call, arguments):
    status, out, err = call(*arguments)
    assert (status, out) == (2, "")
    assert err.startswith("usage:")


def test_commands_go_on_after_a_failure(call):
    status, out, err = call("-e", "A = Epr", "-e", "Nothing", "-e", ":t A")
    assert (status, out) == (1, "A : Q2 ⊗ Q2\n")
    assert err.startswith("error[scope]")


def test_commands_are_not_run_on_files_that_did_not_load(call):
    status, out, err = call("absent.qml", "-e", "qtrue")
    assert (status, out) == (1, "")
    assert "absent.qml" in err


def test_a_load_is_silent_unless_it_is_of_a_sample(call, tmp_path):
    (tmp_path / "a.qml").write_text("A = qtrue")
    assert call("-e", ":t A", "a") == (0, "A : Q2\n", "")
    assert call("teleport", "-e", "")[1] == "Loaded the sample teleport.qml: 11 definitions.\n"


def test_the_start_up_file_is_never_taken_from_the_current_directory(call, tmp_path, monkeypatch):
    (tmp_path / "here" / "qmlrepl").mkdir(parents=True)
    (tmp_path / "here" / "qmlrepl" / "startup").write_text("Mine = Epr\n:unset ascii\n")
    monkeypatch.setenv("XDG_CONFIG_HOME", "here")
    assert call("-e", "Mine")[0] == 1
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "here"))
    assert call("--ascii", "-e", ":t Mine") == (0, "Mine : Q2 * Q2\n", "")
    assert call("--no-startup", "-e", "Mine")[0] == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_piped_script_has_no_banner_prompt_or_colour(tmp_path, encoding):
    script = "F x = if° x then qfalse\r\n  else qtrue\r\n:t F".encode(encoding)
    done = run_program(tmp_path, stdin=script)
    assert (done.returncode, done.stdout.decode(), done.stderr) == (0, "F : Q2 ⊸ Q2\n", b"")


def test_an_empty_input_ends_quietly_and_leaves_no_file(tmp_path):
    done = run_program(tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("variables", [{"LANG": "C"}, {"PYTHONIOENCODING": "cp1252"}])
def test_output_falls_back_to_ascii(tmp_path, variables):
    done = run_program(tmp_path, "-e", "Epr", "-e", "Had )", **variables)
    assert done.stdout == b"1/sqrt(2) |00> + 1/sqrt(2) |11> : Q2 * Q2\n"
    assert b"1 | Had )" in done.stderr


def test_a_program_on_a_pipe_gets_each_answer_and_may_hang_up(tmp_path):
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(COMMAND, cwd=tmp_path, env=environment(tmp_path), **streams) as child:
        child.stdin.write(b"|01>\n")
        child.stdin.flush()
        assert child.stdout.readline().decode() == "|01⟩ : Q2 ⊗ Q2\n"
        child.stdout.close()
        child.stdin.write(b":help\n")
        child.stdin.close()
        assert child.stderr.read() == b""
    assert child.returncode == 0


def test_running_a_command_imports_nothing_heavy(tmp_path):
    # NumPy 1 imports numpy.random by itself.
    code = (
        "import sys, numpy; given = set(sys.modules); from qmlrepl.shell.main import main;"
        "main(['teleport.qml', '-e', 'runI Tele']); print(*set(sys.modules) - given)"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment(tmp_path), encoding="utf-8"
    )
    heavy = {"prompt_toolkit", "pygments", "argparse", "difflib", "subprocess", "numpy.random"}
    assert "isometry" in output
    assert heavy.isdisjoint(output.split())


def test_a_plain_run_does_not_wait_for_what_it_does_not_use(tmp_path):
    arguments = ["teleport", "-e", "runI Tele", "-e", "Tele |+>"]
    done = run_program(tmp_path, *arguments, PYTHONPROFILEIMPORTTIME="1")
    imported = [line.split()[-1] for line in done.stderr.decode().splitlines()]
    unused = ("semantics", "provers", "sampling", "export", "pictures", "core.erasure")
    slow = ("prompt_toolkit", "pygments", "wcwidth", *(f"qmlrepl.{name}" for name in unused))
    assert "qmlrepl.engine" in imported
    assert [name for name in imported if name.startswith(slow)] == []
    assert imported.index("numpy") < imported.index("qmlrepl.api")  # See `main._start`.
