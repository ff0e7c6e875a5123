"""Values, and the commands that give numbers. Expected values are worked out by hand."""

import re
from math import cos, log2, sin

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

import qmlrepl
from qmlrepl.core.builtins import BUILT_INS
from qmlrepl.shell.commands.help_topics import DETAILS, SPELLINGS, TOPICS
from qmlrepl.shell.commands.table import COMMANDS, find_command
from qmlrepl.shell.terminal.completer import QmlCompleter


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("gcd 12 18", "6"),
        ("2^70", "1180591620717411303424"),
        ("10^4400", "1" + "0" * 4400),
        ("1/3 - 1", "-2/3"),
        ("pi", "3.142"),
        ("1 - 1e-9", "0.999999999"),
        ("(1 + 2 * i) * i", "-2 + i"),
        ("[(k, k < 2) | k <- [1 .. 2]]", "[(1, true), (2, false)]"),
        ("[[], [1]]", "[[], [1]]"),
    ],
    ids=lambda text: text[:12],
)
def test_a_value_is_printed_as_it_would_be_typed(shell, typed, printed):
    assert shell(typed) == printed + "\n"


def test_a_long_list_is_cut_off(shell):
    first, second = shell(":set entries 3", "[1 .. 5000]").splitlines()
    assert (first, "5,000 items" in second) == ("[1, 2, 3, …", True)


def test_the_api_gives_plain_values():
    value = qmlrepl.loads("Half = 1/2").value("[(gcd 12 k, Half, k > 1, i) | k <- [1, 4]]")
    assert value == [(1, 0.5, False, 1j), (4, 0.5, True, 1j)]
    assert [type(each) for each in value[0]] == [int, float, bool, complex]
    with pytest.raises(qmlrepl.QmlError, match="type error"):
        qmlrepl.loads("").value("Had qtrue")


def test_value_definitions_in_the_commands(shell):
    shell("let theta = pi/3", "Maj a b c = a + b + c >= 2", "Turned = Ry{theta} qfalse")
    assert shell(":type theta") == "theta : Num\n"
    assert shell(":type [1 .. 3]") == "[1 .. 3] : [Int]\n"
    assert shell(":type gcd").startswith("gcd a b ")
    assert re.search(r"(?m)^theta +: Num$", shell(":browse"))
    assert "a value, typed at the prompt\n1.047" in shell(":info theta")
    assert "a function on values" in shell(":info Maj")
    assert re.search(r"(?m)^theta +a value$", shell("runStrict"))
    shell(":save kept.qml")
    assert qmlrepl.load("kept.qml").value("Maj 1 0 1") is True


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (":expect ZZ + 0.5 XI, Epr", 1),
        (":expect Z, Ry{2} qfalse", cos(2)),
        (":expect Z0 Z199, Ghz{200}", 1),
        (":expect X, Meas |+>", 0),
        (":expect 1 - Z0Z1 - -2*X0 X1, Epr", 2),
        (":expect sqrt 2 * ZZ + (1/4 - 1) Y0 * Y1 + 1e+1I, Epr", 2**0.5 + 10.75),
        (":expect (1 - Z0 Z1)/2 - 3 * (ZI - (IZ)) / sqrt 4, |01>", -2),
        (":expect ZI - 0.5 IZ, |01>", 1.5),
        (":prob |0 .>, (|0>, |+>)", 1),
        (":expect 1e-20 Z, qtrue", -1e-20),
        (":prob 1..1, Ghz{4}", 0.5),
        (":prob 1, Meas (Ry{4e-6} qfalse)", sin(2e-6) ** 2),
        (":entropy Epr", 0),
        (":entropy [0], Epr", 1),
        (":entropy 1, 0.6 * |00> + 0.8 * |11>", -0.36 * log2(0.36) - 0.64 * log2(0.64)),
        (":entropy [0 .. 1], Ghz{4}", 1),
        (":fidelity |0>, Ry{1} qfalse", cos(0.5) ** 2),
        (":fidelity Meas, \\x -> x", 0.5),
    ],
)
def test_a_number(shell, typed, expected):
    assert float(shell(":set digits 9", typed)) == pytest.approx(expected, rel=1e-8, abs=0)


def test_given_shows_the_probability_and_what_is_left(shell):
    lines = shell(":given 1.., 0.6 * |000> + 0.8 * |101>").splitlines()
    assert lines[0] == "probability 0.64"
    assert lines[1].startswith("|01⟩ : ")


def test_imported_names_are_listed_and_completed(shell, tmp_path):
    (tmp_path / "lib.qml").write_text("Angle = pi/3")
    assert shell("import lib", ":browse") == "-- imported from lib.qml\nAngle : Num\n"
    offers = QmlCompleter(shell.session.context).get_completions(Document("Ry{An"), CompleteEvent())
    assert [offer.text for offer in offers] == ["Angle"]


def test_the_questions_of_the_api():
    program = qmlrepl.loads("Lopsided = (0.6 * |00> + 0.8 * |11>, |+>)")
    state = program.state("Lopsided")
    assert state.expect("Z0 + 0.5 IIX") == pytest.approx(0.22)
    assert state.probability("1.0") == pytest.approx(0.32)
    assert state.given("1..").vector == pytest.approx([0, 0, 0.5**0.5, 0.5**0.5])
    assert state.reduced([2, 0]).expect("XZ") == pytest.approx(-0.28)
    assert state.reduced(range(2)).given(".0").sample(5) == {"0": 5}
    assert program.superoperator("Meas").kraus.shape == (2, 2, 2)
    for ask, wrong in [(state.reduced, 0), (state.reduced, [-1]), (state.given, "01.")]:
        with pytest.raises(qmlrepl.QmlError):
            ask(wrong)


def test_kraus(shell):
    lines = shell(":kraus \\x -> if 0.6 * qtrue + 0.8 * qfalse then Qnot x else x").splitlines()
    assert lines[0].endswith("2 Kraus operators")
    rows = [line.split()[1:] for line in lines if line.startswith("|")]
    assert rows == [["0.8", "0"], ["0", "0.8"], ["0", "0.6"], ["0.6", "0"]]


def test_cost(shell):
    rows = dict(line.rsplit(maxsplit=1) for line in shell(":cost Toffoli").splitlines()[1:])
    assert (rows["wires"], rows["CNOTs"], rows["T gates"]) == ("3", "6", "7")


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [
        (":expect ZZ Epr", "a comma"),
        (":expect ZZZ, Epr", "<prompt>:1:9"),
        (":expect Z2, Epr", "no such place"),
        (":expect Z0 X0, Epr", "twice"),
        (":expect Z Z0, Epr", "needs a place"),
        (":expect ZZ +, Epr", "missing"),
        (":expect i ZZ, Epr", "real numbers"),
        (":expect 1e999 ZZ, Epr", "too large"),
        (":expect ZZ/0, Epr", "division by zero"),
        (":expect ZZ/2*3, Epr", "one divisor"),
        (":expect Z0 2 Z1, Epr", "cannot stand in a product"),
        (":expect (Z0 + X0) (Z1 + X1), Epr", "Multiply it out"),
        (f":expect {'(' * 30}ZZ{')' * 30}, Epr", "error[limit]"),
        (":expect ZH, Epr", "neither a product"),
        (":prob 1, Epr", "1 place, for 2 qubits"),
        (":entropy [0, 0], Epr", "twice"),
        (":prob 1, Had", "no state"),
        (":prob 12, Epr", "<prompt>:1:"),
        (":given 01, Epr", "impossible"),
        (":entropy [2], Epr", "<prompt>:1:10"),
        (":entropy [1/2], Epr", "whole numbers"),
        (":entropy 0, 1, Epr", "as a list"),
        (":entropy", "needs an argument"),
        (":fidelity Had", "two subjects"),
        (":fidelity Had, Epr", "different sizes"),
        (":count Epr", "Did you mean :cost?"),
        (":frob", "Type :help for a list."),
    ],
)
def test_a_wrong_question_is_explained(shell, typed, complaint):
    assert complaint in shell.refused(typed)


@pytest.mark.parametrize(
    ("prefix", "name"), [(":c", ":cd"), (":ex", ":export"), (":exp", ":export"), (":eq", ":equiv")]
)
def test_new_commands_take_no_prefix_from_old_ones(prefix, name):
    assert find_command(prefix).name == name


@pytest.mark.parametrize(
    ("word", "told"),
    [
        ("ancilla", "uncomputes"),
        ("Ancillas", "uncomputes"),
        ("loop", "for PATTERN in LIST"),
        ("measure", "measure t"),
        ("register", "xs!0"),
        ("powmod", "modulo N"),
        ("plot", "--logy"),
    ],
)
def test_help_on_what_a_newcomer_would_try(shell, word, told):
    assert told in shell(f":help {word}")


def test_the_examples_in_the_help_run(shell):
    assert set(SPELLINGS.values()) <= set(TOPICS)
    texts = [text for name, text in (DETAILS | TOPICS).items() if name != "values"]
    examples = re.findall(r"(?m)^  (\S.*)", "\n".join(texts))
    assert len(examples) > 20
    for example in examples:
        shell(example)


def test_the_help_fits_80_columns(shell):
    for topic in ["", "topics", *TOPICS, *COMMANDS, *BUILT_INS]:
        assert max(map(len, shell(f":help {topic}").splitlines())) <= 80, topic


def test_bars_shrink_to_fit_beside_wide_kets(shell, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    _, *bars = shell(":sample Ghz{60}").splitlines()
    assert len(bars) == 2
    assert all("█" in line and len(line) <= 80 for line in bars)


def test_boxes_can_be_opened(shell):
    subject = "\\(a : Q2^2) (b : Q2^2) -> (a, ket{2} (a * a + b))"
    assert "1 box" in shell(f"runTC {subject}")
    assert "box" not in shell(":set boxes off", f"runTC {subject}")


def test_rund_and_the_dynamic_export(shell, tmp_path):
    assert "3 qubits" in shell(":load teleport", "runD Repeat{1, 5, Tele}")
    assert "--format qasm2" in shell(":export --dynamic a.qasm Tele")
    assert "= measure " in (tmp_path / "a.qasm").read_text()


def test_sample_names_its_method(shell):
    assert shell(":sample Epr").splitlines()[0].endswith("1,000 measurements, method: exact")


def test_single_precision(shell):
    exact = float(shell(":set digits 17", ":prob 1, Ry{1} qfalse"))
    assert float(shell(":set precision single", ":prob 1, Ry{1} qfalse")) == pytest.approx(exact)
    assert "Did you mean single?" in shell.refused(":set precision singel")
