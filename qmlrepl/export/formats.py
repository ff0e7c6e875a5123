"""The table of export formats."""

import os
from importlib import import_module
from typing import NamedTuple

from qmlrepl.circuit.typed import GateCircuit
from qmlrepl.errors import QmlError, nearest


class Format(NamedTuple):
    extension: str
    summary: str
    module: str
    """Holds the function `to_<format>`. It is imported when it is first used."""
    options: tuple[str, ...] = ()


FORMATS = {
    "qasm3": Format(".qasm", "the circuit in OpenQASM 3", "export.qasm3", ("measure",)),
    "qasm2": Format(".qasm2", "the circuit in OpenQASM 2", "export.qasm2", ("measure",)),
    "svg": Format(".svg", "a picture of the circuit", "pictures.svg"),
    "png": Format(".png", "a picture of the circuit, at 300 dpi", "pictures.png_pdf"),
    "pdf": Format(".pdf", "a picture of the circuit, for print", "pictures.png_pdf"),
    "tex": Format(".tex", "the circuit in LaTeX, with quantikz", "pictures.quantikz"),
    "matlab": Format(".m", "a matrix for MATLAB or Octave", "export.matrix_formats", ("matrix",)),
    "mathematica": Format(".wl", "a matrix for Mathematica", "export.matrix_formats", ("matrix",)),
    "npy": Format(".npy", "a matrix for NumPy", "export.matrix_formats", ("matrix",)),
    "json": Format(".json", "the typed circuit as data", "export.to_json"),
}

_BY_EXTENSION = {".qasm3": "qasm3"} | {entry.extension: name for name, entry in FORMATS.items()}


def export(
    circuit: GateCircuit, format: str, *, matrix: str | None = None, measure: bool = False
) -> str | bytes:
    """A circuit or one of its matrices in a format: text, or bytes for a binary format."""
    if format not in FORMATS:
        guess = _BY_EXTENSION.get(f".{format}") or nearest(str(format), FORMATS)
        hint = f"Did you mean {guess}?" if guess else None
        raise QmlError("scope", f"there is no format {format!r}", notes=[_known()], hint=hint)
    options: dict[str, object] = {} if matrix is None else {"matrix": matrix}
    if measure:
        options["measure"] = True
    for option in options:
        _require_option(format, option)
    module = import_module(f"qmlrepl.{FORMATS[format].module}")
    exported: str | bytes = getattr(module, f"to_{format}")(circuit, **options)
    return exported


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's extension stands for."""
    extension = os.path.splitext(path)[1]
    if format := _BY_EXTENSION.get(extension.lower()):
        return format
    raise QmlError(
        "file",
        f"no format has the extension {extension}" if extension else "this name has no extension",
        notes=[_known()],
        hint="Use one of these extensions, or name the format with --format.",
    )


def _require_option(format: str, option: str) -> None:
    if option not in FORMATS[format].options:
        *others, last = (name for name, entry in FORMATS.items() if option in entry.options)
        raise QmlError(
            "scope",
            f"the format {format} has no option {option}",
            hint=f"That option is for {', '.join(others)} and {last}.",
        )


def _known() -> str:
    formats = ", ".join(f"{name} ({entry.extension})" for name, entry in FORMATS.items())
    return f"the formats are {formats}"
