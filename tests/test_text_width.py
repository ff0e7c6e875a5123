import pytest
from wcwidth import wcwidth

from qmlrepl.text_width import NARROW_RANGES, text_width


@pytest.mark.parametrize(("first", "last"), NARROW_RANGES)
def test_the_narrow_ranges_are_narrow_for_wcwidth(first, last):
    assert {wcwidth(chr(code)) for code in range(ord(first), ord(last) + 1)} == {1}


@pytest.mark.parametrize(("text", "width"), [("|0⟩", 3), ("量子", 4), ("e\u0301", 1), ("नाम", 3)])
def test_widths(text, width):
    assert text_width(text) == width
