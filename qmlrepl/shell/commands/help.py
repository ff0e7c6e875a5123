"""`:help`."""

from collections.abc import Callable, Mapping, Sequence
from textwrap import wrap

from qmlrepl.core.builtins import BUILT_INS
from qmlrepl.errors import Label, QmlError, nearest
from qmlrepl.render.style import Style
from qmlrepl.shell.command_context import Command, Context
from qmlrepl.shell.commands.help_topics import DETAILS, SPELLINGS, TOPICS
from qmlrepl.shell.commands.set_unset import list_options
from qmlrepl.shell.settings import OPTIONS
from qmlrepl.source import Span

_PLAIN_INPUTS = (
    ("Had qtrue", "a closed term shows its state"),
    ("gcd 12 18", "a value is printed"),
    ("Flip x = Qnot x", "a definition or a signature is added"),
)
_WIDTH = 80
_CLOSING = (
    "A SUBJECT is a name, a closed term, or \\x -> TERM. Commands may be shortened",
    "(:l, :r, :t), and : repeats the last. See also :help syntax and :help topics.",
)


def show_help(
    context: Context,
    argument: Span,
    groups: Mapping[str, Sequence[Command]],
    find_command: Callable[[str], Command | None],
) -> None:
    console, topic = context.console, argument.text
    names = [command.name.removeprefix(":") for group in groups.values() for command in group]
    is_word = topic not in names and not _is_defined(context, topic)
    if not topic:
        console.print(_overview(groups, console.style))
    elif is_word and (explanation := explain_word(topic, console.style)):
        console.print(explanation)
    elif command := find_command(topic) or find_command(f":{topic}"):
        console.say(f"{console.style.paint('name', command.form)}   {command.summary}")
        console.print(DETAILS.get(command.name, "").splitlines())
        console.print(_flags(command, console.style))
        if command.name == ":set":
            list_options(context, list(OPTIONS.values()))
        elif command.name == ":export":
            console.print(_formats(console.style))
    elif info := context.program.info(topic):
        hint = f"For a definition, write :info {info.name}"
        raise QmlError("scope", f"there is no help on {topic}", Label(argument), hint=hint)
    else:
        meant = nearest(topic.removeprefix(":"), [*names, *TOPICS, *SPELLINGS, *BUILT_INS])
        hint = f"Did you mean :help {meant}?" if meant else "For a list, write :help topics"
        raise QmlError("scope", f"there is no help on {topic}", Label(argument), hint=hint)


def explain_word(word: str, style: Style) -> list[str]:
    """What a word of the language or of the field means, or no line if it is none."""
    folded = word.lower()
    if folded == "topics":
        return wrap(", ".join(TOPICS) + ", and each command and built-in name.", _WIDTH)
    # A plural is forgiven.
    spellings = (word, folded, folded.removesuffix("s"), f"{folded}s")
    topics = (TOPICS.get(SPELLINGS.get(each, each)) for each in spellings)
    lines = next(filter(None, topics), "").splitlines()
    if built_in := BUILT_INS.get(word):
        usage = f"{style.paint('name', built_in.usage)}   {style.text(built_in.description)}"
        return [usage, *map(style.text, lines)]
    return [style.text(line) for line in lines]


def _is_defined(context: Context, word: str) -> bool:
    """`Register` is the prelude's, and `register` a topic."""
    return not word.islower() and context.program.info(word) is not None


def _flags(command: Command, style: Style) -> list[str]:
    forms = [f"{flag.name} {flag.value}" for flag in command.flags]
    column = max(map(len, forms), default=0) + 2
    return [
        f"  {style.paint('name', form.ljust(column))}{flag.summary}"
        for form, flag in zip(forms, command.flags, strict=True)
    ]


def _overview(groups: Mapping[str, Sequence[Command]], style: Style) -> list[str]:
    column = max(len(command.form) for group in groups.values() for command in group) + 2
    lines = [f"  {example.ljust(column)}{text}" for example, text in _PLAIN_INPUTS]
    for title, group in groups.items():
        lines.append(style.paint("help", title))
        for command in group:
            usage = command.form.ljust(column).removeprefix(command.name)
            lines.append(f"  {style.paint('name', command.name)}{usage}{command.summary}")
    return [*lines, "", *_CLOSING]


def _formats(style: Style) -> list[str]:
    from qmlrepl.export.formats import FORMATS  # Kept out of start-up.

    return [
        "The formats:",
        *(
            f"  {style.paint('name', name.ljust(13))}{format.extension:10}{format.summary}"
            for name, format in FORMATS.items()
        ),
    ]
