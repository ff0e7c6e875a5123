"""Source text to surface trees. Each declaration is parsed alone, so one fault hides no other."""

from functools import partial

from qmlrepl.errors import QmlError
from qmlrepl.recursion import deep_recursion
from qmlrepl.source import Source, Span
from qmlrepl.syntax import forms, layout, tree
from qmlrepl.syntax.comments import comment_of
from qmlrepl.syntax.lalr_driver import Stuck, parse
from qmlrepl.syntax.lexer import Tokens, tokenize
from qmlrepl.syntax.repeated_lines import read_ahead


@deep_recursion()
def parse_module(source: Source) -> tree.Module:
    """The declarations of a file. A faulty one becomes an `Unparsed`; nothing is raised."""
    comments: list[Span] = []
    tokens = Tokens(Span(source, 0, len(source.text)), comments)
    declarations: list[tree.Declaration] = []
    imports: list[tree.Import] = []
    recovery = None
    for chunk in layout.declarations(source, tokens, partial(read_ahead, source, tokens)):
        try:
            declaration = parse(chunk, chunk.goal)
            if isinstance(declaration, tree.Import):
                forms.check_import(declaration, declarations)
                imports.append(declaration)
                continue
        except (Stuck, QmlError) as fault:
            from qmlrepl.syntax.recovery import Recovery  # Kept out of start-up.

            recovery = recovery or Recovery(source, declarations)
            if not recovery.record(chunk, fault):
                break
        else:
            comment = comment_of(declaration.span, comments)
            declarations.append(declaration._replace(comment=comment) if comment else declaration)
    return tree.Module(source, tuple(declarations), tuple(imports))


def parse_subject(span: Span) -> tree.Expression:
    """The term or anonymous definition in this part of a source."""
    chunk = layout.subject(span.source, tokenize(span))
    try:
        expression: tree.Expression = parse(chunk, "SUBJECT")
    except Stuck as stuck:
        from qmlrepl.syntax.diagnostics.expectations import diagnose, empty_subject

        raise (diagnose(stuck, chunk) if chunk.tokens else empty_subject(span)) from None
    return expression
