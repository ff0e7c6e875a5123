"""What an import can refuse. A file's reader adds the place."""

import re
from collections.abc import Sequence

from qmlrepl import limits
from qmlrepl.errors import Label, QmlError
from qmlrepl.source import Source, Span

_LONGEST_REASON = 300

_UNREAD = "Qiskit's importer does not read this construct"
_LOOPS = "A definition is one finite circuit. Write a for loop with a fixed range."

_KNOWN = {
    "while_loop": ("a while loop", _LOOPS),
    "break_loop": ("break", _LOOPS),
    "continue_loop": ("continue", _LOOPS),
    "store": ("an assignment to classical data", "Only a measurement can write a bit."),
}


def unreadable(version: int, reason: str, span: Span | None = None) -> QmlError:
    """Qiskit's importer, or the parser behind it, has given up."""
    reason = " ".join(reason.split())[:_LONGEST_REASON].removesuffix(".")
    reason = re.sub(r"node of type \w+ is not supported", _UNREAD, reason)
    labels = [Label(span)] if span else []
    return QmlError("syntax", f"cannot import this OpenQASM {version}: {reason}", *labels)


def placed(source: Source, version: int, message: str) -> QmlError:
    """The same for a message that may start with its line, and its column from 0."""
    if found := re.match(r"(?:<input>:|L)?(\d+)(?:,|:C)(\d+): ", message):
        span = statement_at(source, source.offset(int(found[1]), int(found[2]) + 1))
        return unreadable(version, message[found.end() :], span)
    return unreadable(version, message)


def statement_at(source: Source, offset: int) -> Span:
    """From the offset to the end of the statement or of the line."""
    rest = source.text[offset : offset + _LONGEST_REASON].partition("\n")[0].partition(";")[0]
    return Span(source, offset, offset + len(rest.rstrip()))


def unknown_version(span: Span) -> QmlError:
    return QmlError("syntax", "only versions 2 and 3 of OpenQASM can be imported", Label(span))


def faulty_gate(error: Exception) -> QmlError:
    return QmlError("amplitude", f"Qiskit cannot work out a gate: {reason_of(error)}")


def reason_of(error: Exception) -> str:
    return str(getattr(error, "message", error)) or type(error).__name__


def unsupported(name: str) -> QmlError:
    if name in _KNOWN:
        what, hint = _KNOWN[name]
        return QmlError("type", f"QML cannot express {what}", hint=hint)
    hint = "Define it in terms of the standard gates."
    return QmlError("scope", f"{name} has no definition, so its meaning is unknown", hint=hint)


def unsupported_value(what: str) -> QmlError:
    hint = "A condition may use measured bits, their registers and whole numbers."
    return QmlError("type", f"cannot import a condition with {what}", hint=hint)


def unbound(names: Sequence[str]) -> QmlError:
    hint = "Put a number in its place; in Qiskit, call assign_parameters."
    return QmlError("amplitude", f"the parameter {names[0]} has no value", hint=hint)


def bad_angle(value: object) -> QmlError:
    return QmlError("amplitude", f"an angle must be a finite real number, and this is {value}")


def too_wide(*labels: Label) -> QmlError:
    message = f"this circuit has more than {limits.TYPE_QUBITS:,} qubits or bits"
    return QmlError("limit", message, *labels)


def too_long(*labels: Label) -> QmlError:
    return QmlError(
        "limit",
        f"with its gates and loops written out, this circuit has more than "
        f"{limits.IMPORTED_STEPS:,} steps",
        *labels,
        hint="Import the part that repeats, and use Repeat on it.",
    )


def too_deep(*labels: Label) -> QmlError:
    return QmlError("limit", "this circuit nests too deeply to be imported", *labels)


def not_a_circuit(given: object) -> QmlError:
    hint = "For a file of OpenQASM, use qmlrepl.load."
    message = f"from_qiskit needs a QuantumCircuit, and this is of type {type(given).__name__}"
    return QmlError("type", message, hint=hint)


def bad_name(name: object) -> QmlError:
    hint = "Use a capital letter, and then letters, digits or _."
    return QmlError("syntax", f"{name!r} cannot be the name of an imported circuit", hint=hint)
