"""A circuit's state after each gate."""

from bisect import bisect_right
from collections.abc import Iterator
from textwrap import wrap
from typing import TYPE_CHECKING

from qmlrepl.render.bar_charts import in_shown_order, likeliest_first
from qmlrepl.render.circuit_drawing import draw_circuit
from qmlrepl.render.circuit_listing import describe_order, list_gates
from qmlrepl.render.ket_sums import draw_sum, ket
from qmlrepl.render.safe_text import shorten
from qmlrepl.render.style import Style
from qmlrepl.render.titles import circuit_heading

if TYPE_CHECKING:
    from qmlrepl.engine.stepping import Walk

_LEAST_STATE_ROWS = 4


def step_titles(walk: "Walk", style: Style) -> list[str]:
    """For each number of gates done, from none to all, what has just happened."""
    gates = list_gates(walk.circuit, ascii=style.ascii, digits=style.digits)
    titles = enumerate(["start", *gates])
    return [f"step {done} of {len(gates)}: {title}" for done, title in titles]


def draw_trace(walk: "Walk", style: Style) -> Iterator[str]:
    """The circuit, and then every step."""
    yield from circuit_heading(walk.circuit, style)
    yield from ["", *draw_circuit(walk.circuit, width=style.width, ascii=style.ascii), ""]
    for done, title in enumerate(step_titles(walk, style)):
        yield style.paint("strong", title)
        yield from _draw_amplitudes(walk, done, style)
    yield from _draw_order(walk, style)


def draw_step(walk: "Walk", done: int, title: str, style: Style, rows: int) -> list[str]:
    """The circuit with a cursor under the last gate done, and the state there, in so many rows.

    The circuit has the first claim on the rows, and the state's likeliest terms get the rest.
    """
    circuit = walk.circuit
    drawing = draw_circuit(
        circuit, width=style.width, ascii=style.ascii, cursor=done - 1, digits=style.digits
    )
    above = circuit_heading(circuit, style)
    below = _draw_order(walk, style) if done == len(circuit.gates) else []
    room = rows - len(above) - len(below) - 1
    drawing = _fitted(["", *drawing, ""], room - _LEAST_STATE_ROWS, style)
    state = _draw_amplitudes(walk, done, style, room - len(drawing))
    return [*above, *drawing, style.paint("strong", shorten(title, style.width)), *state, *below]


def _fitted(drawing: list[str], rows: int, style: Style) -> list[str]:
    """Where rows are too few, the legend goes, then the lines between wires, then some wires."""
    cursors = [at for at, line in enumerate(drawing) if line.strip() in ("▲", "^")]
    if len(drawing) > rows and cursors:
        drawing = drawing[: cursors[0] + 1]
    if len(drawing) > rows:
        drawing = [line for line in drawing if line.strip(" │|")]
    if len(drawing) <= rows:
        return drawing
    note = style.paint("faint", "… the terminal is too short for the rest")
    return [*drawing[: max(rows - 2, 1)], drawing[-1], note]


def _draw_amplitudes(walk: "Walk", done: int, style: Style, rows: int | None = None) -> list[str]:
    amplitudes, total = walk.amplitudes(done, style.entries)

    def draw(keys: list[str]) -> list[str]:
        rest = total - len(keys)
        return [
            *draw_sum("  ", [(ket(key), amplitudes[key]) for key in keys], style, more=rest > 0),
            *style.rest(rest, "non-zero amplitude", "non-zero amplitudes"),
        ]

    lines = draw(list(in_shown_order(amplitudes, total)))
    if rows is None or len(lines) <= rows:
        return lines
    ranked = likeliest_first({key: abs(value) for key, value in amplitudes.items()})
    most = bisect_right(range(1, len(ranked)), rows, key=lambda kept: len(draw(ranked[:kept])))
    return draw(ranked[: max(most, 1)])


def _draw_order(walk: "Walk", style: Style) -> list[str]:
    """Where the kets are not simply the outputs, which wires are."""
    circuit = walk.circuit
    if circuit.order == tuple(range(circuit.outputs)):
        return []
    remark = f"The kets list the wires from q0: {describe_order(circuit)}."
    return [style.paint("faint", line) for line in wrap(remark, style.width)]
