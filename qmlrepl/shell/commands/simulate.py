"""A value, the state of a closed term, `:sample` and `:step`."""

import re

from qmlrepl import limits
from qmlrepl.api.program import Program
from qmlrepl.api.result_text import Drawn
from qmlrepl.api.state_result import State
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.render.titles import heading
from qmlrepl.shell.command_context import Context
from qmlrepl.shell.commands.arguments import is_subject, misuse, part, place, subject
from qmlrepl.shell.settings import Settings
from qmlrepl.source import Span

_DEFAULT_SHOTS = 1000


def evaluate(context: Context, term: Span) -> None:
    program = context.program
    if program.is_value(term):
        from qmlrepl.render.value_text import draw_value  # Kept out of start-up.

        context.present(Drawn(draw_value(program.value(term, exact=True), context.console.style)))
    else:
        context.present(state_of(program, context.settings, term))


def state_of(program: Program, settings: Settings, term: Span) -> State:
    return program.state(term, settings.semantics, settings.precision)


def sample(context: Context, argument: Span) -> None:
    from qmlrepl.render.bar_charts import draw_histogram  # Kept out of start-up.

    shots, term = _shots_and_term(argument)
    program, settings, style = context.program, context.settings, context.console.style
    if settings.engine in ("aer", "stim"):  # They run the circuit, whatever the semantics.
        state = program.state(term)
    else:
        state = state_of(program, settings, term)
    counts = state.sample(shots, settings.seed, settings.engine)
    remark = f"{count(shots, 'measurement')}, method: {counts.method}"
    title = heading(state.name, state.type, remark, style)
    context.console.print([*title, *draw_histogram(counts, style)])


def step(context: Context, argument: Span) -> None:
    from qmlrepl.render.steps import draw_trace

    term = subject(argument)
    walk = context.program.walk(term)
    console = context.console
    try:
        if context.interactive and console.out.is_terminal:
            from qmlrepl.shell.terminal.stepper import step_through

            with console.idle():
                step_through(walk, console)
        else:
            console.print(draw_trace(walk, console.style))
    except QmlError as error:
        raise place(error, term) from None


def _shots_and_term(argument: Span) -> tuple[int, Span]:
    """A first whole number counts the shots if the rest is a term by itself."""
    number = re.match(r"[0-9]+(?=\s|$)", argument.text)
    if not number:
        return _DEFAULT_SHOTS, subject(argument)
    digits, rest = part(argument, 0, number.end()), subject(part(argument, number.end()))
    if not rest.text:
        raise misuse(":sample needs a term to measure", digits, "Write :sample [N] TERM")
    if is_subject(argument) and not is_subject(rest):
        return _DEFAULT_SHOTS, argument
    significant = digits.text.lstrip("0")
    if not significant:
        raise misuse("a sample needs at least one measurement", digits)
    if len(significant) > len(str(limits.SHOTS)) or int(significant) > limits.SHOTS:
        message = f"a sample can have at most {count(limits.SHOTS, 'measurement')}"
        raise QmlError("limit", message, Label(digits), hint="A term alone gives probabilities.")
    return int(significant), rest
