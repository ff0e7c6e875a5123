"""A circuit as SVG. Its text stays text, so it can be searched and edited."""

from html import escape
from typing import assert_never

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
    Shape,
    Text,
    run_size,
)
from qmlrepl.render.circuit_labels import Drawable

_NOT_IN_XML = dict.fromkeys((0xFFFE, 0xFFFF), "\ufffd")


def to_svg(circuit: Drawable, *, most_wires: int = 1_000, most_cells: int = 300_000) -> str:
    return svg_of(picture(circuit, most_wires=most_wires, most_cells=most_cells))


def svg_of(drawn: Picture) -> str:
    title, width, height, shapes = drawn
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
    match shape:
        case Line():
            return f"<line {_numbers(**shape._asdict())}/>"
        case Circle():
            place = _numbers(cx=shape.x, cy=shape.y, r=shape.radius)
            return f'<circle {place} fill="{shape.fill or "none"}"/>'
        case Box():
            place = _numbers(x=shape.x, y=shape.y, width=shape.width, height=shape.height)
            return f'<rect {place} fill="{shape.fill}"/>'
        case Polyline():
            points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
            tag = "polygon" if shape.fill else "polyline"
            pen = f'stroke="{shape.colour}" stroke-width="{shape.width:g}" stroke-linejoin="round"'
            return f'<{tag} points="{points}" fill="{shape.fill or "none"}" {pen}/>'
        case Text():
            return (
                f'<text {_numbers(x=shape.x, y=shape.baseline())} font-size="{shape.size:g}" '
                f'text-anchor="{shape.anchor}" fill="{shape.colour}" stroke="none" '
                f'xml:space="preserve">{_spans(shape)}</text>'
            )
    assert_never(shape)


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
