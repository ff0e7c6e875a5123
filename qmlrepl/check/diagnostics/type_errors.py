"""The errors for terms and patterns of the wrong size."""

from collections.abc import Sequence

from qmlrepl.check.diagnostics.wording import describe, excerpt, it_is
from qmlrepl.core.numbers import Number, show_number
from qmlrepl.core.terms import Function, Term, Use
from qmlrepl.core.types import QUBIT, Type, show_type
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_AS_A_TERM = "on terms, + superposes and * scales"


def bad_size(size: Number, span: Span) -> QmlError:
    return QmlError(
        "type",
        f"a size must be a whole number from 0 up, but {it_is(span, show_number(size))}",
        Label(span),
        hint="Stop the recursion with an equation for 0."
        if isinstance(size, int)
        else "`div n 2` halves a number and rounds down.",
    )


def value_type_on_term(node: tree.Type) -> QmlError:
    return QmlError(
        "type",
        f"{excerpt(node.span)} is a type of values, and this definition works on qubits",
        Label(node.span),
        hint="Pass a value to it as a static argument, `F{k} x`. Qubits are paired as `Q2 * Q2`.",
    )


def missing_star(factor: tree.Expression) -> QmlError:
    """Books, and this shell's own results, write an amplitude next to its ket."""
    return QmlError(
        "type",
        "a `*` is missing after a number",
        Label(factor.span, "this follows a number"),
        hint="A product is written with a star: `0.6 * |0> + 0.8 * i * |1>`.",
    )


def perhaps_arithmetic(error: QmlError, node: tree.Expression) -> None:
    """Add to the error of a sum or product that has nothing but variables and numbers in it."""
    text = excerpt(node.span)
    if isinstance(node, tree.Sum | tree.Operation) and error.kind not in ("limit", "scope"):
        note = f"{_AS_A_TERM}; to calculate with what the qubits spell, write `ket{{n}} ({text})`"
        if "⊗" in text:
            note = f"{_AS_A_TERM}; terms are paired as `(t, u)`"
        error.notes = (*[each for each in error.notes if not each.startswith(_AS_A_TERM)], note)


def perhaps_a_value(error: QmlError, name: str, parameters: int) -> None:
    """Add to the error of a definition whose text could be that of a term or of a value."""
    signature = " -> ".join(["Int"] * (parameters + 1))
    error.notes = tuple([note for note in error.notes if not note.startswith(_AS_A_TERM)])
    error.notes += (f"to make {name} a function on values, declare `{name} : {signature}`",)


def unfit_pattern(pattern: tree.TuplePattern, whole: Type) -> QmlError:
    parts = count(len(pattern.items), "part")
    return QmlError(
        "type",
        f"this pattern does not fit {show_type(whole)}",
        Label(pattern.span, f"it has {parts}, for {count(whole.width, 'qubit')}"),
        hint="Bracket the pattern as the type is, or write one variable for each qubit."
        if whole.width
        else "There is no qubit here to bind: write () or a single variable.",
    )


def ambiguous_pattern(pattern: tree.TuplePattern, whole: Type, parts: Sequence[Type]) -> QmlError:
    def reading(types: Sequence[Type]) -> str:
        pairs = zip(pattern.items, types, strict=True)
        return ", ".join([f"{excerpt(item.span)} : {show_type(part)}" for item, part in pairs])

    return QmlError(
        "type",
        f"this pattern fits {show_type(whole)} in two ways",
        Label(pattern.span),
        notes=[
            f"by the type's brackets: {reading(parts)}",
            f"by one qubit each: {reading([QUBIT] * len(parts))}",
        ],
        hint="Add inner brackets to the pattern, to say which you mean.",
    )


def pattern_not_as_declared(pattern: tree.TypedPattern, declared: Type, whole: Type) -> QmlError:
    return QmlError(
        "type",
        f"{excerpt(pattern.pattern.span)} does not have its declared type",
        Label(pattern.span, f"declared {describe(declared)}, but it is {describe(whole)}"),
        hint="Change the declared type, or what is bound to it.",
    )


def wrong_pattern_width(span: Span, wanted: int, whole: Type) -> QmlError:
    return QmlError(
        "type",
        f"{excerpt(span)} stands for {count(wanted, 'qubit')}",
        Label(span, f"but it meets {describe(whole)}"),
        hint="Give each qubit a place of its own in the pattern.",
    )


def wrong_count(function: Function, span: Span, given: int) -> QmlError:
    name, wanted = function.name, len(function.type.parameters)
    return QmlError(
        "type",
        f"{name} takes {count(wanted, 'argument')}",
        Label(span, f"here it has {given or 'none'}"),
        notes=[f"{name} : {function.type}"],
        hint="A call or a negative term inside another needs brackets: `F (G x)`, `F (-x)`."
        if given > wanted
        else "Give one argument for each parameter, or one tuple that holds all their qubits.",
    )


def wrong_argument(function: Function, parameter: Type, argument: Term, span: Span) -> QmlError:
    hint = f"Give it {count(parameter.width, 'qubit')} here."
    if isinstance(argument, Use) and argument.width == 1 and argument.variable.name == span.text:
        hint += f" A parameter's type is declared as `({span.text} : {show_type(parameter)})`."
    return QmlError(
        "type",
        f"{function.name} expects {describe(parameter)}",
        Label(span, f"this is {describe(argument.type)}"),
        notes=[f"{function.name} : {function.type}"],
        hint=hint,
    )


def wrong_result(name: str, body: Span, actual: Type, place: Span, declared: Type) -> QmlError:
    return QmlError(
        "type",
        f"the result of {name} does not have its declared type",
        Label(body, f"this is {describe(actual)}"),
        Label(place, f"declared {describe(declared)}"),
        hint="Change the result or the declared type, so that they have as many qubits.",
    )


def wide_condition(condition: Type, span: Span) -> QmlError:
    return QmlError(
        "type",
        "a condition must be one qubit",
        Label(span, f"this is {describe(condition)}"),
        hint="Compare it with a number, as in `x == 5`, or test one qubit, as in `x!0`."
        if condition.width
        else "Test a term of type Q2.",
    )


def unlike_widths(first: Type, at: Span, second: Type, other: Span, plural: str) -> QmlError:
    return QmlError(
        "type",
        f"the {plural} have different types",
        Label(other, f"this is {describe(second)}"),
        Label(at, f"this is {describe(first)}"),
        hint="Give them the same number of qubits.",
    )


def adds_qubits(operand: Function, span: Span) -> QmlError:
    return QmlError(
        "type",
        f"{operand.name} has no adjoint, because it adds qubits",
        Label(span, f"{operand.name} is {operand.type}"),
        hint="Take its fresh qubits as parameters, so that as many go in as come out.",
    )


def not_a_list_of_terms(span: Span) -> QmlError:
    hint = "Write it in place: `sum [a * ket{n} k | k <- ks]`."
    return QmlError("type", "a sum of terms needs a list of them", Label(span), hint=hint)


def empty_sum(span: Span) -> QmlError:
    hint = "A superposition needs at least one summand."
    return QmlError(
        "amplitude", "this sum has weight 0, not 1", Label(span, "it is empty"), hint=hint
    )


def uncovered(name: str, bits: str, span: Span) -> QmlError:
    return QmlError(
        "type",
        f"no equation of {name} matches |{bits}⟩",
        Label(span),
        hint="Equations that match kets cover each basis state once. A variable matches any.",
    )


def covered_twice(name: str, bits: str, first: Span, second: Span) -> QmlError:
    return QmlError(
        "type",
        f"two equations of {name} match |{bits}⟩",
        Label(second, "this one"),
        Label(first, "and this one"),
        hint="Equations that match kets cover each basis state once, in any order.",
    )
