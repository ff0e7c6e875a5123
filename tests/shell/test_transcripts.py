from pathlib import Path

import pytest

from tests.shell.transcripts import TRANSCRIPT, differences, replay

ROOT = Path(__file__).parents[2]
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    if TRANSCRIPT.search(page.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_transcripts_are_real(page):
    assert differences(page) == ""


def test_the_tutorial_is_among_the_pages():
    assert ROOT / "docs" / "tutorial.md" in PAGES


@pytest.mark.parametrize(
    "block",
    ["qml> :t qtrue\nqtrue : Q1\n", "qml> :t qtrue\n", "other> :t qtrue\nqtrue : Q2\n"],
)
def test_a_false_transcript_is_noticed(block):
    assert replay(f"```\n{block}```\n") == "```\nqml> :t qtrue\nqtrue : Q2\n```\n"


def test_dots_and_continuation_lines():
    page = "```\nqml> runI (qtrue,\nqml| qfalse)\n…\n() ↦ |10⟩\n```\n"
    assert replay(page) == page
