import cmath
from pathlib import Path

import pytest

import qmlrepl
from qmlrepl import limits

SOURCE = (Path(__file__).parents[2] / "benchmarks" / "equivalence.qml").read_text(encoding="utf-8")
PROGRAM = qmlrepl.loads(
    SOURCE
    + r"""
Tele x = let (a, b) = Epr
             (x, a) = CNot x a
             b = if a then X b else b
         in if Had x then Z b else b

Ramp{n} : Q2^n -o Q2^n -o Q2^n * Q2^n
Ramp{n} a b = exp (2 * pi * i * a * b / 2^n) * (a, b)

ByPhase{n} : Q2^n -o Q2^n -o Q2^n * Q2^n
ByPhase{n} a b = let (a, b) = Ramp{n} a (Qft{n} b) in (a, Adjoint{Qft{n}} b)

-- The Fourier transform without the phases between qubits more than d apart.
Near{n, d} : Q2^n -o Q2^n
Near{n, d} xs =
  let for j in [0 .. n-1]:
        xs!j = Had xs!j
        for k in [j+1 .. min (n-1) (j+d)]:
          (xs!j, xs!k) = Ctrl{1, Phase{pi / 2^(k-j)}} xs!j xs!k
  in Reverse{n} xs
"""
)
PAIR = r"\(a : Q2^32) (b : Q2^32) -> "


@pytest.mark.parametrize(
    ("first", "second", "relation", "method"),
    [
        (r"Map{40, \x -> Had (Z (Had x))}", "Map{40, X}", "equal", "Clifford"),
        ("ThereAndBack{32}", "Id{32}", "equal", "cancellation"),
        ("Repeat{24, 2, Qft{24}}", "Negate{24}", "equal", "path sums"),
        ("Repeat{50, 102, Layer{50}}", "Id{50}", "equal", "Clifford"),
        ("Repeat{50, 51, Layer{50}}", "Reverse{50}", "equal", "Clifford"),
        ("Add{32}", "Sum{32}", "equal", "decision diagrams"),
        ("Draper{16}", "Plus{16}", "equal", "path sums"),
        ("ByPhase{16}", "Draper{16}", "equal", "path sums"),
        ("Ctrl{32, Draper{16}}", "Ctrl{32, Plus{16}}", "equal", "path sums"),
        ("Near{24, 24}", "Qft{24}", "equal", "cancellation"),
        ("Near{18, 4}", "Qft{18}", "different", "path sums"),
        (PAIR + "(a, b, ket{32} (a * b))", PAIR + "(a, b, ket{32} (b * a))", "equal", "diagrams"),
        ("Map{30, Tele}", "Id{30}", "channel", "small parts"),
        (r"\(x : Q2^20) -> Map{20, Tele} (Qft{20} x)", "Qft{20}", "channel", "path sums"),
        (
            PAIR + "(ket{32} (a + b)) [a b]",
            PAIR + "let (a, b) = Draper{32} a b in (measure b) [a]",
            "channel",
            "path sums",
        ),
    ],
)
def test_relations(first, second, relation, method):
    verdict = PROGRAM.compare(first, second)
    assert verdict.relation == relation
    assert method in verdict.method


def test_a_fault_for_one_number_is_found_with_that_number():
    verdict = PROGRAM.compare("Add{32}", "Faulty{32, 123456789}")
    [bits] = verdict.input
    carry, a, b = int(bits[0]), int(bits[1:33], 2), int(bits[33:], 2)
    assert a == 123456789
    assert [row % 2**32 for row in verdict.outputs.rows] == [a + b + carry, a + b + carry + 1]


def test_half_the_layers_differ_on_an_input_that_is_no_palindrome():
    [bits] = PROGRAM.compare("Repeat{50, 51, Layer{50}}", "Id{50}").input
    assert bits != bits[::-1]


def test_the_phases_of_the_parts_multiply():
    verdict = PROGRAM.compare("Map{40, Rz{0.1}}", "Map{40, Phase{0.1}}")
    assert (verdict.relation, verdict.phase) == ("phase", pytest.approx(cmath.exp(-2j)))


def test_differences_within_the_tolerance_add_up_over_the_parts():
    assert PROGRAM.compare("Map{40, Phase{9e-10}}", "Id{40}").relation == "different"
    assert PROGRAM.compare("Map{40, Phase{1e-13}}", "Id{40}").relation == "equal"


def test_what_no_prover_settles_is_a_limit_error(monkeypatch):
    monkeypatch.setattr(limits, "PROOF_SECONDS", 0.3)
    sides = [PAIR + f"(a, b, ket{{32}} ({e}))" for e in ("a * (b + 1)", "a * b + a")]
    with pytest.raises(qmlrepl.QmlError, match="out of reach") as caught:
        PROGRAM.compare(*sides)
    assert caught.value.kind == "limit"


RELEASES = """
Compute (a : Q2^20) (b : Q2^20) (t : Q2^20) = (a, b, ket{20} (t + a * b))
Main (a : Q2^20) (b : Q2^20) q =
  let a = Map{20, Ry{0.3}} (Qft{20} a)
      (a, b, t) = Compute a b (ket{20} 0)
      (t!3, q) = Ctrl{1, Ry{0.7}} t!3 q
      %s
  in (a, b, q)
"""


@pytest.mark.parametrize(
    "undoing",
    [
        f"(a, b, |{'0' * 20}>) = Adjoint{{Compute}} a b t",
        f"|{'0' * 20}> = ket{{20}} (t - b * a)",
    ],
)
def test_compute_use_uncompute_is_released_at_any_width(undoing):
    assert qmlrepl.loads(RELEASES % undoing).circuit("Main").garbage == 0


def test_an_ancilla_is_not_released_once_its_source_has_changed(monkeypatch):
    monkeypatch.setattr(limits, "SEARCH_SECONDS", 0.2)
    undoing = f"b!19 = X b!19\n      |{'0' * 20}> = ket{{20}} (t - b * a)"
    with pytest.raises(qmlrepl.QmlError) as caught:
        qmlrepl.loads(RELEASES % undoing)
    assert caught.value.kind == "orthogonality"


def test_a_release_that_fails_for_one_wide_input_shows_it():
    with pytest.raises(qmlrepl.QmlError, match="not always") as caught:
        qmlrepl.loads("Main (x : Q2^40) = let qfalse = ket{1} (x == 987654321) in x")
    assert f"{987654321:040b}" in caught.value.labels[0].text


BRANCHES = """
Spread (x : Q2^24) (y : Q2^24) = let (x, y) = Draper{24} x y in (x, y)
Twice{k} : Q2^24 -o Q2^48
Twice{k} x = (x, ket{24} (x + k))
Main c (x : Q2^24) = ifo c then Spread x (ket{24} 5) else Twice{%d} x
"""


def test_wide_branches_are_orthogonal_by_their_circuits():
    assert qmlrepl.loads(SOURCE + BRANCHES % 6).why("Main")[0].derivation.rule == "circuits"
    with pytest.raises(qmlrepl.QmlError) as caught:
        qmlrepl.loads(SOURCE + BRANCHES % 5)
    assert caught.value.kind == "orthogonality"
