"""Orthogonality proofs in words."""

from typing import NamedTuple

from qmlrepl.check.printer import show_term
from qmlrepl.core.terms import Choice, Function, Proof, Sum, parts_of
from qmlrepl.source import Span


class Derivation(NamedTuple):
    """One use of a rule: it concludes `left ⊥ right` from its premises."""

    rule: str
    left: str
    right: str
    remark: str
    premises: tuple["Derivation", ...]


class Judgement(NamedTuple):
    """The proof for the `ifo` or the sum at `span`."""

    span: Span
    construct: str
    """Either "ifo" or "sum"."""
    derivation: Derivation


def judgements(function: Function) -> list[Judgement]:
    """The proofs in a function's own text, in its order. Repeated subproofs are one object."""
    found = []
    described: dict[int, Derivation] = {}
    pending = [function.body]
    while pending:
        term = pending.pop()
        if isinstance(term, Choice):
            construct = "sum" if isinstance(term, Sum) else "ifo"
            found.append(Judgement(term.span, construct, _describe(term.proof, described)))
        pending += reversed(parts_of(term))
    return sorted(found, key=lambda judgement: judgement.span.start)


def _describe(proof: Proof, described: dict[int, Derivation]) -> Derivation:
    if id(proof) not in described:
        premises = [_describe(premise, described) for premise in proof.premises]
        left, right = show_term(proof.left), show_term(proof.right)
        described[id(proof)] = Derivation(proof.rule, left, right, proof.remark, tuple(premises))
    return described[id(proof)]
