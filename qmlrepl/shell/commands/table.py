"""Every command: its name, its arguments, and the function that carries it out."""

import re
from functools import partial

from qmlrepl.api.program import Program
from qmlrepl.errors import Label, QmlError, nearest
from qmlrepl.shell.command_context import Command, Context, Flag, Numbers
from qmlrepl.shell.commands import (
    edit,
    export_save,
    info,
    load,
    quantities,
    run,
    set_unset,
    simulate,
    system,
    verify,
)
from qmlrepl.shell.commands.arguments import QUOTES, misuse, part
from qmlrepl.source import Source, Span
from qmlrepl.syntax.input_kinds import is_unfinished, split_at_commas


def _help(context: Context, argument: Span) -> None:
    from qmlrepl.shell.commands.help import show_help  # Kept out of start-up.

    show_help(context, argument, GROUPS, find_command)


def _plot(context: Context, argument: Span) -> None:
    from qmlrepl.shell.commands.plot import plot  # Kept out of start-up.

    plot(context, argument)


def _quantity(name: str, usage: str, summary: str, numbers: Numbers) -> Command:
    return Command(name, usage, summary, partial(quantities.show_quantity, numbers), numbers)


def _stray_bracket(_: Context, argument: Span) -> None:
    bracket = Span(argument.source, argument.source.text.index(":"), argument.start)
    hint = "Several lines go between :{ and :}, and each of the two stands on a line of its own."
    raise misuse(f"this {bracket.text.strip()} has no partner", part(bracket), hint)


_PLOT_FLAGS = (
    Flag("--to", "FILE", "a file to write: SVG, PNG, PDF or CSV"),
    Flag("--points", "N", "the number of points in a range; 100 without it"),
    Flag("--logx", "", "a log axis for the variable"),
    Flag("--logy", "", "a log axis for the curve"),
    Flag("--log", "", "both"),
)

GROUPS = {
    "Run": (
        Command("runTC", "SUBJECT", "draw the typed circuit", run.circuit),
        Command("runD", "SUBJECT", "draw it with measurements and resets", run.dynamic_circuit),
        Command("runC", "SUBJECT", "list the circuit's gates", run.gates),
        Command("runM", "SUBJECT", "the unitary matrix of the whole circuit", run.unitary),
        Command("runI", "SUBJECT", "the isometry, or what each input becomes", run.isometry),
        Command("runS", "SUBJECT", "the superoperator, with no garbage", run.superoperator),
        Command("runStrict", "[FILE]", "say which definitions are strict", run.strictness),
        Command(":sample", "[N] TERM", "measure N times and draw a histogram", simulate.sample),
        Command(":step", "TERM", "walk through the circuit, gate by gate", simulate.step),
    ),
    "Measure": (
        _quantity(
            ":expect",
            "OBSERVABLE, TERM",
            "an expectation value, as of ZZ + 0.5 XI",
            quantities.expectation_of,
        ),
        _quantity(
            ":prob",
            "PATTERN, TERM",
            "the probability of bits such as 1..0",
            quantities.probability_of,
        ),
        Command(
            ":given",
            "PATTERN, TERM",
            "that, and the state of the dotted qubits",
            quantities.given,
            quantities.probability_of,
        ),
        _quantity(
            ":entropy", "[PLACES,] TERM", "the von Neumann entropy, in bits", quantities.entropy_of
        ),
        _quantity(
            ":fidelity",
            "SUBJECT, SUBJECT",
            "of two states, or of two channels",
            quantities.fidelity_of,
        ),
        Command(":kraus", "SUBJECT", "a least set of Kraus operators", quantities.kraus),
        Command(
            ":cost",
            "SUBJECT",
            "wires, depth, CNOTs and T gates",
            quantities.cost,
            quantities.cost_of,
        ),
        Command(
            ":plot",
            "g = A .. B, NUMBER",
            "a curve of a value, or of one of these",
            _plot,
            flags=_PLOT_FLAGS,
        ),
    ),
    "Ask": (
        Command(":type", "SUBJECT", "the type", info.show_type),
        Command(":info", "NAME ...", "source, comment, strictness and wires", info.info),
        Command(":browse", "[prelude | FILE]", "list definitions with their types", info.browse),
        Command(":why", "SUBJECT", "why it was accepted: its proofs and checks", verify.why),
        Command(":equiv", "SUBJECT, SUBJECT", "whether two are the same", verify.equivalence),
        Command(":normal", "SUBJECT", "the normal form of a strict subject", verify.normal_form),
    ),
    "Files": (
        Command(":load", "[FILE ...]", "load files in place of the loaded ones", load.load),
        Command(":add", "FILE ...", "load files beside the loaded ones", load.add),
        Command(":unadd", "FILE ...", "unload files", load.unadd),
        Command(":reload", "", "read the loaded files again", load.reload),
        Command(":edit", "[FILE | NAME]", "open an editor, and then reload", edit.edit),
        Command(":samples", "", "list the bundled samples", load.list_samples),
        Command(":save", "FILE", "write the definitions typed at the prompt", export_save.save),
        Command(
            ":export",
            "FILE SUBJECT",
            "write a circuit, picture or matrix",
            export_save.export,
            flags=export_save.FLAGS,
        ),
        Command(":script", "FILE", "run the commands in a file", system.script),
    ),
    "Shell": (
        Command(":set", "[OPTION [VALUE]]", "change a setting, or list them", set_unset.set_option),
        Command(":unset", "OPTION ...", "put a setting back", set_unset.unset_options),
        Command(":show", "modules | bindings", "the loaded files; what was typed", info.show),
        Command(":{", "... :}", "take several lines together", _stray_bracket),
        Command(":cd", "[DIRECTORY]", "change the current directory", system.change_directory),
        Command(":!", "COMMAND", "run a command of the system's shell", system.shell_command),
        Command(":help", "[TOPIC]", "this list, a command, or a word such as ifo", _help),
        Command(":quit", "", "leave; so does Ctrl-D", system.leave),
    ),
}
COMMANDS = {command.name: command for group in GROUPS.values() for command in group}

_ALIASES = {":?": ":help", ":}": ":{"}
_FIRST_CHOICES = (":set", ":edit", ":unset", ":cd", ":equiv", ":export")
"""As in ghci, these win a prefix that they share; after them, the first in the table does."""

_ELSEWHERE = {
    ":exit": ":quit",
    ":doc": ":info",
    ":list": ":info",
    ":module": ":add",
    ":import": ":add",
    ":main": "runI",
    ":run": "runI",
    **dict.fromkeys([":count", ":depth", ":gates", ":size", ":stats"], ":cost"),
    **dict.fromkeys([":counts", ":measure", ":shots", ":simulate"], ":sample"),
    **dict.fromkeys([":draw", ":circuit", ":compile"], "runTC"),
    **dict.fromkeys([":matrix", ":unitary"], "runM"),
    **dict.fromkeys([":probability", ":probs"], ":prob"),
    **dict.fromkeys([":expectation", ":energy"], ":expect"),
    ":postselect": ":given",
    ":graph": ":plot",
    ":clear": ":! clear",
    ":ls": ":! ls",
    ":pwd": ":! pwd",
}
"""What other shells call a command."""

_NAME = r"""run(?:TC|Strict|[CDMIS])(?![\w'′’{])|:(?!:)(?:[!?{}]|\w*)"""


def is_command(text: str) -> bool:
    return re.match(_NAME, text) is not None


def split_command(text: str) -> tuple[Command | None, str]:
    """The command that a text begins with, if any, and the text after its name."""
    name = re.match(_NAME, text)
    return (find_command(name[0]), text[name.end() :]) if name else (None, text)


def is_unfinished_command(text: str) -> bool:
    spans = subjects_of(part(Span(Source("", text), 0, len(text))))
    if not spans or not spans[-1].text or spans[-1].text[0] in QUOTES:
        return False
    # Blanks take the place of what comes before, so that the bindings of a let keep their column.
    return is_unfinished(re.sub(r"\S", " ", text[: spans[-1].start]) + text[spans[-1].start :])


def subjects_of(line: Span) -> list[Span]:
    """The subjects of a command that takes only subjects, or else the one at its end."""
    command, rest = split_command(line.text)
    if command is None or not command.takes_term:
        return []
    argument = part(line, len(line.text) - len(rest))
    if command.name == ":sample" and (shots := re.match(r"[0-9]+\s(?!\s*[*/^])", argument.text)):
        return [part(argument, shots.end())]
    parts = split_at_commas(argument) if "," in command.usage else [argument]
    return parts if command.usage.startswith("SUBJECT") else parts[-1:]


def find_command(name: str) -> Command | None:
    """The command of that name, or the one that it is the start of."""
    name = _ALIASES.get(name, name)
    if name in COMMANDS or not name.startswith(":") or name == ":":
        return COMMANDS.get(name)
    fuller = (each for each in (*_FIRST_CHOICES, *COMMANDS) if each.startswith(name))
    return COMMANDS.get(next(fuller, ""))


def parse_command(span: Span) -> tuple[Command, Span]:
    """A command and its argument, which is there if it must be and absent if it must not."""
    command, rest = split_command(span.text)
    length = len(span.text) - len(rest)
    name, argument = part(span, 0, length), part(span, length)
    if command is None:
        meant = _ELSEWHERE.get(name.text) or _nearest_command(name.text)
        hint = f"Did you mean {meant}?" if meant else "Type :help for a list."
        raise QmlError("scope", f"there is no command {name.text}", Label(name), hint=hint)
    if command.needs_argument and not argument.text:
        raise misuse(f"{command.name} needs an argument", name, f"Write {command.form}")
    if argument.text and not command.usage and not argument.text.startswith("--"):
        raise misuse(f"{command.name} takes no argument", argument)
    return command, argument


def suggest_command(error: QmlError, term: Span, program: Program) -> None:
    """Where a faulty term begins with something like a command's name, say so in the hint."""
    word = re.match(r"\w*", term.text)
    if not word or word[0] in ("", "import") or program.info(word[0]):
        return
    name = word[0]
    meant = f":{name}" if f":{name}" in COMMANDS else _ELSEWHERE.get(f":{name}")
    if not meant and name.lower().startswith("run"):
        meant = _nearest_command(name)
    if meant:
        error.hint = f"Did you mean the command {meant}?"


def _nearest_command(name: str) -> str | None:
    bare = {each.removeprefix(":"): each for each in COMMANDS}
    meant = nearest(name.removeprefix(":"), bare) if name != ":" else None
    return bare[meant] if meant else None
