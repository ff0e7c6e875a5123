"""What is in scope at the prompt. A change gives a new environment, or else raises."""

from collections.abc import Sequence
from functools import cached_property

from qmlrepl.api.program import Program
from qmlrepl.errors import QmlError, first_of
from qmlrepl.files import stamp_of
from qmlrepl.resolve.declarations import (
    ByName,
    by_name,
    case_of,
    declared_names,
    equations,
    lacks_kets,
    signatures,
)
from qmlrepl.resolve.imports import imported_files, source_of
from qmlrepl.shell.loaded_files import SourceFile
from qmlrepl.source import FileSource, Source, Span
from qmlrepl.syntax import tree

_SALVAGE_ROUNDS = 8


class Environment:
    def __init__(
        self,
        files: Sequence[SourceFile] = (),
        typed: ByName | None = None,
        waiting: ByName | None = None,
        imports: Sequence[tree.Import] = (),
    ) -> None:
        self.files = tuple(files)
        self.typed = typed or {}
        self.waiting = waiting or {}
        """Signatures without a definition, and equations that do not yet match every ket."""
        self.imports = tuple(imports)
        """Those typed at the prompt."""

    @cached_property
    def program(self) -> Program:
        return self.check()

    @cached_property
    def imported(self) -> list[FileSource]:
        """The files that the loaded ones and the prompt import, directly or not."""
        lines = [line for file in self.files for line in file.module.imports]
        return imported_files([*lines, *self.imports])

    @property
    def sources(self) -> list[FileSource]:
        return [*(file.source for file in self.files), *self.imported]

    @property
    def has_changed(self) -> bool:
        """Whether a loaded or imported file is no longer what was read."""
        return any(stamp_of(source.path) != source.stamp for source in self.sources)

    @property
    def lines(self) -> list[tree.Declaration | tree.Import]:
        """All that stands of what was typed."""
        return [*self.imports, *(each for group in self.typed.values() for each in group)]

    def awaited(self, name: str) -> str:
        """What a waiting name lacks."""
        if equations(self.waiting[name]):
            return f"{name} has no equations for some kets yet"
        return f"{name} has a signature, and no definition yet"

    def file_of(self, span: Span) -> SourceFile | None:
        return next((file for file in self.files if file.module.source is span.source), None)

    def check(self, unparsed: Sequence[tree.Unparsed] = ()) -> Program:
        """A new program of these definitions."""
        return Program([file.module for file in self.files], [*self.lines, *unparsed])

    def checked(self, unparsed: Sequence[tree.Unparsed] = ()) -> "Environment":
        self.program = self.check(unparsed)
        return self

    def importing(self, lines: Sequence[tree.Import]) -> "Environment":
        """Not yet checked. A file that is imported again takes the place of its old text."""
        if faults := [line.error for line in lines if line.error]:
            raise first_of(faults)
        by_path = {source_of(line).path: line for line in (*self.imports, *lines)}
        return Environment(self.files, self.typed, self.waiting, list(by_path.values()))

    def define(
        self,
        declarations: Sequence[tree.Declaration],
        open_family: str | None = None,
        *,
        more_may_come: bool = False,
    ) -> "Environment":
        """Add or replace definitions. Equations of `open_family` join those it has."""
        typed, waiting = dict(self.typed), dict(self.waiting)
        unparsed = [each for each in declarations if isinstance(each, tree.Unparsed)]
        for name, group in by_name(declarations).items():
            earlier = waiting.pop(name, ())
            if not signatures(group):
                group = (*signatures(earlier), *_with_kets(equations(earlier), equations(group)))
            if not equations(group):
                waiting[name] = group[-1:]
            elif more_may_come and lacks_kets(group):
                waiting[name] = group
            elif signatures(group):
                typed[name] = group
            else:
                typed[name] = _as_family(typed.get(name, ()), equations(group), name == open_family)
        for name in {name for each in unparsed for name in each.names}:
            typed.pop(name, None)
        return Environment(self.files, typed, waiting, self.imports).checked(unparsed)

    def salvage(
        self, declarations: Sequence[tree.Declaration], open_family: str | None = None
    ) -> tuple["Environment", list[QmlError]]:
        """Define what can be defined, and give the faults of the rest."""
        faults: list[QmlError] = []
        for _ in range(_SALVAGE_ROUNDS):
            try:
                return self.define(declarations, open_family, more_may_come=True), faults
            except QmlError as error:
                faults += error.errors
                blamed = self._blame(declarations, error.errors)
            declarations = [
                each
                for each in declarations
                if isinstance(each, tree.Signature)
                or (isinstance(each, tree.Equation) and each.head.name.name not in blamed)
            ]
        return self, faults

    def _blame(self, declarations: Sequence[tree.Declaration], errors: list[QmlError]) -> set[str]:
        """The names that errors lie in. For one that lies elsewhere, those defined anew."""
        by_source: dict[Source, list[tree.Declaration]] = {}
        for declaration in declarations:
            by_source.setdefault(declaration.span.source, []).append(declaration)
        names = {name for each in declarations for name in declared_names(each)}
        blamed: set[str] = set()
        for error in errors:
            holders = [
                each
                for span, _ in error.labels
                for each in by_source.get(span.source, ())
                if _holds(each.span, span) or isinstance(each, tree.Unparsed)
            ]
            blamed.update(name for each in holders for name in declared_names(each))
            if not holders:
                blamed |= {name for name in names if self.program.info(name)} or names
        return blamed


def _holds(outer: Span, inner: Span) -> bool:
    return outer.start <= inner.start <= outer.end


def _with_kets(old: list[tree.Equation], new: list[tree.Equation]) -> list[tree.Equation]:
    """New equations that match kets join the waiting ones, in place of any for the same kets."""
    cases = {case_of(equation) for equation in new}
    if not all(case.kets for case in cases):
        return new
    return [*(equation for equation in old if case_of(equation) not in cases), *new]


def _as_family(
    old: Sequence[tree.Declaration], new: list[tree.Equation], adding: bool
) -> tuple[tree.Declaration, ...]:
    """New equations of a family keep its signature, and while `adding` its other equations."""
    arity = len(new[0].head.statics)
    kept = [each for each in signatures(old) if arity and len(each.heads[0].statics) == arity]
    if not (kept and adding):
        return (*kept, *new)
    cases = {case_of(equation): equation for equation in (*equations(old), *new)}
    return (*kept, *cases.values())
