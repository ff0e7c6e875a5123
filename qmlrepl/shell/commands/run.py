"""`runTC`, `runD`, `runC`, `runM`, `runI`, `runS` and `runStrict`."""

from qmlrepl.api.matrix_results import Isometry, Superoperator, Unitary
from qmlrepl.api.program import Info, Program
from qmlrepl.api.result_text import Result, drawn_circuit
from qmlrepl.render.safe_text import pad
from qmlrepl.render.titles import circuit_heading, dynamic_heading
from qmlrepl.shell.command_context import Context
from qmlrepl.shell.commands.arguments import QUOTES, Word, first_word, one_path, subject
from qmlrepl.shell.commands.load import read_named
from qmlrepl.source import Span
from qmlrepl.text_width import text_width


def circuit(context: Context, argument: Span) -> None:
    program, span = _resolve(context, argument)
    compiled, style = program.circuit(span), context.console.style
    if context.settings.boxes:
        _present(context, program, compiled)
    else:
        context.console.print(circuit_heading(compiled.lowered, style))
        _present(context, program, drawn_circuit(compiled.lowered, style))


def dynamic_circuit(context: Context, argument: Span) -> None:
    program, span = _resolve(context, argument)
    compiled, style = program.dynamic_circuit(span), context.console.style
    context.console.print(dynamic_heading(compiled, style))
    _present(context, program, drawn_circuit(compiled, style))


def unitary(context: Context, argument: Span) -> None:
    program, span = _resolve(context, argument)
    _present(context, program, program.unitary(span))


def isometry(context: Context, argument: Span) -> None:
    program, span = _resolve(context, argument)
    _present(context, program, program.isometry(span, context.settings.semantics))


def superoperator(context: Context, argument: Span) -> None:
    program, span = _resolve(context, argument)
    _present(context, program, program.superoperator(span, context.settings.semantics))


def gates(context: Context, argument: Span) -> None:
    from qmlrepl.render.circuit_listing import describe_order, list_gates

    program, span = _resolve(context, argument)
    compiled, style = program.circuit(span).lowered, context.console.style
    context.report_warnings(program)
    lines = list_gates(compiled, ascii=style.ascii, digits=style.digits)
    order = [style.paint("faint", describe_order(compiled))] if compiled.wires else []
    context.console.print([*circuit_heading(compiled, style), *lines, *order])


def strictness(context: Context, argument: Span) -> None:
    program = _read_afresh(context, one_path(argument)) if argument.text else context.program
    style = context.console.style
    rows = [(style.text(info.head), _strictness(info)) for info in program.browse()]
    width = max((text_width(head) for head, _ in rows), default=0)
    lines = [f"{pad(head, width)}  {verdict}" for head, verdict in rows]
    context.console.print(lines or ["There are no definitions."])


def _strictness(info: Info) -> str:
    if info.kind == "term":
        return "strict" if info.strict else "not strict"
    return "depends on the instance" if info.kind == "family" else f"a {info.kind}"


def _resolve(context: Context, argument: Span) -> tuple[Program, Span]:
    """The program and the subject, of `SUBJECT` or of the Haskell compiler's `"file" "name"`."""
    if argument.text[0] in QUOTES:
        file, rest = first_word(argument)
        if rest.text:
            return _read_afresh(context, file), subject(rest)
    return context.program, subject(argument)


def _read_afresh(context: Context, name: Word) -> Program:
    file = read_named(name)
    program = Program([file.module])
    if file.target.is_sample:
        context.console.say(context.console.style.paint("faint", f"From the sample {file.name}."))
    context.report_warnings(program)
    return program


def _present(context: Context, program: Program, result: Result) -> None:
    if isinstance(result, Unitary | Isometry | Superoperator):
        _ = result.matrix  # A result that is refused gets no heading.
    context.report_warnings(program)
    context.present(result)
