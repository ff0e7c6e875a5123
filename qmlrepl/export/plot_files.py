"""A plot as a file: a picture, or its numbers."""

import csv
import os
from io import StringIO
from math import isnan

from qmlrepl.errors import QmlError
from qmlrepl.extras import require
from qmlrepl.pictures.plot_shapes import plot_picture
from qmlrepl.pictures.png_pdf import plotted, spelt_for_fonts
from qmlrepl.pictures.svg import svg_of
from qmlrepl.render.plot_axes import Plot
from qmlrepl.render.safe_text import printable

_FORMATS = ("svg", "png", "pdf", "csv")


def plot_format_of(path: str) -> str:
    format = os.path.splitext(path)[1][1:].lower()
    if format not in _FORMATS:
        hint = "Give the file one of the extensions .svg, .png, .pdf and .csv."
        raise QmlError("file", "a plot cannot be written in this format", hint=hint)
    if format in ("png", "pdf"):
        require("matplotlib", "pictures", f"the format {format}")
    return format


def export_plot(plot: Plot, format: str) -> str | bytes:
    if format == "csv":
        return _table(plot)
    if format == "svg":
        return svg_of(plot_picture(plot))
    curves = {spelt_for_fonts(name): curve for name, curve in plot.curves.items()}
    title, variable = spelt_for_fonts(plot.title), spelt_for_fonts(plot.variable)
    spelt = plot._replace(title=title, variable=variable, curves=curves)
    return plotted(plot_picture(spelt), format)


def _table(plot: Plot) -> str:
    """A row for each point, with every digit. A gap is an empty cell."""
    file = StringIO()
    table = csv.writer(file, lineterminator="\n")
    table.writerow(map(_heading, [plot.variable, *plot.curves]))
    for row in zip(plot.points, *plot.curves.values(), strict=True):
        table.writerow("" if isnan(number) else repr(number).removesuffix(".0") for number in row)
    return file.getvalue()


def _heading(text: str) -> str:
    """A spreadsheet would run `-cos g` as a formula, but not `(-cos g)`."""
    text = printable(" ".join(text.split()))
    return f"({text})" if text.startswith(tuple("=+-@")) else text
