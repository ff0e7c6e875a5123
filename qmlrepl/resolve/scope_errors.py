"""The catalogue of what can be wrong with declarations, names and imports."""

from collections.abc import Iterable, Sequence

from qmlrepl import limits
from qmlrepl.errors import Label, QmlError, QmlWarning, count, nearest
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_OUR_WORDS = {
    "true, or qtrue for the qubit": "True TRUE",
    "false, or qfalse for the qubit": "False FALSE",
    "Had": "H Hadamard hadamard",
    "CNot": "CX cx",
    "Qnot": "Not NOT",
    "Toffoli": "CCX ccx CCNot CCNOT",
    "Fredkin": "CSwap CSWAP cswap",
    "Adjoint{S}": "Sdg sdg",
    "Adjoint{T}": "Tdg tdg",
    "Adjoint": "dagger Dagger inverse Inverse",
    "Ctrl": "Controlled controlled control",
    "Phase": "P U1",
    "atan": "arctan",
    "asin": "arcsin",
    "acos": "arccos",
    "log": "ln",
    "arg": "angle",
    "conj": "conjugate",
    "length": "len",
    "product": "prod",
    "powmod": "pow modpow",
    "ceil": "ceiling",
    "exp, as in `exp (i * pi/4)`": "e",
    "&&": "and",
    "||": "or",
}
_ADVICE = {
    word: f"Did you mean {ours}?" for ours, words in _OUR_WORDS.items() for word in words.split()
}
_ADVICE |= dict.fromkeys(("I", "Id", "id"), "The identity is \\x -> x.")
_ADVICE |= {
    "range": "A range of numbers is [0 .. n-1], with both ends.",
    "map": "For a list, write [F x | x <- xs]. For a register, Map{n, F} xs.",
    "filter": "Write [x | x <- xs, condition].",
    "for": "A loop is a binding of a let: let for k in [0 .. 3]: xs!k = Had xs!k in xs.",
    "import": 'An import is a line of its own: import noise, or import "lib/noise.qml".',
    "return": "A body is its own result: Name x = term.",
    "print": "To see a value or a state, type it at the prompt.",
    "reset": "Discard the qubit and take a fresh one: qfalse [x].",
}
_MOST_NAMES = 6


def unknown_name(name: tree.Name, known: Iterable[str], holder: str | None) -> QmlError:
    """`holder` is a file that defines the name, where it is out of scope."""
    if holder:
        hint = f"{holder} defines it. Imports are not passed on, so import that file here too."
    elif name.name in _ADVICE:
        hint = _ADVICE[name.name]
    elif meant := nearest(name.name, known):
        hint = f"Did you mean {meant}?"
    else:
        hint = "Define it, or load a file that does."
    label = Label(name.span, "this is not defined")
    return QmlError("scope", f"unknown name {name.name}", label, hint=hint)


def ambiguous_name(name: tree.Name, places: Sequence[Span]) -> QmlError:
    return QmlError(
        "scope",
        f"{name.name} is ambiguous",
        Label(name.span, f"{len(places)} imports define it"),
        notes=[f"it is defined at {place.place}" for place in places[:_MOST_NAMES]],
        hint=f"Import only one of them, or define {name.name} here.",
    )


def import_cycle(files: Sequence[str]) -> QmlError:
    return QmlError(
        "scope",
        f"{files[0]} imports itself",
        notes=["the cycle: " + " → ".join([*files, files[0]])] if files[1:] else [],
        hint="Move what these files share into a new one, and import that."
        if files[1:]
        else "A file in the same folder is found before a sample. Rename this one.",
    )


def imports_too_deep() -> QmlError:
    message = f"imports nest more than {limits.IMPORT_DEPTH:,} deep"
    return QmlError("limit", message, hint="Import the files that are needed directly.")


def at_import(error: QmlError, line: tree.Import) -> QmlError:
    """An error from reading an imported file, with the import line as its last label."""
    error.labels += (Label(line.span, "imported here" if error.labels else ""),)
    return error


def no_equation(head: tree.Head) -> QmlError:
    return QmlError(
        "scope",
        f"{head.name.name} has a signature but no definition",
        Label(head.span, "declared here"),
        hint=f"Add an equation for {head.name.name}, or remove it from the signature.",
    )


def no_signature(head: tree.Head) -> QmlError:
    name = head.name.name
    return QmlError(
        "type",
        f"the family {name} needs a signature",
        Label(head.span, "this has static parameters"),
        hint=f"Write its type above it, such as `{name}{{n}} : Q2^n -o Q2^n`.",
    )


def against_signature(head: tree.Head, noun: str, written: int, wanted: int, at: Span) -> QmlError:
    return QmlError(
        "type",
        f"this equation of {head.name.name} does not fit its signature",
        Label(head.span, f"it has {count(written, noun)}"),
        Label(at, f"the signature has {wanted}"),
        hint="Give both the same number. A tuple of patterns is one parameter.",
    )


def parameters_differ(first: tree.Equation, second: tree.Equation) -> QmlError:
    return QmlError(
        "type",
        f"the equations of {first.head.name.name} have different numbers of parameters",
        Label(second.head.span, f"this has {count(len(second.parameters), 'parameter')}"),
        Label(first.head.span, f"this has {len(first.parameters)}"),
        hint="Give both the same number. A tuple of patterns is one parameter.",
    )


def two_signatures(first: tree.Head, second: tree.Head) -> QmlError:
    return _twice(f"{first.name.name} has two signatures", first.span, second.span)


def defined_twice(first: tree.Head, second: tree.Head) -> QmlError:
    return _twice(f"{first.name.name} is defined twice", first.span, second.span)


def static_named_twice(first: tree.Name, second: tree.Name) -> QmlError:
    return _twice(f"two static parameters are named {first.name}", first.span, second.span)


def _twice(message: str, first: Span, second: Span) -> QmlError:
    labels = Label(second, "again here"), Label(first, "first here")
    return QmlError("scope", message, *labels, hint="Rename or remove one of them.")


def replaced(names: Sequence[str], new: Span, old: Span) -> QmlWarning:
    """Two loaded files define these names. The spans are those of the first."""
    return QmlWarning(
        "scope",
        f"{new.source.name} replaces the {_listed(names)} of {old.source.name}",
        (Label(new, "this one is used at the prompt"), Label(old, "its own file keeps this one")),
        "Rename one of them, or load only one of the files.",
    )


def overridden(names: Sequence[str], new: Span, use: Span) -> QmlWarning:
    """A loaded file defines standard names that another uses. The spans are those of the first."""
    return QmlWarning(
        "scope",
        f"{new.source.name} replaces the standard {_listed(names)} that {use.source.name} uses",
        (Label(new, "defined here"), Label(use, "so this means something else")),
        f"Rename it. Or import {use.source.name}, since an imported file keeps its meaning.",
    )


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
