"""A name's declarations as one definition, and the definitions of one file as a namespace."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, assert_never

from qmlrepl.errors import QmlError
from qmlrepl.resolve import scope_errors
from qmlrepl.resolve.declarations import by_name, case_of, equations, is_shared, signatures
from qmlrepl.resolve.free_names import Names, names_in
from qmlrepl.source import Span
from qmlrepl.syntax import tree

Origin = Literal["file", "prompt", "prelude"]


class Namespace:
    """The definitions of one file or of the prompt, in the order of their first equations.

    A sealed one keeps its meaning: it sees only itself, its imports and the standard names.
    """

    def __init__(
        self, declarations: Sequence[tree.Declaration], origin: Origin, *, sealed: bool
    ) -> None:
        self.origin = origin
        self.sealed = sealed
        self.imports: list[Namespace] = []
        self.lacks_import = False
        """Whether an import has failed, so that any unknown name may be one of its names."""
        unparsed = [each for each in declarations if isinstance(each, tree.Unparsed)]
        self.errors = [each.error for each in unparsed]
        faulty = dict.fromkeys(name for each in unparsed for name in each.names)
        groups = by_name(declarations)
        defined = dict.fromkeys(each.head.name.name for each in equations(declarations))
        self.definitions = {
            name: Definition(name, groups.get(name, ()), self) for name in defined | faulty | groups
        }
        for name, definition in self.definitions.items():
            fault = None if name in faulty else _fault(groups[name])
            self.errors += [fault] if fault else []
            definition.broken = name in faulty or fault is not None


class Definition:
    """A name's signature and equations. A broken one has been reported, and is not checked."""

    __slots__ = ("arity", "broken", "equations", "head", "name", "namespace", "signature")

    def __init__(self, name: str, group: Sequence[tree.Declaration], namespace: Namespace) -> None:
        self.name = name
        self.namespace = namespace
        self.signature = next(reversed(signatures(group)), None)
        self.head = self.signature.heads[0] if self.signature else None
        self.arity = len(self.statics)
        """The number of static parameters."""
        self.equations = equations(group)
        self.broken = False

    @property
    def origin(self) -> Origin:
        return self.namespace.origin

    @property
    def statics(self) -> tuple[tree.Name | tree.Number, ...]:
        return self.head.statics if self.head else ()

    @property
    def matches_kets(self) -> bool:
        """Whether the equations tell basis states apart, as in `U |0> y = …`."""
        return any(case_of(equation).kets for equation in self.equations)

    @property
    def span(self) -> Span:
        return self.equations[0].head.name.span

    @property
    def declarations(self) -> list[tree.Signature | tree.Equation]:
        return [self.signature, *self.equations] if self.signature else [*self.equations]

    def names(self) -> list[Names]:
        """The names in each declaration."""
        found = []
        if signature := self.signature:
            found.append(names_in(_named(self.statics), [*signature.parameters, signature.result]))
        for equation in self.equations:
            statics, inside = _named(equation.head.statics), [equation.body, equation.result]
            found.append(names_in([*statics, *equation.parameters], inside))
        return found

    def head_text(self) -> str:
        statics = ", ".join(static.span.text for static in self.statics)
        return f"{self.name}{{{statics}}}" if statics else self.name

    def type_text(self) -> str:
        """The signature's type, with its sizes as written."""
        if not self.signature:
            return ""
        result = self.signature.result
        is_value = isinstance(result, tree.ValueType | tree.ListType | tree.TupleType)
        arrow = " → " if is_value else " ⊸ "
        return arrow.join([_type_text(part) for part in (*self.signature.parameters, result)])

    def text(self) -> str:
        """The declarations as written."""
        return "\n".join(declaration.span.text for declaration in self.declarations)

    def comment(self) -> str:
        declarations = self.declarations
        if self.signature and is_shared(self.signature):
            declarations.reverse()  # A shared signature's comment is about the whole group.
        return next((found.comment for found in declarations if found.comment), "")


def _named(statics: Sequence[tree.Name | tree.Number]) -> list[tree.Name]:
    return [static for static in statics if isinstance(static, tree.Name)]


def _type_text(node: tree.Type) -> str:
    match node:
        case tree.BaseType():
            return "Q2" if node.qubits else "Q1"
        case tree.TensorType():
            left, right = _type_text(node.left), _type_text(node.right)
            is_grouped = isinstance(node.left, tree.TensorType)
            return f"({left}) ⊗ {right}" if is_grouped else f"{left} ⊗ {right}"
        case tree.PowerType():
            base, size = _type_text(node.base), " ".join(node.exponent.span.text.split())
            base = base if isinstance(node.base, tree.BaseType) else f"({base})"
            is_atom = isinstance(node.exponent, tree.Name | tree.Number)
            return f"{base}^{size}" if is_atom else f"{base}^({size})"
        case tree.ValueType():
            return node.name
        case tree.ListType():
            return f"[{_type_text(node.item)}]"
        case tree.TupleType():
            return f"({', '.join([_type_text(item) for item in node.items])})"
        case _:
            assert_never(node)


def _fault(group: Sequence[tree.Declaration]) -> QmlError | None:
    """The first thing that keeps a name's declarations from being one definition."""
    signature, second, *_ = (*signatures(group), None, None)
    written = equations(group)
    if signature and second:
        return scope_errors.two_signatures(signature.heads[0], second.heads[0])
    if signature and not written:
        return scope_errors.no_equation(signature.heads[0])
    if signature and (error := _repeated_static(signature.heads[0])):
        return error
    earlier: dict[object, tree.Equation] = {}
    for equation in written:
        case = case_of(equation)
        # Whether kets cover each value once is a question of types.
        if not case.kets and (first := earlier.setdefault(case, equation)) is not equation:
            return scope_errors.defined_twice(first.head, equation.head)
    for equation in written:
        if error := _repeated_static(equation.head) or _mismatch(equation, signature):
            return error
    for before, equation in pairwise(written):
        if len(before.parameters) != len(equation.parameters):
            return scope_errors.parameters_differ(before, equation)
    return None


def _mismatch(equation: tree.Equation, signature: tree.Signature | None) -> QmlError | None:
    head = equation.head
    if not signature:
        return scope_errors.no_signature(head) if head.statics else None
    (declared,) = signature.heads
    for noun, written, wanted, where in (
        ("static parameter", len(head.statics), len(declared.statics), declared.span),
        ("parameter", len(equation.parameters), len(signature.parameters), signature.span),
    ):
        if written != wanted:
            return scope_errors.against_signature(head, noun, written, wanted, where)
    return None


def _repeated_static(head: tree.Head) -> QmlError | None:
    seen: dict[str, tree.Name] = {}
    for static in _named(head.statics):
        if (first := seen.setdefault(static.name, static)) is not static:
            return scope_errors.static_named_twice(first, static)
    return None
