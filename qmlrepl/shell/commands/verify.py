"""`:why`, `:equiv` and `:normal`."""

from qmlrepl.render.safe_text import shorten
from qmlrepl.shell.command_context import Context
from qmlrepl.shell.commands.arguments import subject, two_subjects
from qmlrepl.source import Span

_LONGEST_SUBJECT = 200


def why(context: Context, argument: Span) -> None:
    from qmlrepl.render.proofs import draw_notes, draw_proofs  # Kept out of start-up.

    span = subject(argument)
    proofs = draw_proofs(context.program.why(span), context.console.style)
    notes = draw_notes(context.program.notes(span), context.console.style)
    lines = [*proofs, "", *notes] if proofs and notes else proofs + notes
    name = context.console.style.text(shorten(span.text, _LONGEST_SUBJECT))
    context.console.print(lines or [f"{name} has no ifo and no sum of its own, so needs no proof."])


def equivalence(context: Context, argument: Span) -> None:
    from qmlrepl.render.verdicts import draw_verdict

    spans = two_subjects(argument, ":equiv", "Tele, \\x -> x")
    program = context.program
    verdict = program.compare(spans[0], spans[1])
    subjects = [(span.text, program.type_of(span)) for span in spans]
    context.console.print(draw_verdict(verdict, subjects, context.console.style))


def normal_form(context: Context, argument: Span) -> None:
    context.console.print(context.program.normal_form(subject(argument)).splitlines())
