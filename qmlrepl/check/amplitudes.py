"""The readings of a sum's amplitudes, which bring it to weight 1."""

import math
from typing import NamedTuple

from qmlrepl import tolerances
from qmlrepl.core.terms import Term
from qmlrepl.errors import Label, QmlError, QmlWarning
from qmlrepl.source import Span


class Summand(NamedTuple):
    amplitude: complex
    body: "Term | Mixture"
    span: Span


class Mixture(NamedTuple):
    """One level of a sum. `norm` is the root of its weight, multiplied through inner sums."""

    summands: list[Summand]
    norm: float
    span: Span


def mixture(summands: list[Summand], span: Span) -> Mixture:
    norms = [_magnitude(summand.amplitude) * _norm(summand.body) for summand in summands]
    return Mixture(summands, math.hypot(*norms), span)


def normalise(written: Mixture) -> tuple[Mixture, list[QmlWarning]]:
    """The sum with weight 1 at every level, by the first reading that applies."""
    if _near_one(written.norm, tolerances.EXACT_WEIGHT):
        return _as_written(written), []
    try:
        outer, warnings = _inner_sums_alone(written)
    except QmlError:
        if not _near_one(written.norm, tolerances.ROUNDED_WEIGHT):
            raise
        return _as_written(written), [_rounded(written)]
    if _near_one(outer.norm, tolerances.EXACT_WEIGHT) or _equal_factors(outer):
        return _as_written(outer), warnings
    if _near_one(written.norm, tolerances.ROUNDED_WEIGHT):
        return _as_written(written), [_rounded(written)]
    if _near_one(outer.norm, tolerances.ROUNDED_WEIGHT):
        return _as_written(outer), [*warnings, _rounded(outer)]
    raise _not_normalised(written)


def _inner_sums_alone(written: Mixture) -> tuple[Mixture, list[QmlWarning]]:
    summands, warnings = [], []
    for summand in written.summands:
        body = summand.body
        if isinstance(body, Mixture):
            body, inner_warnings = normalise(body)
            warnings += inner_warnings
        summands.append(Summand(summand.amplitude, body, summand.span))
    return mixture(summands, written.span), warnings


def _as_written(written: Mixture) -> Mixture:
    """Rescale each level, moving an inner sum's norm into its amplitude. A zero sum stays zero."""
    if not written.norm:
        return written
    summands = [
        Summand(
            amplitude * _norm(body) / written.norm,
            _as_written(body) if isinstance(body, Mixture) else body,
            span,
        )
        for amplitude, body, span in written.summands
    ]
    return Mixture(summands, 1.0, written.span)


def _magnitude(amplitude: complex) -> float:
    return math.hypot(amplitude.real, amplitude.imag)  # abs() raises where this overflows.


def _norm(body: Term | Mixture) -> float:
    return body.norm if isinstance(body, Mixture) else 1.0


def _near_one(norm: float, tolerance: float) -> bool:
    return abs(norm * norm - 1) <= tolerance


def _equal_factors(outer: Mixture) -> bool:
    sizes = [_magnitude(summand.amplitude) for summand in outer.summands]
    return (
        len(sizes) > 1
        and 0 < outer.norm < math.inf
        and min(sizes) >= max(sizes) * (1 - tolerances.EXACT_WEIGHT)
    )


def _rounded(written: Mixture) -> QmlWarning:
    weight = f"{written.norm * written.norm:.7g}"
    return QmlWarning(
        "amplitude",
        f"this sum has weight {weight}, and was rescaled to 1",
        (Label(written.span, "these amplitudes look rounded"),),
        hint="Exact amplitudes, such as `1/sqrt 3`, need no rescaling.",
    )


def _not_normalised(written: Mixture) -> QmlError:
    weight = f"{written.norm * written.norm:.6g}"
    if not 0 < written.norm < math.inf:
        hint = "Choose amplitudes whose squared magnitudes add up to 1."
    elif len(written.summands) == 1 and not isinstance(written.summands[0].body, Mixture):
        hint = "A factor on a single term must have magnitude 1, as `-1` and `exp (i * pi/4)` do."
    else:
        hint = f"Divide it by its norm: `(…) / sqrt {written.norm * written.norm:.9g}`."
    return QmlError(
        "amplitude",
        f"the amplitudes have weight {weight}, not 1",
        Label(written.span, f"their squared magnitudes add up to {weight}"),
        hint=hint,
    )
