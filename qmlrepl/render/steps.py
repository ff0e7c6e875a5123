"""A circuit's state after each gate."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from qmlrepl.render.circuit_drawing import describe_order, draw_circuit, list_gates
from qmlrepl.render.ket_sums import draw_sum, ket
from qmlrepl.render.style import Style
from qmlrepl.render.titles import circuit_heading

if TYPE_CHECKING:
    from qmlrepl.engine.stepping import Walk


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


def draw_step(walk: "Walk", done: int, title: str, style: Style) -> list[str]:
    """The circuit with a cursor under the last gate done, and the state there."""
    circuit = walk.circuit
    drawing = draw_circuit(
        circuit, width=style.width, ascii=style.ascii, cursor=done - 1, digits=style.digits
    )
    return [
        *circuit_heading(circuit, style),
        "",
        *drawing,
        "",
        style.paint("strong", title),
        *_draw_amplitudes(walk, done, style),
        *(_draw_order(walk, style) if done == len(circuit.gates) else []),
    ]


def _draw_amplitudes(walk: "Walk", done: int, style: Style) -> list[str]:
    amplitudes, total = walk.amplitudes(done, style.entries)
    terms = [(ket(key), value) for key, value in amplitudes.items()]
    rest = total - len(terms)
    return [
        *draw_sum("  ", terms, style, more=rest > 0),
        *style.rest(rest, "non-zero amplitude", "non-zero amplitudes"),
    ]


def _draw_order(walk: "Walk", style: Style) -> list[str]:
    """Where the kets are not simply the outputs, which wires are."""
    circuit = walk.circuit
    if circuit.order == tuple(range(circuit.outputs)):
        return []
    return [style.paint("faint", f"The kets list the wires from q0: {describe_order(circuit)}.")]
