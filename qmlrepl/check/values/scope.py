"""The names in force at one point of a definition."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from qmlrepl.check.context import Context
from qmlrepl.check.values.places import Places
from qmlrepl.check.values.statics import Static
from qmlrepl.core.builtins import BuiltIn
from qmlrepl.core.terms import Variable
from qmlrepl.core.types import Type
from qmlrepl.resolve.definitions import Definition
from qmlrepl.source import Span
from qmlrepl.syntax import tree


class Qubits:
    """A quantum variable. One that is indexed, or measured, has a core variable for each qubit."""

    __slots__ = ("measured", "type", "variables")

    def __init__(self, its_type: Type, variables: list[Variable], measured: bool = False) -> None:
        self.type = its_type
        self.variables = variables
        self.measured = measured


class Role(Enum):
    """What a `let` makes of its right side, where the text alone does not tell."""

    VALUE = auto()
    TERM = auto()


class Provisional(NamedTuple):
    """A name for a value that reads qubits. If it stands as a term, its binding makes one."""

    value: Static
    binding: Span


Local = Static | Qubits | Provisional


class Scope:
    """Bindings are undone by `rollback`, so that a term can be checked again where it stood."""

    __slots__ = ("_undo", "context", "home", "locals", "places")

    def __init__(
        self,
        context: Context,
        home: Definition | None,
        values: Mapping[str, Local],
        places: Places | None = None,
    ) -> None:
        self.context = context
        self.home = home
        self.locals: dict[str, Local] = dict(values)
        self.places = places or Places(context.budget)
        self._undo: list[tuple[str, Local | None] | tuple[Qubits, int, Variable]] = []

    def meaning(self, name: tree.Name) -> Local | Definition | BuiltIn | None:
        local = self.locals.get(name.name)
        return self.context.scopes.lookup(name, self.home) if local is None else local

    def built_in(self, node: tree.Expression) -> str | None:
        """The built-in that a name or an instance stands for, unless it is hidden."""
        name = node.family if isinstance(node, tree.Instance) else node
        if isinstance(name, tree.Name) and isinstance(self.meaning(name), BuiltIn):
            return name.name
        return None

    def is_ket(self, node: tree.Expression) -> bool:
        return self.built_in(node.callee if isinstance(node, tree.Call) else node) == "ket"

    def bind(self, name: str, local: Local | None) -> None:
        self._undo.append((name, self.locals.get(name)))
        self._set(name, local)

    def replace(self, register: Qubits, index: int, variable: Variable) -> None:
        self._undo.append((register, index, register.variables[index]))
        register.variables[index] = variable

    def mark(self) -> int:
        return len(self._undo)

    def rollback(self, mark: int) -> None:
        while len(self._undo) > mark:
            change = self._undo.pop()
            if len(change) == 2:
                self._set(*change)
            else:
                change[0].variables[change[1]] = change[2]

    def _set(self, name: str, local: Local | None) -> None:
        if local is None:
            self.locals.pop(name, None)
        else:
            self.locals[name] = local
