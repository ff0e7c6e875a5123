"""Which output qubits of a strict term are the same basis constant for every input."""

from collections.abc import Sequence
from typing import NamedTuple, assert_never

from qmlrepl import limits
from qmlrepl.core import terms
from qmlrepl.core.terms import Function, Term, Variable


class Bits(NamedTuple):
    """The qubits known to be 1 and to be 0, as masks with the first qubit most significant."""

    ones: int
    zeros: int


_UNKNOWN = Bits(0, 0)
_ONE = Bits(1, 0)
_ZERO = Bits(0, 1)
_Known = dict[Variable, Bits]


def separating_bit(alternatives: Sequence[Bits]) -> int:
    """The mask of the first qubit that is known in all, and not the same in all; else 0."""
    known, ones, zeros = -1, 0, 0
    for bits in alternatives:
        known &= bits.ones | bits.zeros
        ones |= bits.ones
        zeros |= bits.zeros
    candidates = known & ones & zeros
    return candidates and 1 << candidates.bit_length() - 1


class Constants:
    """Remembers what it finds for terms with arbitrary inputs, and for calls."""

    def __init__(self) -> None:
        self._terms: dict[Term, Bits] = {}
        self._calls: dict[tuple[Function, Bits], Bits] = {}

    def of(self, term: Term) -> Bits:
        return self._bits(term, {})

    def _bits(self, term: Term, known: _Known) -> Bits:
        if isinstance(term, terms.Basis):
            return _ONE if term.bit else _ZERO
        if isinstance(term, terms.Use):
            return known.get(term.variable, _UNKNOWN)
        if known and not known.keys().isdisjoint(term.free):
            return self._compound(term, known)
        if term not in self._terms:
            self._terms[term] = self._compound(term, {})
        return self._terms[term]

    def _compound(self, term: Term, known: _Known) -> Bits:
        match term:
            case terms.Tuple():
                ones = zeros = 0
                for part in term.parts:
                    bits = self._bits(part, known)
                    ones, zeros = ones << part.width | bits.ones, zeros << part.width | bits.zeros
                return Bits(ones, zeros)
            case terms.Scale():
                return self._bits(term.term, known)
            case terms.Let():
                inner = {variable: known[variable] for variable in term.free if variable in known}
                for variables, value in term.bindings:
                    inner |= _share_out(self._bits(value, inner), variables)
                return self._bits(term.body, inner)
            case terms.Call():
                return self._call(term.function, self._bits(term.argument, known))
            case terms.QuantumIf() if (control := self._bits(term.condition, known)) != _UNKNOWN:
                return self._bits(term.then if control.ones else term.otherwise, known)
            case terms.QuantumIf() | terms.Sum() | terms.Select():
                then, otherwise = self._bits(term.then, known), self._bits(term.otherwise, known)
                return Bits(then.ones & otherwise.ones, then.zeros & otherwise.zeros)
            case terms.Ket():
                return _ket_bits(term)
            case terms.Adjoint() | terms.Matrix() | terms.PhaseShift() | terms.Release():
                return _UNKNOWN
            case terms.Use() | terms.Basis() | terms.Discard() | terms.If() | terms.Faulty():
                return _UNKNOWN
        assert_never(term)

    def _call(self, function: Function, argument: Bits) -> Bits:
        if (function, argument) not in self._calls and len(self._calls) > limits.RULE_STEPS:
            argument = _UNKNOWN  # Following constants further could mean running the program.
        key = function, argument
        if key not in self._calls:
            self._calls[key] = self._bits(function.body, _share_out(argument, function.parameters))
        return self._calls[key]


def _ket_bits(ket: terms.Ket) -> Bits:
    """The leading bits that both ends of the value's range have in common."""
    from qmlrepl.core.intervals import bounds  # Kept out of start-up.

    interval = bounds(ket.value)
    if interval is None or (interval[0] < 0) != (interval[1] < 0):
        return _UNKNOWN
    low, high = interval
    varying = (low ^ high).bit_length()
    fixed = ((1 << ket.width) - 1) >> varying << varying
    return Bits(low & fixed, ~low & fixed)


def _share_out(bits: Bits, variables: Sequence[Variable]) -> _Known:
    known = {}
    ones, zeros = bits
    for variable in reversed(variables):
        mask = (1 << variable.width) - 1
        if (ones | zeros) & mask:
            known[variable] = Bits(ones & mask, zeros & mask)
        ones, zeros = ones >> variable.width, zeros >> variable.width
    return known
