"""The errors for programs that pass a limit of the checker."""

from qmlrepl import limits
from qmlrepl.core.numbers import show_number
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Span

_ENDLESS = "Does its recursion end? Stop it with an equation for a number, or a static if."


def _limit(message: str, span: Span, hint: str, label: str = "") -> QmlError:
    return QmlError("limit", message, Label(span, label), hint=hint)


def _amount(number: int) -> str:
    return f"{number:,}" if number.bit_length() < 64 else show_number(number)


def too_wide(width: int, span: Span) -> QmlError:
    most = f"{limits.TYPE_QUBITS:,}"
    message = f"this has {_amount(width)} qubits, and the limit for one type is {most}"
    return _limit(message, span, "Use a smaller register.")


def large_number(span: Span) -> QmlError:
    message = f"this whole number has more than {limits.WHOLE_NUMBER_BITS:,} bits"
    return _limit(message, span, "Use a smaller number. For a remainder of a power, use powmod.")


def too_many_steps(span: Span, in_table: bool) -> QmlError:
    if in_table:
        message = f"working this out case by case takes more than {limits.TABLE_STEPS:,} steps"
        return _limit(message, span, "Let it read fewer qubits, or simplify it.")
    message = f"working out these values takes more than {limits.VALUE_STEPS:,} steps"
    return _limit(message, span, "Does its recursion end? Otherwise use shorter lists.")


def long_list(length: int, span: Span) -> QmlError:
    message = f"this list has {_amount(length)} items, and the limit is {limits.LIST_LENGTH:,}"
    return _limit(message, span, "Use a shorter list.")


def deep_list(span: Span) -> QmlError:
    message = f"lists and tuples nest more than {limits.LIST_DEPTH:,} deep"
    return _limit(message, span, "Join lists with ++, in place of nesting them.")


def deep_value(name: str, span: Span) -> QmlError:
    message = f"calls of value definitions nest more than {limits.NESTING:,} deep"
    return _limit(
        message, span, "Does its recursion end? Stop it with an if.", f"this calls {name}"
    )


def long_loop(span: Span) -> QmlError:
    message = f"these loops stand for more than {limits.UNROLLED_BINDINGS:,} bindings"
    return _limit(message, span, "Loop over less. Repeat{n, k, F} repeats F at no such cost.")


def long_reads(span: Span) -> QmlError:
    message = f"the values read up to here have more than {limits.READ_OPERATIONS:,} operations"
    return _limit(message, span, "A value counts in full at each read. Loop over less.")


def wide_table(width: int, span: Span, most: int = limits.TABLE_QUBITS) -> QmlError:
    message = f"this needs a table over {width:,} qubits, and the limit is {most}"
    hint = "Let it read fewer qubits, or write it with operations that work at any width."
    return _limit(message, span, hint, "this has no circuit but a table")


def large_matrix(qubits: int, most: int, span: Span) -> QmlError:
    message = f"this matrix has 2^{qubits} entries, and the limit is 2^{most}"
    return _limit(message, span, "Split it into steps on fewer qubits.")


def many_summands(number: int, span: Span) -> QmlError:
    message = f"{number:,} summands are too many to compare pair by pair"
    hint = "Write the sum over basis states, or apply a common function after it."
    return _limit(message, span, hint, "no constant qubit tells them apart")


def deep_instances(name: str, use: Span) -> QmlError:
    message = f"instances nest more than {limits.INSTANCE_DEPTH:,} deep"
    return _limit(message, use, _ENDLESS, f"this needs {name}")


def costly_instances(name: str, use: Span) -> QmlError:
    message = f"checking these instances takes more than {limits.INSTANCE_STEPS:,} steps"
    hint = f"{_ENDLESS} Otherwise use smaller sizes, or fewer different static arguments."
    return _limit(message, use, hint, f"this needs {name}")


def deep_calls(use: Span) -> QmlError:
    message = f"calls nest more than {limits.NESTING:,} deep"
    return _limit(message, use, "Make the calls in a row, with let.")
