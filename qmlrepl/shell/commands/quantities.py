"""The commands that give numbers, and `:kraus`.

Each `…_of` works its numbers out without printing them, so that `:plot` can ask too.
"""

from functools import partial

from qmlrepl.api.program import Program
from qmlrepl.api.result_text import Drawn
from qmlrepl.api.state_result import State
from qmlrepl.errors import QmlError, count
from qmlrepl.render.matrix_text import draw_kraus
from qmlrepl.render.titles import heading
from qmlrepl.shell.command_context import Context, Numbers
from qmlrepl.shell.commands.arguments import misuse, part, place, subject, two_subjects
from qmlrepl.shell.commands.simulate import state_of
from qmlrepl.shell.settings import Settings
from qmlrepl.source import Span
from qmlrepl.syntax.input_kinds import split_at_commas

_COSTS = {
    "wires": "wires",
    "depth": "depth",
    "cnots": "CNOTs",
    "t_gates": "T gates",
    "rotations": "other rotations",
    "measurements": "measurements",
}


def show_quantity(numbers: Numbers, context: Context, argument: Span) -> None:
    (number,) = numbers(context.program, context.settings, argument).values()
    _show_number(context, "", number)


def expectation_of(program: Program, settings: Settings, argument: Span) -> dict[str, float]:
    observable, term = _at_first_comma(argument, "an observable", ":expect ZZ + 0.5 XI, Epr")
    return {"expectation": state_of(program, settings, term).expect(observable)}


def probability_of(program: Program, settings: Settings, argument: Span) -> dict[str, float]:
    pattern, state = _pattern_and_state(program, settings, argument, ":prob 1., Epr")
    return {"probability": state.probability(pattern)}


def entropy_of(program: Program, settings: Settings, argument: Span) -> dict[str, float]:
    *chosen, term = split_at_commas(argument)
    usage = "Write the places as a list, as in :entropy [0, 2], Ghz{3}"
    if len(chosen) > 1 or not all(span.text for span in (*chosen, term)):
        raise misuse(":entropy takes a term, perhaps after a list of places", argument, usage)
    state = state_of(program, settings, subject(term))
    for span in chosen:
        value = program.value(span)
        try:
            state = state.reduced(value if isinstance(value, list | tuple) else [value])
        except QmlError as error:
            raise place(error, span) from None
    return {"entropy": state.entropy()}


def fidelity_of(program: Program, _: Settings, argument: Span) -> dict[str, float]:
    return {"fidelity": program.fidelity(*two_subjects(argument, ":fidelity", "Meas, \\x -> x"))}


def cost_of(program: Program, _: Settings, argument: Span) -> dict[str, float]:
    cost = program.cost(subject(argument))
    return {label: getattr(cost, field) for field, label in _COSTS.items()}


def cost(context: Context, argument: Span) -> None:
    from qmlrepl.render.typesetting import typeset_table  # Kept out of start-up.

    program, style = context.program, context.console.style
    numbers = {
        label: f"{number:,}"
        for label, number in cost_of(program, context.settings, argument).items()
    }
    circuit, width = program.circuit(subject(argument)), max(map(len, numbers.values()))
    context.console.print(heading(circuit.name, circuit.type, "after decomposition", style))
    column = max(map(len, numbers))
    lines = [f"{label:{column}}  {number:>{width}}" for label, number in numbers.items()]
    context.present(Drawn(lines, partial(typeset_table, numbers)))


def given(context: Context, argument: Span) -> None:
    program, settings = context.program, context.settings
    pattern, state = _pattern_and_state(program, settings, argument, ":given 1., Epr")
    rest = state.given(pattern)
    _show_number(context, "probability ", state.probability(pattern))
    context.present(rest)


def kraus(context: Context, argument: Span) -> None:
    from qmlrepl.render.typesetting import typeset_kraus  # Kept out of start-up.

    channel = context.program.superoperator(subject(argument), context.settings.semantics)
    operators, style = channel.kraus, context.console.style
    remark = count(len(operators), "Kraus operator")
    context.console.print(heading(channel.name, channel.type, remark, style))
    lines = draw_kraus(operators, style)
    context.present(Drawn(lines, partial(typeset_kraus, operators)))


def _show_number(context: Context, words: str, number: float) -> None:
    from qmlrepl.render.typesetting import typeset_number
    from qmlrepl.render.value_text import format_real  # Kept out of start-up.

    text = format_real(number, context.settings.digits)
    context.present(Drawn([words + text], partial(typeset_number, words, text)))


def _pattern_and_state(
    program: Program, settings: Settings, argument: Span, example: str
) -> tuple[Span, State]:
    pattern, term = _at_first_comma(argument, "a pattern", example)
    return pattern, state_of(program, settings, term)


def _at_first_comma(argument: Span, first: str, example: str) -> tuple[Span, Span]:
    before, _, after = argument.text.partition(",")
    if not before.strip() or not after.strip():
        message = f"{example.split()[0]} needs {first}, a comma and a term"
        raise misuse(message, argument, f"Write it as in {example}")
    return subject(part(argument, 0, len(before))), subject(part(argument, len(before) + 1))
