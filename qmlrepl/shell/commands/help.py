"""`:help`."""

from collections.abc import Callable, Mapping, Sequence

from qmlrepl.errors import Label, QmlError, nearest
from qmlrepl.render.style import Style
from qmlrepl.shell.command_context import Command, Context
from qmlrepl.shell.commands.help_topics import DETAILS, SPELLINGS, TOPICS
from qmlrepl.shell.commands.set_unset import list_options
from qmlrepl.shell.settings import OPTIONS
from qmlrepl.source import Span

_PLAIN_INPUTS = (
    ("Had qtrue", "a closed term shows its state"),
    ("Flip x = Qnot x", "a definition or a signature is added"),
)
_CLOSING = (
    "A SUBJECT is a name, a closed term, or \\x -> TERM. Commands may be shortened",
    "(:l, :r, :t), and : repeats the last. See also :help syntax and :help keys.",
)


def show_help(
    context: Context,
    argument: Span,
    groups: Mapping[str, Sequence[Command]],
    find_command: Callable[[str], Command | None],
) -> None:
    console, topic = context.console, argument.text
    if not topic:
        console.print(_overview(groups, console.style))
    elif explanation := explain_word(topic, console.style):
        console.print(explanation)
    elif command := find_command(topic) or find_command(f":{topic}"):
        console.say(f"{console.style.paint('name', command.form)}   {command.summary}")
        console.print(DETAILS.get(command.name, "").splitlines())
        if command.name == ":set":
            list_options(context, list(OPTIONS.values()))
        elif command.name == ":export":
            console.print(_formats(console.style))
    else:
        names = [command.name.removeprefix(":") for group in groups.values() for command in group]
        meant = nearest(topic.removeprefix(":"), [*names, *TOPICS])
        hint = f"Did you mean :help {meant}?" if meant else f"The topics: {', '.join(TOPICS)}."
        if context.program.info(topic):
            hint = f"For a definition, write :info {topic}"
        raise QmlError("scope", f"there is no help on {topic}", Label(argument), hint=hint)


def explain_word(word: str, style: Style) -> list[str]:
    """What a word of the language means, or no line if it is none."""
    return [style.text(line) for line in TOPICS.get(SPELLINGS.get(word, word), "").splitlines()]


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
        f"  {style.paint('name', name.ljust(13))}{format.extension:7}{format.summary}"
        for name, format in FORMATS.items()
    ]
