"""`:export` and `:save`, the commands that write files."""

import os

from qmlrepl.api.program import Program
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.files import write_whole
from qmlrepl.resolve.declarations import equations
from qmlrepl.resolve.imports import with_imports
from qmlrepl.resources import format_bytes
from qmlrepl.shell.command_context import Context, Flag
from qmlrepl.shell.commands.arguments import (
    Word,
    first_word,
    leading_options,
    misuse,
    one_path,
    place,
    split_options,
    subject,
)
from qmlrepl.shell.loaded_files import is_same_file
from qmlrepl.source import Span
from qmlrepl.syntax.decoding import text_source
from qmlrepl.syntax.parser import parse_module

FLAGS = (
    Flag("--format", "NAME", "the format, whatever the extension"),
    Flag("--matrix", "RUN", "runM, runI or runS, for a matrix format"),
    Flag("--measure", "", "measure the outputs, in OpenQASM"),
    Flag("--dynamic", "", "the circuit of runD, with measurements and resets"),
)
_USAGE = "Write :export FILE SUBJECT, as in :export tele.qasm Tele"


def export(context: Context, argument: Span) -> None:
    from qmlrepl.export.formats import advice, format_of  # Kept out of start-up.

    first, rest = leading_options(argument, ":export", FLAGS)
    if not rest.text:
        raise misuse(":export needs a file and a subject", argument, _USAGE)
    file, rest = first_word(rest)
    others, term = split_options(rest, ":export", FLAGS)
    options = {name: word.text for name, word in (first | others).items()}
    if not term.text:
        raise misuse(":export needs a subject after the file", file.span, _USAGE)
    try:
        format = options.get("--format") or format_of(file.path)
    except QmlError as error:
        raise place(error, file.span) from None
    refuse_loaded(context, file)
    data = context.program.export(
        subject(term),
        format,
        matrix=options.get("--matrix"),
        measure="--measure" in options,
        dynamic="--dynamic" in options,
        boxes=context.settings.boxes,
    )
    write_and_say(context, file, data, format)
    if line := advice(format):
        context.console.say(context.console.style.paint("faint", line))


def write_and_say(context: Context, file: Word, data: str | bytes, format: str) -> None:
    write(file, data)
    size = format_bytes(len(data if isinstance(data, bytes) else data.encode()))
    context.console.say(f"Wrote {file.text} ({format}, {size}).")


def refuse_loaded(context: Context, file: Word) -> None:
    """A source file that is loaded, or has just failed to load, is never overwritten."""
    sources = [each.path for each in context.environment.sources]
    sources += [each.path for each in context.targets]
    if any(is_same_file(file.path, source) for source in sources):
        message = f"{file.text} is a loaded source file, and is not overwritten"
        raise QmlError("file", message, Label(file.span), hint="Choose another name.")


def write(file: Word, data: str | bytes) -> None:
    try:
        write_whole(file.path, data)
    except QmlError as error:
        raise place(error, file.span) from None


def save(context: Context, argument: Span) -> None:
    from qmlrepl.resolve.standalone import standalone_text  # Kept out of start-up.

    file, environment = one_path(argument), context.environment
    if not environment.lines:
        message = "nothing has been defined at the prompt, so there is nothing to save"
        raise QmlError("file", message, Label(file.span))
    refuse_loaded(context, file)
    folder = os.path.dirname(os.path.abspath(file.path))
    modules = [each.module for each in environment.files]
    text, copied = standalone_text(modules, environment.lines, os.path.abspath(file.path))
    # What would not load is not written.
    Program([with_imports(parse_module(text_source(file.text, text)), folder)])
    write(file, text)
    saved = count(len(environment.typed), "definition")
    copies = f", with {count(copied, 'loaded one')} that this needs" if copied else ""
    context.console.say(f"Saved {saved} in {file.text}{copies}.")
    for name in environment.waiting:
        has_equations = equations(environment.waiting[name])
        lack = (
            environment.awaited(name)
            if has_equations
            else f"The signature of {name} has no definition yet"
        )
        context.console.note(f"{lack}, and is left out.")
