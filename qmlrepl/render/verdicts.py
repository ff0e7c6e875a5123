"""The answer to whether two subjects are the same."""

from typing import TYPE_CHECKING

from qmlrepl.core.types import FunctionType
from qmlrepl.engine.output_state import from_purification, from_rows
from qmlrepl.errors import QmlError
from qmlrepl.render.ket_sums import draw_sum, ket
from qmlrepl.render.safe_text import shorten
from qmlrepl.render.states import draw_state
from qmlrepl.render.style import Style

if TYPE_CHECKING:
    from qmlrepl.semantics.verdict import Outputs, Verdict

_LONGEST_NAME = 60


def draw_verdict(
    verdict: "Verdict", subjects: list[tuple[str, FunctionType]], style: Style
) -> list[str]:
    if verdict.relation == "equal":
        return [style.paint("strong", "equal")]
    if verdict.relation == "channel":
        return [style.paint("strong", "equal as channels")]
    if verdict.relation == "phase":
        title = style.paint("strong", "equal up to a global phase")
        return [f"{title}: the first is {style.amplitude(verdict.phase)} times the second"]
    lines = [style.paint("strong", "different")]
    assert verdict.input is not None and verdict.outputs is not None
    if subjects[0][1].inputs:
        terms = [(ket(key), value) for key, value in verdict.input.items()]
        more = len(terms) > style.entries
        lines += draw_sum("on the input ", terms[: style.entries], style, more=more)
    try:
        return lines + _draw_outputs(verdict.outputs, subjects, style)
    except QmlError as error:
        return [*lines, style.paint("faint", f"The outputs are not shown: {error.message}.")]


def _draw_outputs(
    outputs: "Outputs", subjects: list[tuple[str, FunctionType]], style: Style
) -> list[str]:
    lines = []
    indented = style._replace(width=style.width - 2)
    for (name, type), output in zip(subjects, (outputs.first, outputs.second), strict=True):
        rows = outputs.rows
        value = from_purification(output) if rows is None else from_rows(output, rows, type.outputs)
        lines.append(f"{style.paint('name', shorten(name, _LONGEST_NAME))} gives")
        lines += [
            "  " + line for line in draw_state(value, FunctionType((), type.result), indented)
        ]
    return lines
