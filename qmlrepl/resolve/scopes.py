"""Which definition a name means."""

import os
from collections.abc import Sequence
from functools import cache

from qmlrepl.errors import QmlError, first_of
from qmlrepl.resolve.definitions import Definition, gather
from qmlrepl.source import Source
from qmlrepl.syntax import tree
from qmlrepl.syntax.parser import parse_module


class PreludeSource(Source):
    """Marks text that is not the user's own."""


@cache
def prelude() -> dict[str, Definition]:
    """The prelude, read when a name is first looked for in it."""
    path = os.path.join(os.path.dirname(os.path.dirname(__file__)), "prelude.qml")
    with open(path, encoding="utf-8") as file:
        module = parse_module(PreludeSource("<prelude>", file.read()))
    table, errors = gather(module.declarations, "prelude")
    if errors:
        raise first_of(errors)
    return table


class Scopes:
    """A name means the typed definition, else its own file's, else the latest other file's."""

    def __init__(self, files: Sequence[tree.Module], typed: Sequence[tree.Declaration]) -> None:
        self.errors: list[QmlError] = []
        self._typed, typed_errors = gather(typed, "prompt")
        self._visible: dict[str, Definition] = {}
        self.definitions: list[Definition] = []
        for module in files:
            table, errors = gather(module.declarations, "file")
            self.errors += errors
            self._visible |= table
            self.definitions += [table[name] for name in table if name not in self._typed]
        self.errors += typed_errors
        self._visible |= self._typed
        self.definitions += self._typed.values()

    def own(self, name: str, user: Definition | None) -> Definition | None:
        """What `name` means inside `user`, or at the prompt, short of the prelude."""
        if user and user.origin == "prelude":
            return user.siblings.get(name)
        if user and name not in self._typed and name in user.siblings:
            return user.siblings[name]
        return self._visible.get(name)

    def find(self, name: str) -> Definition | None:
        return self._visible.get(name) or prelude().get(name)

    def names(self) -> list[str]:
        return list(self._visible)

    def listed(self, of_prelude: bool) -> list[Definition]:
        return list((prelude() if of_prelude else self._visible).values())
