"""The typed definitions as a file that loads by itself and means the same."""

import re
from itertools import count

from qmlrepl.shell.declarations import ByName, by_name, mentions
from qmlrepl.shell.environment import Environment
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_Key = tuple[int, str]
"""A definition: the number of its scope, and its name. The prompt's scope is the last."""


def standalone_text(environment: Environment) -> tuple[str, int]:
    """The text, and how many definitions of the loaded files had to be copied into it."""
    scopes = [*(by_name(file.module.declarations) for file in environment.files), environment.typed]
    prompt = len(scopes) - 1
    uses = _needed(scopes)
    names = _distinct_names(uses, scopes)
    parts = []
    for scope, definitions in reversed(list(enumerate(scopes))):
        needed = [name for name in definitions if (scope, name) in uses]
        if needed and scope != prompt:
            parts.append(f"-- Copied from {environment.files[scope].name!r}.")
        for name in needed:
            renamed = {used: names[key] for used, key in uses[scope, name].items()}
            parts.append(_definition_text(definitions[name], renamed))
    return "\n\n".join(parts) + "\n", len(uses) - len(environment.typed)


def _needed(scopes: list[ByName]) -> dict[_Key, dict[str, _Key]]:
    """The typed definitions and all that they need, each with what its names stand for."""
    prompt = len(scopes) - 1
    uses: dict[_Key, dict[str, _Key]] = {}
    pending = [(prompt, name) for name in scopes[prompt]]
    while pending:
        scope, name = key = pending.pop()
        if key in uses:
            continue
        uses[key] = {}
        order = (prompt, scope, *reversed(range(prompt)))
        for used in {each.name for part in scopes[scope][name] for each in mentions(part)}:
            owner = next((each for each in order if used in scopes[each]), None)
            if owner is not None:
                uses[key][used] = owner, used
                pending.append((owner, used))
    return uses


def _distinct_names(uses: dict[_Key, dict[str, _Key]], scopes: list[ByName]) -> dict[_Key, str]:
    """Where two files define a name, the earlier one's gets a new name that nothing mentions."""
    mentioned = {
        each.name for scope, name in uses for part in scopes[scope][name] for each in mentions(part)
    }
    names: dict[_Key, str] = {}
    taken: set[str] = set()
    for key in sorted(uses, reverse=True):
        name = key[1]
        if name in taken:
            fresh = (f"{key[1]}_{number}" for number in count(2))
            name = next(each for each in fresh if each not in mentioned and each not in taken)
        names[key] = name
        taken.add(name)
    return names


def _definition_text(group: tuple[tree.Declaration, ...], renamed: dict[str, str]) -> str:
    lines: list[str] = []
    for declaration in group:
        assert not isinstance(declaration, tree.Unparsed)
        lines += [f"-- {line}".rstrip() for line in declaration.comment.splitlines()]
        if isinstance(declaration, tree.Signature):
            lines.append(_signature_text(declaration, renamed))
        else:
            lines.append(_equation_text(declaration, renamed))
    return "\n".join(lines)


def _signature_text(signature: tree.Signature, renamed: dict[str, str]) -> str:
    """The signature of one name, though it may have been written for several."""
    (head,), text = signature.heads, signature.span.source.text
    statics = text[head.name.span.end : head.span.end]
    _, type = re.split(r"::|[:∈]", text[head.span.end : signature.span.end], maxsplit=1)
    return f"{renamed[head.name.name]}{statics} : {type.strip()}"


def _equation_text(equation: tree.Equation, renamed: dict[str, str]) -> str:
    """An equation moved to the first column, with its layout kept."""
    span, text = equation.span, equation.span.source.text
    margin = _column(span, span.start)
    has_layout = "\n" in span.text and not equation.classic
    lines = span.text.split("\n")[1:]
    can_shift = not has_layout or all(_stays_continuation(line, margin) for line in lines)
    pieces, done = [" " * margin], span.start
    for name in sorted(mentions(equation), key=lambda each: each.span.start):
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
    always = re.match(r"\s*(?:(?:then|else|in)(?![\w'′’])|\))", line)
    return not line.strip() or indent > margin or (indent == margin and always is not None)


def _column(span: Span, offset: int) -> int:
    text = span.source.text
    return len(text[text.rfind("\n", 0, offset) + 1 : offset].expandtabs())
