"""One load reports every faulty definition once, and nothing that follows from another fault."""

import pytest

from tests.check.support import refusal


def places(source):
    return [(error.line, error.kind) for error in refusal(source).errors]


def test_errors_are_sorted_by_place():
    source = "A x = C x [y]\nB = (qtrue\nC x = qtrue\nD = 2 * qtrue\nE = Nowhere"
    expected = [(1, "scope"), (2, "syntax"), (3, "linearity"), (4, "amplitude"), (5, "scope")]
    assert places(source) == expected


@pytest.mark.parametrize(
    ("faulty", "kind"),
    [
        ("Bad x = (x", "syntax"),
        ("Bad x = Hda x", "scope"),
        ("Bad x = x; Bad x = x", "scope"),
        ("Bad : Q2 -o Q2; Bad x = (x, x)", "type"),
        ("Bad x = qtrue", "linearity"),
        ("Bad x = ifo x then qtrue else qtrue", "orthogonality"),
    ],
)
def test_callers_of_a_faulty_definition_get_no_error(faulty, kind):
    callers = "Near x = Bad x\nFar c = ifo c then Near qtrue else Map{1, Bad} qtrue\n"
    assert places(callers + faulty) == [(3, kind)]


@pytest.mark.parametrize("faulty", ["Bad x = 2 * x", "Bad : Q2 -o Q2; Bad x = Hda x"])
def test_a_caller_with_a_fault_of_its_own_is_reported(faulty):
    assert [line for line, _ in places(f"{faulty}\nUser x y = Bad x")] == [1, 2]


def test_an_unknown_name_is_found_beside_a_call_of_unknown_type():
    assert places("Bad x = (x\nUser x = (Bad x, Nowhere)") == [(1, "syntax"), (2, "scope")]


def test_a_fault_in_a_family_is_reported_once():
    source = "F{n} : Q2 -o Q2\nF{n} x = qtrue\nA x = F{1} x\nB x = F{2} x"
    assert places(source) == [(2, "linearity")]


def test_each_misuse_of_a_prelude_family_is_reported():
    assert places("A x = Map{1, CNot} x\nB x = Map{1, CNot} x") == [(1, "type"), (2, "type")]


def test_a_cycle_is_reported_once():
    assert [kind for _, kind in places("A x = B x\nB x = C x\nC x = A x\nD x = B x")] == ["scope"]
