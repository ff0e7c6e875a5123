"""How long `:plot` takes for the energy of QAOA on a ring, whose curve is known in closed form."""

import csv
import io
import os
import tempfile
from collections.abc import Iterator
from functools import partial
from math import sin
from statistics import median

from benchmarks.measuring import in_fresh_process, timed
from benchmarks.report import announce, check, duration, table
from qmlrepl.shell.session import Session

_QUBITS, _BETA = 6, 0.3
_QAOA = """
Qaoa{n, g, b} : Q2^n
Qaoa{n, g, b} =
  let xs = Map{n, Had} (ket{n} 0)
      for j in [0 .. n-1]:
        (xs!j, xs!(mod (j+1) n)) = Edge{g} xs!j xs!(mod (j+1) n)
  in Map{n, Rx{2*b}} xs

Edge{g} : Q2 -o Q2 -o Q2 * Q2
Edge{g} x y = let (x, y) = CNot x y in CNot x (Rz{g} y)
"""
_ENERGY = " + ".join(f"Z{j} Z{(j + 1) % _QUBITS}" for j in range(_QUBITS))
_PLOT = f":plot g = 0 .. pi, :expect {_ENERGY}, Qaoa{{{_QUBITS}, g, {_BETA}}}"


def tables(quick: bool) -> Iterator[str]:
    announce("plotting")
    seconds = median(in_fresh_process(_first_plot) for _ in range(1 if quick else 5))
    row = [f"the energy of QAOA on a ring of {_QUBITS} qubits, at 100 angles", duration(seconds)]
    yield table("Plotting", ["the first `:plot` of a running shell", "time"], [row])


def _first_plot() -> float:
    errors = io.StringIO()
    session = Session(io.StringIO(), errors)
    check(session.run(_QAOA), errors.getvalue())
    seconds, succeeded = timed(partial(session.run, _PLOT))
    with tempfile.TemporaryDirectory() as directory:
        path = os.path.join(directory, "energy.csv")
        check(succeeded and session.run(f'{_PLOT} --to "{path}"'), errors.getvalue())
        with open(path, encoding="utf-8", newline="") as file:
            _, *rows = csv.reader(file)
    for angle, energy in rows:
        expected = _QUBITS / 2 * sin(4 * _BETA) * sin(2 * float(angle))
        check(abs(float(energy) - expected) < 1e-9, f"the energy at {angle} is {energy}")
    return seconds
