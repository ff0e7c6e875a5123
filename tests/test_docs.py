"""The manual is held to the code. Its transcripts are run by `shell/test_transcripts.py`."""

import re
from pathlib import Path

import pytest

from qmlrepl import limits

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", read(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_page_of_limits_has_every_limit():
    rows = re.findall(r"(?m)\| ([\d,]+) \| `(\w+)` \|$", read("docs/limits.md"))
    stated = {name: int(number.replace(",", "")) for number, name in rows}
    names = [name for name in vars(limits) if name.isupper() and not name.startswith("_")]
    assert stated == {name: getattr(limits, name) for name in names}


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in read("README.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", read(page))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_examples_of_the_api_run(capsys):
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", read("docs/api.md"))), {})
    assert "{'0': 0.5" in capsys.readouterr().out
