"""What a user sees and types, read off the screen of a pseudo-terminal."""

import re
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")

from tests.shell.screen import (  # noqa: E402
    CTRL_C,
    CTRL_D,
    CTRL_R,
    END,
    ENTER,
    ESCAPE,
    LEFT,
    RIGHT,
    TAB,
    UP,
    Terminal,
)

# Each round entangles the qubits further, so that no shortcut makes this quick.
SLOW = """\
Chain{n} : Q2^n -o Q2^n
Chain{1} x = x
Chain{n} (x, y, rest) = let (a, b) = CNot (Ry{0.3} x) (T y) in (a, Chain{n-1} (b, rest))
Slow = Repeat{22, 400, Chain{22}} Ghz{22}
"""


@pytest.fixture
def start(tmp_path):
    started = []

    def start(*arguments, prompt="qml> ", **options):
        started.append(Terminal(tmp_path, *arguments, **options))
        started[-1].at_prompt(prompt)
        return started[-1]

    yield start
    for terminal in started:
        terminal.child.close(force=True)


def test_a_first_session(start):
    terminal = start()
    assert ":help" in terminal.lines[0]
    terminal.enter(":l teleport", "teleport> ")
    assert "Loaded the sample teleport.qml: 11 definitions." in terminal.lines
    assert "teleport.qml" in terminal.toolbar
    terminal.enter("Tele (Had qtrue)", "teleport> ")
    assert "1/√2 |0⟩ − 1/√2 |1⟩ : Q2" in terminal.lines
    terminal.enter("Tele Nothing", "teleport> ")
    assert "error[scope]" in terminal.text
    terminal.send(CTRL_D)
    assert terminal.exit_status() == 0


def test_highlighting_and_the_type_so_far(start):
    terminal = start()
    terminal.send("let x = qtrue in (x, Epr)")
    terminal.until(lambda: ": Q2 ⊗ Q2 ⊗ Q2" in terminal.toolbar)
    dark = [terminal.colour_of(word) for word in ("let", "qtrue", "x")]
    assert len(set(dark)) == 3
    terminal.send(CTRL_C)
    terminal.at_prompt()
    terminal.enter(":set colours light")
    terminal.send("Twice x = (x, qtrue)")
    terminal.until(lambda: "Twice : Q2 ⊸ Q2 ⊗ Q2" in terminal.toolbar)
    assert terminal.colour_of("qtrue") not in (dark[1], "default")


def test_no_color_and_an_unwritable_home(start, tmp_path):
    (tmp_path / "file").touch()
    terminal = start(NO_COLOR="1", HOME=str(tmp_path / "file" / "home"))
    terminal.enter("ifo qtrue then qtrue else qtrue")
    assert "error[orthogonality]" in terminal.text
    cells = [cell for row in terminal.screen.buffer.values() for cell in row.values()]
    assert {cell.fg for cell in cells} | {cell.bg for cell in cells} == {"default"}
    terminal.send(UP)
    terminal.until(lambda: terminal.typed.endswith("else qtrue"))


def test_completion(start, tmp_path):
    (tmp_path / "my file.qml").write_text("Mine = qtrue\nMingle x = (x, x)\n")
    terminal = start()
    for keys, line in [(":lo", ":load"), (" my", ":load my\\ file.qml")]:
        terminal.send(keys + TAB)
        terminal.until(lambda line=line: terminal.typed == f"qml> {line}")
    terminal.send(ENTER)
    terminal.at_prompt("my file> ")
    terminal.send("runI Min" + TAB)
    terminal.until(lambda: any("Mingle" in row and "Q2 ⊸ Q2 ⊗ Q2" in row for row in terminal.lines))
    terminal.send(TAB)
    terminal.until(lambda: terminal.typed.endswith("runI Mine"))
    terminal.send(ENTER)
    terminal.see("() ↦ |1⟩")


def test_input_over_several_lines(start):
    terminal = start()
    terminal.enter("Flip x = ifo x", "qml| ")
    terminal.enter("then qfalse", "qml| ")
    terminal.enter("else qtrue")
    terminal.enter("Flip qtrue")
    assert "|0⟩ : Q2" in terminal.lines
    terminal.enter(":{", "qml| ")
    terminal.enter("A = Flip B", "qml| ")
    terminal.enter("B = qfalse", "qml| ")
    terminal.enter(":}")
    terminal.paste("C = (A, D)\r\rD = let a = A\r        b = Flip a\r    in b\r")
    terminal.send(ENTER)
    terminal.until(lambda: terminal.typed == "qml> " and "in b" in terminal.text)
    terminal.enter("C")
    assert "|10⟩ : Q2 ⊗ Q2" in terminal.lines
    terminal.enter("(qtrue,", "qml| ")
    terminal.send(ENTER)
    terminal.see("error[syntax]")


def test_ctrl_c_cancels_a_line_and_a_computation(start, tmp_path):
    (tmp_path / "slow.qml").write_text(SLOW)
    terminal = start("slow.qml", prompt="slow> ")
    terminal.enter("Kept = qtrue", "slow> ")
    terminal.enter("Kept = (qfalse,", "slow| ")
    terminal.send(CTRL_C)
    terminal.at_prompt("slow> ")
    terminal.send("Slow" + ENTER)
    terminal.see("Ctrl-C cancels")
    terminal.send(CTRL_C)
    terminal.see("Interrupted.")
    terminal.at_prompt("slow> ")
    assert "Ctrl-C cancels" not in terminal.text
    terminal.enter("(Kept, Kept)", "slow> ")
    assert "|11⟩ : Q2 ⊗ Q2" in terminal.lines


def test_step_goes_forwards_and_back(start):
    terminal = start()

    def cursor():
        return next(line.index("▲") for line in terminal.lines if "▲" in line)

    terminal.send(":step Epr" + ENTER)
    terminal.see("step 0 of 2: start\n  |00⟩")
    terminal.send(RIGHT)
    terminal.see("step 1 of 2: H q0\n  1/√2 |00⟩ + 1/√2 |10⟩")
    assert cursor() == next(line.index("H") for line in terminal.lines if "─H─" in line)
    terminal.send(END)
    terminal.see("1/√2 |00⟩ + 1/√2 |11⟩")
    assert cursor() == next(line.index("●") for line in terminal.lines if "●" in line)
    terminal.send(LEFT)
    terminal.see("step 1 of 2")
    terminal.send("q")
    terminal.at_prompt()
    assert "step 1 of 2" in terminal.text


def test_history_outlives_the_shell_and_can_be_searched(start, tmp_path):
    data = str(tmp_path / "data")
    terminal = start(XDG_DATA_HOME=data)
    terminal.enter("Had (Qnot qtrue)")
    terminal.enter(":type Epr")
    terminal.send(":q" + ENTER)
    assert terminal.exit_status() == 0
    assert "Had (Qnot qtrue)" in (tmp_path / "data" / "qmlrepl" / "history").read_text()
    terminal = start(XDG_DATA_HOME=data)
    terminal.send("Had (")
    terminal.until(lambda: terminal.typed == "qml> Had (" and "Had (Qnot qtrue)" in terminal.text)
    terminal.send(CTRL_C)
    terminal.at_prompt()
    terminal.send(CTRL_R + "Epr")
    terminal.see(":type Epr")


def test_vi_keys_from_the_start_up_file_and_a_change_on_disk(start, tmp_path):
    (tmp_path / ".config" / "qmlrepl").mkdir(parents=True)
    (tmp_path / ".config" / "qmlrepl" / "startup").write_text(":set keys vi\n")
    (tmp_path / "a.qml").write_text("A = qtrue\n")
    terminal = start("a", prompt="a> ")
    (tmp_path / "a.qml").write_text("A = qfalse\n")
    terminal.send("xA" + ESCAPE + "0x")
    terminal.until(lambda: "vi normal" in terminal.toolbar and "a> A" in terminal.lines)
    assert "changed on disk" in terminal.toolbar
    terminal.send(ENTER)
    terminal.see("|1⟩ : Q2")


def test_a_circuit_wraps_to_the_terminal(start):
    terminal = start(columns=50, rows=70)
    terminal.enter("runTC Qft{5}")
    wires = [line for line in terminal.lines if "─" in line]
    assert len(wires) > 5
    assert all(line.endswith(("»", "Q2")) or "Q2 #" in line for line in wires)


def test_a_dumb_terminal_gets_a_plain_prompt(tmp_path):
    terminal = Terminal(tmp_path, TERM="dumb")
    terminal.until(lambda: terminal.typed == "qml> ")
    terminal.send("(qtrue,\rqfalse)\r:q\r")
    assert terminal.exit_status() == 0
    assert "|10⟩ : Q2 ⊗ Q2".encode() in terminal.child.before
    assert ESCAPE.encode() not in terminal.child.before


def test_the_last_step_leaves_the_circuit_on_a_small_screen(start):
    terminal = start(columns=80, rows=24)
    terminal.send(":step Qft{6} Register{6, 3}" + ENTER)
    terminal.see("step 0 of")
    terminal.send(END)
    terminal.until(lambda: re.search(r"(?s)step (\d+) of \1:.*q: leave", terminal.text))
    for _ in ("while stepping", "afterwards"):
        assert "Qft{6} Register{6, 3} : Q2^6" in terminal.text
        assert sum("──" in line for line in terminal.lines) == 6
        assert re.search("Q2 *\n *▲", terminal.text)
        assert "1/8 |000000⟩" in terminal.text
        terminal.send("q")
        terminal.see("qml> ")
