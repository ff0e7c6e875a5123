"""What the commands print. Expected values are worked out by hand from the definitions."""

import re

import pytest

from qmlrepl.api.circuit_result import Circuit
from qmlrepl.api.state_result import State
from tests.shell.driver import Shell


def body(text):
    return text.splitlines()[1:]


def test_a_pure_state_is_a_sum_of_kets_with_its_bloch_vector(shell):
    assert shell("Had qtrue") == "1/√2 |0⟩ − 1/√2 |1⟩ : Q2\nBloch vector (−1, 0, 0)\n"
    assert shell("S |+>") == "1/√2 |0⟩ + i/√2 |1⟩ : Q2\nBloch vector (0, 1, 0)\n"
    assert shell("-qtrue") == "−|1⟩ : Q2\nBloch vector (0, 0, −1)\n"
    assert shell("()") == "() : Q1\n"


def test_a_tiny_amplitude_is_not_shown_as_zero(shell):
    assert shell("qfalse + 1e-9 * qtrue").startswith("|0⟩ + 1e-09 |1⟩")


def test_a_long_state_is_a_list_cut_off_with_a_count(shell):
    lines = shell(":set entries 4", "Map{10, Had} |0000000000>").splitlines()
    assert lines[1].split()[:3] == ["|0000000000⟩", "1/32", "0.09766%"]
    assert lines[5:] == ["… and 1,020 more non-zero amplitudes"]


def test_a_cut_off_state_still_shows_its_peak(shell):
    lines = shell(":set entries 1", "0.6 * |00> + 0.8 * |11>").splitlines()
    assert lines[1].split()[:3] == ["|11⟩", "0.8", "64%"]


@pytest.mark.parametrize("form", ["{}", "Map{{7, Meas}} {}", ":sample {}"])
def test_a_cut_off_list_has_one_scale_and_the_likeliest_first(shell, form):
    shell(":load grover", ":set entries 2", ":set seed 1")
    lines = shell(form.format("Search{7, 100}")).splitlines()
    assert lines[-1].startswith("… and")
    assert lines[1].startswith("|1100100⟩")
    assert ["█" in line for line in lines[1:]] == [True, *[False] * (len(lines) - 2)]


def test_a_cut_off_column_has_its_largest_entry_first(shell):
    lines = shell(":load grover", ":set entries 2", "runI Search{7, 100}").splitlines()
    assert lines[1].split()[3::3] == ["|1100100⟩", "|0000000⟩"]


def test_a_mixed_state_shows_its_density_matrix_only_where_that_says_more(shell):
    assert shell("Meas |+>").splitlines() == [
        "mixed state : Q2",
        "|0⟩  50%  ██████████",
        "|1⟩  50%  ██████████",
        "Bloch vector (0, 0, 0)",
    ]
    # Half |0⟩⟨0| and half |+⟩⟨+|.
    assert shell("if |+> then |+> else qfalse").splitlines()[3:] == [
        "density matrix",
        "     ⟨0|  ⟨1|",
        "|0⟩  3/4  1/4",
        "|1⟩  1/4  1/4",
        "Bloch vector (1/2, 0, 1/2)",
    ]


def test_a_wide_measured_state_is_printed_without_its_density_matrix(shell):
    lines = shell(":set memory 64M", "Map{100, Meas} Ghz{100}").splitlines()
    assert [line.split()[:2] for line in lines[1:]] == [[f"|{b * 100}⟩", "50%"] for b in "01"]


def test_a_small_matrix_has_rows_for_outputs_and_columns_for_inputs(shell):
    assert body(shell("runM Y")) == ["     |0⟩  |1⟩", "|0⟩    0   −i", "|1⟩    i    0"]
    assert body(shell(":set display kets", "runM Y")) == ["|0⟩ ↦ i |1⟩", "|1⟩ ↦ −i |0⟩"]
    assert body(shell(":set display matrix", "runI Y")) == body(shell("runM Y"))


def test_a_large_matrix_is_its_first_non_zero_entries(shell):
    lines = body(shell(":set entries 2", "runM Map{8, Qnot}"))
    assert lines == [
        "|00000000⟩ ↦ |11111111⟩",
        "|00000001⟩ ↦ |11111110⟩",
        "… and 254 more non-zero entries",
    ]


def test_long_sums_wrap_to_the_width(shell, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    text = shell("runI Qft{3}")
    assert max(map(len, text.splitlines())) <= 50
    assert text.count("/√8") == 64


def test_garbage_is_a_second_ket(shell):
    assert shell("runI Meas").splitlines() == [
        "Meas : Q2 ⊸ Q2      isometry, garbage 1 (the second ket)",
        "|0⟩ ↦ |0⟩|0⟩",
        "|1⟩ ↦ |1⟩|1⟩",
    ]


@pytest.mark.parametrize(
    ("subject", "remark"),
    [
        ('"teleport.qml" "Tele"', "superoperator: the identity"),
        ("\\x -> -x", "superoperator: the identity"),
        ("Had", "superoperator: a unitary channel"),
        ("Ry{1e-7}", "superoperator: a unitary channel"),
        ("\\x -> (x, x)", "superoperator: an isometric channel"),
        ("Meas", "superoperator"),
        ("\\x -> if Ry{4e-6} qfalse then Z x else x", "superoperator"),
        ("Repeat{3, 300, Qft{3}}", "superoperator: the identity"),
        ("\\x -> if Ry{0.001} qfalse then Z x else x", "superoperator"),
    ],
)
def test_runs_names_the_channel(shell, subject, remark):
    assert re.search(rf"\s{remark}$", shell(f"runS {subject}"), re.MULTILINE)


def test_runs_maps_the_entries_of_a_density_matrix(shell):
    assert body(shell("runS S"))[1:3] == ["|0⟩⟨1| ↦ −i |0⟩⟨1|", "|1⟩⟨0| ↦ i |1⟩⟨0|"]
    assert body(shell("runS Meas"))[1] == "|0⟩⟨1| ↦ 0"


def test_the_commands_of_the_haskell_compiler(shell, tmp_path):
    (tmp_path / "old.qml").write_text("Up |- qtrue :: qb;\nLose (x,qb) |- qtrue [x] :: qb;")
    assert "() ↦ |1⟩" in shell('runI "old.qml" "Up"')
    assert "() ↦ |1⟩" in shell("runI “old.qml” “Up”")
    assert shell('runStrict "old.qml"') == "Up    strict\nLose  not strict\n"
    assert body(shell("runC Epr"))[:2] == ["H q0", "X q1 if q0=1"]
    assert shell.session.program.names == []


def test_a_result_that_is_too_large_prints_nothing(shell):
    assert "error[limit]" in shell.refused("runM Map{30, Had}")
    assert "the limit is 1 KiB" in (shell(":set memory 1K") + shell.refused("runM Qft{6}"))


def test_sample(shell):
    first = shell(":set seed 7", ":sample 4000 Epr")
    counts = {line.split()[0]: int(line.split()[1]) for line in body(first)}
    assert list(counts) == ["|00⟩", "|11⟩"]
    assert sum(counts.values()) == 4000
    assert abs(counts["|00⟩"] - 2000) < 200
    assert shell(":sample 4000 Epr") == first


@pytest.mark.parametrize(
    ("argument", "shots"),
    [
        ("1 * qtrue", 1000),
        ("1 / sqrt 2 * (qfalse + qtrue)", 1000),
        ("5 -qtrue", 5),
        ("5 1 * |1>", 5),
    ],
)
def test_a_first_number_counts_shots_only_before_a_whole_term(shell, argument, shots):
    assert sum(int(line.split()[1]) for line in body(shell(f":sample {argument}"))) == shots


def test_sample_on_aer(shell):
    pytest.importorskip("qiskit_aer")
    assert body(shell(":set engine aer", ":sample 9 |10>"))[0].split()[:2] == ["|10⟩", "9"]


def test_step_without_a_terminal_is_a_trace(shell):
    assert shell(":step Epr").splitlines()[-6:] == [
        "step 0 of 2: start",
        "  |00⟩",
        "step 1 of 2: H q0",
        "  1/√2 |00⟩ + 1/√2 |10⟩",
        "step 2 of 2: X q1 if q0=1",
        "  1/√2 |00⟩ + 1/√2 |11⟩",
    ]


def test_equiv(shell):
    assert shell(":equiv \\x -> Had (Had x), \\x -> x") == "equal\n"
    assert shell(":load teleport", ":equiv Tele, \\x -> x") == "equal as channels\n"
    assert "the first is i times the second" in shell(":equiv \\x -> i * x, \\x -> x")
    answer = shell(":equiv Meas, \\x -> x")
    assert answer.startswith("different\non the input 1/√2 |0⟩")
    assert "Meas gives\n  mixed state" in answer
    assert shell(":equiv Ghz{100}, Map{100, Meas} Ghz{100}").startswith("different")
    assert "error[type]" in shell.refused(":equiv Had, CNot")


def test_a_normal_form_can_be_typed_in_again(shell):
    normal = shell(":set ascii", "F x y = CNot (Had x) (T y)", "G x y = F x y", ":normal G")
    assert shell(normal, ":equiv F, G") == "equal\n"


def test_why_draws_a_tree(shell):
    lines = shell(":why CNot").splitlines()
    assert lines[0].startswith("the ifo at ")
    assert lines[1].startswith("pair")
    assert re.fullmatch("└─ .*qtrue ⊥ qfalse.*", lines[2])
    assert "needs no proof" in shell(":why Meas")


def test_direct_semantics_gives_the_same(shell):
    by_circuit = [shell(text) for text in ("runI Qft{2}", "runS Meas", "T |+>")]
    shell(":set semantics direct")
    assert [shell(text) for text in ("runI Qft{2}", "runS Meas", "T |+>")] == by_circuit


def test_type_and_info_know_families_and_instances(shell):
    assert shell(":t Qft") == "Qft{n} : Q2^n ⊸ Q2^n\n"
    assert shell(":t Qft{4}") == "Qft{4} : Q2^4 ⊸ Q2^4\n"
    assert "a family, from the prelude" in shell(":i Qft")
    assert "3 inputs, 3 outputs, heap 0, garbage 0, 3 gates" in shell(":i Map{3, Had}")
    assert "Quantum control" in shell(":i ifo")
    assert "Did you mean Had?" in shell.refused(":i Hda")


def test_info_shows_source_comment_strictness_and_wires(shell, tmp_path):
    (tmp_path / "a.qml").write_text("-- Forgets \x1b[2J y.\nDrop x y = x [y]\n")
    assert shell(":l a", ":info Drop").splitlines() == [
        "-- Forgets \\x1b[2J y.",
        "Drop x y = x [y]",
        "",
        "Drop : Q2 ⊸ Q2 ⊸ Q2      not strict, defined at a.qml:2",
        "2 inputs, 1 output, heap 0, garbage 1, 0 gates",
    ]


def test_results_can_be_shown_by_another():
    shown = []
    shell = Shell(show=lambda result: shown.append(result) or True)
    assert shell("qtrue") == ""
    assert len(shell("runTC Epr").splitlines()) == 1
    assert [type(result) for result in shown] == [State, Circuit]
