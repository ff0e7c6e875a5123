"""No line is swallowed, and no byte costs the user their definitions."""

import pytest

from qmlrepl.shell.reader import Reader, wants_more

EPR = "1/√2 |00⟩ + 1/√2 |11⟩ : Q2 ⊗ Q2\n"


def test_a_let_without_in_leaves_the_later_lines_alone(shell):
    outcome = shell.pipe("let g = qtrue\nHad qfalse\nEpr\n|2>\ng")
    assert outcome.out.splitlines()[::2][:2] == ["1/√2 |0⟩ + 1/√2 |1⟩ : Q2", EPR.strip()]
    assert "|1⟩ : Q2\n" in outcome.out.split(EPR)[1]
    assert outcome.err.count("error[") == 1
    assert "<prompt>:4:1" in outcome.err


@pytest.mark.parametrize("after", ["", "\n|2>", "\n)) (", "\n:t Epr"])
@pytest.mark.parametrize(
    "broken",
    [
        *("F x =", "Main =", "qtrue +", "Had (qtrue", "(qtrue,", "ifo qtrue then", "\\x ->"),
        *("if qtrue then qtrue else", "let", "let g =", "let (a, b) = Epr", "let a = Epr in"),
        *("runI (Had", "runI let a = Epr in", ":sample 5 qtrue +", ":equiv Had, \\x ->", "F :"),
        *("xs = [1,", "[k | k <-", "gcd 12 (", "t = 1 <", "true &&", "xs!", "ket{2", "import"),
        *("let for k in [1]:", "F x = let for k in", "U |0> =", "let m = measure", "sum [", "F{n}"),
        *(":expect ZZ,", ":prob 1., (", ":fidelity Epr,", ":plot g = 0 .. 1,", ":entropy [0,"),
    ],
)
def test_an_unfinished_line_never_swallows_one_at_the_margin(shell, broken, after):
    outcome = shell.pipe(f"{broken}\nEpr\nEpr{after}")
    assert outcome.out.startswith(2 * EPR)
    assert "<prompt>:1:" in outcome.err.split("error[")[1]


@pytest.mark.parametrize(
    "script",
    [
        "F x =\nQnot x\nF qfalse",
        "Qnot (\nqfalse\n)",
        "let a = qfalse\nin Qnot a",
        "let a = qfalse in\nQnot a",
        "let a = qfalse\n    a = Qnot a\nin a",
    ],
)
def test_a_line_that_cannot_stand_alone_still_continues(shell, script):
    outcome = shell.pipe(script)
    assert (outcome.err, outcome.out[:8]) == ("", "|1⟩ : Q2")


def test_an_input_of_several_lines_survives_a_broken_one_before_it(shell):
    assert shell.pipe("Had (qtrue +\nEpr\n(qtrue,\nqfalse)").out == EPR + "|10⟩ : Q2 ⊗ Q2\n"


def test_a_swallowed_term_is_answered_when_the_pipe_pauses():
    lines = iter(["F x =", "Epr", None, "unread"])
    inputs = Reader("", script=True).read(lines)
    assert [next(inputs).kind, next(inputs).kind] == ["declarations", "term"]
    assert list(lines) == ["unread"]


def test_let_defines_at_the_prompt(shell):
    assert not wants_more("let up = qtrue")
    assert wants_more("let up = qtrue +")
    assert wants_more("let (a, b) = Epr")
    shell("let up = qtrue", "let F x = let y = Qnot x in y", "let a = qfalse; b = up")
    assert shell("(F up, a, b)").startswith("|001⟩")
    assert shell("let up = qfalse in up").startswith("|0⟩")
    assert "Saved 4 definitions" in shell(":save kept.qml")


def test_what_is_typed_goes_on_at_the_continuation_prompt(shell):
    assert shell("Main =\nEpr", "Main") == EPR


@pytest.mark.parametrize(("typed", "saved"), [("caf\udce9", "café"), ("ψ \ud800", "ψ \ufffd")])
def test_a_byte_that_is_not_utf8_is_saved(shell, tmp_path, typed, saved):
    shell(f"A = qtrue -- {typed}", ":save a.qml")
    assert saved in (tmp_path / "a.qml").read_text(encoding="utf-8")


@pytest.mark.parametrize("lines", ["F = )\nF = qtrue", "F = qtrue\nF = )", "F : )\nF = qtrue"])
def test_a_line_that_does_not_parse_costs_no_other_of_its_name(shell, lines):
    outcome = shell.pipe(f"{lines}\nF")
    assert outcome.out.startswith("|1⟩")
    assert outcome.err.count("error[") == 1
