"""Sums of kets, such as `1/√2 |0⟩ − 1/√2 |1⟩`."""

from collections.abc import Iterable
from typing import NamedTuple

from qmlrepl.render.number_text import signed_amplitude
from qmlrepl.render.style import Style

Terms = Iterable[tuple[str, complex]]
"""Labels, such as kets, each with its amplitude."""


class Piece(NamedTuple):
    """Text that may hold colours, and the columns it takes."""

    text: str
    width: int


def bits(index: int, qubits: int) -> str:
    return format(index, f"0{qubits}b") if qubits else ""


def ket(*registers: str) -> str:
    """A ket for each register that has qubits, or `()` if none has."""
    return "".join(f"|{register}⟩" for register in registers if register) or "()"


def bra(register: str) -> str:
    return f"⟨{register}|" if register else ""


def summands(terms: Terms, style: Style) -> list[Piece]:
    """The terms of a sum, each after the first with its `+` or `−` in front."""
    pieces: list[Piece] = []
    for label, amplitude in terms:
        negative, factor = signed_amplitude(amplitude, digits=style.digits, ascii=style.ascii)
        sign = ("− " if negative else "+ ") if pieces else ("−" if negative else "")
        front = style.text(sign + ("" if factor == "1" else factor + " "))
        pieces.append(Piece(front + style.paint("ket", label), len(front + style.text(label))))
    return pieces


def flow(start: Piece, pieces: list[Piece], style: Style) -> list[str]:
    """The pieces after `start`, on as many lines as they need, aligned under the first."""
    lines = [start.text + pieces[0].text]
    used = start.width + pieces[0].width
    margin = max(start.width - 2, 2)
    for text, width in pieces[1:]:
        if used + 1 + width > style.width:
            lines.append(" " * margin + text)
            used = margin + width
        else:
            lines[-1] += " " + text
            used += 1 + width
    return lines


def draw_sum(start: str, terms: Terms, style: Style, *, more: bool = False) -> list[str]:
    """A sum after some text; `more` ends it with dots."""
    start = style.text(start)
    return flow(Piece(start, len(start)), with_dots(summands(terms, style), more, style), style)


def with_dots(pieces: list[Piece], more: bool, style: Style) -> list[Piece]:
    dots = style.text("+ …")
    return [*pieces, Piece(dots, len(dots))] if more else pieces
