"""`:save`."""

from qmlrepl.api.program import Program
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.shell.commands.arguments import one_path
from qmlrepl.shell.commands.exporting import refuse_loaded, write
from qmlrepl.shell.context import Context
from qmlrepl.source import Span
from qmlrepl.syntax.decoding import text_source
from qmlrepl.syntax.parser import parse_module


def save(context: Context, argument: Span) -> None:
    from qmlrepl.shell.standalone import standalone_text  # Kept out of start-up.

    file, environment = one_path(argument), context.environment
    if not environment.typed:
        message = "nothing has been defined at the prompt, so there is nothing to save"
        raise QmlError("file", message, Label(file.span))
    refuse_loaded(context, file)
    text, copied = standalone_text(environment)
    Program([parse_module(text_source(file.text, text))])  # What would not load is not written.
    write(file, text)
    saved = count(len(environment.typed), "definition")
    copies = f", with {count(copied, 'loaded one')} that this needs" if copied else ""
    context.console.say(f"Saved {saved} in {file.text}{copies}.")
    for name in environment.waiting:
        context.console.note(f"The signature of {name} has no definition yet, and is left out.")
