import numpy as np
import pytest

import qmlrepl
from tests.check.support import CNOT, H, X, assert_isometry, ket, kron, refusal

PLUS, MINUS = H @ ket("0"), H @ ket("1")
# Dense, and too wide for the inner product: only rules can prove anything about these.
WIDE = "Main c (xs : Q2^40) = let xs = xs in ifo c then {} else {}"
BLUR = "Map{40, Had} xs"


def rules(source):
    found = set()
    pending = [judgement.derivation for judgement in qmlrepl.loads(source).why("Main")[:1]]
    while pending:
        derivation = pending.pop()
        found.add(derivation.rule)
        pending += derivation.premises
    return found


@pytest.mark.parametrize(
    ("then", "otherwise", "rule", "columns"),
    [
        ("i * qfalse", "-qtrue", "axiom", (-ket("1"), 1j * ket("0"))),
        ("(-qtrue, |+>)", "(qfalse, |+>)", "pair₀", (kron(ket("0"), PLUS), -kron(ket("1"), PLUS))),
        ("(|+>, qfalse)", "|01>", "pair₁", (ket("01"), kron(PLUS, ket("0")))),
        (
            "0.6 * |01> + 0.8 * (i * qtrue, qfalse)",
            "0.6 * |10> + 0.8 * i * |01>",
            "sup",
            (0.6 * ket("10") + 0.8j * ket("01"), 0.6 * ket("01") + 0.8j * ket("10")),
        ),
        (
            "ifo |-> then qfalse else qtrue",
            "qtrue + qfalse",
            "sup-if°",
            (PLUS, X @ MINUS),
        ),
        (
            "ifo Had qtrue then qfalse else qtrue",
            "ifo Had qfalse then -qfalse else -qtrue",
            "sup-if°",
            (-PLUS, X @ MINUS),
        ),
        ("Had (-qtrue)", "Had qfalse", "common function", (PLUS, -MINUS)),
        (
            "let y = |+> in (y, |->)",
            "(qtrue, |+>)",
            "let",
            (kron(ket("1"), PLUS), kron(PLUS, MINUS)),
        ),
        (
            "|00> - |11>",
            "i * Epr",
            "call",
            (1j * CNOT @ kron(PLUS, ket("0")), CNOT @ kron(MINUS, ket("0"))),
        ),
    ],
)
def test_rules_that_need_no_scratch(then, otherwise, rule, columns):
    source = f"Main c = ifo c then ({then}) else ({otherwise})"
    assert rule in rules(source)
    assert_isometry(source, np.hstack(columns))
    assert qmlrepl.loads(source).circuit("Main").scratch == 0


def test_a_sup_pair_is_preferred_to_an_earlier_part_that_needs_scratch():
    source = "Main c = ifo c then (|00> + |11>, |+>) else (|01> + |10>, |->)"
    assert qmlrepl.loads(source).circuit("Main").scratch == 0


@pytest.mark.parametrize(
    ("then", "otherwise", "rule", "columns"),
    [
        ("|01>", "|00> + |11>", "if°₀", (CNOT @ kron(PLUS, ket("0")), ket("01"))),
        ("|00> + |11>", "|01>", "if°₁", (ket("01"), CNOT @ kron(PLUS, ket("0")))),
        ("Had qtrue", "|+>", "inner product", (PLUS, MINUS)),
    ],
)
def test_other_rules(then, otherwise, rule, columns):
    source = f"Main c = ifo c then ({then}) else ({otherwise})"
    assert rule in rules(source)
    assert_isometry(source, np.hstack(columns))


def test_sup_follows_renamed_variables():
    source = (
        "Main c x y = ifo c then ((qtrue, x) + (qfalse, x), y) else ((qtrue, y) - (qfalse, y), x)"
    )
    swap = np.eye(4)[[0, 2, 1, 3]]
    assert_isometry(source, np.hstack([kron(-MINUS, swap), kron(PLUS, np.eye(4))]))


def test_sup_needs_one_renaming_for_both_summands():
    source = (
        "Main c x y = ifo c then (qtrue, x, y) + (qfalse, x, y) else (qtrue, x, y) - (qfalse, y, x)"
    )
    assert refusal(source).kind == "orthogonality"


@pytest.mark.parametrize(
    ("then", "otherwise", "rule"),
    [
        (f"(let y = |+> in (y, {BLUR}))", f"(|->, {BLUR})", "substitution"),
        (f"(let y = qtrue in (y, y, {BLUR}))", f"(qfalse, |+>, {BLUR})", "constant"),
        (f"({BLUR}, Had qtrue)", f"({BLUR}, |+>)", "inner product"),
        ("Qft{41} (qtrue, xs)", "Qft{41} (qfalse, xs)", "common function"),
    ],
)
def test_wide_branches(then, otherwise, rule):
    assert rule in rules(WIDE.format(then, otherwise))


def test_a_shared_variable_is_not_substituted():
    source = WIDE.format(f"(let y = |+> in (y, y, {BLUR}))", f"(|->, |->, {BLUR})")
    assert refusal(source).kind == "orthogonality"


def test_past_the_size_a_refusal_claims_no_overlap():
    error = refusal(WIDE.format("Map{41, Had} (qtrue, xs)", f"Qft{{41}} (qfalse, {BLUR})"))
    assert (error.kind, "could not prove" in error.message) == ("orthogonality", True)


def test_a_refusal_gives_the_inputs_and_the_overlap():
    error = refusal("Main c x = ifo c then i * x else Qnot x")
    texts = " ".join(label.text for label in error.labels)
    assert "x = |0⟩" in texts
    assert "x = |1⟩" in texts
    assert "inner product is -i" in texts


def test_a_deep_call_graph_is_walked_once():
    lines = ["A0 = |+>", "B0 = |->"]
    for level in range(1, 60):
        for name in "AB":
            below = f"{name}{level - 1}"
            lines.append(f"{name}{level} = ifo |+> then (qtrue, {below}) else (qfalse, {below})")
    program = qmlrepl.loads("\n".join([*lines, "Main c = ifo c then A59 else B59"]))
    assert program.type_of("Main").outputs == 60


def test_a_long_sum_of_basis_states():
    amplitudes = np.exp(1j * np.arange(256))
    summands = " + ".join(f"exp (i * {k}) * |{k:08b}>" for k in range(256))
    assert_isometry(f"Main = {summands}", amplitudes[:, None] / 16)


def test_a_sum_that_no_constant_qubit_splits():
    expected = kron(PLUS, PLUS) + 1j * kron(PLUS, MINUS) - kron(MINUS, ket("1"))
    assert_isometry("Main = (|+>, |+>) + i * (|+>, |->) - (|->, qtrue)", expected / np.sqrt(3))


def test_summands_must_be_orthogonal_pair_by_pair():
    error = refusal("Main = |00> + |11> + |01> + |11>")
    assert (error.kind, error.column) == ("orthogonality", 15)
