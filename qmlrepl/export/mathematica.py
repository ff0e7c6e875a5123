"""A matrix as one expression of the Wolfram Language, for `Get`."""

from qmlrepl.circuit.typed import TypedCircuit
from qmlrepl.export.matrices import TEXT_BYTES_PER_ENTRY, described_matrix


def to_mathematica(circuit: TypedCircuit, matrix: str = "runM") -> str:
    entries, comments = described_matrix(circuit, matrix, TEXT_BYTES_PER_ENTRY)
    rows = ",\n ".join(f"{{{', '.join(map(_number, row.tolist()))}}}" for row in entries)
    return "\n".join([*map(_comment, comments), f"{{{rows}}}", ""])


def _comment(text: str) -> str:
    # Comments nest, so the text may neither open nor close one.
    return f"(* {text.replace('(*', '( *').replace('*)', '* )')} *)"


def _number(z: complex) -> str:
    if not z.imag:
        return _real(z.real)
    return f"{_real(z.real)} {'-' if z.imag < 0 else '+'} {_real(abs(z.imag))}*I"


def _real(value: float) -> str:
    """A machine number. `1e-07` would be read as a symbol e, less seven."""
    digits, _, exponent = repr(value + 0.0).partition("e")
    point = "" if "." in digits else ".0"
    return digits + point + (f"*^{int(exponent)}" if exponent else "")
