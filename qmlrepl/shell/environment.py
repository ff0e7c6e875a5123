"""What is in scope at the prompt. A change gives a new environment, or else raises."""

from collections.abc import Sequence
from functools import cached_property

from qmlrepl.api.program import Program
from qmlrepl.errors import QmlError
from qmlrepl.shell.declarations import (
    ByName,
    by_name,
    case_of,
    declared_names,
    equations,
    signatures,
)
from qmlrepl.shell.loaded_files import SourceFile
from qmlrepl.source import Source, Span
from qmlrepl.syntax import tree

_SALVAGE_ROUNDS = 8


class Environment:
    def __init__(
        self,
        files: Sequence[SourceFile] = (),
        typed: ByName | None = None,
        waiting: dict[str, tree.Signature] | None = None,
    ) -> None:
        self.files = tuple(files)
        self.typed = typed or {}
        self.waiting = waiting or {}
        """Signatures whose definitions have yet to be typed."""

    @cached_property
    def program(self) -> Program:
        return self.check()

    def file_of(self, span: Span) -> SourceFile | None:
        return next((file for file in self.files if file.module.source is span.source), None)

    def check(self, unparsed: Sequence[tree.Unparsed] = ()) -> Program:
        """A new program of these definitions."""
        typed = [declaration for group in self.typed.values() for declaration in group]
        return Program([file.module for file in self.files], [*typed, *unparsed])

    def checked(self, unparsed: Sequence[tree.Unparsed] = ()) -> "Environment":
        self.program = self.check(unparsed)
        return self

    def define(
        self, declarations: Sequence[tree.Declaration], open_family: str | None = None
    ) -> "Environment":
        """Add or replace definitions. Equations of `open_family` join those it has."""
        typed, waiting = dict(self.typed), dict(self.waiting)
        unparsed = [each for each in declarations if isinstance(each, tree.Unparsed)]
        for name, group in by_name(declarations).items():
            if not equations(group):
                waiting[name] = signatures(group)[-1]
                continue
            if name in waiting and not signatures(group):
                group = (waiting[name], *group)
            elif not signatures(group):
                group = _as_family(typed.get(name, ()), equations(group), name == open_family)
            waiting.pop(name, None)
            typed[name] = group
        for name in {name for each in unparsed for name in each.names}:
            typed.pop(name, None)
        return Environment(self.files, typed, waiting).checked(unparsed)

    def salvage(
        self, declarations: Sequence[tree.Declaration], open_family: str | None = None
    ) -> tuple["Environment", list[QmlError]]:
        """Define what can be defined, and give the faults of the rest."""
        faults: list[QmlError] = []
        for _ in range(_SALVAGE_ROUNDS):
            try:
                return self.define(declarations, open_family), faults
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
