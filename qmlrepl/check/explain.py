"""Why the checker accepted a function, in words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qmlrepl.check.printer import show_term
from qmlrepl.core import terms
from qmlrepl.core.erasure import Erasure, find_erasure
from qmlrepl.core.terms import Choice, Function, Proof, Sum, Term, parts_of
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


class Note(NamedTuple):
    """What was shown of the text at `span`, as a phrase that follows it."""

    span: Span
    phrase: str


def judgements(function: Function) -> list[Judgement]:
    """The proofs in a function's own text, in its order. Repeated subproofs are one object."""
    found = []
    described: dict[int, Derivation] = {}
    for term in _own_terms(function):
        if isinstance(term, Choice):
            construct = "sum" if isinstance(term, Sum) else "ifo"
            found.append(Judgement(term.span, construct, _describe(term.proof, described)))
    return sorted(found, key=lambda judgement: judgement.span.start)


def notes(function: Function) -> list[Note]:
    """The other checks in a function's own text, in its order: one note for each place."""
    phrases = dict(function.notes)
    for term in _own_terms(function):
        if isinstance(term, terms.Ket | terms.Select | terms.Release | terms.PhaseShift):
            # The checker's own steps have no text.
            is_new = term.span not in phrases and term.span.text
            if is_new and (phrase := _phrase(term)):
                phrases[term.span] = phrase
    return sorted(map(Note._make, phrases.items()), key=lambda note: note.span.start)


def _phrase(term: terms.Ket | terms.Select | terms.Release | terms.PhaseShift) -> str:
    if isinstance(term, terms.Select):
        return "keeps what its condition reads, so its branches need not be orthogonal"
    if isinstance(term, terms.Release):
        return "holds for every input, so the wires are scratch again"
    if isinstance(term, terms.PhaseShift):
        return "only sets a phase by what it reads, and so loses nothing"
    owners = [variable for variable in term.variables for _ in range(variable.width)]
    erased = [place for place, owner in enumerate(owners) if owner in term.erased]
    if not erased:
        return "keeps what it reads, and writes to fresh qubits" if owners else ""
    erasure = find_erasure(term.value, term.width, erased, len(owners))
    assert isinstance(erasure, Erasure)
    return f"is one to one in {_names(term.erased)}, and works {erasure.method}"


def _names(variables: Sequence[terms.Variable]) -> str:
    """A register that is held qubit by qubit is named once."""
    return ", ".join(dict.fromkeys([variable.name.partition("!")[0] for variable in variables]))


def _own_terms(function: Function) -> Iterator[Term]:
    pending = [function.body]
    while pending:
        yield (term := pending.pop())
        pending += reversed(parts_of(term))


def _describe(proof: Proof, described: dict[int, Derivation]) -> Derivation:
    if id(proof) not in described:
        premises = [_describe(premise, described) for premise in proof.premises]
        left, right = show_term(proof.left), show_term(proof.right)
        described[id(proof)] = Derivation(proof.rule, left, right, proof.remark, tuple(premises))
    return described[id(proof)]
