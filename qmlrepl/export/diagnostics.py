"""What an export can refuse."""

from collections.abc import Mapping, Sequence

from qmlrepl import limits
from qmlrepl.errors import QmlError, count

TRY_QASM3 = "Export it as qasm3, where a gate with many controls stays one gate."


def unknown_format(format: str, meant: str | None, extensions: Mapping[str, str]) -> QmlError:
    hint = f"Did you mean {meant}?" if meant else None
    return QmlError("scope", f"there is no format {format!r}", notes=_known(extensions), hint=hint)


def unknown_extension(extension: str, extensions: Mapping[str, str]) -> QmlError:
    return QmlError(
        "file",
        f"no format has the extension {extension}" if extension else "this name has no extension",
        notes=_known(extensions),
        hint="Use one of these extensions, or name the format with --format.",
    )


def misplaced_option(format: str, option: str, formats: Sequence[str]) -> QmlError:
    return QmlError(
        "scope",
        f"the format {format} has no option {option}",
        hint=f"That option is for {', '.join(formats[:-1])} and {formats[-1]}.",
    )


def unknown_matrix(which: str) -> QmlError:
    return QmlError("scope", f"there is no matrix {which!r}", hint="Choose runM, runI or runS.")


def condition_beyond_qasm2(tested: int, untested: int) -> QmlError:
    return QmlError(
        "limit",
        "the conditions of OpenQASM 2 cannot express this dynamic circuit",
        notes=[
            f"its if compares a whole register, but a gate depends on {count(tested, 'bit')} of "
            f"one that has {untested:,} more; the limit is {limits.UNTESTED_BITS} more"
        ],
        hint="Export it as qasm3, or without --dynamic.",
    )


def _known(extensions: Mapping[str, str]) -> list[str]:
    formats = ", ".join(f"{name} ({extension})" for name, extension in extensions.items())
    return [f"the formats are {formats}"]


def beyond_stim(name: str, what: str) -> QmlError:
    return QmlError(
        "limit",
        f"Stim's format cannot hold {name}: it has {what}",
        hint="The format has Clifford gates, Pauli noise, and Pauli gates on the parity of "
        "measurements. OpenQASM holds any circuit.",
    )
