"""The time from the start of the program to a `limit` error, under a cap on address space."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.measuring import QMLREPL, command
from benchmarks.report import announce, check, duration, table

_ADDRESS_SPACE = 4 << 30


class Excess(NamedTuple):
    what: str
    source: str
    request: str = "runTC Main"


_DOUBLING = [f"D{n + 1} x = D{n} (D{n} x)" for n in range(60)]
_EXCESSES = [
    Excess("`runM` on 30 qubits", "", "runM Map{30, Had}"),
    Excess("a dense state on 40 qubits", "", "Qft{40} Ghz{40}"),
    Excess(
        "24 qubits, all measured and then mixed again",
        "Main = Map{24, Had} (Map{24, Meas} (Qft{24} Ghz{24}))",
        "Main",
    ),
    Excess("`Q2^1000000000`", "Main (x : Q2^1000000000) = x"),
    Excess("`10^10^10`", "Main x = Phase{10^10^10} x"),
    Excess(
        "sixty definitions that each call the one before twice",
        "\n".join(["D0 x = T (Had x)", *_DOUBLING, "Main x = D60 x"]),
    ),
    Excess("200,000 nested calls", f"Main x = {'Had (' * 200_000}x{')' * 200_000}"),
    Excess(
        "30,000 definitions that each call the next",
        "".join(f"D{n} x = D{n + 1} x\n" for n in range(30_000)) + "D30000 x = x",
        "runTC D0",
    ),
    Excess("an endless family", "Up{n} : Q2 -o Q2\nUp{n} x = Up{n+1} x\nMain x = Up{0} x"),
    Excess(
        "an endless family with three new rotations in each instance",
        "Up{n} : Q2 -o Q2\nUp{n} x = let y = Rx{n} (Ry{n} (Rz{n} x)) in Up{n+1} y",
        "runTC Up{1}",
    ),
    Excess("the circuit of `Qft{2000}`", "", "runTC Qft{2000}"),
]


def tables(quick: bool) -> Iterator[str]:
    announce("refusals")
    rows = []
    for excess in _EXCESSES:
        seconds = min(_measure(excess) for _ in range(1 if quick else 3))
        rows.append([excess.what, duration(seconds)])
    yield table("Refusals", ["request", "time to the `limit` error"], rows)


def _measure(excess: Excess) -> float:
    with TemporaryDirectory() as directory:
        path = Path(directory, "excess.qml")
        path.write_text(excess.source, encoding="utf-8")
        inputs = [f':load "{path}"', excess.request, "Qnot qfalse"]
        arguments = [part for text in inputs for part in ("-e", text)]
        seconds, done = command([*QMLREPL, "--ascii", *arguments], _ADDRESS_SPACE)
    check("error[limit]" in done.stderr, f"{excess.what} gave no limit error: {done.stderr[:400]}")
    check("|1>" in done.stdout, f"the shell did not live on after {excess.what}")
    return seconds
