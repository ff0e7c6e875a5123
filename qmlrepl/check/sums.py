"""Sums, from their written amplitudes to nested sums of two, each with its proof."""

import math
from collections.abc import Sequence

from qmlrepl import limits
from qmlrepl.check.amplitudes import Mixture, Summand, normalise
from qmlrepl.check.context import Context
from qmlrepl.check.demands import require_same_variables, require_strict
from qmlrepl.check.diagnostics import limit_errors
from qmlrepl.check.orthogonality.constants import separating_bit
from qmlrepl.check.orthogonality.rules import constant_proof
from qmlrepl.core.terms import Basis, Discard, Proof, Sum, Term, Tuple, Variable, scaled
from qmlrepl.source import Span

_Item = tuple[complex, Term, Span]


def leaves(written: Mixture) -> list[_Item]:
    """The innermost summands, in the order of the text."""
    found: list[_Item] = []
    pending = written.summands[::-1]
    while pending:
        amplitude, body, span = pending.pop()
        if isinstance(body, Mixture):
            pending += body.summands[::-1]
        else:
            found.append((amplitude, body, span))
    return found


def superpose(written: Mixture, items: list[_Item], context: Context) -> Term:
    """The term for a sum, whose `items` are its leaves and equally wide."""
    weakened = _shared_weakening(items)
    _, first, first_span = items[0]
    for _, term, span in () if weakened else items:
        require_strict(
            term,
            span,
            "a summand may not measure" if len(items) > 1 else "a scaled term may not measure",
            "Measure outside it: bind the result with let, and use the variable here.",
        )
        require_same_variables(first, first_span, term, span, noun="summand", strict=True)
    normal, warnings = normalise(written)
    for warning in warnings:
        context.warn(warning)
    result = _level(normal, context)
    if result.type is not first.type:
        result = Tuple((result,), first.type)  # The first summand gives the bracketing.
    return Discard(result, weakened, written.span) if weakened else result


def _shared_weakening(items: Sequence[_Item]) -> list[Variable]:
    """In a sum of bare constants, the variables that any of them weakens."""
    variables: dict[Variable, None] = {}
    for _, term, _ in items:
        while isinstance(term, Discard):
            variables |= dict.fromkeys(term.variables)
            term = term.term
        if not isinstance(term, Basis):
            return []
    return list(variables)


def _level(level: Mixture, context: Context) -> Term:
    items = []
    for summand in level.summands:
        term = _body(summand, context)
        # An inner sum of weight zero is the zero vector, which is orthogonal to everything.
        if not isinstance(summand.body, Mixture) or summand.body.norm:
            items.append((summand.amplitude, term, summand.span))
    items = items or [(0, term, level.span)]
    present = [item for item in items if item[0]]
    if len(present) < len(items):
        # Summands with amplitude zero must be orthogonal too, and then leave no trace.
        _, everything = _nest([(1, term, span) for _, term, span in items], level.span, context)
        if not present:
            return everything
    amplitude, term = _nest(present, level.span, context)
    return scaled(amplitude / abs(amplitude), term)


def _body(summand: Summand, context: Context) -> Term:
    body = summand.body
    if isinstance(body, Mixture):
        return _level(body, context)
    while isinstance(body, Discard):
        body = body.term
    return body


def _nest(items: Sequence[_Item], span: Span, context: Context) -> tuple[complex, Term]:
    """The items' sum, as an amplitude times a term of weight 1.

    Where an output qubit is constant in every summand, it splits them in one go: no pair needs a
    proof of its own, and the circuit needs no scratch.
    """
    if len(items) == 1:
        return items[0][0], items[0][1]
    prover = context.prover
    known = [prover.constants.of(term) for _, term, _ in items]
    if bit := separating_bit(known):
        ones = [item for item, bits in zip(items, known, strict=True) if bits.ones & bit]
        zeros = [item for item, bits in zip(items, known, strict=True) if bits.zeros & bit]
        pairs = [] if len(items) > 2 else _pair_proofs(ones, zeros, span, context)
    else:
        ones, zeros = list(items[: len(items) // 2]), list(items[len(items) // 2 :])
        pairs = _pair_proofs(ones, zeros, span, context)
    first, then = _nest(ones, span, context)
    second, otherwise = _nest(zeros, span, context)
    if len(pairs) == 1:
        proof = pairs[0]
    elif pairs:
        proof = Proof("if°₁", then, otherwise, tuple(pairs), "summand by summand")
    else:
        proof = constant_proof(then, otherwise, bit, left_is_one=True)
    norm = math.hypot(abs(first), abs(second))
    return norm, Sum((first / norm, second / norm), then, otherwise, proof, span)


def _pair_proofs(
    lefts: Sequence[_Item], rights: Sequence[_Item], span: Span, context: Context
) -> list[Proof]:
    if len(lefts) * len(rights) > limits.SUMMAND_PAIRS:
        raise limit_errors.many_summands(len(lefts) + len(rights), span)
    return [
        context.prover.require(left, left_span, right, right_span, "summand")
        for _, left, left_span in lefts
        for _, right, right_span in rights
    ]
