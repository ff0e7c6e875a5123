"""How two functions relate, and the simplest input that shows a difference."""

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from qmlrepl import tolerances
from qmlrepl.semantics.register import Array
from qmlrepl.semantics.sparse import Vector

Relation = Literal["equal", "phase", "channel", "different"]

HALF_AMPLITUDE = math.sqrt(0.5)
BY_MATRICES = "their matrices"


class Outputs(NamedTuple):
    """Two purifications, with a column for each value of their garbage."""

    first: Array
    second: Array
    rows: Sequence[int] | None = None
    """The basis state of each row, ascending; None where there is a row for every one."""


class Verdict(NamedTuple):
    """For "equal" and "phase", the first function is `phase` times the second.

    For "different", `input` is a pure state, as amplitudes by bits, on which the `outputs` differ.
    They are None where they are too large to write out.
    """

    relation: Relation
    phase: complex = 1
    input: dict[str, complex] | None = None
    outputs: Outputs | None = None
    method: str = ""
    """What settled it, as it reads after "by"."""

    def __repr__(self) -> str:
        return f"<Verdict {self.relation}>"


def relative_phase(outputs: Outputs) -> complex:
    """The factor that brings the second of two unit vectors nearest to the first."""
    product = complex(np.vdot(outputs.second, outputs.first))
    return product / abs(product) if abs(product) > HALF_AMPLITUDE else 1


def alike(phase: complex, method: str) -> Verdict:
    if abs(phase - 1) <= tolerances.EQUALITY:
        return Verdict("equal", method=method)
    return Verdict("phase", phase, method=method)


def witness(width: int, state: Vector, outputs: Outputs | None, method: str) -> Verdict:
    kets = {f"{value:0{width}b}" if width else "": complex(a) for value, a in sorted(state.items())}
    return Verdict("different", input=kets, outputs=outputs, method=method)


def different(
    width: int,
    basis: Sequence[int],
    places: Sequence[int],
    outputs: Callable[[Vector], Outputs],
    method: str,
) -> Verdict:
    """The first input that tells plainly: one of `basis`, or else a sum of the two `places`.

    With j and k in `basis` these inputs span |j⟩⟨k|, so if the functions differ there, one tells.
    """
    j, k = sorted(places)
    candidates: list[Vector] = [{value: 1} for value in basis]
    if j != k:
        candidates += [
            {j: HALF_AMPLITUDE, k: HALF_AMPLITUDE},
            {j: HALF_AMPLITUDE, k: HALF_AMPLITUDE * 1j},
        ]
    distances = []
    for candidate in candidates:
        distances.append(distance(outputs(candidate)))
        if distances[-1] >= tolerances.VISIBLE_DIFFERENCE:
            break
    state = candidates[first_plain(distances)]
    return witness(width, state, outputs(state), method)


def first_plain(distances: Sequence[float]) -> int:
    bar = min(tolerances.VISIBLE_DIFFERENCE, max(distances) / 2)
    return next(at for at, size in enumerate(distances) if size >= bar)


def distance(outputs: Outputs) -> float:
    """The Frobenius distance of the two density matrices, taken within their span."""
    both = np.concatenate((outputs.first, outputs.second), axis=1)
    if len(both) > both.shape[1]:
        both = np.asarray(np.linalg.qr(both, mode="r"))
    one, other = np.split(both, [outputs.first.shape[1]], axis=1)
    return float(np.linalg.norm(one @ one.conj().T - other @ other.conj().T))
