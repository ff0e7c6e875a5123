"""Definitions at the prompt, pasted and piped."""

import pytest


def ket(text):
    return text.split(" : ")[0]


def test_both_notations(shell):
    shell("Flip x = Qnot x", "Two (a,qb) |- (a, Flip qfalse) :: qb*qb")
    assert ket(shell("Two qfalse")) == "|01⟩"


def test_a_signature_waits_for_its_definition(shell):
    shell("F, G : Q2^2 -o Q2^2", "F x = x")
    assert shell(":t F") == "F : Q2^2 ⊸ Q2^2\n"
    assert "G has a signature" in shell(":show bindings")
    assert "error[type]" in shell.refused("G x = qtrue [x]")
    assert shell("G x = x", ":t G") == "G : Q2^2 ⊸ Q2^2\n"
    assert shell("F x = x", ":t F") == "F : Q2 ⊸ Q2\n"


def test_consecutive_equations_of_a_family_add_up(shell):
    shell("Ones{n} : Q2^n", "Ones{0} = ()", "Ones{n} = (qfalse, Ones{n-1})")
    shell.refused("Ones{n} = (qtrue, Onse{n-1})")
    shell("Ones{n} = (qtrue, Ones{n-1})")
    assert ket(shell("Ones{3}")) == "|111⟩"
    assert "without its 1 earlier equation" in shell.run("Ones{n} = Ghz{n}").err
    assert ket(shell("Ones{1}")) == "1/√2 |0⟩ + 1/√2 |1⟩"


def test_redefining_reaches_users_and_is_refused_if_it_breaks_one(shell):
    shell("A = qtrue", "B = Qnot A", "A = qfalse")
    assert ket(shell("B")) == "|1⟩"
    assert "the new A is refused" in shell.refused("A = (qtrue, qtrue)")
    assert ket(shell("(A, B)")) == "|01⟩"
    assert ket(shell(":{\nB = CNot A\nA = (qtrue, qtrue)\n:}", "B")) == "|10⟩"


def test_a_pasted_program_is_taken_whole_or_not_at_all(shell):
    errors = shell.refused("A = qtrue\nB x = qtrue\nC = Nothing")
    assert [line[:12] for line in errors.splitlines() if line[:5] == "error"] == [
        "error[linear",
        "error[scope]",
    ]
    assert "error[scope]" in shell.refused("A = qtrue\nA = qfalse")
    assert shell.session.program.names == []


PROGRAMS = {
    "any order": "Main = F qfalse\n\n-- Flips.\nF x = Qnot x",
    "layout": "Main = let a = qfalse\n           b = Qnot a\n       in b",
    "indented": "    Main = F\n      qfalse\n    F x = Qnot x",
    "body below": "Main\n  = qtrue",
    "then and else": "Main = ifo qfalse\nthen qfalse\nelse qtrue",
    "unfinished": "Main =\nlet a = qfalse\n    b = Qnot a\nin b",
    "bindings in the margin": "Main = let\na = qfalse\nb = Qnot a\nin b",
    "classic": "F (a,qb)\n|- Qnot a\n:: qb;\nMain |- F\n(qfalse)\n:: qb;",
    "classic head": "F (a,qb)\n(b,qb) |- (a) [b] :: qb;\nMain |- F (qtrue, qtrue) :: qb",
    "classic let": "Main |- let a = qfalse;\nb = Qnot a\nin b :: qb;",
    "semicolons": "A = qfalse; Main = Qnot A",
    "comments": "{- :quit\nrunI X {- = -}\n-}\nMain = {- (\n:q -} qtrue -- (",
    "comment inside": "Main = Qnot\n-- why not\n\n  qfalse",
    "signature after": "Main = qtrue\nMain : Q2",
    "colon below": "Main\n  : Q2\nMain = qtrue",
    "block": ":{\nMain = Qnot\n  qfalse\n:}",
}


@pytest.mark.parametrize("how", ["run", "pipe"])
@pytest.mark.parametrize("name", PROGRAMS)
def test_definitions_over_several_lines(shell, name, how):
    outcome = getattr(shell, how)(PROGRAMS[name] + "\nrunI Main")
    assert outcome.err == ""
    assert outcome.out.endswith("() ↦ |1⟩\n")


def test_a_piped_script_acts_as_if_typed(shell):
    outcome = shell.pipe("A = qtrue\nB x = qtrue\nC = A\nA = qfalse\nC\n(qtrue,\nqfalse)")
    assert not outcome.ok
    assert outcome.err.count("error[") == 1
    assert "<prompt>:2:3" in outcome.err
    assert [ket(line) for line in outcome.out.splitlines()[::2]] == ["|0⟩", "|10⟩"]


def test_a_piped_signature_belongs_to_the_next_definition(shell):
    assert shell.pipe("F x = x\nF : Q2^2 -o Q2^2\nF x = x\n:t F").out == "F : Q2^2 ⊸ Q2^2\n"


@pytest.mark.parametrize("broken", ["Had (qtrue", "F x =", "runI (Had", "F = let a = qtrue"])
def test_input_that_never_ends_does_not_swallow_the_script(shell, broken):
    outcome = shell.pipe(f"{broken}\nG = |01>\n:t G")
    assert outcome.err.count("error[syntax]") == 1
    assert outcome.out == "G : Q2 ⊗ Q2\n"


@pytest.mark.parametrize("text", [":{\nA = qtrue", ":}", "{- open"])
def test_what_is_never_closed_is_an_error(shell, text):
    assert "error[syntax]" in shell.refused(text)


def test_a_warning_is_given_once(shell):
    assert "warning[amplitude]" in shell.run("R = 0.577 * qfalse + 0.816 * qtrue").err
    assert shell.run("A = R").err == ""
    assert "warning[amplitude]" in shell.run("0.577 * qfalse + 0.816 * qtrue").err


def test_equations_on_kets_add_up_when_typed_one_by_one(shell):
    assert "some kets yet" in shell.run("U |0> = |1>").err
    assert "help: U has no equations for some kets yet" in shell.refused("U qtrue")
    assert shell("U |1> = |0>", "U qtrue").startswith("|0⟩")
    assert shell("U |1> = |1>", "U qtrue").startswith("|0⟩")
    assert shell("U |0> = |0>", "U qtrue").startswith("|1⟩")
    assert "no equation of V matches" in shell.refused("V |00> = |00>\nV |11> = |11>")
