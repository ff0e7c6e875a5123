"""The surface tree, in which both notations end.

Values and terms share one kind of expression; the checker tells them apart. Brackets leave no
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
    "List",
    "Range",
    "Comprehension",
    "Index",
]
Pattern = Union["Name", "TuplePattern", "TypedPattern", "Ket", "Index"]
"""A Ket holds bits, and stands only in a binding or among an equation's parameters. An Index
stands only in a binding, and its target is a Name."""
Type = Union["BaseType", "TensorType", "PowerType", "ValueType", "ListType", "TupleType"]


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


class Index(NamedTuple):
    """`xs!k`. For `bracketed`, see Weakening."""

    span: Span
    target: Expression
    index: Expression  # type: ignore[assignment]  # It hides tuple.index.
    bracketed: bool = False


class Weakening(NamedTuple):
    """`t [x y]`, or a function on values and a list: `sum [x, y]`. Only types tell which.

    A reading that the text does not allow is None. `bracketed` tells `F (sum [1])` from
    `F sum [1]`; list_arguments.py regroups the second reading.
    """

    span: Span
    term: Expression
    names: tuple[Name | Index, ...] | None
    as_list: Expression | None
    bracketed: bool = False


class List(NamedTuple):
    span: Span
    items: tuple[Expression, ...]


class Range(NamedTuple):
    """`[first .. last]`, with both ends."""

    span: Span
    first: Expression
    last: Expression


class Generator(NamedTuple):
    """`pattern <- source`."""

    pattern: Pattern
    source: Expression


class Comprehension(NamedTuple):
    """`[element | qualifiers]`. A qualifier that is no Generator is a condition."""

    span: Span
    element: Expression
    qualifiers: tuple[Generator | Expression, ...]


class Negation(NamedTuple):
    span: Span
    operand: Expression


class Operation(NamedTuple):
    """`*`, `/`, `^`, `:+`, `++`, `&&` or `||`."""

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


class Loop(NamedTuple):
    """`for pattern in source: body`, a binding that stands for its body once for each element."""

    span: Span
    pattern: Pattern
    source: Expression
    body: tuple["Binding | Loop", ...]


class Let(NamedTuple):
    span: Span
    bindings: tuple[Binding | Loop, ...]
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


class ValueType(NamedTuple):
    """`Int`, `Num` or `Bool`."""

    span: Span
    name: str


class ListType(NamedTuple):
    span: Span
    item: Type


class TupleType(NamedTuple):
    """`(Int, Bool)`: two or more items."""

    span: Span
    items: tuple[Type, ...]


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


class Import(NamedTuple):
    """`import "lib/noise.qml"`. The path of `import noise` is "noise.qml".

    resolve/imports.py fills in the module that it leads to, or else why there is none.
    """

    span: Span
    path: str
    module: "Module | None" = None
    error: QmlError | None = None


class Unparsed(NamedTuple):
    """A declaration with a syntax error, and the names it seems to declare."""

    span: Span
    names: tuple[str, ...]
    error: QmlError


Declaration = Signature | Equation | Unparsed


class Module(NamedTuple):
    source: Source
    declarations: tuple[Declaration, ...]
    imports: tuple[Import, ...] = ()
