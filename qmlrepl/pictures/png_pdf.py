"""A circuit as PNG or PDF, drawn by Matplotlib, which brings its own font."""

from contextlib import suppress
from functools import cache, lru_cache
from io import BytesIO
from math import sqrt
from typing import Any, assert_never

from qmlrepl.extras import require
from qmlrepl.pictures.circuit_shapes import picture
from qmlrepl.pictures.shapes import (
    FONT,
    INK,
    PAPER,
    STROKE,
    Box,
    Circle,
    Line,
    Picture,
    Polyline,
    Text,
    run_size,
)
from qmlrepl.render.circuit_labels import Drawable
from qmlrepl.render.safe_text import code_point

_MOST_WIRES = 128
_MOST_CELLS = 10_000
_PIXELS_PER_INCH = 96
_POINTS_PER_PIXEL = 72 / _PIXELS_PER_INCH
_DPI = 300
_MOST_DOTS = 50_000_000
_LONGEST_SIDE = 30_000


def to_png(circuit: Drawable) -> bytes:
    return _plot(circuit, "png")


def to_pdf(circuit: Drawable) -> bytes:
    return _plot(circuit, "pdf")


def _plot(circuit: Drawable, format: str) -> bytes:
    require("matplotlib", "pictures", f"the format {format}")
    drawn = picture(circuit, most_wires=_MOST_WIRES, most_cells=_MOST_CELLS, spelt=spelt_for_fonts)
    return plotted(drawn, format)


def plotted(drawn: Picture, format: str) -> bytes:
    """A picture as `png` or `pdf`: the same bytes each time."""
    matplotlib = require("matplotlib", "pictures", f"the format {format}")
    metadata = {"Software" if format == "png" else "CreationDate": None, "Title": drawn.title}
    file = BytesIO()
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # A user's own style could send names through TeX.
        matplotlib.rcParams.update({"pdf.fonttype": 42, "text.parse_math": False})
        matplotlib.rcParams["text.hinting"] = "none"
        _figure(drawn).savefig(file, format=format, dpi=_dpi(drawn), metadata=metadata)
    return file.getvalue()


def _dpi(drawn: Picture) -> float:
    """Less than full resolution only for a picture that would be too large to open."""
    most = min(
        sqrt(_MOST_DOTS / (drawn.width * drawn.height)),
        _LONGEST_SIDE / max(drawn.width, drawn.height),
    )
    return min(_DPI, most * _PIXELS_PER_INCH)


def _figure(drawn: Picture) -> Any:
    from matplotlib.collections import PatchCollection
    from matplotlib.figure import Figure

    inches = (drawn.width / _PIXELS_PER_INCH, drawn.height / _PIXELS_PER_INCH)
    figure = Figure(figsize=inches, facecolor=PAPER)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, drawn.width), ylim=(drawn.height, 0))
    axes.set_axis_off()
    for text in drawn.shapes:
        if isinstance(text, Text):
            _write(axes, text)
    outlines = [_patch(shape) for shape in drawn.shapes if not isinstance(shape, Text)]
    style: dict[str, Any] = {"snap": False, "joinstyle": "round"}
    axes.add_collection(PatchCollection(outlines, match_original=True, **style), autolim=False)
    return figure


def _patch(shape: Line | Circle | Box | Polyline) -> Any:
    from matplotlib import patches

    def pen(fill: str | None, colour: str = INK, width: float = STROKE) -> dict[str, Any]:
        points = width * _POINTS_PER_PIXEL
        return {"facecolor": fill or "none", "edgecolor": colour, "linewidth": points}

    match shape:
        case Line(x1, y1, x2, y2):
            return patches.Polygon([(x1, y1), (x2, y2)], closed=False, **pen(None))
        case Circle(x, y, radius, fill):
            return patches.Circle((x, y), radius, **pen(fill))
        case Box(x, y, width, height, fill):
            return patches.Rectangle((x, y), width, height, **pen(fill))
        case Polyline(points, colour, width, fill):
            return patches.Polygon(points, closed=bool(fill), **pen(fill, colour, width))
    assert_never(shape)


def _write(axes: Any, text: Text) -> None:
    sizes = [run_size(text.size, level) for _, level in text.runs]
    widths = [_ems(words) * size for (words, _), size in zip(text.runs, sizes, strict=True)]
    x = text.left(sum(widths))
    for (words, level), size, width in zip(text.runs, sizes, widths, strict=True):
        points = size * _POINTS_PER_PIXEL
        axes.text(
            x, text.baseline(level), words, size=points, color=text.colour, family=_fonts(words)
        )
        x += width


@lru_cache(maxsize=1024)
def _ems(words: str) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(family=_fonts(words), size=1)
    return float(text_to_path.get_text_width_height_descent(words, font, ismath=False)[0])


def _fonts(words: str) -> list[str]:
    return list(dict.fromkeys([FONT, *filter(None, map(_font_with, words))]))


def spelt_for_fonts(text: str) -> str:
    """A text with any sign that no font has given by its code point."""
    return "".join(
        sign if sign.isspace() or _font_with(sign) else code_point(sign) for sign in text
    )


@cache
def _font_with(sign: str) -> str | None:
    """The usual font if it has a sign, or else the first installed font that does."""
    from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font

    upright = {
        font.name for font in fontManager.ttflist if (font.style, font.weight) == ("normal", 400)
    }
    # The last-resort font has a placeholder for every sign.
    for name in [FONT, *sorted(name for name in upright if "Last Resort" not in name)]:
        with suppress(OSError, RuntimeError, ValueError):
            if get_font(findfont(FontProperties(family=[name]))).get_char_index(ord(sign)):
                return name
    return None
