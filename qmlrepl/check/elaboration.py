"""The state of one definition's check, which the rules for all forms share.

What a reading term keeps depends on what comes after it, and types depend on what comes before.
So a term is first *sketched*, forwards, with a stand-in for each reading term. Parts that hold a
stand-in are then *finished*, backwards. A term that reads no qubit is done after the first pass.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from qmlrepl.check.diagnostics.value_errors import NeedsNumbers
from qmlrepl.check.temporaries import Roles, Temporaries
from qmlrepl.check.values.scope import Scope
from qmlrepl.core.terms import Faulty, Term, Variable
from qmlrepl.core.types import Type
from qmlrepl.core.values import Value
from qmlrepl.errors import QmlError
from qmlrepl.source import Span
from qmlrepl.syntax import tree


class Kept:
    """The variables that are used or read after some point."""

    __slots__ = ("_outer", "_own")

    def __init__(self, outer: Kept | None = None, variables: Iterable[Variable] = ()) -> None:
        self._outer = outer
        self._own = set(variables)

    def add(self, later: Term) -> None:
        self._own.update(later.free, later.reads)

    def __contains__(self, variable: object) -> bool:
        level: Kept | None = self
        while level and variable not in level._own:
            level = level._outer
        return level is not None


class Draft(NamedTuple):
    node: tree.Expression
    term: Term
    reads: Sequence[Variable] = ()
    """What its stand-ins read. If there is none, the term is done."""
    age: int = 0
    """Variables from this age on are bound inside it."""
    is_doubtful: bool = False


class Mark(NamedTuple):
    doubts: int
    reads: int


class Elaboration(ABC):
    """Faults that leave the type known are kept in `fault`, so that callers can be checked too."""

    def __init__(self, scope: Scope, indexed: set[str], roles: Roles) -> None:
        self.scope = scope
        self.context = scope.context
        self.places = scope.places
        self.indexed = indexed
        """The names that stand before a `!`. Each of their qubits is a core variable."""
        self.temporaries = Temporaries(roles)
        self.fault: QmlError | None = None
        self.notes: dict[Span, str] = {}
        self.measured: set[Variable] = set()
        self.guards: list[Value] = []
        """The conditions that hold in the branch under check."""
        self.claims = 0
        """The released ancillas that wait for their proof."""
        self.ages: dict[Variable, int] = {}
        self._reads: list[Variable] = []
        self._raising = 0

    @abstractmethod
    def term(self, node: tree.Expression, kept: Kept | None) -> Term:
        """The finished term, or its sketch if `kept` is None."""

    @abstractmethod
    def finish(self, draft: Draft, kept: Kept | None) -> Term:
        """The draft's term, where the scope is again as it was for the draft."""

    def draft(self, node: tree.Expression) -> Draft:
        since, age = self.mark(), len(self.ages)
        term = self.term(node, None)
        is_doubtful = self.context.doubts != since.doubts
        return Draft(node, term, self._reads[since.reads :], age, is_doubtful)

    def whole(self, node: tree.Expression, kept: Kept | None) -> Term:
        """A body, branch or summand: the claims in it hold for all its inputs."""
        mark, claims = self.mark(), self.claims
        term = self.term(node, None) if kept is None else self.finish(self.draft(node), kept)
        if self.claims == claims:
            return term
        self.claims = claims

        def proved() -> Term:
            from qmlrepl.check.releases import require_released  # Kept out of start-up.

            require_released(term)
            return term

        return self.attempt(proved, mark, [term], kept)

    def variable(self, name: str, its_type: Type) -> Variable:
        variable = Variable(name, its_type)
        self.ages[variable] = len(self.ages)
        return variable

    def taken(self, variables: Iterable[Variable], kept: Kept | None) -> list[Variable]:
        """Those of the variables that a term takes in by reading them."""
        return [v for v in variables if v not in self.measured and not (kept and v in kept)]

    def stand_in(self, its_type: Type, reads: Iterable[Variable]) -> Term:
        self._reads += reads
        return Faulty(its_type, ())

    def mark(self) -> Mark:
        return Mark(self.context.doubts, len(self._reads))

    def is_sure(self, since: Mark, kept: Kept | None) -> bool:
        """Whether the terms made since the mark have a meaning."""
        is_finished = kept is not None or len(self._reads) == since.reads
        return is_finished and self.context.doubts == since.doubts

    def attempt(
        self, build: Callable[[], Term], since: Mark, parts: Sequence[Term], kept: Kept | None
    ) -> Term:
        """The built term, or else one without a meaning that has the first part's type."""
        if self.is_sure(since, kept):
            try:
                return build()
            except NeedsNumbers:
                raise
            except QmlError as error:
                self.report(error)
        return Faulty(parts[0].type, parts)

    def report(self, error: QmlError) -> None:
        if self._raising or error.kind == "limit":
            raise error
        self.context.doubts += 1
        self.fault = self.fault or error

    @contextmanager
    def raising(self) -> Iterator[None]:
        """Faults are raised in here, for a caller that has another way to try."""
        self._raising += 1
        try:
            yield
        finally:
            self._raising -= 1

    @contextmanager
    def guarded(self, condition: Value) -> Iterator[None]:
        self.guards.append(condition)
        try:
            yield
        finally:
            self.guards.pop()

    def as_plain_term(self, node: tree.Expression) -> Term | None:
        """`a + b` or `-x` as a term, if it is a well-formed one that reads nothing."""
        start, depth = len(self._reads), len(self.context.chain)
        try:
            with self.raising(), self.temporaries.unchanged():
                term = self.term(node, None)
        except QmlError as error:
            if error.kind in ("limit", "scope") or len(self.context.chain) > depth:
                raise
            return None
        finally:
            reads = len(self._reads) > start
            del self._reads[start:]
        return None if reads else term
