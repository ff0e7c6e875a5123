"""Orthogonality proofs in words."""

from typing import NamedTuple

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
