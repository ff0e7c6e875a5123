"""A circuit as a LaTeX document for pdflatex, drawn with quantikz."""

from itertools import pairwise

from qmlrepl.render.circuit_labels import Drawable, GateLabel, WireEnd, name_text, title, type_text
from qmlrepl.render.circuit_layout import (
    CELLS_PER_MATRIX,
    Column,
    Layout,
    lay_out,
    wrap,
    wrap_evenly,
)
from qmlrepl.render.circuit_marks import Kind, Mark
from qmlrepl.render.latex import (
    latex_amplitude,
    latex_matrix,
    latex_numbers,
    latex_text,
    latex_type,
)

# TeX's memory is fixed, and quantikz takes time quadratic in the cells of one band.
_MOST_WIRES = 32
_MOST_CELLS = 3_000
_PAGE_CELLS = 600
_BAND_CELLS = 300
_COLUMN_EMS = 1.8
_BAND_EMS = 56

_ENDS = {
    "input": r"$\mathcal{Q}_2$",
    "heap": r"{\footnotesize heap} $|0\rangle$",
    "output": r"$\mathcal{Q}_2$",
    "garbage": r"{\footnotesize garbage}",
    "scratch": r"$|0\rangle$ {\footnotesize scratch}",
    "bit": "",
}
_DOTS: dict[Kind, str] = {"on": "|[phase]| {}", "off": "|[ophase]| {}"}
_POINTERS: dict[Kind, str] = {
    "on": r"\ctrl",
    "off": r"\octrl",
    "read": r"|[ophase,shape=diamond,minimum size=7pt]| {} \qw \vqw",
}
_TARGETS: dict[Kind, str] = {
    "not": r"\targ{}",
    "swap": r"\targX{}",
    "meter": r"\meter{}",
    "reset": r"\gate{|0\rangle}",
}
_ONWARD = r"$\cdots$"


def to_tex(circuit: Drawable) -> str:
    """One cropped page, or several for a circuit too large for TeX to hold at once."""
    layout = lay_out(circuit, most_wires=_MOST_WIRES, most_cells=_MOST_CELLS)
    room = min(_BAND_EMS, _COLUMN_EMS * _BAND_CELLS / max(len(layout.starts), 1))
    bands = wrap_evenly([_ems(column) for column in layout.columns], room)
    heading = f"{latex_text(name_text(circuit))} : ${latex_type(type_text(circuit))}$"
    paragraphs = [
        (heading, 0),
        *((_band(layout, band), len(band) * len(layout.starts)) for band in bands if layout.starts),
        *((line, CELLS_PER_MATRIX) for line in _legend(layout)),
    ]
    lines = [
        f"% {title(circuit, ascii_type=True)}",
        r"\documentclass[border=8pt,varwidth=100cm,multi=qmlpage]{standalone}",
        r"\usepackage{amsmath,amssymb,quantikz}",
        r"\usetikzlibrary{shapes.geometric}",
        r"\providecommand{\setwiretype}[1]{}",  # From version 1, a row is a qubit unless told.
        r"\begin{document}",
    ]
    for page in wrap([cells for _, cells in paragraphs], _PAGE_CELLS):
        body = "\n\n\\medskip\n".join(paragraphs[index][0] for index in page)
        lines += [r"\begin{qmlpage}", body, r"\end{qmlpage}"]
    return "\n".join([*lines, r"\end{document}", ""])


def _band(layout: Layout, band: range) -> str:
    columns = [_cells(layout, index) for index in band]
    rows = []
    for row in range(len(layout.starts) + bool(layout.hidden_wires)):
        left, right = _row_ends(layout, band, row)
        cells = [
            column.get(row, _wire(layout, index, row))
            for index, column in zip(band, columns, strict=True)
        ] or [r"\qw"]
        if layout.is_bit(row):
            cells[0] += r" \setwiretype{n}"
        last = rf"\rstick{{{right}}} {_wire(layout, band.stop, row)}"
        rows.append(" & ".join([rf"  \lstick{{{left}}}", *cells, last.rstrip()]))
    options = "column sep=0.8em, row sep={2.4em,between origins}"
    return "\n".join([rf"\begin{{quantikz}}[{options}]", " \\\\\n".join(rows), r"\end{quantikz}"])


def _row_ends(layout: Layout, band: range, row: int) -> tuple[str, str]:
    if row == len(layout.starts):
        return r"$\vdots$", r"$\vdots$"
    left, right = (
        _ONWARD if _wire(layout, index, row) else "" for index in (band.start, band.stop)
    )
    return (
        _end(layout.starts[row]) if band.start == 0 else left,
        _end(layout.ends[row]) if band.stop == len(layout.columns) else right,
    )


def _wire(layout: Layout, index: int, row: int) -> str:
    """What draws a row up to a column."""
    if not layout.is_bit(row):
        return r"\qw"
    return r"\cw" if row in layout.bits_before(index) else ""


def _cells(layout: Layout, index: int) -> dict[int, str]:
    column = layout.columns[index]
    cells = {row: _target(mark) for row, mark in column.marks.items()}
    for top, bottom, text in column.frames:
        cells[top] = _frame(text, [column.marks[row].place for row in range(top, bottom + 1)])
        for row in range(top, bottom + 1):
            if place := column.marks[row].place:
                cells[row] += rf" \gateinput{{{place}}}"
    for top, bottom in column.links:
        _link(cells, column.marks, top, bottom)
    for top, bottom in column.bit_links:
        rows = [top, *(row for row in range(top + 1, bottom) if row in column.marks), bottom]
        for above, row in pairwise(rows):
            dot = _DOTS.get(column.marks[row].kind, "") if row in column.marks else ""
            cells[row] = rf"{dot} {_wire(layout, index, row)} \vcw{{{above - row}}}".lstrip()
    return cells


def _link(cells: dict[int, str], marks: dict[int, Mark], top: int, bottom: int) -> None:
    """Draw a link: each control points to the next mark towards the target."""
    wires = [*(wire for wire in range(top, bottom) if wire in marks), bottom]
    kinds = [marks[wire].kind if wire in marks else None for wire in wires]
    targets = [wire for wire, kind in zip(wires, kinds, strict=True) if kind not in _POINTERS]
    for place, (wire, kind) in enumerate(zip(wires, kinds, strict=True)):
        if kind and kind in _POINTERS:
            towards = wires[place + 1 if wire < targets[0] else place - 1]
            cells[wire] = f"{_POINTERS[kind]}{{{towards - wire}}}"
    if len(targets) > 1:
        first, reach = targets[0], targets[-1] - targets[0]
        is_swap = marks[first].kind == "swap"
        cells[first] = rf"\swap{{{reach}}}" if is_swap else rf"{cells[first]} \vqw{{{reach}}}"


def _target(mark: Mark) -> str:
    return rf"\gate{{{_label(mark.label)}}}" if mark.label else _TARGETS.get(mark.kind, "")


def _frame(text: str, places: list[int | None]) -> str:
    room = r"\quad" if any(places) or not text else ""
    return rf"\gate[wires={len(places)}]{{{room}\text{{{latex_text(text)}}}{room}}}"


def _label(label: GateLabel) -> str:
    letter = r"\sqrt{X}" if label.letter == "SX" else label.letter
    subscript = f"_{{{label.subscript}}}" if label.subscript else ""
    dagger = r"^\dagger" if label.dagger else ""
    angle = latex_numbers(label.argument())
    return f"{label.sign.replace('−', '-')}{letter}{subscript}{dagger}{angle}"


def _end(end: WireEnd) -> str:
    return _ENDS[end.role] + (rf" {{\footnotesize \#{end.place}}}" if end.place else "")


def _legend(layout: Layout) -> list[str]:
    lines = []
    for label, matrix in layout.legend.items():
        a, b, c, d = map(latex_amplitude, matrix)
        lines.append(f"${_label(label)} = {latex_matrix([[a, b], [c, d]])}$")
    return lines + [rf"{{\footnotesize {latex_text(note)}}}" for note in layout.notes()]


def _ems(column: Column) -> float:
    """A guess at a column's width, good enough to wrap by."""
    texts = [mark.label.text() for mark in column.marks.values() if mark.label]
    texts += [frame.text for frame in column.frames]
    return _COLUMN_EMS + 0.55 * max(map(len, texts), default=0)
