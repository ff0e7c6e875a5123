"""The columns that layout compares."""

from typing import NamedTuple

from qmlrepl.syntax.lexer import INVISIBLE
from qmlrepl.syntax.tokens import composed
from qmlrepl.text_width import text_width

_TAB_STOP = 8
_WITHOUT_WIDTH = dict.fromkeys(map(ord, INVISIBLE))


class Column(NamedTuple):
    """Counted from 0. After a Chinese name, some people align by count and others by eye."""

    counted: int
    shown: int

    def matches(self, other: "Column") -> bool:
        return self.counted == other.counted or self.shown == other.shown

    def is_right_of(self, other: "Column") -> bool:
        return self.counted > other.counted and not self.matches(other)


class Columns:
    """The columns of offsets into a text. Asking in order takes linear time."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._is_plain = text.isascii() and not any(blank in text for blank in "\t\f\v")
        self._offset = 0
        self._counted = 0
        self._extra_width = 0
        self._column = Column(0, 0)

    def at(self, offset: int) -> Column:
        if offset != self._offset:
            self._column = self._move_to(offset)
        return self._column

    def _move_to(self, offset: int) -> Column:
        line_start = self._text.rfind("\n", self._offset, offset) + 1
        if line_start:
            self._offset, self._counted, self._extra_width = line_start, 0, 0
        if self._is_plain:
            self._offset, self._counted = offset, self._counted + offset - self._offset
            return Column(self._counted, self._counted)
        passed = self._text[self._offset : offset]
        if not passed.isascii():
            passed = composed(passed)
            shown = passed.translate(_WITHOUT_WIDTH)
            self._extra_width += text_width(shown) - len(shown)
        if not passed.isprintable():
            lead = self._counted % _TAB_STOP
            passed = (" " * lead + passed.translate(_WITHOUT_WIDTH)).expandtabs(_TAB_STOP)[lead:]
        self._offset = offset
        self._counted += len(passed)
        return Column(self._counted, self._counted + self._extra_width)
