"""Core terms: no sugar, no static parameters, and a proof on every quantum choice.

Terms are never changed once built, and compare by identity. A term denotes a map from its free
variables to its qubits. A variable that is free in several parts of a term is shared among them
in the computational basis. Variables without a qubit do not appear at all.

A term may also *read* variables that it keeps. It then denotes one such map for each of their basis
values, and leaves them as they are. Parts run from left to right, and what one part reads, a later
part of some enclosing term uses.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, assert_never

import numpy as np
from numpy.typing import NDArray

from qmlrepl.core.types import QUBIT, UNIT, FunctionType, Type, product, qubits
from qmlrepl.core.values import Angle, Value
from qmlrepl.source import Span


class Variable:
    __slots__ = ("name", "type", "width")

    def __init__(self, name: str, type: Type) -> None:
        self.name = name
        self.type = type
        self.width = type.width


class Node:
    """What every term knows."""

    __slots__ = ("free", "reads", "size", "strict", "type", "width")
    free: frozenset[Variable]
    """The variables that it uses up."""
    reads: frozenset[Variable]
    """The variables that it reads, and that something after it uses."""
    size: int
    """Its nodes, with every call written out."""
    strict: bool

    def __init__(self, type: Type, parts: Sequence[Term]) -> None:
        self.type = type
        self.width = type.width
        free = _NO_VARIABLES
        size, strict, is_reading, using = 1, True, False, 0
        for part in parts:
            if part.free:
                free, using = part.free, using + 1
            if part.reads:
                is_reading = True
            size += part.size
            strict = strict and part.strict
        self.free = free if using < 2 else free.union(*[part.free for part in parts])
        self.reads = _still_read(parts) if is_reading else _NO_VARIABLES
        self.size = size
        self.strict = strict


_NO_VARIABLES: frozenset[Variable] = frozenset()


def _still_read(parts: Sequence[Term]) -> frozenset[Variable]:
    """What the parts read, and no later one of them uses."""
    reads: set[Variable] = set()
    for part in parts:
        reads -= part.free
        reads |= part.reads
    return frozenset(reads)


class Use(Node):
    __slots__ = ("variable",)

    def __init__(self, variable: Variable) -> None:
        super().__init__(variable.type, ())
        self.variable = variable
        self.free = frozenset((variable,))


class Basis(Node):
    __slots__ = ("bit",)

    def __init__(self, bit: bool) -> None:
        super().__init__(QUBIT, ())
        self.bit = bit


class Tuple(Node):
    __slots__ = ("parts",)

    def __init__(self, parts: Sequence[Term], type: Type | None = None) -> None:
        super().__init__(type or product([part.type for part in parts]), parts)
        self.parts = tuple(parts)


class Binding(NamedTuple):
    """The variables share out the value's qubits, in order."""

    variables: tuple[Variable, ...]
    value: Term


class Let(Node):
    """Bindings run in order, and each variable is used after its binding."""

    __slots__ = ("bindings", "body")

    def __init__(self, bindings: Sequence[Binding], body: Term) -> None:
        super().__init__(body.type, [*(binding.value for binding in bindings), body])
        self.bindings = tuple(bindings)
        self.body = body
        self.free = self.free.difference(*[binding.variables for binding in bindings])


class Call(Node):
    """The callee's parameters share out the argument's qubits, in order."""

    __slots__ = ("argument", "function", "span")

    def __init__(self, function: Function, argument: Term, span: Span) -> None:
        super().__init__(function.type.result, (argument,))
        self.function = function
        self.argument = argument
        self.span = span
        self.size += function.size
        self.strict = self.strict and function.strict


class Adjoint(Node):
    """The inverse of a strict function with as many outputs as inputs, on an argument."""

    __slots__ = ("argument", "function")

    def __init__(self, function: Function, argument: Term) -> None:
        super().__init__(product(function.type.parameters), (argument,))
        self.function = function
        self.argument = argument
        self.size += function.size


class Discard(Node):
    """Weakening: `term`, with the distinct `variables` measured and thrown away."""

    __slots__ = ("span", "term", "variables")

    def __init__(self, term: Term, variables: Sequence[Variable], span: Span) -> None:
        super().__init__(term.type, (term,))
        self.term = term
        self.variables = tuple(variables)
        self.span = span
        self.free = self.free.union(variables)
        self.reads = self.reads.difference(variables)
        self.strict = False


class If(Node):
    """Measures the condition. Both branches have the same free variables."""

    __slots__ = ("condition", "otherwise", "span", "then")

    def __init__(self, condition: Term, then: Term, otherwise: Term, span: Span) -> None:
        super().__init__(then.type, (condition, then, otherwise))
        self.condition = condition
        self.then = then
        self.otherwise = otherwise
        self.span = span
        self.reads |= then.reads
        self.strict = False


class Scale(Node):
    """`term` times a number of magnitude 1."""

    __slots__ = ("phase", "term")

    def __init__(self, phase: complex, term: Term) -> None:
        super().__init__(term.type, (term,))
        self.phase = phase
        self.term = term


class Choice(Node):
    """Two strict branches with the same free variables, and the proof that they are orthogonal."""

    __slots__ = ("otherwise", "proof", "span", "then")

    def __init__(self, parts: Sequence[Term], proof: Proof, span: Span) -> None:
        super().__init__(parts[-2].type, parts)
        self.then, self.otherwise = parts[-2:]
        self.reads |= self.then.reads
        self.proof = proof
        self.span = span


class QuantumIf(Choice):
    __slots__ = ("condition",)

    def __init__(
        self, condition: Term, then: Term, otherwise: Term, proof: Proof, span: Span
    ) -> None:
        super().__init__((condition, then, otherwise), proof, span)
        self.condition = condition


class Sum(Choice):
    """`amplitudes[0] * then + amplitudes[1] * otherwise`, of weight 1. Longer sums nest."""

    __slots__ = ("amplitudes",)

    def __init__(
        self,
        amplitudes: tuple[complex, complex],
        then: Term,
        otherwise: Term,
        proof: Proof,
        span: Span,
    ) -> None:
        super().__init__((then, otherwise), proof, span)
        self.amplitudes = amplitudes


class Ket(Node):
    """The basis state of a whole number, modulo 2^width.

    The value's places count through the qubits of `variables`. The ket uses up those of them that
    are `erased`, and keeps the others; for each value of the kept ones it is one to one.
    """

    __slots__ = ("erased", "span", "value", "variables")

    def __init__(
        self,
        width: int,
        value: Value,
        variables: Sequence[Variable],
        erased: Sequence[Variable],
        span: Span,
    ) -> None:
        super().__init__(qubits(width), ())
        self.value = value
        self.variables = tuple(variables)
        self.erased = tuple(erased)
        self.span = span
        self.free = frozenset(erased)
        self.reads = frozenset(variables) - self.free


class PhaseShift(Node):
    """`()` times a phase, whose places count through the qubits of the kept `variables`."""

    __slots__ = ("angle", "span", "variables")

    def __init__(self, angle: Angle, variables: Sequence[Variable], span: Span) -> None:
        super().__init__(UNIT, ())
        self.angle = angle
        self.variables = tuple(variables)
        self.span = span
        self.reads = frozenset(variables)


class Select(Node):
    """One of two terms, by a truth value whose places count through the kept `variables`.

    It measures nothing itself. The branches have the same free variables, none of which the
    condition reads. They need not be orthogonal, nor strict.
    """

    __slots__ = ("condition", "otherwise", "span", "then", "variables")

    def __init__(
        self,
        condition: Value,
        variables: Sequence[Variable],
        then: Term,
        otherwise: Term,
        span: Span,
    ) -> None:
        super().__init__(then.type, (then, otherwise))
        self.condition = condition
        self.variables = tuple(variables)
        self.then = then
        self.otherwise = otherwise
        self.span = span
        self.reads = then.reads.union(otherwise.reads, variables)


class Release(Node):
    """`()`, from a term whose qubits are known to be in the basis state `bits`: ⟨bits| term."""

    __slots__ = ("bits", "span", "term")

    def __init__(self, term: Term, bits: Sequence[bool], span: Span) -> None:
        super().__init__(UNIT, (term,))
        self.term = term
        self.bits = tuple(bits)
        self.span = span


class Matrix(Node):
    """An isometry, given by its 2^b × 2^a entries, on an argument of `a` qubits."""

    __slots__ = ("argument", "entries", "span")

    def __init__(
        self, entries: NDArray[np.complex128], argument: Term, type: Type, span: Span
    ) -> None:
        super().__init__(type, (argument,))
        self.entries = entries
        self.argument = argument
        self.span = span


class Faulty(Node):
    """Stands for a term with a reported fault, so that its users can be checked for theirs.

    It has a type and no meaning, and never leaves the checker.
    """

    __slots__ = ()


Term = (
    Use
    | Basis
    | Tuple
    | Let
    | Call
    | Adjoint
    | Discard
    | If
    | Scale
    | QuantumIf
    | Sum
    | Ket
    | PhaseShift
    | Select
    | Release
    | Matrix
    | Faulty
)


class Function:
    """A checked definition, instance or subject. `parameters` are its body's free variables."""

    __slots__ = ("body", "name", "notes", "parameters", "size", "span", "strict", "type")

    def __init__(
        self,
        name: str,
        type: FunctionType,
        parameters: Sequence[Variable],
        body: Term,
        span: Span,
        notes: Sequence[tuple[Span, str]] = (),
    ) -> None:
        self.notes = tuple(notes)
        """What the checker did that the body does not show, such as a table, for `:why`."""
        self.name = name
        self.type = type
        self.parameters = tuple(parameters)
        self.body = body
        self.size, self.strict = body.size, body.strict
        self.span = span


Rows = tuple[complex, complex, complex, complex]
"""A 2×2 unitary, row by row."""


class Step(NamedTuple):
    """A function or a unitary, applied to the qubits from `offset` on."""

    offset: int
    action: Function | Rows


class Factoring(NamedTuple):
    """Two orthogonal terms as simpler orthogonal ones, followed by steps common to both."""

    left: Term
    right: Term
    steps: tuple[Step, ...]


class Proof(NamedTuple):
    """Why `left ⊥ right`. A factoring is optional: it only makes the circuit cheaper."""

    rule: str
    left: Term
    right: Term
    premises: tuple[Proof, ...] = ()
    remark: str = ""
    factoring: Factoring | None = None


QFALSE = Basis(False)
QTRUE = Basis(True)
NOTHING = Tuple(())


def basis_state(number: int, its_type: Type) -> Term:
    """The basis state of a number, modulo 2 to the type's width."""
    bits = [QTRUE if number >> shift & 1 else QFALSE for shift in reversed(range(its_type.width))]
    return bits[0] if its_type is QUBIT else Tuple(bits, its_type)


def scaled(phase: complex, term: Term) -> Term:
    return term if phase == 1 else Scale(phase, term)


def parts_of(term: Term) -> tuple[Term, ...]:
    """A term's immediate subterms, in the order of its text."""
    match term:
        case Tuple():
            return term.parts
        case Let():
            return (*(binding.value for binding in term.bindings), term.body)
        case Call() | Adjoint() | Matrix():
            return (term.argument,)
        case Discard() | Scale() | Release():
            return (term.term,)
        case If() | QuantumIf():
            return term.condition, term.then, term.otherwise
        case Sum() | Select():
            return term.then, term.otherwise
        case Use() | Basis() | Ket() | PhaseShift() | Faulty():
            return ()
    assert_never(term)
