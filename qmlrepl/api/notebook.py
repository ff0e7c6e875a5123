"""Results as a notebook shows them. None leaves a result to its plain text."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, cast

from qmlrepl.errors import QmlError

if TYPE_CHECKING:
    from qmlrepl.api.result_text import Result
    from qmlrepl.circuit.dynamic import HardwareCircuit
    from qmlrepl.circuit.typed import BlockCircuit
    from qmlrepl.engine.arrays import Array
    from qmlrepl.engine.output_state import OutputState

_MOST_WIRES = 32
_MOST_CELLS = 2_000
_MOST_ENTRIES = 1 << 16


class Displayed:
    """A result that IPython prints as the shell does, where it can show only text."""

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        from qmlrepl.api.result_text import draw_body, draw_heading
        from qmlrepl.render.style import Style

        result, lines = cast("Result", self), [repr(self)]
        if not hasattr(self, "_shape") or _is_small(self._shape()):
            with suppress(QmlError):
                lines = [*draw_heading(result, Style()), *draw_body(result, Style())]
        return {"text/plain": "\n".join(lines).rstrip()}


def circuit_picture(circuit: "BlockCircuit | HardwareCircuit") -> str:
    from qmlrepl.pictures.svg import to_svg

    return to_svg(circuit, most_wires=_MOST_WIRES, most_cells=_MOST_CELLS)


def matrix_maths(shape: tuple[int, int], build: Callable[[], "Array"]) -> str | None:
    from qmlrepl.render.typesetting import typeset_matrix

    with suppress(QmlError):
        return typeset_matrix(build()) if _is_small(shape) else None
    return None


def state_maths(state: "OutputState") -> str | None:
    from qmlrepl.render.typesetting import typeset_state

    with suppress(QmlError):
        return typeset_state(state)
    return None


def _is_small(shape: tuple[int, int]) -> bool:
    """A huge matrix is not built merely to be looked at."""
    return shape[0] * shape[1] <= _MOST_ENTRIES
