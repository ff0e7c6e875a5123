"""Core terms as short QML, for proofs."""

from typing import assert_never

from qmlrepl import tolerances
from qmlrepl.core import terms
from qmlrepl.core.formulas import angle_formula, formula, place_names
from qmlrepl.core.numbers import show_number
from qmlrepl.core.terms import Term

_LONGEST = 60

_Pieces = list[Term | str]


def show_term(term: Term) -> str:
    """The term on one line, cut off where it gets long."""
    text = ""
    pending: _Pieces = [term]
    while pending and len(text) <= _LONGEST:
        piece = pending.pop()
        if isinstance(piece, str):
            text += piece
        else:
            pending += reversed(_pieces(piece))
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1].rstrip() + "…"


def _pieces(term: Term) -> _Pieces:
    match term:
        case terms.Use():
            return [term.variable.name]
        case terms.Basis():
            return ["qtrue" if term.bit else "qfalse"]
        case terms.Tuple(parts=[only]):
            return [only]
        case terms.Tuple():
            listed: _Pieces = [piece for part in term.parts[:_LONGEST] for piece in (", ", part)]
            return ["(", *listed[1:], ")"]
        case terms.Call(argument=terms.NOTHING):
            return [term.function.name]
        case terms.Call():
            return [term.function.name, " ", *_atom(term.argument)]
        case terms.Adjoint():
            return [f"Adjoint{{{term.function.name}}} ", *_atom(term.argument)]
        case terms.Let():
            return _let(term)
        case terms.Discard():
            return [*_atom(term.term), f" [{' '.join(v.name for v in term.variables)}]"]
        case terms.If() | terms.QuantumIf():
            keyword = "if " if isinstance(term, terms.If) else "ifo "
            return [keyword, term.condition, " then ", term.then, " else ", term.otherwise]
        case terms.Scale():
            return _scaled(term.phase, term.term)
        case terms.Sum():
            return _sum(term)
        case terms.Ket():
            number = formula(term.value, place_names(term.variables))
            return [f"ket{{{term.width}}} ", f"({number})" if " " in number else number]
        case terms.PhaseShift():
            return [angle_formula(term.angle, place_names(term.variables)), " * ()"]
        case terms.Select():
            keyword = "ifo " if term.strict else "if "
            condition = formula(term.condition, place_names(term.variables))
            return [keyword, condition, " then ", term.then, " else ", term.otherwise]
        case terms.Release():
            return ["let ", *_claim(term), " in ()"]
        case terms.Matrix():
            rows, columns = term.entries.shape
            return [f"Matrix{{{rows}×{columns}}} ", *_atom(term.argument)]
        case terms.Faulty():
            return ["?"]
    assert_never(term)


def _claim(term: terms.Release) -> _Pieces:
    return [f"|{''.join(f'{bit:d}' for bit in term.bits)}> = ", term.term]


def _sum(term: terms.Sum) -> _Pieces:
    first, second = term.amplitudes
    if abs(abs(first) - abs(second)) < tolerances.WHOLE_CIRCUIT:  # Equal factors may be left out.
        first, second = first / abs(first), second / abs(second)
    minus = show_number(second).startswith("-")
    rest = _scaled(-second if minus else second, term.otherwise)
    return [*_scaled(first, term.then), " - " if minus else " + ", *rest]


def _let(term: terms.Let) -> _Pieces:
    pieces: _Pieces = []
    for variables, value in term.bindings[:_LONGEST]:
        names = ", ".join(variable.name for variable in variables)
        pattern = names if len(variables) == 1 else f"({names})"
        pieces += [
            "; ",
            *(_claim(value) if isinstance(value, terms.Release) else [pattern, " = ", value]),
        ]
    return ["let ", *pieces[1:], " in ", term.body]


def _scaled(amplitude: complex, term: Term) -> _Pieces:
    number = show_number(amplitude)
    factor = {"1": "", "-1": "-"}.get(number, f"({number}) * " if " " in number else f"{number} * ")
    return [factor, term] if isinstance(term, terms.Call) else [factor, *_atom(term)]


def _atom(term: Term) -> _Pieces:
    while isinstance(term, terms.Tuple) and len(term.parts) == 1:
        term = term.parts[0]
    closed_call = isinstance(term, terms.Call) and term.argument is terms.NOTHING
    bare = closed_call or isinstance(term, terms.Use | terms.Basis | terms.Tuple)
    return [term] if bare else ["(", term, ")"]
