"""The table of rules in the manual, against the checker."""

import re
from pathlib import Path

import pytest

import qmlrepl
from tests.properties.catalogue import RULES

PAGE = (Path(__file__).parents[2] / "docs" / "orthogonality.md").read_text("utf-8")
ROWS = re.findall(r"(?m)^\| `([^`]+)` \|.*\| `([^`]+) ⊥ ([^`]+)` \|$", PAGE)


def test_every_rule_has_a_row():
    assert {rule for rule, _, _ in ROWS} == RULES


@pytest.mark.parametrize(("rule", "left", "right"), ROWS)
def test_an_example_is_proved_by_its_rule(rule, left, right):
    parameters = "c x" if re.search(r"\bx\b", left) else "c"
    subject = rf"\{parameters} -> ifo c then ({left}) else ({right})"
    assert qmlrepl.loads("").why(subject)[0].derivation.rule == rule
