"""Putting a bound term in the place of a variable that is used once.

Sharing is not copying, so a variable with two uses keeps its binding. So does one that is read, and
a term that reads stays before the uses of what it reads.
"""

from collections.abc import Callable, Sequence

from qmlrepl.check.orthogonality.views import aligned_runs, flatten
from qmlrepl.core.terms import (
    Adjoint,
    Binding,
    Call,
    Let,
    Matrix,
    QuantumIf,
    Scale,
    Term,
    Tuple,
    Use,
    Variable,
    parts_of,
    scaled,
)


def opened(term: Let | Call) -> tuple[Sequence[Binding], Term]:
    """A `let` or a call, as bindings and a body."""
    if isinstance(term, Let):
        return term.bindings, term.body
    return [Binding(term.function.parameters, term.argument)], term.function.body


def inline(term: Let | Call, spend: Callable[[], None]) -> Term | None:
    """An equal term with fewer bindings, or None if nothing can be put in."""
    bindings, original = opened(term)
    body = original
    kept: list[Binding] = []
    needed: set[Variable] = set()
    for whole in reversed(bindings):
        for binding in reversed(_split(whole)):
            variables, value = binding
            alone = len(variables) == 1 and variables[0] not in needed and not value.reads
            if alone and (replaced := _replace(body, variables[0], value, spend)):
                body = replaced
            else:
                kept.append(binding)
                needed |= value.free | value.reads
    if body is original:
        return None
    return Let(kept[::-1], body) if kept else body


def _split(binding: Binding) -> list[Binding]:
    """A binding of a tuple, as one binding for each run of parts that lines up with variables."""
    phase, parts = flatten(binding.value)
    if len(binding.variables) < 2 or not all(part.width for part in parts):
        return [binding]
    uses = [Use(variable) for variable in binding.variables]
    pieces = []
    for variables, run in aligned_runs(uses, parts):
        pieces.append(Binding(binding.variables[variables], scaled(phase, Tuple(parts[run]))))
        phase = 1
    return pieces


def _replace(term: Term, variable: Variable, value: Term, spend: Callable[[], None]) -> Term | None:
    """Branches are not entered: their proof speaks of the variable."""
    spend()
    if isinstance(term, Use):
        return value
    parts = list(parts_of(term))
    holders = [index for index, part in enumerate(parts) if variable in part.free]
    if any(variable in part.reads for part in parts):
        return None
    if len(holders) != 1 or not (part := _replace(parts[holders[0]], variable, value, spend)):
        return None
    parts[holders[0]] = part
    match term:
        case Tuple():
            return Tuple(parts, term.type)
        case Scale():
            return Scale(term.phase, part)
        case Call():
            return Call(term.function, part, term.span)
        case Adjoint():
            return Adjoint(term.function, part)
        case Matrix():
            return Matrix(term.entries, part, term.type, term.span)
        case QuantumIf():
            return QuantumIf(part, term.then, term.otherwise, term.proof, term.span)
        case Let():
            values = zip(term.bindings, parts, strict=False)
            return Let([Binding(old.variables, new) for old, new in values], parts[-1])
    return None
