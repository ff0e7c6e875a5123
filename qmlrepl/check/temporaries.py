"""What a `let` makes of its right side, where only its later uses tell.

The check goes on with a first guess. Where that turns out wrong, it starts the definition again.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from qmlrepl.check.values.scope import Provisional, Role
from qmlrepl.check.values.statics import Reading
from qmlrepl.core.intervals import bounds
from qmlrepl.core.terms import Variable
from qmlrepl.source import Span


class Reconsider(Exception):
    """A binding has a new role."""


class Roles(dict[Span, Role]):
    """By the right side's span. A binding that is known to stand as a term stays one."""


class Temporary(NamedTuple):
    """A register that a `ket` or a truth value made, from the qubits of `sources`."""

    binding: Span
    variables: Sequence[Variable]
    sources: Sequence[Variable]


class Temporaries:
    def __init__(self, roles: Roles) -> None:
        self.roles = roles
        self._of: dict[Variable, Temporary] = {}
        self._scaled: list[Span] = []
        self._frozen = 0

    def add(self, temporary: Temporary) -> None:
        if temporary.binding not in self.roles:
            self._of.update(dict.fromkeys(temporary.variables, temporary))

    def needs_term(self, name: Provisional) -> None:
        """A name that was taken for a value stands as a term."""
        if not self._frozen:
            self.roles[name.binding] = Role.TERM
            raise Reconsider

    def may_be_term(self, binding: Span, value: Reading) -> None:
        """`let y = exp (i * x) * x` names a number, unless that is refused where it is read."""
        if not bounds(value.value):
            self._scaled.append(binding)

    def scaled_as_terms(self) -> bool:
        """Give those bindings their other role. False if there is none."""
        self.roles.update(dict.fromkeys(self._scaled, Role.TERM))
        return bool(self._scaled)

    def uncompute_one(self, variables: Iterable[Variable], kept: Container[Variable]) -> None:
        """These variables cannot be erased. Let a temporary among them stand for its expression.

        The compiler then computes it for each read, and uncomputes it afterwards.
        """
        found = [self._of[variable] for variable in variables if variable in self._of]
        if found and not self._frozen:
            best = max(found, key=lambda t: (all(v in kept for v in t.sources), t.binding.start))
            self.roles[best.binding] = Role.VALUE
            raise Reconsider

    def uncompute_partly_read(self, lost: Sequence[Variable]) -> None:
        unread = set(lost)
        partly = [v for v in lost if v in self._of and not unread.issuperset(self._of[v].variables)]
        self.uncompute_one(partly, ())

    @contextmanager
    def unchanged(self) -> Iterator[None]:
        self._frozen += 1
        try:
            yield
        finally:
            self._frozen -= 1
