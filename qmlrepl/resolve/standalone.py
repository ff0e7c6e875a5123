"""What was typed at the prompt, as a file that loads by itself and means the same."""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import count

from qmlrepl.files import find_import
from qmlrepl.recursion import deep_recursion
from qmlrepl.resolve.definitions import Definition, Namespace
from qmlrepl.resolve.scopes import Scopes
from qmlrepl.source import FileSource, Span
from qmlrepl.syntax import tree

_Uses = dict[Definition, dict[str, Definition | None]]
"""For each definition to be written, what its names mean. None is a built-in."""


@deep_recursion()
def standalone_text(
    files: Sequence[tree.Module], typed: Sequence[tree.Declaration | tree.Import], target: str
) -> tuple[str, int]:
    """The text of the file `target`, and how many definitions had to be copied into it.

    Definitions of loaded files are copied. Imports stay imports, unless in one file they would
    change what a name means.
    """
    scopes = Scopes(files, typed)
    uses = _needed(scopes, set(scopes.imports))
    used = {each.namespace for meanings in uses.values() for each in meanings.values() if each}
    imports = [each for each in scopes.imports if each in used or each in scopes.typed_imports]
    lines = [_import_line(scopes.imports[each], target) for each in imports]
    if None in lines or not _can_import(imports, uses):
        lines, uses = [], _needed(scopes, set())
    names = _distinct_names(uses, scopes)
    parts = ["\n".join(filter(None, lines))] if lines else []
    for namespace in dict.fromkeys([scopes.prompt, *(each.namespace for each in uses)]):
        needed = [each for each in namespace.definitions.values() if each in uses]
        if namespace is not scopes.prompt:
            parts.append(f"-- Copied from {needed[0].span.source.name!r}.")
        for definition in needed:
            renamed = {
                name: names[each] for name, each in uses[definition].items() if each in names
            }
            parts.append(
                _definition_text(definition, renamed | {definition.name: names[definition]})
            )
    return "\n\n".join(parts) + "\n", len(uses) - len(scopes.prompt.definitions)


def _needed(scopes: Scopes, imported: set[Namespace]) -> _Uses:
    """The typed definitions and all that they need, short of the prelude and the `imported`."""
    uses: _Uses = {}
    pending = list(scopes.prompt.definitions.values())
    for definition in pending:
        if definition in uses or definition.origin == "prelude" or definition.namespace in imported:
            continue
        meanings = uses[definition] = {}
        for name in (name for names in definition.names() for name in names.free):
            found = scopes.lookup(name, definition)
            meanings[name.name] = found if isinstance(found, Definition) else None
        pending += filter(None, meanings.values())
    return uses


def _outside(uses: _Uses) -> set[tuple[str, Definition | None]]:
    """The names that the file takes from elsewhere, with their meanings."""
    return {pair for meanings in uses.values() for pair in meanings.items() if pair[1] not in uses}


def _can_import(imports: Sequence[Namespace], uses: _Uses) -> bool:
    for name, meant in _outside(uses):
        offered = [each.definitions[name] for each in imports if name in each.definitions]
        if offered != ([meant] if meant and meant.origin != "prelude" else []):
            return False
    return True


def _import_line(file: FileSource, target: str) -> str | None:
    """None if the new file would hide this sample, or the path cannot stand between quotes."""
    path, (folder, own_name) = file.path, os.path.split(target)
    if file.is_sample and own_name.casefold() == file.name:
        return None
    if file.is_sample and find_import(file.name, folder).is_sample:
        return f"import {file.name.removesuffix('.qml')}"
    if os.path.splitdrive(path)[0] == os.path.splitdrive(folder)[0]:
        path = os.path.relpath(os.path.realpath(path), os.path.realpath(folder))
    path = re.sub("^~", "./~", path.replace(os.sep, "/"))
    return f'import "{path}"' if path.isprintable() and '"' not in path else None


def _distinct_names(uses: _Uses, scopes: Scopes) -> dict[Definition, str]:
    """Where two definitions have one name, the one that the prompt sees keeps it."""
    mentioned = {
        name.name for each in uses for part in each.declarations for name in _mentions(part)
    }
    names: dict[Definition, str] = {}
    taken = {name for name, _ in _outside(uses)}
    for definition in sorted(uses, key=lambda each: scopes.find(each.name) is not each):
        name = definition.name
        if name in taken:
            fresh = (f"{definition.name}_{number}" for number in count(2))
            name = next(each for each in fresh if each not in mentioned and each not in taken)
        names[definition] = name
        taken.add(name)
    return names


def _mentions(declaration: tree.Declaration) -> Iterator[tree.Name]:
    """Every name that stands in a declaration, its own and its variables too."""
    pending: list[tuple[object, ...]] = [declaration]
    while pending:
        node = pending.pop()
        if isinstance(node, tree.Name):
            yield node
        elif isinstance(node, tree.Weakening) and node.as_list:
            pending += [node.term, node.as_list]
        else:
            pending += [part for part in node if isinstance(part, tuple)]


def _definition_text(definition: Definition, renamed: dict[str, str]) -> str:
    lines: list[str] = []
    for declaration in definition.declarations:
        lines += [f"-- {line}".rstrip() for line in declaration.comment.splitlines()]
        if isinstance(declaration, tree.Signature):
            lines.append(_signature_text(declaration, renamed))
        else:
            lines.append(_equation_text(declaration, renamed))
    return "\n".join(lines)


def _signature_text(signature: tree.Signature, renamed: dict[str, str]) -> str:
    """The signature of one name, though it may have been written for several."""
    (head,), text = signature.heads, signature.span.source.text
    pieces, done = [], head.span.start
    for name in sorted(_mentions(signature), key=lambda each: each.span.start):
        pieces += [text[done : name.span.start], renamed.get(name.name, name.span.text)]
        done = name.span.end
    whole = "".join([*pieces, text[done : signature.span.end]])
    before, type = re.split(r":\s*:|[:∈]", whole, maxsplit=1)
    own = before[: before.index("}") + 1] if head.statics else pieces[1]
    return f"{own} : {type.strip()}".replace("\n", "\n ")


def _equation_text(equation: tree.Equation, renamed: dict[str, str]) -> str:
    """An equation moved to the first column, with its layout kept."""
    span, text = equation.span, equation.span.source.text
    margin = _column(span, span.start)
    has_layout = "\n" in span.text and not equation.classic
    lines = span.text.split("\n")[1:]
    can_shift = not has_layout or all(_stays_continuation(line, margin) for line in lines)
    pieces, done = [" " * margin], span.start
    for name in sorted(_mentions(equation), key=lambda each: each.span.start):
        new_name = renamed.get(name.name, name.name)
        if new_name == name.name and (can_shift or name is not equation.head.name):
            continue
        end = name.span.end + text.startswith("{", name.span.end)
        pieces += [text[done : name.span.start], new_name, text[name.span.end : end]]
        done = end
        if has_layout:
            # The rest of the line keeps its columns, on a line of its own.
            pieces.append("\n" + " " * _column(span, end))
    first, *rest = "".join([*pieces, text[done : span.end]]).expandtabs().split("\n")
    shift = margin if can_shift else 0
    rest = [line[:shift].lstrip() + line[shift:] for line in rest]
    return "\n".join([first.lstrip(), *rest]) + (";" if equation.classic else "")


def _stays_continuation(line: str, margin: int) -> bool:
    """Whether a line still continues its definition after a shift of `margin` to the left."""
    indent = len(line.expandtabs()) - len(line.expandtabs().lstrip())
    always = re.match(r"\s*(?:(?:then|else|in)(?![\w'′’])|[])}])", line)
    return not line.strip() or indent > margin or (indent == margin and always is not None)


def _column(span: Span, offset: int) -> int:
    text = span.source.text
    return len(text[text.rfind("\n", 0, offset) + 1 : offset].expandtabs())
