"""What ten times the program costs to load and compile."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import qmlrepl
from benchmarks.measuring import best_of, in_fresh_process
from benchmarks.report import announce, check, duration, table

_FACTOR = 10
_STEPS = ("(Had a, b)", "CNot a b", "(a, T b)", "CNot b a")


def bindings(count: int) -> str:
    lines = "\n      ".join(f"(a, b) = {_STEPS[n % len(_STEPS)]}" for n in range(count))
    return f"Main a b =\n  let {lines}\n  in (a, b)\n"


def definitions(count: int) -> str:
    """Each calls the one before."""
    lines = [f"D{n + 1} a b = D{n} ({_STEPS[n % len(_STEPS)]})" for n in range(count)]
    return "\n".join(["D0 a b = CNot a b", *lines, f"Main a b = D{count} a b"])


def tables(quick: bool) -> Iterator[str]:
    announce("growth")
    small = 200 if quick else 1000
    rows = []
    for build in (bindings, definitions):
        time, memory = in_fresh_process(_measure, build, small)
        more_time, more_memory = in_fresh_process(_measure, build, _FACTOR * small)
        ratios = [more_time / time, more_memory / memory]
        cells = [f"{ratio:.1f}×" for ratio in ratios]
        rows.append([build.__name__, duration(time), duration(more_time), *cells])
    head = ["program of", f"{small:,}", f"{_FACTOR * small:,}", "time", "memory"]
    yield table("Growth", head, rows)


def _measure(build: Callable[[int], str], count: int) -> tuple[float, int]:
    _compile(build(_FACTOR))  # Imports and the prelude would flatter the ratio.
    source = build(count)
    seconds, gates = best_of(5, partial(_compile, source))
    check(gates >= count // 4, f"{count} {build.__name__} gave only {gates} gates")
    tracemalloc.start()
    _compile(source)
    return seconds, tracemalloc.get_traced_memory()[1]


def _compile(source: str) -> int:
    return len(qmlrepl.loads(source).circuit("Main").gates)
