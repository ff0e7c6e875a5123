"""A circuit as SVG. Its text stays text, so it can be searched and edited."""

from html import escape

from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.pictures.circuit_shapes import picture
from qmlrepl.pictures.shapes import (
    FONT,
    INK,
    PAPER,
    STROKE,
    Box,
    Circle,
    Line,
    Shape,
    Text,
    run_size,
)

_NOT_IN_XML = dict.fromkeys((0xFFFE, 0xFFFF), "\ufffd")


def to_svg(circuit: GateCircuit, *, most_wires: int = 1_000, most_cells: int = 300_000) -> str:
    title, width, height, shapes = picture(circuit, most_wires=most_wires, most_cells=most_cells)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img">',
        f"<title>{_escaped(title)}</title>",
        f'<rect width="{width}" height="{height}" fill="{PAPER}"/>',
        f'<g stroke="{INK}" stroke-width="{STROKE}" '
        f"font-family=\"'{FONT}', Helvetica, Arial, sans-serif\">",
        *map(_element, shapes),
        "</g>",
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def _element(shape: Shape) -> str:
    if isinstance(shape, Line):
        return f"<line {_numbers(**shape._asdict())}/>"
    if isinstance(shape, Circle):
        place = _numbers(cx=shape.x, cy=shape.y, r=shape.radius)
        return f'<circle {place} fill="{shape.fill or "none"}"/>'
    if isinstance(shape, Box):
        place = _numbers(x=shape.x, y=shape.y, width=shape.width, height=shape.height)
        return f'<rect {place} fill="{shape.fill}"/>'
    return (
        f'<text {_numbers(x=shape.x, y=shape.baseline())} font-size="{shape.size:g}" '
        f'text-anchor="{shape.anchor}" fill="{shape.colour}" stroke="none" xml:space="preserve">'
        f"{_spans(shape)}</text>"
    )


def _spans(text: Text) -> str:
    spans, before = [], 0
    for words, level in text.runs:
        if level or before:
            shift = _numbers(dy=text.baseline(level) - text.baseline(before))
            size = run_size(text.size, level)
            spans.append(f'<tspan {shift} font-size="{size:.3g}">{_escaped(words)}</tspan>')
        else:
            spans.append(_escaped(words))
        before = level
    return "".join(spans)


def _numbers(**attributes: float) -> str:
    return " ".join(f'{name}="{round(value, 1):.10g}"' for name, value in attributes.items())


def _escaped(text: str) -> str:
    return escape(text, quote=False).translate(_NOT_IN_XML)
