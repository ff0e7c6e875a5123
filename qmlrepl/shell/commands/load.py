"""Loading files, and what becomes of typed definitions when one is loaded."""

from collections.abc import Sequence

from qmlrepl.errors import Label, QmlError, QmlWarning, count, first_of
from qmlrepl.files import is_qasm, samples
from qmlrepl.render.safe_text import shorten
from qmlrepl.resolve.declarations import ByName, by_name, equations, wording
from qmlrepl.resolve.imports import read_again
from qmlrepl.shell.command_context import Context, FailedLoad
from qmlrepl.shell.commands.arguments import Word, paths, place
from qmlrepl.shell.environment import Environment
from qmlrepl.shell.loaded_files import SourceFile, Target, find_target, is_same_file, read_target
from qmlrepl.source import FileSource, Span
from qmlrepl.syntax import tree

_MOST_NAMES = 8


def load(context: Context, argument: Span) -> None:
    _install(context, [], [_find(name) for name in paths(argument)])


def load_named(context: Context, names: list[str], *, quietly: bool) -> None:
    """Load the files of a command line; `quietly` speaks only of samples."""
    _install(context, [], [find_target(name) for name in names], quietly=quietly)


def add(context: Context, argument: Span) -> None:
    _install(context, context.environment.files, [_find(name) for name in paths(argument)])


def unadd(context: Context, argument: Span) -> None:
    """Unload files, or give up on one that failed to load."""
    files = list(context.environment.files)
    for name in paths(argument):
        if not any(_is_named(each, name) for each in [*context.targets, *_targets(files)]):
            hint = "The loaded files are listed by :show modules."
            raise QmlError("file", f"{name.text} is not loaded", Label(name.span), hint=hint)
        files = [file for file in files if not _is_named(file.target, name)]
    _change_files(context, files, [], again=False)


def reload(context: Context, _: Span) -> None:
    load_targets(context, context.targets)


def load_targets(context: Context, targets: Sequence[Target]) -> None:
    _install(context, [], targets, again=True)


def list_samples(context: Context, _: Span) -> None:
    style = context.console.style
    rows = [(sample.name.removesuffix(".qml"), sample.summary) for sample in samples()]
    column = max(len(name) for name, _ in rows) + 2
    lines = [
        style.paint("name", name.ljust(column)) + style.text(shorten(text, style.width - column))
        for name, text in rows
    ]
    advice = "Load one with :load NAME. After that, :edit opens a copy of it."
    context.console.print([*lines, style.paint("faint", advice)])


def read_named(name: Word) -> SourceFile:
    try:
        return read_target(find_target(name.path))
    except QmlError as error:
        raise place(error, name.span) from None


def find_loaded(context: Context, name: Word) -> SourceFile | None:
    return next((file for file in context.environment.files if _is_named(file.target, name)), None)


def _find(name: Word) -> Target:
    try:
        return find_target(name.path)
    except QmlError as error:
        raise place(error, name.span) from None


def _is_named(target: Target, name: Word) -> bool:
    spellings = (name.path, name.path + ".qml")
    return any(path == target.name or is_same_file(path, target.path) for path in spellings)


def _targets(files: Sequence[SourceFile]) -> list[Target]:
    return [file.target for file in files]


def _install(
    context: Context,
    kept: Sequence[SourceFile],
    targets: Sequence[Target],
    *,
    again: bool = False,
    quietly: bool = False,
) -> None:
    """Read the targets, and put them and the kept files in place of the loaded ones."""
    targets = [each for at, each in enumerate(targets) if not _is_among(each, targets[at + 1 :])]
    kept = [file for file in kept if not _is_among(file.target, targets)]
    known = _targets(context.environment.files)
    new: list[SourceFile] = []
    try:
        for target in targets:
            new.append(read_target(target))
        _change_files(context, [*kept, *new], new, again)
    except QmlError as error:
        context.failed_load = _failure([*_targets(kept), *targets], [*kept, *new], error)
        raise
    told = [file for file in new if file.target.is_sample or not quietly]
    lines = [_loaded(file, again and file.target in known) for file in told]
    imported = ", ".join(source.name for source in context.environment.imported)
    lines += [f"Imported: {imported}"] if imported and not quietly else []
    context.console.print(lines if new else lines or ["No file is loaded."])
    if not quietly and (typed := list(context.environment.typed)):
        more = ", …" if len(typed) > _MOST_NAMES else ""
        context.console.say(f"Kept from the prompt: {', '.join(typed[:_MOST_NAMES])}{more}")


def _change_files(
    context: Context, files: Sequence[SourceFile], new: Sequence[SourceFile], again: bool
) -> None:
    """Typed definitions stay, unless a file has newer ones or they no longer check."""
    old = context.environment
    typed, warnings = _not_superseded(old, new, again)
    imports = read_again(old.imports) if again else old.imports
    unread = [line.error for line in imports if line.error]
    warnings += [_import_dropped(line) for line in imports if line.error]
    imports = tuple(line for line in imports if not line.error)
    try:
        environment = Environment(files, typed, old.waiting, imports).checked()
    except QmlError:
        if not typed:
            raise
        if unread:  # The file may come back, and the typed definitions would not.
            raise first_of(unread) from None
        declarations = [each for group in typed.values() for each in group]
        salvaged, faults = Environment(files, imports=imports).checked().salvage(declarations)
        environment = Environment(files, salvaged.typed, old.waiting, imports).checked()
        for name, group in typed.items():
            if name not in salvaged.typed:
                warnings.append(_no_longer_checks(name, equations(group)[0].span, faults))
    context.environment, context.failed_load = environment, None
    context.report_warnings(environment.program)
    for warning in warnings:
        context.console.warn(warning)


def _not_superseded(
    old: Environment, new: Sequence[SourceFile], again: bool
) -> tuple[ByName, list[QmlWarning]]:
    """The typed definitions that the files do not replace. A reload replaces only with news."""
    typed, warnings = dict(old.typed), []
    for file in new if typed else ():
        versions = [each for each in old.files if again and each.path == file.path]
        before = by_name(versions[0].module.declarations) if versions else {}
        for name, group in by_name(file.module.declarations).items():
            if name not in typed or wording(group) == wording(before.get(name, ())):
                continue
            mine = typed.pop(name)
            if wording(mine) != wording(group):
                message = f"the {name} typed at the prompt is replaced by that of {file.name}"
                warnings.append(QmlWarning("scope", message, (Label(equations(mine)[0].span),)))
    return typed, warnings


def _no_longer_checks(name: str, span: Span, faults: list[QmlError]) -> QmlWarning:
    own = [each for each in faults if each.span and each.span.source is span.source]
    label = Label(span, own[0].message if own else "")
    message = f"the {name} typed at the prompt is dropped, since it does not fit these files"
    return QmlWarning("scope", message, (label,), "With :add, what is loaded stays loaded.")


def _import_dropped(line: tree.Import) -> QmlWarning:
    label = Label(line.span, line.error.message if line.error else "")
    return QmlWarning("file", "an import typed at the prompt is dropped", (label,))


def _is_among(target: Target, others: Sequence[Target]) -> bool:
    return any(is_same_file(target.path, other.path) for other in others)


def _failure(targets: list[Target], read: list[SourceFile], error: QmlError) -> FailedLoad | None:
    if error.span and isinstance(source := error.span.source, FileSource):
        return FailedLoad(targets, Target(source.path, source.is_sample), error.line)
    # The file that could not be read is the one after those that could.
    return FailedLoad(targets, targets[min(len(read), len(targets) - 1)], 1) if targets else None


def _loaded(file: SourceFile, again: bool) -> str:
    groups = by_name(file.module.declarations)
    number = count(len(groups), "definition") if groups else "no definitions"
    if is_qasm(file.path):
        number += f", {next(iter(groups))}"
    sample = "the sample " if file.target.is_sample else ""
    return f"{'Reloaded' if again else 'Loaded'} {sample}{file.name}: {number}."
