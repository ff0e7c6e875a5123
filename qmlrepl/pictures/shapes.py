"""The few shapes that a picture is made of, measured in CSS pixels."""

from typing import Literal, NamedTuple

from qmlrepl.text_width import text_width

INK = "#1b1f24"
FAINT = "#5c6570"
PAPER = "#ffffff"
GATE_FILL = "#eaf1fb"
BLOCK_FILL = "#fdf3dc"
STROKE = 1.2
FONT = "DejaVu Sans"
FONT_SIZE = 14
SCRIPT_SCALE = 0.72

Runs = tuple[tuple[str, int], ...]
"""Pieces of one line of text, each on the line (0), raised (1) or lowered (−1)."""

# In ems, rounded up from the font above; those that a viewer puts in its place are narrower.
_WIDTHS = {" .,:;'|/Iijl": 0.34, "()[]⟨⟩frt-": 0.42, "−+=<>#^⊗⊸⋯⊕*&DGHNOQUw": 0.84, "mMW%@…": 1.0}
_WIDTH_OF = {sign: width for signs, width in _WIDTHS.items() for sign in signs}


class Line(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float


class Circle(NamedTuple):
    x: float
    y: float
    radius: float
    fill: str | None


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str


class Polyline(NamedTuple):
    """Straight lines through the points. With a fill, it is closed."""

    points: tuple[tuple[float, float], ...]
    colour: str = INK
    width: float = STROKE
    fill: str | None = None


class Text(NamedTuple):
    """One line of text, with the middle of its capitals at `y`."""

    x: float
    y: float
    runs: Runs
    anchor: Literal["start", "middle", "end"] = "start"
    size: float = FONT_SIZE
    colour: str = INK

    @property
    def right(self) -> float:
        return self.left(width := width_of(self.runs, self.size)) + width

    def left(self, width: float) -> float:
        return self.x - width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]

    def baseline(self, level: int = 0) -> float:
        return self.y + self.size * {0: 0.36, 1: 0.0, -1: 0.56}[level]


Shape = Line | Circle | Box | Polyline | Text


class Picture(NamedTuple):
    title: str
    width: int
    height: int
    shapes: list[Shape]
    """From back to front."""


def plain(text: str) -> Runs:
    return ((text, 0),)


def run_size(size: float, level: int) -> float:
    return size * SCRIPT_SCALE if level else size


def width_of(runs: Runs, size: float = FONT_SIZE) -> float:
    """An estimate from above, as no font need be at hand."""
    return sum(run_size(size, level) * sum(map(_ems, text)) for text, level in runs)


def _ems(sign: str) -> float:
    if sign in _WIDTH_OF:
        return _WIDTH_OF[sign]
    if sign.isascii() or sign in "π√†θ":
        return 0.7 if sign.isupper() else 0.64
    return (0, 0.9, 1.1)[text_width(sign)]
