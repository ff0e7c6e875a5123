"""The answer to whether two subjects are the same."""

from qmlrepl.core.types import FunctionType
from qmlrepl.engine.output_state import from_purification, from_rows
from qmlrepl.errors import QmlError
from qmlrepl.render.ket_sums import draw_sum, ket
from qmlrepl.render.safe_text import shorten
from qmlrepl.render.states import draw_state
from qmlrepl.render.style import Style
from qmlrepl.semantics.verdict import BY_MATRICES, Outputs, Verdict

_LONGEST_NAME = 60


def draw_verdict(
    verdict: Verdict, subjects: list[tuple[str, FunctionType]], style: Style
) -> list[str]:
    """The method is named where it is other than writing both out."""
    if verdict.relation == "different":
        lines = [style.paint("strong", "different"), *_draw_witness(verdict, subjects, style)]
    elif verdict.relation == "phase":
        title = style.paint("strong", "equal up to a global phase")
        lines = [f"{title}: the first is {style.amplitude(verdict.phase)} times the second"]
    else:
        title = "equal" if verdict.relation == "equal" else "equal as channels"
        lines = [style.paint("strong", title)]
    if verdict.method != BY_MATRICES:
        lines.append(style.paint("faint", f"by {verdict.method}"))
    return lines


def _draw_witness(
    verdict: Verdict, subjects: list[tuple[str, FunctionType]], style: Style
) -> list[str]:
    assert verdict.input is not None
    lines = []
    if subjects[0][1].inputs:
        terms = [(ket(key), value) for key, value in verdict.input.items()]
        more = len(terms) > style.entries
        lines += draw_sum("on the input ", terms[: style.entries], style, more=more)
    if verdict.outputs is None:
        return [*lines, style.paint("faint", "The outputs are too large to show.")]
    try:
        return lines + _draw_outputs(verdict.outputs, subjects, style)
    except QmlError as error:
        return [*lines, style.paint("faint", f"The outputs are not shown: {error.message}.")]


def _draw_outputs(
    outputs: Outputs, subjects: list[tuple[str, FunctionType]], style: Style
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
