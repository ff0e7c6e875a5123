"""Imports, signatures and definitions at the prompt."""

from qmlrepl.errors import QmlError, count, first_of
from qmlrepl.render.titles import typed_name
from qmlrepl.resolve.declarations import case_of, equations, split_at_redefinitions
from qmlrepl.resolve.imports import with_imports
from qmlrepl.shell.command_context import Context
from qmlrepl.shell.environment import Environment
from qmlrepl.source import Source
from qmlrepl.syntax import tree
from qmlrepl.syntax.parser import parse_module


def define(context: Context, sources: list[Source], one_by_one: bool) -> None:
    """Add declarations: all or none, or else as if they had been typed `one_by_one`."""
    modules = [with_imports(parse_module(source)) for source in sources]
    declarations = [each for module in modules for each in module.declarations]
    imports = [each for module in modules for each in module.imports]
    faults: list[QmlError] = []
    for line in imports if one_by_one else ():
        try:
            context.environment = context.environment.importing([line]).checked()
        except QmlError as error:
            faults += error.errors
    for run in split_at_redefinitions(declarations) if one_by_one else [declarations]:
        before = context.environment
        try:
            if one_by_one:
                after, errors = before.salvage(run, context.open_family)
            else:
                # The other kets of a lone equation may yet be typed.
                importing, lone = before.importing(imports), len(equations(run)) == 1
                after, errors = importing.define(run, context.open_family, more_may_come=lone), []
        except QmlError as error:
            after, errors = before, error.errors
        faults += _with_refusals(errors, run, before)
        _adopt(context, before, after, run)
    if faults:
        typed = set(sources)
        faults.sort(key=lambda each: each.line if each.span and each.span.source in typed else 0)
        raise first_of(faults)


def _with_refusals(
    errors: list[QmlError], run: list[tree.Declaration], before: Environment
) -> list[QmlError]:
    """Say of a fault in an older definition that the new one is its cause."""
    sources = {declaration.span.source for declaration in run}
    for error in errors:
        if run and error.span and error.span.source not in sources:
            names = dict.fromkeys(equation.head.name.name for equation in equations(run))
            replaced = ", ".join(name for name in names if before.program.info(name))
            refusal = f"the new {replaced or 'definition'} is refused, since it would break this"
            error.notes = (*error.notes, refusal)
            error.hint = "To change several definitions together, put them between :{ and :}."
    return errors


def _adopt(
    context: Context, before: Environment, after: Environment, run: list[tree.Declaration]
) -> None:
    context.environment = after
    names = dict.fromkeys(equation.head.name.name for equation in equations(run))
    for name in names:
        if name in after.waiting and after.waiting[name] is not before.waiting.get(name):
            context.console.note(f"{after.awaited(name)}.")
        if after.typed.get(name) is before.typed.get(name):
            continue
        context.open_family = name
        kept = {case_of(equation) for equation in equations(after.typed[name])}
        lost = [each for each in equations(before.typed.get(name, ())) if case_of(each) not in kept]
        if lost:
            gone = count(len(lost), "earlier equation")
            context.console.note(f"{name} is defined anew, without its {gone}.")
        if context.settings.types and (info := after.program.info(name)):
            context.console.say(typed_name(info.head, info.type, context.console.style))
