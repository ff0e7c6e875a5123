"""Errors for what stands where a quantum term should."""

from qmlrepl.check.statics import Statics
from qmlrepl.core.numbers import Number, show_number
from qmlrepl.errors import Label, QmlError
from qmlrepl.syntax import tree


def not_a_term(node: tree.Expression, statics: Statics) -> QmlError:
    if isinstance(node, tree.Lambda):
        noun = "an anonymous definition"
        hint = "It can be a command's subject, or a static argument: `Map{2, \\x -> Had x}`."
    elif isinstance(node, tree.Comparison):
        noun = "a comparison"
        hint = "Numbers are compared only in the condition of a plain if."
    else:
        value = statics.number(node)
        noun, hint = f"the number {show_number(value)}", _number_hint(value)
    return QmlError(
        "type", f"a quantum term is needed here, not {noun}", Label(node.span), hint=hint
    )


def _number_hint(value: Number) -> str:
    if value in (0, 1):
        return f"The basis state is written {'qtrue' if value else 'qfalse'} or |{value}>."
    return "A number is an amplitude, which stands before a term, or a static argument."
