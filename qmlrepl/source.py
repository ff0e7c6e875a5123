"""Source text, and places in it."""

from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple


class Source:
    """A named text whose lines end in LF."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text

    @cached_property
    def _line_starts(self) -> list[int]:
        starts = [0]
        while start := self.text.find("\n", starts[-1]) + 1:
            starts.append(start)
        return starts

    def position(self, offset: int) -> tuple[int, int]:
        """The line and the column of an offset, in characters from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def offset(self, line: int, column: int) -> int:
        """The inverse of `position`. A place outside the text is moved to its end."""
        if not 0 < line <= len(self._line_starts):
            return len(self.text)
        return self._line_starts[line - 1] + min(column - 1, len(self.line(line)))

    def line(self, number: int) -> str:
        """The text of a line, without its end."""
        start = self._line_starts[number - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]


class FileSource(Source):
    """A file as it was when it was read. Its path is absolute, and `stamp` tells of a change."""

    def __init__(
        self, name: str, text: str, path: str, stamp: tuple[int, int] | None, is_sample: bool
    ) -> None:
        super().__init__(name, text)
        self.path = path
        self.stamp = stamp
        self.is_sample = is_sample


class Span(NamedTuple):
    """The characters of a source from `start` up to, and without, `end`."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def column(self) -> int:
        return self.source.position(self.start)[1]

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def place(self) -> str:
        """The start, as `file:line:column`."""
        return f"{self.source.name}:{self.line}:{self.column}"
