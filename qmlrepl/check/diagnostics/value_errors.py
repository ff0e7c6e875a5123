"""The errors for values of the wrong kind, and for operations that are undefined."""

from collections.abc import Sequence

from qmlrepl.check.diagnostics import limit_errors
from qmlrepl.check.diagnostics.wording import excerpt, it_is
from qmlrepl.check.values.statics import Callee, Items, Register, Static, Truth, show_static
from qmlrepl.core import numbers
from qmlrepl.core.numbers import Number, show_number
from qmlrepl.core.values import Value
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_TERM_ORDER = "An amplitude stands before its term, `i * t`. Terms are paired as `(t, u)`."


class NeedsNumbers(QmlError):
    """Something must be known that reads qubits. Whoever can go through their values catches it."""

    def __init__(
        self, values: Sequence[Value], span: Span, otherwise: QmlError | None = None
    ) -> None:
        super().__init__(
            "type",
            "this must be known before the program runs, but it reads qubits",
            Label(span),
            hint="Sizes, qubit indexes and the lists of loops cannot depend on a quantum variable.",
        )
        self.values = values
        self.place = span
        self.otherwise = otherwise
        """The better error, where their values are too many."""

    def plain(self) -> QmlError:
        return self.otherwise or QmlError(self.kind, self.message, *self.labels, hint=self.hint)


def noun(static: Static) -> str:
    """`the number 3`, `the list [1, 2]`."""
    shown = show_static(static)
    if isinstance(static, Callee):
        return f"the definition {shown}"
    if isinstance(static, Items):
        return f"the {'list' if static.is_list else 'tuple'} {shown}"
    if isinstance(static, Register):
        return f"a register of {count(static.type.width, 'qubit')}"
    if shown == "…":
        return "a number that reads qubits"
    return f"the {'truth value' if isinstance(static, Truth) else 'number'} {shown}"


def _needed(wanted: str, static: Static, span: Span, label: str, hint: str) -> QmlError:
    message = f"{wanted} is needed here, but {it_is(span, noun(static))}"
    return QmlError("type", message, Label(span, label), hint=hint)


def not_a_number(static: Static, span: Span) -> QmlError:
    if isinstance(static, Callee):
        hint = "Check the order of the static arguments, or of an amplitude and its term."
    elif isinstance(static, Items) and static.is_list:
        hint = "Take one item with `xs!k`, or all with `[… | x <- xs]`. Lists are joined by ++."
    else:
        hint = "Take it apart with a pattern: `let (a, b) = … in …`."
    return _needed("a number", static, span, "this is not a number", hint)


def not_whole(number: Number, span: Span) -> QmlError:
    hint = "Round it with floor, ceil or round. `div a b` divides and rounds down."
    message = f"a whole number is needed here, not {show_number(number)}"
    return QmlError("type", message, Label(span), hint=hint)


def not_a_truth_value(static: Static, span: Span) -> QmlError:
    return _needed("a truth value", static, span, "", "Compare it, as in `x /= 0`.")


def not_a_list(static: Static, span: Span) -> QmlError:
    return _needed("a list", static, span, "", "A list is written `[1, 2, 3]` or `[0 .. n-1]`.")


def not_a_definition(static: Static, span: Span) -> QmlError:
    hint = "An amplitude takes a star, `i * t`. Static arguments go in a fixed order."
    if span.source.text.startswith("[", span.end):
        hint = f"An index is written `{excerpt(span)}!k`."
    return _needed("a definition", static, span, "this cannot be called", hint)


def term_in_value(span: Span, callee: Callee | None = None) -> QmlError:
    if callee is None:
        message, hint = "a value or a definition is needed here", _TERM_ORDER
    else:
        message = f"a value is needed here, but {callee.name} is a definition on qubits"
        hint = (
            "Only variables are read, so bind the term with let first. "
            f"To use {callee.name} on values, give it a signature such as `Int -> Int`."
        )
    return QmlError("type", message, Label(span, "this is a quantum term"), hint=hint)


def measure_in_value(span: Span) -> QmlError:
    hint = "Bind the outcome first, as in `let m = measure x in …`, and read m here."
    return QmlError("type", "a value cannot measure", Label(span), hint=hint)


def not_a_term(static: Static, span: Span, is_anonymous: bool = False) -> QmlError:
    described = "an anonymous definition" if is_anonymous else noun(static)
    if is_anonymous:
        hint = "It can be a command's subject, or a static argument: `Map{2, \\x -> Had x}`."
    elif isinstance(static, Callee):
        hint = "Give it its arguments."
    elif isinstance(static, Items):
        hint = "Terms are paired as `(t, u)`, and `Prepare{…}` makes a state of amplitudes."
    elif static in (0, 1):
        hint = f"The basis state is written {'qtrue' if static else 'qfalse'} or |{static}>."
    elif isinstance(static, numbers.INEXACT):
        hint = "A number is an amplitude, which stands before a term, or a static argument."
    else:
        hint = f"Its basis state in n qubits is `ket{{n}} ({excerpt(span)})`."
    message = f"a quantum term is needed here, not {described}"
    return QmlError("type", message, Label(span), hint=hint)


def not_plain(static: Static, span: Span) -> QmlError:
    hint = "Give it its arguments. A definition on qubits is shown by a command such as runM."
    return _needed("a value", static, span, "", hint)


def wrong_count(name: str, wanted: int, given: int, span: Span) -> QmlError:
    if not wanted and span.source.text.startswith(f"{name}[", span.start):
        hint = f"An index is written `{name}!k`."
    elif given > wanted:
        hint = "A call or a negative number inside another needs brackets: `f (g x)`, `f (-1)`."
    else:
        hint = "Give one argument for each parameter, with spaces between them: `f a b`."
    label = Label(span, f"here it has {given or 'none'}")
    return QmlError("type", f"{name} takes {count(wanted, 'argument')}", label, hint=hint)


def unfit_pattern(value: Static, span: Span) -> QmlError:
    hint = "A value is bound to a name, or to a tuple of as many parts."
    return QmlError("type", f"this pattern does not fit {noun(value)}", Label(span), hint=hint)


def not_as_declared(value: Static, declared: tree.Type, span: Span) -> QmlError:
    return QmlError(
        "type",
        f"{noun(value)} does not have the type {excerpt(declared.span)}",
        Label(span),
        Label(declared.span, "declared here"),
        hint="Int is for whole numbers, Num for any number, and Bool for truth values.",
    )


def bad_index(index: Number, length: int, span: Span) -> QmlError:
    if not isinstance(index, int):
        return not_whole(index, span)
    return QmlError(
        "type",
        f"the index {show_number(index)} is out of range",
        Label(
            span, f"the indexes here run from 0 to {length - 1:,}" if length else "this is empty"
        ),
        hint="Indexes count from 0, so the last of n is n-1.",
    )


def undefined(failure: Exception, span: Span) -> QmlError:
    """The error for one of `numbers.FAILURES`."""
    label = ""
    match failure:
        case numbers.TooLargeError():
            return limit_errors.large_number(span)
        case numbers.NotWholeError():
            return not_whole(failure.args[0], span)
        case TypeError():
            hint = "Complex numbers have no order, so they cannot be rounded or compared by size."
            message = "this needs real numbers, and has a complex one"
            return QmlError("type", message, Label(span), hint=hint)
        case LookupError():
            hint = "Lengthen the list, or guard the index with an if."
            return QmlError("amplitude", "the index is out of range", Label(span), hint=hint)
        case ZeroDivisionError():
            message, label = "division by zero", "this divides by 0"
            hint = "Change the divisor, or keep this case apart with an if."
        case numbers.NoInverseError():
            number, modulus = [show_number(each) for each in failure.args]
            message = f"{number} has no inverse modulo {modulus}"
            hint = "Only a number that has no factor in common with the modulus has one."
        case numbers.SingularError():
            message, hint = "0 has no logarithm", "Keep this case apart with an if."
        case _:
            message = "this number is too large to calculate with"
            hint = "Numbers that are not whole end near 1e308."
    return QmlError("amplitude", message, Label(span, label), hint=hint)


def add_use(error: QmlError, name: str, span: Span) -> None:
    """Say which call led to an error inside a value definition."""
    if all(label.span != span for label in error.labels):
        error.labels += (Label(span, f"{name} is used here"),)
