"""Branches that hand back what their condition reads. That keeps them apart at any width."""

from collections.abc import Container, Sequence

from qmlrepl.check.elaboration import Elaboration
from qmlrepl.check.reading import angles
from qmlrepl.check.reading.origins import origins, qubits_of
from qmlrepl.check.reading.phases import phase_shift
from qmlrepl.core.terms import (
    Binding,
    Ket,
    Let,
    Release,
    Scale,
    Select,
    Term,
    Tuple,
    Use,
    Variable,
    scaled,
)
from qmlrepl.core.types import QUBIT, qubits
from qmlrepl.core.values import Apply, Read, Value, with_reads
from qmlrepl.source import Span


def select(
    condition: Value,
    then: Term,
    otherwise: Term,
    taken: Sequence[Variable],
    span: Span,
    state: Elaboration,
) -> Term | None:
    """The choice of a branch, if both hand back the `taken` variables in the same place."""
    first, second = _bare(then, 0), _bare(otherwise, 0)
    common = {variable: at for variable, at in first.items() if second.get(variable) == at}
    read = state.places.read_by([condition])
    if all(v in common for v in (*taken, *then.free.intersection(read))):
        return _around(condition, then, otherwise, common, span, state)
    return _by_flag(condition, then, otherwise, taken, span, state)


def plain_select(condition: Value, then: Term, other: Term, span: Span, state: Elaboration) -> Term:
    variables = state.places.read_by([condition])
    return Select(state.places.renumbered(condition, variables), variables, then, other, span)


def _bare(term: Term, start: int) -> dict[Variable, int]:
    """The variables that only stand in the result, once, each with its place there."""
    if isinstance(term, Use):
        return {term.variable: start}
    if isinstance(term, Scale):
        return _bare(term.term, start)
    if isinstance(term, Let):
        used = frozenset[Variable]().union(*[value.free for _, value in term.bindings])
        return {
            v: at for v, at in _bare(term.body, start).items() if v in term.free and v not in used
        }
    found: dict[Variable, int] = {}
    if isinstance(term, Tuple):
        seen: set[Variable] = set()
        for part in term.parts:
            found |= _bare(part, start)
            for shared in seen & part.free:
                found.pop(shared, None)
            seen |= part.free
            start += part.width
    return found


def _without(term: Term, bare: Container[Variable]) -> tuple[complex, Term]:
    """What is left of a term, and the phase that was on it."""
    if isinstance(term, Use) and term.variable in bare:
        return 1, Tuple(())
    if isinstance(term, Scale):
        phase, rest = _without(term.term, bare)
        return phase * term.phase, rest
    if isinstance(term, Let):
        phase, rest = _without(term.body, bare)
        return phase, Let(term.bindings, rest)
    if not isinstance(term, Tuple):
        return 1, term
    phase, parts = 1, []
    for part in term.parts:
        factor, rest = _without(part, bare)
        phase *= factor
        parts += [] if _is_nothing(rest) else [rest]
    return phase, parts[0] if len(parts) == 1 else Tuple(parts)


def _is_nothing(term: Term) -> bool:
    return isinstance(term, Tuple) and not term.parts


def _around(
    condition: Value,
    then: Term,
    otherwise: Term,
    bare: dict[Variable, int],
    span: Span,
    state: Elaboration,
) -> Term:
    """The bare variables stay where they are, and so the condition can read them throughout."""
    if not bare:
        return plain_select(condition, then, otherwise, span, state)
    (one, first), (other, second) = _without(then, bare), _without(otherwise, bare)
    outputs, rest = _outputs(bare, then.width, state)
    result: Term = Tuple([Use(variable) for variable in outputs], then.type)
    if _is_nothing(first) and _is_nothing(second):
        shift = phase_shift(((angles.turns_of(one / other), condition),), span, state)
        return Let([Binding((), shift)], scaled(other, result))
    chosen = plain_select(condition, scaled(one, first), scaled(other, second), span, state)
    return Let([Binding(tuple(rest), chosen)], result)


def _outputs(
    placed: dict[Variable, int], width: int, state: Elaboration
) -> tuple[list[Variable], list[Variable]]:
    """All the result's variables, and the new ones among them that fill the gaps."""
    outputs: list[Variable] = []
    gaps, end = [], 0
    for variable, at in [*sorted(placed.items(), key=lambda item: item[1]), (None, width)]:
        if at > end:
            gaps.append(state.variable("rest", qubits(at - end)))
            outputs.append(gaps[-1])
        if variable:
            outputs.append(variable)
            end = at + variable.width
    return outputs, gaps


def _by_flag(
    condition: Value,
    then: Term,
    otherwise: Term,
    taken: Sequence[Variable],
    span: Span,
    state: Elaboration,
) -> Term | None:
    """Compute the condition into a flag, and afterwards clear that from the result."""
    places = state.places
    moved: dict[int, int] = {}
    outputs = [state.variable("result", QUBIT) for _ in range(then.width)]
    if taken:
        pairs = zip(outputs, origins(then), origins(otherwise), strict=True)
        found = {one: places.of(output)[0] for output, one, other in pairs if one == other}
        inputs = [place for variable in taken for place in places.of(variable)]
        if not all(origin in found for origin in qubits_of(taken)):
            return None
        moved = {place: found[o] for place, o in zip(inputs, qubits_of(taken), strict=True)}
    flag = state.variable("flag", QUBIT)
    is_set = Read(tuple(places.of(flag)))
    again = with_reads(condition, lambda read: Read(tuple([moved.get(p, p) for p in read.places])))
    cleared = _ket(Apply("xor", (is_set, again)), [flag], span, state)
    bindings = [
        Binding((flag,), _ket(condition, [], span, state)),
        Binding(tuple(outputs), plain_select(is_set, then, otherwise, span, state)),
        Binding((), Release(cleared, [False], Span(span.source, span.start, span.start))),
    ]
    return Let(bindings, Tuple([Use(output) for output in outputs], then.type))


def _ket(truth: Value, erased: Sequence[Variable], span: Span, state: Elaboration) -> Term:
    variables = state.places.read_by([truth])
    return Ket(1, state.places.renumbered(truth, variables), variables, erased, span)
