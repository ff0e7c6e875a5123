"""A circuit as PNG or PDF, drawn by Matplotlib, which brings its own font."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from io import BytesIO
from math import sqrt
from typing import Any

from qmlrepl.circuit.typed import GateCircuit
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
    Text,
    run_size,
)
from qmlrepl.render.safe_text import code_point

_MOST_WIRES = 128
_MOST_CELLS = 10_000
_PIXELS_PER_INCH = 96
_POINTS_PER_PIXEL = 72 / _PIXELS_PER_INCH
_DPI = 300
_MOST_DOTS = 50_000_000
_LONGEST_SIDE = 30_000


def to_png(circuit: GateCircuit) -> bytes:
    return _plot(circuit, "png", {"Software": None})


def to_pdf(circuit: GateCircuit) -> bytes:
    return _plot(circuit, "pdf", {"CreationDate": None})


def _plot(circuit: GateCircuit, format: str, metadata: dict[str, None]) -> bytes:
    matplotlib = require("matplotlib", "pictures", f"the format {format}")
    drawn = picture(_spelt_for_fonts(circuit), most_wires=_MOST_WIRES, most_cells=_MOST_CELLS)
    file = BytesIO()
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # A user's own style could send names through TeX.
        matplotlib.rcParams.update({"pdf.fonttype": 42, "text.parse_math": False})
        matplotlib.rcParams["text.hinting"] = "none"
        figure = _figure(drawn)
        figure.savefig(
            file, format=format, dpi=_dpi(drawn), metadata=metadata | {"Title": drawn.title}
        )
    return file.getvalue()


def _dpi(drawn: Picture) -> float:
    """Less than full resolution only for a picture that would be too large to open."""
    most = min(
        sqrt(_MOST_DOTS / (drawn.width * drawn.height)),
        _LONGEST_SIDE / max(drawn.width, drawn.height),
    )
    return min(_DPI, most * _PIXELS_PER_INCH)


def _figure(drawn: Picture) -> Any:
    from matplotlib import patches
    from matplotlib.collections import LineCollection, PatchCollection
    from matplotlib.figure import Figure

    inches = (drawn.width / _PIXELS_PER_INCH, drawn.height / _PIXELS_PER_INCH)
    figure = Figure(figsize=inches, facecolor=PAPER)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, drawn.width), ylim=(drawn.height, 0))
    axes.set_axis_off()
    lines: list[list[tuple[float, float]]] = []
    outlines: list[patches.Patch] = []
    for shape in drawn.shapes:
        if isinstance(shape, Line):
            lines.append([(shape.x1, shape.y1), (shape.x2, shape.y2)])
        elif isinstance(shape, Circle):
            outlines.append(patches.Circle((shape.x, shape.y), shape.radius))
        elif isinstance(shape, Box):
            outlines.append(patches.Rectangle((shape.x, shape.y), shape.width, shape.height))
        else:
            _write(axes, shape)
    fills = [shape.fill or "none" for shape in drawn.shapes if isinstance(shape, Circle | Box)]
    pen: dict[str, Any] = {
        "edgecolors": INK,
        "linewidths": STROKE * _POINTS_PER_PIXEL,
        "snap": False,
    }
    axes.add_collection(LineCollection(lines, zorder=1, **pen), autolim=False)
    axes.add_collection(PatchCollection(outlines, facecolors=fills, zorder=2, **pen), autolim=False)
    return figure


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


def _spelt_for_fonts(circuit: GateCircuit) -> GateCircuit:
    """The circuit with any sign of its name that no font has given by its code point."""
    signs = (
        sign if sign.isspace() or _font_with(sign) else code_point(sign) for sign in circuit.name
    )
    return replace(circuit, name="".join(signs))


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
