"""`:type`, `:info`, `:browse` and `:show`."""

import re
from collections.abc import Iterable
from itertools import groupby

from qmlrepl.api.program import Info, Program
from qmlrepl.core.builtins import BUILT_INS
from qmlrepl.errors import Label, QmlError, count, nearest
from qmlrepl.render.safe_text import shorten
from qmlrepl.render.style import Style
from qmlrepl.render.titles import heading, typed_name, wire_counts
from qmlrepl.shell.command_context import Context
from qmlrepl.shell.commands.arguments import misuse, one_path, part, subject, words
from qmlrepl.shell.commands.load import find_loaded, read_named
from qmlrepl.source import Span
from qmlrepl.syntax.tokens import normal_name
from qmlrepl.text_width import text_width

_LONGEST_SUBJECT = 200
_WIDEST_HEAD = 24


def type_text(program: Program, span: Span) -> tuple[str, str]:
    """A subject as it is to be named, and its type. A family has one too."""
    found = program.info(normal_name(span.text))
    if found:
        return found.head, found.type
    type = program.type_of_value(span) if program.is_value(span) else str(program.type_of(span))
    return shorten(span.text, _LONGEST_SUBJECT), type


def show_type(context: Context, argument: Span) -> None:
    program, span = context.program, subject(argument)
    built_in = BUILT_INS.get(span.text)
    if built_in and built_in.usage != span.text and not program.info(span.text):
        context.console.print(_describe(context, span))  # It has no one type, so say how to use it.
    else:
        context.console.say(typed_name(*type_text(program, span), context.console.style))


def info(context: Context, argument: Span) -> None:
    lines: list[str] = []
    for span in _names(argument):
        lines += ["", *_describe(context, span)]
    context.console.print(lines[1:])


def browse(context: Context, argument: Span) -> None:
    program, style = context.program, context.console.style
    if argument.text.lower() == "prelude":
        entries = program.browse(prelude=True)
    elif argument.text:
        name = one_path(argument)
        file = find_loaded(context, name) or read_named(name)
        others = [each.module for each in context.environment.files if each is not file]
        listed = Program([*others, file.module]).browse()
        entries = [entry for entry in listed if entry.span.source is file.module.source]
    else:
        entries = program.browse()
    lines = _listing(entries, style)
    imported = [] if argument.text else program.imported()
    for source, group in groupby(imported, lambda entry: entry.span.source):
        lines += [style.paint("faint", f"-- imported from {source.name}"), *_listing(group, style)]
    context.console.print(lines or ["There are no definitions. Try :browse prelude, or :samples."])


def show(context: Context, argument: Span) -> None:
    environment, style = context.environment, context.console.style
    if "modules".startswith(argument.text):
        lines = [
            style.text(f"{file.name} (a sample)" if file.target.is_sample else file.name)
            for file in environment.files
        ]
        lines += [
            style.text(f"{file.name} ({'a sample, ' if file.is_sample else ''}imported)")
            for file in environment.imported
        ]
        context.console.print(lines or ["No file is loaded."])
    elif "bindings".startswith(argument.text):
        typed = [entry for entry in context.program.browse() if entry.origin == "prompt"]
        waiting = [environment.awaited(name) for name in environment.waiting]
        lines = [*_listing(typed, style), *waiting]
        context.console.print(lines or ["Nothing has been defined at the prompt."])
    else:
        hint = "Write :show modules or :show bindings. For the settings, write :set alone."
        raise misuse(f":show knows nothing of {argument.text}", argument, hint)


def _names(argument: Span) -> list[Span]:
    """The names and instances that `:info` is asked about."""
    if "{" not in argument.text:
        return [subject(word.span) for word in words(argument)]
    spans, depth, start = [], 0, 0
    for sign in re.finditer(r"[{}]|\s+|$", argument.text):
        depth += (sign[0] == "{") - (sign[0] == "}")
        if not sign[0] or (depth == 0 and sign[0].isspace()):
            spans.append(subject(part(argument, start, sign.start())))
            start = sign.end()
    return spans


def _describe(context: Context, span: Span) -> list[str]:
    program, style = context.program, context.console.style
    name, brace, _ = span.text.partition("{")
    found = program.info(normal_name(name))
    if found is None:
        from qmlrepl.shell.commands.help import explain_word  # Kept out of start-up.

        if brace and name in ("Adjoint", "Matrix", "Prepare"):
            return _facts(program, span, "built in", style)
        if explanation := explain_word(name, style):
            return explanation
        raise _unknown(context, name, span)
    source = [style.paint("faint", f"-- {line}".rstrip()) for line in found.comment.splitlines()]
    source += [style.text(line.expandtabs()) for line in found.text.split("\n")]
    origins = {"prompt": "typed at the prompt", "prelude": "from the prelude"}
    origin = origins.get(found.origin, f"defined at {found.span.source.name}:{found.span.line}")
    if found.kind == "term" or (found.kind == "family" and brace):
        return [*source, "", *_facts(program, span, origin, style)]
    lines = [*source, "", *heading(found.head, found.type, f"a {found.kind}, {origin}", style)]
    if found.kind == "value":
        from qmlrepl.render.value_text import draw_value  # Kept out of start-up.

        lines += draw_value(program.value(span, exact=True), style)
    return lines


def _facts(program: Program, span: Span, origin: str, style: Style) -> list[str]:
    type = program.type_of(span)
    strictness = "strict" if program.is_strict(span) else "not strict"
    wires = f"{count(type.inputs, 'input')}, {count(type.outputs, 'output')}"
    try:
        wires += f", {wire_counts(program.circuit(span).lowered)}"
    except QmlError as error:
        wires += f"; no circuit, since {error.message}"
    return [*heading(span.text, type, f"{strictness}, {origin}", style), style.text(wires)]


def _unknown(context: Context, name: str, span: Span) -> QmlError:
    if name in context.environment.waiting:
        return QmlError("scope", context.environment.awaited(name), Label(span))
    program = context.program
    others = [*program.imported(), *program.browse(prelude=True)]
    meant = nearest(name, [*program.names, *(each.name for each in others)])
    hint = f"Did you mean {meant}?" if meant else "For a term, use :type. For all names, :browse."
    return QmlError("scope", f"{name} is not defined", Label(span), hint=hint)


def _listing(entries: Iterable[Info], style: Style) -> list[str]:
    """Names with their types, the colons in one column."""
    rows = [(entry.head, text_width(style.text(entry.head)), entry.type) for entry in entries]
    column = min(max((width for _, width, _ in rows), default=0), _WIDEST_HEAD)
    return [
        f"{style.paint('name', head)}{' ' * (column - width)} : {style.paint('type', type)}"
        for head, width, type in rows
    ]
