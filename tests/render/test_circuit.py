import math

import pytest

from qmlrepl.circuit.dynamic import Measure, Reset
from qmlrepl.circuit.gates import HADAMARD, NOT, Phase, Single
from qmlrepl.circuit.operations import wires
from qmlrepl.lower.dynamic import hardware_circuit
from qmlrepl.render.circuit_drawing import draw_circuit
from qmlrepl.render.circuit_layout import lay_out, wrap, wrap_evenly
from qmlrepl.render.circuit_listing import describe_order, list_gates
from tests.export.circuits import (
    EPR,
    EVERY_BOX,
    EVERY_MARK,
    LONG_FORMULA,
    TELEPORT,
    Z,
    circuit,
    on,
    phase_gate,
    product,
    random_circuit,
    scaled,
)
from tests.sampling.reference import measuring_circuit


def drawn(subject, width=100, ascii=False, **options):
    return draw_circuit(subject, width=width, ascii=ascii, **options)


def test_epr():
    assert drawn(EPR) == [
        "|0⟩ ──H──●── Q2",
        "         │",
        "|0⟩ ─────⊕── Q2",
    ]


def test_epr_in_ascii():
    assert drawn(EPR, ascii=True) == [
        "|0> --[H]---*--- Q2",
        "            |",
        "|0> -------(+)-- Q2",
    ]


def test_every_mark_and_note():
    assert drawn(EVERY_MARK) == [
        " Q2 ────[−H]───●──×─────────────○─────S†── Q2 #2",
        "               │  │             │",
        " Q2 ───────────○──●────●─────P₀(π/2)────── garbage",
        "               │  │    │",
        "|0⟩ ───────────┼──×────┼────────U₁──────── Q2 #1",
        "               │       │        │",
        "|0⟩ ──Ry(0.3)──⊕─────P(π/8)─────●───────── |0⟩ scratch",
        "",
        "U₁ = ⎡ 1/√2    e^(iπ/4)/√2 ⎤",
        "     ⎣ 1/√2  e^(−3iπ/4)/√2 ⎦",
        "P₀(θ) puts the phase θ on |0⟩",
        "#n is the place of a qubit in the result",
        "global phase π/2",
    ]


def test_qubits_are_numbered_only_where_they_are_out_of_order():
    assert "#" not in "".join(drawn(TELEPORT))
    assert drawn(circuit([], inputs=2, order=(1, 0)))[:3:2] == ["Q2 ───── Q2 #2", "Q2 ───── Q2 #1"]


def test_a_controlled_minus_x_is_no_controlled_not():
    text = "".join(drawn(circuit([Single(scaled(-1, NOT), 1, on(0))], inputs=2)))
    assert "[−X]" in text
    assert "⊕" not in text


def test_a_circuit_without_wires_has_its_phase():
    assert drawn(circuit([Phase(-1)])) == ["global phase π"]
    assert drawn(circuit([Phase(-1)]), cursor=0) == ["global phase π"]


def test_equal_gates_share_one_entry_of_the_legend():
    odd = product(HADAMARD, phase_gate(0.3))
    text = "\n".join(drawn(circuit([Single(odd, 0), Single(odd, 1)], inputs=2)))
    assert (text.count("─U₁─"), text.count("U₁ ="), text.count("U₂")) == (2, 1, 0)


@pytest.mark.parametrize("ascii", [False, True])
@pytest.mark.parametrize("width", [30, 41, 80])
def test_wrapping_keeps_every_gate_within_the_width(width, ascii):
    gates = [Single(HADAMARD, k % 3, on((k + 1) % 3)) for k in range(50)]
    lines = drawn(circuit(gates, inputs=1, heap=2, garbage=1), width, ascii)
    assert max(map(len, lines)) <= width
    assert "".join(lines).count("H") == 50
    assert "".join(lines).count("garbage") == 1
    assert "".join(lines).isascii() == ascii


def test_bands():
    assert wrap([3, 3, 9, 1], 6) == [range(2), range(2, 3), range(3, 4)]
    assert wrap_evenly([1] * 11, 10) == [range(6), range(6, 11)]


@pytest.mark.parametrize("seed", range(30))
def test_the_layout_keeps_the_order_of_the_gates_on_each_wire(seed):
    subject = random_circuit(seed, most_gates=20)
    layout = lay_out(subject, most_wires=9, most_cells=999)
    for wire in range(subject.wires):
        reaches = [(min(used), max(used)) for used in map(wires, subject.gates) if wire in used]
        links = [
            next((link for link in column.links if link[0] <= wire <= link[1]), (wire, wire))
            for column in layout.columns
            if wire in column.marks
        ]
        assert links == reaches


def test_the_cursor_stands_under_its_gate():
    top, _, _, _, bottom, marker = drawn(TELEPORT, cursor=3)
    assert top[marker.index("▲")] == "H"
    assert bottom.rindex("⊕") > marker.index("▲")
    assert drawn(TELEPORT, cursor=-1)[-1].index("▲") == top.index("─")


def test_the_cursor_is_followed_through_a_long_circuit():
    gates = [Single(Z if k == 4321 else HADAMARD, 0) for k in range(5000)]
    wire, marker, _, note = drawn(circuit(gates, inputs=1), 40, cursor=4321)
    assert wire[marker.index("▲")] == "Z"
    assert note.endswith("of 5,000")


def test_a_long_circuit_is_cut_off_with_a_count():
    lines = drawn(circuit([Single(HADAMARD, 0)] * 100_000, inputs=1))
    shown = "".join(lines).count("H")
    assert lines[-1] == f"… {100_000 - shown:,} more gates not drawn"
    assert len(lines) < 100


def test_a_wide_circuit_is_cut_off_with_a_count():
    lines = drawn(circuit([Single(NOT, 499, on(0)), Single(NOT, 400)], heap=500))
    shown = "".join(lines).count("|0⟩")
    assert lines[-1] == f"… {500 - shown} more wires and 1 more gate not drawn"
    assert lines[-3].strip() == "│"


def test_the_list_of_gates():
    assert list_gates(EVERY_MARK, ascii=False) == [
        "−H q0",
        "Ry(0.3) q3",
        "X q3 if q0=1, q1=0",
        "Swap q0 q2 if q1=1",
        "P(π/8) q3 if q1=1",
        "P₀(π/2) q1 if q0=0",
        "[1/√2, e^(iπ/4)/√2; 1/√2, e^(−3iπ/4)/√2] q2 if q3=1",
        "S† q0",
        "global phase π/2",
    ]
    assert "".join(list_gates(EVERY_MARK, ascii=True)).isascii()
    assert describe_order(EVERY_MARK) == "outputs q2, q0; garbage q1; scratch q3"


def test_angles_follow_the_digits():
    subject = circuit([Single(phase_gate(math.e), 0)], inputs=1)
    assert list_gates(subject, ascii=True, digits=7) == ["P(2.718282) q0"]


def test_blocks_are_boxes_with_their_formulas():
    assert drawn(EVERY_BOX) == [
        "                               ┌───────┐  ┌─────┐",
        "Q2 ──────◇────────────○────────┤2  U†  ├──┤     ├── Q2",
        "         │      ┌─────┴─────┐  └───┬───┘  │     │",
        "Q2 ──────◇──────┤           ├──────┼──────┤  F₁ ├── Q2",
        "     ┌───┴───┐  │ x<15 && y │      │      │     │",
        "Q2 ──┤       ├──┤           ├──────┼──────┤     ├── Q2",
        "     │ a + b │  └───────────┘  ┌───┴───┐  └──┬──┘",
        "Q2 ──┤       ├─────────────────┤1      ├─────◇───── Q2",
        "     └───────┘                 └───────┘",
        "",
        f"F₁ = {LONG_FORMULA}",
        "the numbers in a box order its qubits, the most significant first",
    ]


def test_each_correction_hangs_on_the_wire_of_its_meter():
    assert drawn(hardware_circuit(TELEPORT)) == [
        " Q2 ────────●───H───[M]──────── garbage",
        "            │        ║",
        "|0⟩ ──H──●──⊕──[M]───╫───────── garbage",
        "         │      ║    ║",
        "|0⟩ ─────⊕──────╫────╫───X──Z── Q2",
        "                ║    ║   ║  ║",
        "                ╚════╬═══●  ║",
        "                     ║      ║",
        "                     ╚══════●",
    ]


@pytest.mark.parametrize("ascii", [False, True])
def test_every_meter_and_reset_is_drawn_within_the_width(ascii):
    resets = 0
    for seed in range(60):
        subject = hardware_circuit(measuring_circuit(seed), measure=seed % 2 == 1)
        lines = drawn(subject, 50, ascii)
        text, kinds = "".join(lines), [type(step) for step in subject.steps]
        assert text.count("[M]") == kinds.count(Measure)
        assert text.count("[|0>]" if ascii else "[|0⟩]") == kinds.count(Reset)
        assert all(len(line) <= 50 for line in lines if "──" in line or "--" in line)
        assert text.isascii() or not ascii
        resets += kinds.count(Reset)
    assert resets
