"""The table of export formats."""

import os
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from qmlrepl.circuit.dynamic import HardwareCircuit
from qmlrepl.circuit.typed import BlockCircuit, GateCircuit
from qmlrepl.errors import nearest
from qmlrepl.export import diagnostics


class Format(NamedTuple):
    extension: str
    summary: str
    module: str
    """Holds the function `to_<format>`. It is imported when it is first used."""
    options: tuple[str, ...] = ()


_QASM = ("export.to_qasm", ("measure", "dynamic"))
_PICTURE = ("dynamic", "boxes")
_MATRIX = ("export.matrix_formats", ("matrix",))

FORMATS = {
    "qasm3": Format(".qasm", "the circuit in OpenQASM 3", *_QASM),
    "qasm2": Format(".qasm2", "the circuit in OpenQASM 2", *_QASM),
    "svg": Format(".svg", "a picture of the circuit", "pictures.svg", _PICTURE),
    "png": Format(".png", "a picture of the circuit, at 300 dpi", "pictures.png_pdf", _PICTURE),
    "pdf": Format(".pdf", "a picture of the circuit, for print", "pictures.png_pdf", _PICTURE),
    "tex": Format(".tex", "the circuit in LaTeX, with quantikz", "pictures.quantikz", _PICTURE),
    "matlab": Format(".m", "a matrix for MATLAB or Octave", *_MATRIX),
    "mathematica": Format(".wl", "a matrix for Mathematica", *_MATRIX),
    "npy": Format(".npy", "a matrix for NumPy", *_MATRIX),
    "json": Format(".json", "the typed circuit as data", "export.to_json"),
    "stim": Format(
        ".stim", "a Clifford circuit with noise, for Stim", "export.to_stim", ("measure", "dynamic")
    ),
    "pattern": Format(
        ".pattern", "a pattern of the measurement calculus", "export.to_pattern", ("dynamic",)
    ),
}

_EXTENSIONS = {name: entry.extension for name, entry in FORMATS.items()}
_BY_EXTENSION = {".qasm3": "qasm3"} | {extension: name for name, extension in _EXTENSIONS.items()}

_ADVICE = {
    "qasm3": "For pytket, Cirq, PennyLane or PyZX, write OpenQASM 2 with --format qasm2.",
    "qasm2": "To keep the global phase, and gates with many controls, use --format qasm3.",
}


def export(
    circuit: BlockCircuit,
    format: str,
    *,
    matrix: str | None = None,
    measure: bool = False,
    dynamic: bool = False,
    boxes: bool = True,
) -> str | bytes:
    """A circuit or one of its matrices in a format: text, or bytes for a binary format."""
    if format not in FORMATS:
        meant = _BY_EXTENSION.get(f".{format}") or nearest(str(format), FORMATS)
        raise diagnostics.unknown_format(format, meant, _EXTENSIONS)
    entry = FORMATS[format]
    for option, given in (
        ("matrix", matrix is not None),
        ("measure", measure),
        ("dynamic", dynamic),
    ):
        if given and option not in entry.options:
            others = [name for name, other in FORMATS.items() if option in other.options]
            raise diagnostics.misplaced_option(format, option, others)
    module = import_module(f"qmlrepl.{entry.module}")
    write: Callable[..., str | bytes] = getattr(module, f"to_{format}")
    if entry.module == _QASM[0]:
        return write(in_gates(circuit, dynamic, measure), measure)
    if "boxes" in entry.options:
        return write(circuit if boxes and not dynamic else in_gates(circuit, dynamic))
    return write(circuit) if matrix is None else write(circuit, matrix)


def in_gates(
    circuit: BlockCircuit, dynamic: bool, measure: bool = False
) -> GateCircuit | HardwareCircuit:
    """The gate circuit, or else the dynamic circuit, whose outputs `measure` puts on bits."""
    # Completion reads the table of formats, and needs neither of these.
    from qmlrepl.lower.dynamic import hardware_circuit
    from qmlrepl.lower.gate_circuit import lower_blocks

    gates = lower_blocks(circuit)
    return hardware_circuit(gates, measure) if dynamic else gates


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's extension stands for."""
    extension = os.path.splitext(path)[1]
    if format := _BY_EXTENSION.get(extension.lower()):
        return format
    raise diagnostics.unknown_extension(extension, _EXTENSIONS)


def advice(format: str) -> str | None:
    """A line for whoever has just written this format, where another may suit better."""
    return _ADVICE.get(format)
