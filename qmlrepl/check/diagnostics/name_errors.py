"""The errors for names that are used in a way that their definitions do not allow."""

from collections.abc import Sequence

from qmlrepl.check.callees import Named
from qmlrepl.check.diagnostics.wording import excerpt, without_middle
from qmlrepl.core.builtins import BUILT_INS
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.resolve.definitions import Definition
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_EXAMPLES = {
    "Adjoint": "Adjoint{Had}",
    "Matrix": "Matrix{[[0, 1], [1, 0]]} x",
    "Prepare": "Prepare{[1, 0, 0, 1]}",
    "ket": "ket{4} (a + 1)",
    "measure": "measure (Had x, y)",
    "div": "div n 2",
    "mod": "mod n 2",
    "sqrt": "sqrt (1/2)",
}


def wrong_static_count(family: Definition, given: int, span: Span) -> QmlError:
    return QmlError(
        "type",
        f"{family.name} takes {count(family.arity, 'static argument')}",
        Label(span, f"here it has {given or 'none'}"),
        hint=f"Write it as {family.head_text()}"
        + (", with no space before the brace." if family.arity and not given else "."),
    )


def built_in_misused(name: tree.Name) -> QmlError:
    built_in = BUILT_INS[name.name]
    takes = ["1 static argument"] * ("{" in built_in.usage)
    if built_in.arity:
        takes.append(count(built_in.arity, "list" if " xs" in built_in.usage else "argument"))
    hint = f"For example: `{_EXAMPLES.get(name.name, built_in.usage)}`."
    return QmlError("type", f"{name.name} takes {' and '.join(takes)}", Label(name.span), hint=hint)


def not_a_family(node: tree.Instance) -> QmlError:
    return QmlError(
        "type",
        f"{node.family.name} is not a family",
        Label(node.span, "it takes no static argument"),
        hint="Remove the braces.",
    )


def not_callable(head: tree.Expression) -> QmlError:
    return QmlError(
        "type",
        f"{excerpt(head.span)} is a term, and cannot be called",
        Label(head.span, "this stands in front of an argument"),
        hint="Is a comma or an operator missing? Only a definition takes arguments.",
    )


def not_a_variable(name: tree.Name, verb: str) -> QmlError:
    return QmlError(
        "scope",
        f"{name.name} is not a variable, so it cannot be {verb}",
        Label(name.span),
        hint="Bind the term with let, and use that variable.",
    )


def list_after_term(node: tree.Weakening) -> QmlError:
    hint = "After a term, `[x y]` measures the variables x and y and discards them."
    if isinstance(node.as_list, tree.List) and len(node.as_list.items) == 1:
        index = excerpt(node.as_list.items[0].span)
        index = index if index.isalnum() else f"({index})"
        hint = f"An index is written `{excerpt(node.term.span)}!{index}`. {hint}"
    return QmlError("type", "only variables can be weakened", Label(node.span), hint=hint)


def anonymous_sees_variable(name: tree.Name) -> QmlError:
    return QmlError(
        "scope",
        f"an anonymous definition cannot see the quantum variable {name.name}",
        Label(name.span, "this is bound outside it"),
        hint=f"Make {name.name} one of its parameters, and pass it in.",
    )


def value_recurses(name: str, span: Span) -> QmlError:
    return QmlError(
        "scope",
        f"{name} calls itself",
        Label(span, "this closes the cycle"),
        hint=f"A value definition may recurse with a signature, such as `{name} : Int -> Int`.",
    )


def cycle(names: Sequence[str], use: Span, is_instance: bool) -> QmlError:
    """`names` starts with the callee that is needed again."""
    path = " → ".join(without_middle([*names, names[0]]))
    return QmlError(
        "scope",
        f"{names[0]} {'needs' if is_instance else 'calls'} itself",
        Label(use, "this closes the cycle"),
        notes=[f"the cycle: {path}"] if names[1:] else [],
        hint="Change a static argument on the way down, such as n-1 for n."
        if is_instance
        else "Only a family may recurse, on a static number: see Repeat in the prelude.",
    )


def bound_twice(name: str, span: Span, first: Span) -> QmlError:
    return QmlError(
        "scope",
        f"{name} is bound twice",
        Label(span, "again here"),
        Label(first, "first here"),
        hint="Give each variable a name of its own.",
    )


def no_equation(callee: Named, use: Span) -> QmlError:
    definition = callee.definition
    heads = ", ".join([equation.head.span.text for equation in definition.equations[:8]])
    return QmlError(
        "type",
        f"no equation of {definition.name} matches {callee.name}",
        Label(use),
        notes=[f"its equations are for {heads}"],
        hint=f"Add one for it, or a last one for every {definition.head_text()}.",
    )
