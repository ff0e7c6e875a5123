"""How long a user waits for the start, and for a small answer."""

import io
import sys
from collections.abc import Iterator
from functools import partial
from statistics import median

import qmlrepl
from benchmarks.measuring import QMLREPL, command, in_fresh_process, timed
from benchmarks.report import announce, check, duration, table
from qmlrepl.shell.session import Session

# Equal functions that no rule sees through, so that only the inner product can accept this.
_INNER_PRODUCT = """
Roundabout (xs : Q2^12) = Map{12, Had} (Map{12, Had} (Qft{12} xs))
Main c (xs : Q2^11) = ifo c then Qft{12} (qtrue, xs) else Roundabout (qfalse, xs)
"""


def tables(quick: bool) -> Iterator[str]:
    announce("latency")
    runs = 3 if quick else 9
    rows = [_start_up(3 * runs)]
    for evaluation in ("runM", "runI", "runS"):
        seconds = median(in_fresh_process(_first_answer, evaluation) for _ in range(runs))
        rows.append([f"the first `{evaluation} Tele` of a running shell", duration(seconds)])
    seconds = median(in_fresh_process(_first_use_of_prelude) for _ in range(runs))
    rows.append(["reading the prelude, at its first use", duration(seconds)])
    seconds = median(in_fresh_process(_inner_product) for _ in range(runs // 3))
    rows.append(["orthogonality by the inner product, 12 qubits", duration(seconds)])
    yield table("Latency", ["what", "time"], rows)


def _start_up(runs: int) -> list[str]:
    ours, bare = [], []
    for _ in range(runs):
        seconds, done = command([*QMLREPL, "teleport.qml", "-e", "runI Tele"])
        check(done.returncode == 0 and "isometry" in done.stdout, f"runI Tele: {done.stderr}")
        ours.append(seconds)
        bare.append(command([sys.executable, "-c", "import numpy"])[0])
    ratio = median(ours) / median(bare)
    return [
        '`qmlrepl teleport.qml -e "runI Tele"`, against `python -c "import numpy"`',
        f"{duration(median(ours))} ÷ {duration(median(bare))} = {ratio:.2f}",
    ]


def _first_answer(evaluation: str) -> float:
    session = Session(io.StringIO(), io.StringIO())
    session.run(":load teleport.qml")
    seconds, succeeded = timed(partial(session.run, f"{evaluation} Tele"))
    check(succeeded, f"{evaluation} Tele failed")
    return seconds


def _first_use_of_prelude() -> float:
    program = qmlrepl.loads("Own x = ifo x then qfalse else qtrue")
    return timed(partial(program.type_of, "Qnot"))[0]


def _inner_product() -> float:
    return timed(partial(qmlrepl.loads, _INNER_PRODUCT))[0]
