"""The surface tree, in which both notations end.

Numbers and terms share one kind of expression; the checker tells them apart. Brackets leave no
node. Names are in normal form (`U₀₁` is `U01`, `x′` is `x'`, `√` is `sqrt`).
"""

from typing import NamedTuple, Union

from qmlrepl.errors import QmlError
from qmlrepl.source import Source, Span

Expression = Union[
    "Name",
    "Number",
    "Ket",
    "Tuple",
    "Instance",
    "Call",
    "Weakening",
    "Negation",
    "Operation",
    "Sum",
    "Comparison",
    "Let",
    "Conditional",
    "Lambda",
]
Pattern = Union["Name", "TuplePattern", "TypedPattern"]
Type = Union["BaseType", "TensorType", "PowerType"]


class Name(NamedTuple):
    span: Span
    name: str


class Number(NamedTuple):
    span: Span
    value: int | float


class Ket(NamedTuple):
    """Bits, or one `+` or `-`. `qfalse` is the ket "0" and `qtrue` the ket "1"."""

    span: Span
    symbols: str


class Tuple(NamedTuple):
    """No item, or two or more."""

    span: Span
    items: tuple[Expression, ...]


class Instance(NamedTuple):
    """`Family{a, b}`."""

    span: Span
    family: Name
    arguments: tuple[Expression, ...]


class Call(NamedTuple):
    """`F a b`. Any atom may stand first; the checker says if it cannot be called."""

    span: Span
    callee: Expression
    arguments: tuple[Expression, ...]


class Weakening(NamedTuple):
    span: Span
    term: Expression
    names: tuple[Name, ...]


class Negation(NamedTuple):
    span: Span
    operand: Expression


class Operation(NamedTuple):
    """`*`, `/`, `^` or `:+`."""

    span: Span
    operator: str
    left: Expression
    right: Expression


class Sum(NamedTuple):
    """`a + b - c` is one sum, with signs (1, 1, -1); an operand that is a Sum was in brackets."""

    span: Span
    signs: tuple[int, ...]
    operands: tuple[Expression, ...]


class Comparison(NamedTuple):
    """`==`, `/=`, `<`, `<=`, `>` or `>=`."""

    span: Span
    operator: str
    left: Expression
    right: Expression


class Binding(NamedTuple):
    pattern: Pattern
    value: Expression


class Let(NamedTuple):
    span: Span
    bindings: tuple[Binding, ...]
    body: Expression


class Conditional(NamedTuple):
    span: Span
    keyword: Span
    quantum: bool
    condition: Expression
    then: Expression
    otherwise: Expression


class Lambda(NamedTuple):
    span: Span
    parameters: tuple[Pattern, ...]
    body: Expression


class TuplePattern(NamedTuple):
    """No item, or two or more."""

    span: Span
    items: tuple[Pattern, ...]


class TypedPattern(NamedTuple):
    """`(x : Q2)` or the classic `(x,qb)`. The parameters `(x : Q2, y : Q2)` are two of these."""

    span: Span
    pattern: Pattern
    type: Type


class BaseType(NamedTuple):
    """`Q1` has no qubit and `Q2` has one."""

    span: Span
    qubits: int


class TensorType(NamedTuple):
    """Grouped already: to the right, or to the left in a classic definition."""

    span: Span
    left: Type
    right: Type


class PowerType(NamedTuple):
    span: Span
    base: Type
    exponent: Expression


class Head(NamedTuple):
    """A defined name with its static parameters. A Number among them is whole, of either sign."""

    span: Span
    name: Name
    statics: tuple[Name | Number, ...]


class Signature(NamedTuple):
    """`F, G : a -o b -o c`. `comment` is the text of the comment that belongs to it."""

    span: Span
    heads: tuple[Head, ...]
    parameters: tuple[Type, ...]
    result: Type
    comment: str


class Equation(NamedTuple):
    """A definition in either notation, or one equation of a family. Its span has no `;`."""

    span: Span
    head: Head
    parameters: tuple[Pattern, ...]
    body: Expression
    result: Type | None
    classic: bool
    comment: str


class Unparsed(NamedTuple):
    """A declaration with a syntax error, and the names it seems to declare."""

    span: Span
    names: tuple[str, ...]
    error: QmlError


Declaration = Signature | Equation | Unparsed


class Module(NamedTuple):
    source: Source
    declarations: tuple[Declaration, ...]
