"""Finding commands, settings, help and completion."""

import random
import re
from pathlib import Path

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from qmlrepl.shell.commands.table import COMMANDS, find_command
from qmlrepl.shell.settings import OPTIONS
from qmlrepl.shell.terminal.completer import QmlCompleter

MANUAL = Path(__file__).parents[2] / "docs" / "commands.md"


@pytest.mark.parametrize(
    "name", [":load", ":reload", ":type", ":info", ":edit", ":quit", ":set", ":add", ":browse"]
)
def test_one_letter_is_enough_as_in_ghci(name):
    assert find_command(name[:2]).name == name


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (":laod a", "Did you mean :load?"),
        (":runI Had", "Did you mean runI?"),
        ("runi Had", "Did you mean the command runI?"),
        ("exit", "Did you mean the command :quit?"),
        ("runI", "Write runI SUBJECT"),
        (":reload now", "takes no argument"),
        (':load "a', "never closed"),
        (":equiv Had", "two subjects"),
        (":sample 0 Epr", "at least one"),
        (":sample 1" + "0" * 5000 + " Epr", "error[limit]"),
        (":set digts 3", "Did you mean digits?"),
        (":set digits 0", "from 1 to 17"),
        (":set keys vim", "Did you mean vi?"),
        (":set memory lots", "such as 512M"),
        (":help Had", ":info Had"),
        ("Had", "runI Had"),
    ],
    ids=lambda text: text[:20],
)
def test_a_wrong_command_is_explained(shell, text, complaint):
    assert complaint in shell.refused(text)


def test_an_error_marks_the_columns_of_the_whole_line(shell):
    assert shell.refused("  runI Had Nothing").splitlines()[1:3] == [
        "  <prompt>:1:12",
        "  1 │   runI Had Nothing",
    ]


def test_set_and_unset(shell):
    assert shell(":set digits 7", "Ry{2} qfalse").startswith("0.5403023 |0⟩")
    assert shell(":unset digits", "Ry{2} qfalse").startswith("0.5403 |0⟩")
    assert re.fullmatch(r"qtrue : Q2\n\(\d+\.\d+ secs\)\n", shell(":set +s", ":t qtrue"))
    assert shell(":unset +s", ":set +t", "A = Epr") == "A : Q2 ⊗ Q2\n"
    assert re.search(r"memory +1.5 GiB", shell(":set memory 1.5g", ":set"))


def test_a_colon_repeats_the_last_command(shell):
    assert shell(":t Epr", "qtrue", ":") == "Epr : Q2 ⊗ Q2\n"


def test_shell_commands(shell):
    assert shell(":! echo a -- b") == "a -- b\n"
    assert "status 3" in shell.refused(":!exit 3")


def test_nothing_runs_after_quit(shell):
    assert shell.pipe(":q\nNothing") == (True, "", "")


def test_browsing(shell):
    assert re.search(r"(?m)^Qft\{n\} +: Q2\^n ⊸ Q2\^n$", shell(":browse prelude"))
    assert re.search(r"(?m)^Tele +: Q2 ⊸ Q2$", shell(":browse teleport"))
    assert re.search(r"(?m)^teleport +Teleportation", shell(":samples"))
    assert "no definitions" in shell(":browse")


def test_help_and_the_manual_cover_every_command_and_setting(shell):
    overview, manual = shell(":?"), MANUAL.read_text(encoding="utf-8")
    assert max(map(len, overview.splitlines())) <= 80
    for name, command in COMMANDS.items():
        assert command.form in overview
        assert command.summary in shell(f":help {name}")
        assert f"`{name}" in manual
    assert [name for name in OPTIONS if f"`{name}`" not in manual] == []


EVERY_KIND_OF_OUTPUT = [
    ":load teleport",
    "runTC Tele",
    "runC Qft{2}",
    "runM Qft{2}",
    "runS Meas",
    ":info Had Qft Epr",
    ":why Had",
    ":equiv Meas, Had",
    ":sample Epr",
    ":step T |+>",
    ":help runM",
    "ψ = if° |+⟩ then |0⟩ else |1⟩",
    ":browse",
    "if ψ then |+> else qfalse",
    "ifo ψ then |+⟩ else ψ",
]


def test_ascii_output_needs_no_escapes(shell):
    shell(":set ascii")
    for text in EVERY_KIND_OF_OUTPUT:
        printed = "".join(shell.run(text)[1:])
        assert printed.isascii()
        assert "\\u" not in printed


def test_mutated_commands_raise_nothing_and_print_no_control_character(shell):
    generator = random.Random(3)
    inputs = [*EVERY_KIND_OF_OUTPUT, ":set digits 5", ':export "a.json" Had --format json', ":{"]
    pieces = [*"\"'(){},;:-\\ \n\t\0\x1b\udc80²", "--", "{-", "|-", "=", "9" * 30]
    for _ in range(400):
        text = generator.choice(inputs)
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(text) + 1)
            text = (
                text[:at] + generator.choice(["", *pieces]) + text[at + generator.randint(0, 2) :]
            )
        printed = "".join(generator.choice([shell.run, shell.pipe])(text)[1:])
        assert printed.replace("\n", "").isprintable(), text


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        (":sa", [":sample", ":samples", ":save"]),
        ("runS", ["runS", "runStrict"]),
        ("(qt", ["qtrue"]),
        (":type Had (Qf", ["Qft{"]),
        (":info Mi", ["Mine"]),
        (":set di", ["digits", "display"]),
        (":set keys ", ["emacs", "vi"]),
        (":browse pre", ["prelude"]),
        (":load tele", ["teleport.qml"]),
        (":load a", ["a\\ dir/", "a.qml"]),
        (":load a\\ dir/", ["b.qml"]),
        (':load "a dir/', ['b.qml"']),
        (":load ~/a.", ["a.qml"]),
        (":cd ", ["a\\ dir/"]),
        ('runI "a.', ['a.qml"']),
        (":export a.", ["a.qml"]),
        (":export a.svg Mi", ["Mine"]),
        (":export --me", ["--measure"]),
        (":export x --format qa", ["qasm3", "qasm2"]),
        (":help equ", ["equiv"]),
        ("import tele", ["teleport"]),
        ('import "a dir/', ['b.qml"']),
        ("Ry{Min", ["Mine"]),
        (":plot g = 0 .. 1, :ex", [":expect"]),
    ],
)
def test_completion(shell, typed, offered):
    Path("a dir").mkdir()
    Path("a dir/b.qml").touch()
    Path("a.qml").touch()
    shell("Mine = qtrue")
    found = QmlCompleter(shell.session.context).get_completions(Document(typed), CompleteEvent())
    assert [completion.text for completion in found] == offered
