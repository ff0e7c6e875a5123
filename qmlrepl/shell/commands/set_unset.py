"""`:set` and `:unset`."""

import re

from qmlrepl.errors import Label, QmlError, nearest
from qmlrepl.shell.command_context import Context
from qmlrepl.shell.commands.arguments import misuse, part, place, subject, words
from qmlrepl.shell.settings import OPTIONS, OTHER_SPELLINGS, Option, Settings
from qmlrepl.source import Span


def set_option(context: Context, argument: Span) -> None:
    if not argument.text:
        list_options(context, list(OPTIONS.values()))
    elif all(word.startswith("+") for word in argument.text.split()):
        for option in [_find(word.span) for word in words(argument)]:
            _store(context, option, True)
    else:
        found = re.match(r"([^\s=]*)\s*=?", argument.text)
        assert found
        _set(context, _find(part(argument, 0, found.end(1))), part(argument, found.end()))


def unset_options(context: Context, argument: Span) -> None:
    for option in [_find(word.span) for word in words(argument)]:
        _store(context, option, getattr(Settings(), option.attribute))


def list_options(context: Context, options: list[Option]) -> None:
    style = context.console.style
    values = [style.text(option.shown(context.settings)) for option in options]
    name_width, value_width = max(len(each.name) for each in options), max(map(len, values))
    lines = []
    for option, value in zip(options, values, strict=True):
        choices = "" if option.is_switch or not option.choices else f": {', '.join(option.choices)}"
        name = style.paint("name", option.name.ljust(name_width))
        summary = style.paint("faint", option.summary + choices)
        lines.append(f"{name}  {value.ljust(value_width)}  {summary}")
    context.console.print(lines)


def _set(context: Context, option: Option, value: Span) -> None:
    if not value.text and not option.is_switch:
        list_options(context, [option])
        return
    # An editor's quotes are for the command that runs it.
    text = value.text if option.name == "editor" else _unquoted(value)
    try:
        chosen = option.read(text) if value.text else True
    except ValueError:
        meant = nearest(text, option.choices)
        hint = f"Did you mean {meant}?" if meant else None
        raise misuse(f"{option.name} must be {option.expects}", value, hint) from None
    if option.name == "engine":
        from qmlrepl.sampling.methods import require_engine

        try:
            require_engine(chosen)
        except QmlError as error:
            raise place(error, value) from None
    _store(context, option, chosen)


def _unquoted(value: Span) -> str:
    return value.text if subject(value) == value else value.text[1:-1]


def _store(context: Context, option: Option, value: object) -> None:
    setattr(context.settings, option.attribute, value)
    if option.name == "memory":
        context.console.resources.memory = context.settings.memory


def _find(name: Span) -> Option:
    option = OPTIONS.get(OTHER_SPELLINGS.get(name.text, name.text))
    if option is None:
        meant = nearest(name.text, OPTIONS)
        hint = f"Did you mean {meant}?" if meant else "Write :set alone for a list."
        if name.text == "+m":
            hint = "Unfinished input always goes on in the next line."
        raise QmlError("scope", f"there is no setting {name.text}", Label(name), hint=hint)
    return option
