"""The time of `:equiv` on circuits that are too wide for a matrix, from text to verdict."""

from collections.abc import Iterator
from pathlib import Path

import qmlrepl
from benchmarks.measuring import best_of
from benchmarks.report import announce, check, duration, table

_SOURCE = Path(__file__).with_suffix(".qml")
_PAIRS = [
    (r"Map{40, \x -> Had (Z (Had x))}", "Map{40, X}", "equal"),
    ("ThereAndBack{32}", "Id{32}", "equal"),
    ("Repeat{24, 2, Qft{24}}", "Negate{24}", "equal"),
    ("Repeat{50, 102, Layer{50}}", "Id{50}", "equal"),
    ("Repeat{50, 51, Layer{50}}", "Id{50}", "different"),
    ("Add{32}", "Sum{32}", "equal"),
    ("Add{32}", "Faulty{32, 123456789}", "different"),
    ("Draper{16}", "Plus{16}", "equal"),
]
_LARGER_PAIRS = [
    ("Repeat{64, 2, Qft{64}}", "Negate{64}", "equal"),
    ("Add{500}", "Sum{500}", "equal"),
    ("Draper{48}", "Plus{48}", "equal"),
]


def tables(quick: bool) -> Iterator[str]:
    announce("equivalence")
    rows = [_row(*pair, quick) for pair in _PAIRS + ([] if quick else _LARGER_PAIRS)]
    yield table("Equivalence", ["first", "second", "verdict", "method", "time"], rows)


def _row(first: str, second: str, expected: str, quick: bool) -> list[str]:
    runs = 1 if quick else 3
    seconds, verdict = best_of(runs, lambda: qmlrepl.load(_SOURCE).compare(first, second))
    check(verdict.relation == expected, f"{first} and {second} came out {verdict.relation}")
    return [f"`{first}`", f"`{second}`", expected, verdict.method, duration(seconds)]
