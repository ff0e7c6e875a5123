"""Bar charts of probabilities and of measured counts."""

from collections.abc import Mapping, Sequence
from heapq import nlargest
from math import log
from typing import TypeVar

from qmlrepl import tolerances
from qmlrepl.render.ket_sums import ket
from qmlrepl.render.number_text import format_percent
from qmlrepl.render.style import Style

Key = TypeVar("Key")
Entry = TypeVar("Entry", float, complex)

_FULL_BAR = 20
_SHORTEST_BAR = 2
"""For the likeliest outcome, beside kets that fill the line."""

_EIGHTHS = " ▏▎▍▌▋▊▉"


def draw_probabilities(probabilities: Mapping[str, float], total: int, style: Style) -> list[str]:
    """Some outcomes' probabilities; `total` counts all outcomes."""
    probabilities = in_shown_order(probabilities, total)
    percents = [format_percent(value, digits=style.digits) for value in probabilities.values()]
    lines = draw_bars(probabilities, [percents], style)
    return lines + style.rest(total - len(probabilities), "outcome", "outcomes")


def draw_histogram(counts: Mapping[str, int], style: Style) -> list[str]:
    """The outcomes of a sample in the order of their bits, or else the commonest first."""
    shots = sum(counts.values())
    shown = sorted(counts)
    if len(shown) > style.entries:
        shown = nlargest(style.entries, shown, key=counts.__getitem__)
    shares = {outcome: counts[outcome] / shots for outcome in shown}
    numbers = [str(counts[outcome]) for outcome in shown]
    percents = [format_percent(share, digits=min(style.digits, 3)) for share in shares.values()]
    lines = draw_bars(shares, [numbers, percents], style)
    return lines + style.rest(len(counts) - len(shown), "outcome", "outcomes")


def in_shown_order(entries: Mapping[Key, Entry], total: int) -> Mapping[Key, Entry]:
    """A whole list keeps its order. One that is cut off from `total` has the likeliest first."""
    if len(entries) >= total:
        return entries
    sizes = {key: abs(entry) for key, entry in entries.items()}
    return {key: entries[key] for key in likeliest_first(sizes)}


def likeliest_first(weights: Mapping[Key, float]) -> list[Key]:
    """The outcomes by falling weight. Those that differ only by rounding keep their order."""
    return sorted(weights, key=lambda key: -round(log(weights[key]) / tolerances.NEAR_TIE))


def draw_bars(
    shares: Mapping[str, float], columns: Sequence[Sequence[str]], style: Style
) -> list[str]:
    """For each outcome its ket, its entry of each column, and a bar as long as its share."""
    widths = [max(map(len, column), default=0) for column in columns]
    # Where every share is small, the bars are stretched so that they can be compared.
    largest = max(shares.values(), default=1) or 1
    taken = max(map(len, shares), default=0) + sum(widths) + 2 * len(widths) + 4
    room = max(style.width - taken, _SHORTEST_BAR)
    scale = min(_FULL_BAR * max(0.5 / largest, 1), room / largest)
    lines = []
    for row, (outcome, share) in enumerate(shares.items()):
        cells = [column[row].rjust(width) for column, width in zip(columns, widths, strict=True)]
        bar = style.paint("bar", _bar(share * scale, style))
        lines.append("  ".join([style.paint("ket", ket(outcome)), *cells, bar]).rstrip())
    return lines


def _bar(length: float, style: Style) -> str:
    if style.ascii:
        return "#" * round(length)
    whole, eighths = divmod(round(8 * length), 8)
    return ("█" * whole + _EIGHTHS[eighths]).rstrip()
