"""Which definition a name means."""

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property

from qmlrepl.core.builtins import BUILT_INS, BuiltIn
from qmlrepl.errors import QmlError, QmlWarning, first_of
from qmlrepl.files import is_qasm
from qmlrepl.resolve import scope_errors
from qmlrepl.resolve.declarations import wording
from qmlrepl.resolve.definitions import Definition, Namespace
from qmlrepl.resolve.imports import source_of
from qmlrepl.source import FileSource, Source, Span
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
    namespace = Namespace(module.declarations, "prelude", sealed=True)
    if namespace.errors:
        raise first_of(namespace.errors)
    return namespace.definitions


class Scopes:
    """The names of some loaded files, of what they import, and of what was typed at the prompt.

    Inside a loaded file a name means the first of these: the typed definition, the file's own, that
    of its imports, the latest other file's, a built-in, the prelude's. The prompt sees every loaded
    file's imports as well as its own. An imported file sees no loaded file and nothing typed.
    """

    def __init__(
        self, files: Sequence[tree.Module], typed: Sequence[tree.Declaration | tree.Import]
    ) -> None:
        self.errors: list[QmlError] = []
        self.definitions: list[Definition] = []
        """All that must be checked: a file's imports come before the file."""
        self.sources: list[Source] = []
        """The files, in the same order."""
        self.imports: dict[Namespace, FileSource] = {}
        """Every imported file. One that is imported in several places is there once."""
        self._imported: dict[tuple[str, str], Namespace] = {}
        declarations = [each for each in typed if not isinstance(each, tree.Import)]
        self.prompt = Namespace(declarations, "prompt", sealed=False)
        self._files = [self._enter(module, sealed=_is_translated(module)) for module in files]
        self._add(self.prompt, [each for each in typed if isinstance(each, tree.Import)])
        self.typed_imports = self.prompt.imports
        shared = [each for file in self._files for each in file.imports]
        self.prompt.imports = list(dict.fromkeys([*self.prompt.imports, *shared]))
        self._sole_meanings: dict[tuple[str, Namespace], Definition | BuiltIn | None] = {}
        self._visible: dict[str, Definition] = {}
        for namespace in (*self._files, self.prompt):
            self._visible |= namespace.definitions

    def lookup(self, name: tree.Name, home: Definition | None) -> Definition | BuiltIn | None:
        """What a name means inside `home`, or at the prompt. Raises if two imports define it."""
        namespace = home.namespace if home else self.prompt
        if known := self._sole_meanings.get((name.name, namespace)):
            return known
        found = self._candidates(name.name, namespace)
        if len(found) > 1 and not any(each.broken for each in found):
            raise scope_errors.ambiguous_name(name, [each.span for each in found])
        if len(found) > 1:
            return next(each for each in found if each.broken)
        meaning = found[0] if found else BUILT_INS.get(name.name) or prelude().get(name.name)
        if meaning is None and namespace.lacks_import:
            meaning = Definition(name.name, (), namespace)
            meaning.broken = True
        self._sole_meanings[name.name, namespace] = meaning
        return meaning

    def own(self, name: str, home: Definition | None) -> Definition | None:
        """What a name means inside `home`, short of the standard names."""
        return next(iter(self._candidates(name, home.namespace if home else self.prompt)), None)

    def find(self, name: str) -> Definition | None:
        """The definition that a name has at the prompt."""
        return self.own(name, None) or prelude().get(name)

    def names(self) -> list[str]:
        """Those of the loaded files and the typed ones, in source order."""
        return list(self._visible)

    def listed(self, of_prelude: bool) -> list[Definition]:
        return list((prelude() if of_prelude else self._visible).values())

    def imported(self) -> list[Definition]:
        """The imported definitions that the prompt can name."""
        found = [each for file in self.prompt.imports for each in file.definitions.values()]
        return [each for each in found if self._candidates(each.name, self.prompt) == [each]]

    def first_unknown(self, definition: Definition) -> QmlError | None:
        """Look at the names without checking, as a family must be before it has any instance."""
        try:
            for names in definition.names():
                for name in names.free:
                    if self.lookup(name, definition) is None:
                        return self.unknown_name(name, definition, names.bound)
        except QmlError as error:
            return error
        return None

    def unknown_name(
        self, name: tree.Name, home: Definition | None, variables: Iterable[str] = ()
    ) -> QmlError:
        """The error for a name that `lookup` does not find, with a near one that it would."""
        namespace = home.namespace if home else self.prompt
        known = [*variables, *namespace.definitions, *([] if namespace.sealed else self._visible)]
        known += [each for file in namespace.imports for each in file.definitions]
        known += [*prelude(), *BUILT_INS, "qtrue", "qfalse"]
        hidden = [file.definitions.get(name.name) for file in self.imports]
        holder = next((each.span.source.name for each in hidden if each and not each.broken), None)
        return scope_errors.unknown_name(name, known, holder)

    @cached_property
    def warnings(self) -> list[QmlWarning]:
        """Where one loaded file changes what a name of another means."""
        return [*self._replacements(), *self._overrides()] if len(self._files) > 1 else []

    def _candidates(self, name: str, namespace: Namespace) -> list[Definition]:
        if namespace is self.prompt:
            first = self._visible.get(name)
        elif namespace.sealed:
            first = namespace.definitions.get(name)
        else:
            first = self.prompt.definitions.get(name) or namespace.definitions.get(name)
        if first:
            return [first]
        found = [file.definitions[name] for file in namespace.imports if name in file.definitions]
        if not found and not namespace.sealed and name in self._visible:
            return [self._visible[name]]
        return found

    def _enter(self, module: tree.Module, *, sealed: bool) -> Namespace:
        namespace = Namespace(module.declarations, "file", sealed=sealed)
        self._add(namespace, module.imports)
        self.sources.append(module.source)
        return namespace

    def _add(self, namespace: Namespace, imports: Sequence[tree.Import]) -> None:
        for line in imports:
            if line.module is None:
                assert line.error, "resolve.imports reads the imports first"
                self.errors.append(line.error)
                namespace.lacks_import = True
                continue
            key = os.path.realpath(source_of(line).path), line.module.source.text
            if key not in self._imported:
                self._imported[key] = self._enter(line.module, sealed=True)
                self.imports[self._imported[key]] = source_of(line)
            if self._imported[key] not in namespace.imports:
                namespace.imports.append(self._imported[key])
        self.errors += namespace.errors
        replaced = () if namespace.sealed or namespace is self.prompt else self.prompt.definitions
        self.definitions += [
            each for each in namespace.definitions.values() if each.name not in replaced
        ]

    def _replacements(self) -> Iterator[QmlWarning]:
        pairs: dict[tuple[Namespace, Namespace], list[tuple[Definition, Definition]]] = {}
        for file in self._files:
            for name, old in file.definitions.items():
                new = self._visible[name]
                if new.origin == "file" and wording(new.equations) != wording(old.equations):
                    pairs.setdefault((new.namespace, file), []).append((new, old))
        for found in pairs.values():
            new, old = found[0]
            yield scope_errors.replaced([each.name for each, _ in found], new.span, old.span)

    def _overrides(self) -> Iterator[QmlWarning]:
        hiding = {
            name: definition
            for name, definition in self._visible.items()
            if definition.origin == "file" and (name in BUILT_INS or name in prelude())
        }
        pairs: dict[tuple[Namespace, Namespace], dict[str, Span]] = {}
        for user in self.definitions if hiding else ():
            for name in (name for names in user.names() for name in names.free):
                new = hiding.get(name.name)
                is_foreign = new and user.origin == "file" and new.namespace is not user.namespace
                if new and is_foreign and self.own(name.name, user) is new:
                    uses = pairs.setdefault((new.namespace, user.namespace), {})
                    uses.setdefault(name.name, name.span)
        for uses in pairs.values():
            first = next(iter(uses))
            yield scope_errors.overridden(list(uses), hiding[first].span, uses[first])


def _is_translated(module: tree.Module) -> bool:
    """A circuit from OpenQASM is written in the standard names, whatever else is loaded."""
    return isinstance(module.source, FileSource) and is_qasm(module.source.path)
