"""The state of a closed term: kets if it is pure, and else probabilities."""

from qmlrepl.core.types import FunctionType
from qmlrepl.engine.output_state import OutputState
from qmlrepl.render.bar_charts import draw_bars, draw_probabilities, in_shown_order
from qmlrepl.render.ket_sums import draw_sum, ket, summands
from qmlrepl.render.matrix_text import (
    Array,
    Labelled,
    bra_labels,
    count_by_column,
    draw_table,
    ket_labels,
    largest_entries,
    operator_labels,
)
from qmlrepl.render.number_text import format_percent, signed_amplitude
from qmlrepl.render.style import Style

_DENSITY_QUBITS = 6


def draw_state(state: OutputState, type: FunctionType, style: Style) -> list[str]:
    lines = _draw_pure(state, type, style) if state.is_pure() else _draw_mixed(state, type, style)
    if state.qubits == 1:
        lines.append(_bloch_vector(state.density(), style))
    return lines


def _draw_pure(state: OutputState, type: FunctionType, style: Style) -> list[str]:
    if style.display == "matrix" and 1 << state.qubits <= style.entries:
        column = Labelled(state.vector().reshape(-1, 1), ket_labels(state.qubits), lambda _: "")
        if table := draw_table(column, style):
            return [_title("pure state", type, style), *table[1:]]
    largest, total = state.largest_amplitudes(style.entries)
    amplitudes = in_shown_order(largest, total)
    pieces = summands([(ket(key), value) for key, value in amplitudes.items()], style)
    width = sum(piece.width + 1 for piece in pieces) + len(style.text(f": {type}"))
    if total == len(pieces) and (width <= style.width or total == 1):
        line = " ".join(piece.text for piece in pieces)
        return [f"{line} : {style.paint('type', str(type))}"]
    shares = {key: abs(value) ** 2 for key, value in amplitudes.items()}
    percents = [format_percent(share, digits=style.digits) for share in shares.values()]
    return [
        _title("pure state", type, style),
        *draw_bars(shares, [[_signed(z, style) for z in amplitudes.values()], percents], style),
        *style.rest(total - len(amplitudes), "non-zero amplitude", "non-zero amplitudes"),
    ]


def _signed(amplitude: complex, style: Style) -> str:
    """An amplitude that is known not to be zero, however small it is."""
    negative, factor = signed_amplitude(amplitude, digits=style.digits, ascii=style.ascii)
    return style.text("−" if negative else "") + factor


def _draw_mixed(state: OutputState, type: FunctionType, style: Style) -> list[str]:
    lines = [
        _title("mixed state", type, style),
        *draw_probabilities(*state.likeliest(style.entries), style),
    ]
    diagonal = state.is_diagonal()
    if state.qubits <= _DENSITY_QUBITS and (style.display == "matrix" or not diagonal):
        lines += _draw_density(state.density(), state.qubits, style)
    elif not diagonal:
        verb = "may not" if diagonal is None else "do not"
        remark = f"The probabilities {verb} tell all: runS gives the density matrix."
        lines.append(style.paint("faint", remark))
    return lines


def _draw_density(density: Array, qubits: int, style: Style) -> list[str]:
    labelled = Labelled(density, ket_labels(qubits), bra_labels(qubits))
    if style.display != "kets" and qubits <= 3 and (table := draw_table(labelled, style)):
        return ["density matrix", *table]
    label = operator_labels(qubits)
    entries = largest_entries(density.reshape(-1), style.entries)
    rest = int(count_by_column(density).sum()) - len(entries)
    terms = [(label(index), entry) for index, entry in entries]
    return [
        "density matrix",
        *draw_sum("  ", terms, style, more=rest > 0),
        *style.rest(rest, "non-zero entry", "non-zero entries"),
    ]


def _title(kind: str, type: FunctionType, style: Style) -> str:
    return f"{kind} : {style.paint('type', str(type))}"


def _bloch_vector(density: Array, style: Style) -> str:
    coherence = 2 * density[1, 0]
    parts = (coherence.real, coherence.imag, (density[0, 0] - density[1, 1]).real)
    return style.paint("faint", f"Bloch vector ({', '.join(map(style.amplitude, parts))})")
