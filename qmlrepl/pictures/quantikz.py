"""A circuit as a LaTeX document for pdflatex, drawn with quantikz."""

from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.export.headings import name_text, title, type_text
from qmlrepl.render.circuit_labels import GateLabel, WireEnd
from qmlrepl.render.circuit_layout import (
    CELLS_PER_MATRIX,
    Column,
    Layout,
    Mark,
    lay_out,
    wrap,
    wrap_evenly,
)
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
}
_ONWARD = r"$\cdots$"


def to_tex(circuit: GateCircuit) -> str:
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
        r"\begin{document}",
    ]
    for page in wrap([cells for _, cells in paragraphs], _PAGE_CELLS):
        body = "\n\n\\medskip\n".join(paragraphs[index][0] for index in page)
        lines += [r"\begin{qmlpage}", body, r"\end{qmlpage}"]
    return "\n".join([*lines, r"\end{document}", ""])


def _band(layout: Layout, band: range) -> str:
    columns = [_cells(layout.columns[index]) for index in band]
    first, last = band.start == 0, band.stop == len(layout.columns)
    labels = [
        (_end(start) if first else _ONWARD, _end(end) if last else _ONWARD)
        for start, end in zip(layout.starts, layout.ends, strict=True)
    ]
    if layout.hidden_wires:
        labels.append((r"$\vdots$", r"$\vdots$"))
    rows = []
    for wire, (left, right) in enumerate(labels):
        cells = [column.get(wire, r"\qw") for column in columns] or [r"\qw"]
        rows.append(" & ".join([rf"  \lstick{{{left}}}", *cells, rf"\rstick{{{right}}} \qw"]))
    options = "column sep=0.8em, row sep={2.4em,between origins}"
    return "\n".join([rf"\begin{{quantikz}}[{options}]", " \\\\\n".join(rows), r"\end{quantikz}"])


def _cells(column: Column) -> dict[int, str]:
    cells = {wire: _target(mark) for wire, mark in column.marks.items()}
    for top, bottom in column.links:
        cells |= _linked(column.marks, top, bottom)
    return cells


def _linked(marks: dict[int, Mark], top: int, bottom: int) -> dict[int, str]:
    """The cells that draw a link: each control points to the next mark towards the target."""
    wires = [*(wire for wire in range(top, bottom) if wire in marks), bottom]
    kinds = [marks[wire].kind if wire in marks else "hidden" for wire in wires]
    targets = [wire for wire, kind in zip(wires, kinds, strict=True) if kind not in ("on", "off")]
    cells = {}
    for place, (wire, kind) in enumerate(zip(wires, kinds, strict=True)):
        if kind in ("on", "off"):
            towards = wires[place + 1 if wire < targets[0] else place - 1]
            cells[wire] = rf"\{'ctrl' if kind == 'on' else 'octrl'}{{{towards - wire}}}"
    if len(targets) > 1:
        mark, reach = marks[targets[0]], targets[-1] - targets[0]
        is_swap = mark.kind == "swap"
        cells[targets[0]] = rf"\swap{{{reach}}}" if is_swap else rf"{_target(mark)} \vqw{{{reach}}}"
    return cells


def _target(mark: Mark) -> str:
    if mark.label:
        return rf"\gate{{{_label(mark.label)}}}"
    return r"\targX{}" if mark.kind == "swap" else r"\targ{}"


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
    longest = max(
        (len(mark.label.text()) for mark in column.marks.values() if mark.label), default=0
    )
    return _COLUMN_EMS + 0.55 * longest
