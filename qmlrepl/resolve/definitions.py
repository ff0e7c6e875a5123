"""Declarations, gathered by name into definitions."""

from collections.abc import Iterable
from typing import Literal

from qmlrepl.errors import Label, QmlError, count
from qmlrepl.source import Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.forms import leaves

Origin = Literal["file", "prompt", "prelude"]


class Definition:
    """A name's signature and equations. A broken one has been reported, and is not checked."""

    __slots__ = ("broken", "equations", "head", "name", "origin", "siblings", "signature")

    def __init__(self, name: str, origin: Origin, siblings: dict[str, "Definition"]) -> None:
        self.name = name
        self.origin = origin
        self.siblings = siblings
        self.signature: tree.Signature | None = None
        self.head: tree.Head | None = None
        self.equations: list[tree.Equation] = []
        self.broken = False

    @property
    def statics(self) -> tuple[tree.Name | tree.Number, ...]:
        return self.head.statics if self.head else ()

    @property
    def arity(self) -> int:
        """The number of static parameters."""
        return len(self.statics)

    @property
    def matches_kets(self) -> bool:
        """Whether the equations tell basis states apart, as in `U |0> y = …`."""
        return any(_kets(equation) for equation in self.equations)

    @property
    def span(self) -> Span:
        return self.equations[0].head.name.span

    def head_text(self) -> str:
        statics = ", ".join(static.span.text for static in self.statics)
        return f"{self.name}{{{statics}}}" if statics else self.name

    def type_text(self) -> str:
        """The signature's type, with its sizes as written."""
        if not self.signature:
            return ""
        return " ⊸ ".join(map(_type_text, (*self.signature.parameters, self.signature.result)))

    def text(self) -> str:
        """The declarations as written."""
        return "\n".join(declaration.span.text for declaration in self._declarations())

    def comment(self) -> str:
        declarations = self._declarations()
        if self.signature and len(self.signature.heads) > 1:
            declarations.reverse()  # A shared signature's comment is about the whole group.
        return next((found.comment for found in declarations if found.comment), "")

    def _declarations(self) -> list[tree.Signature | tree.Equation]:
        return [self.signature, *self.equations] if self.signature else [*self.equations]


def _kets(equation: tree.Equation) -> bool:
    return any(isinstance(leaf, tree.Ket) for leaf in leaves(equation.parameters))


def _type_text(node: tree.Type) -> str:
    if isinstance(node, tree.ValueType):
        return node.name
    if isinstance(node, tree.ListType):
        return f"[{_type_text(node.item)}]"
    if isinstance(node, tree.TupleType):
        return f"({', '.join(map(_type_text, node.items))})"
    if isinstance(node, tree.BaseType):
        return "Q2" if node.qubits else "Q1"
    if isinstance(node, tree.TensorType):
        left, right = _type_text(node.left), _type_text(node.right)
        return (
            f"({left}) ⊗ {right}" if isinstance(node.left, tree.TensorType) else f"{left} ⊗ {right}"
        )
    base, size = _type_text(node.base), " ".join(node.exponent.span.text.split())
    base = base if isinstance(node.base, tree.BaseType) else f"({base})"
    return (
        f"{base}^{size}"
        if isinstance(node.exponent, tree.Name | tree.Number)
        else f"{base}^({size})"
    )


def gather(
    declarations: Iterable[tree.Declaration], origin: Origin
) -> tuple[dict[str, Definition], list[QmlError]]:
    """The definitions in the order of their first equations, and what is wrong with them."""
    table: dict[str, Definition] = {}
    errors: list[QmlError] = []

    def entry(name: str) -> Definition:
        return table.get(name) or table.setdefault(name, Definition(name, origin, table))

    signatures = []
    for declaration in declarations:
        if isinstance(declaration, tree.Equation):
            entry(declaration.head.name.name).equations.append(declaration)
        elif isinstance(declaration, tree.Signature):
            signatures.append(declaration)
        else:
            errors.append(declaration.error)
            for name in declaration.names:
                entry(name).broken = True
    for signature in signatures:
        for head in signature.heads:
            definition = entry(head.name.name)
            if definition.head and not definition.broken:
                errors.append(
                    _twice(f"{definition.name} has two signatures", head, definition.head)
                )
                definition.broken = True
            definition.signature, definition.head = signature, head
    for definition in table.values():
        if not definition.broken and (error := _fault(definition)):
            errors.append(error)
            definition.broken = True
    return table, errors


def _fault(definition: Definition) -> QmlError | None:
    name, signature, declared = definition.name, definition.signature, definition.head
    if declared and not definition.equations:
        return QmlError(
            "scope",
            f"{name} has a signature but no definition",
            Label(declared.span, "declared here"),
            hint=f"Add an equation for {name}, or remove it from the signature.",
        )
    if declared and (error := _repeated_static(declared)):
        return error
    earlier: dict[tuple[int | float | None, ...], tree.Equation] = {}
    for equation in definition.equations:
        head = equation.head
        key = tuple(s.value if isinstance(s, tree.Number) else None for s in head.statics)
        if key in earlier and not (_kets(equation) and _kets(earlier[key])):
            return _twice(f"{name} is defined twice", head, earlier[key].head)
        earlier[key] = equation
    for equation in definition.equations:
        if error := _repeated_static(equation.head) or _mismatch(equation, signature, declared):
            return error
    return None


def _mismatch(
    equation: tree.Equation, signature: tree.Signature | None, declared: tree.Head | None
) -> QmlError | None:
    head, name = equation.head, equation.head.name.name
    if not (signature and declared):
        if not head.statics:
            return None
        return QmlError(
            "type",
            f"the family {name} needs a signature",
            Label(head.span, "this has static parameters"),
            hint=f"Write its type above it, such as `{name}{{n}} : Q2^n -o Q2^n`.",
        )
    for noun, written, wanted, where in (
        ("static parameter", len(head.statics), len(declared.statics), declared.span),
        ("parameter", len(equation.parameters), len(signature.parameters), signature.span),
    ):
        if written != wanted:
            return QmlError(
                "type",
                f"this equation of {name} does not fit its signature",
                Label(head.span, f"it has {count(written, noun)}"),
                Label(where, f"the signature has {wanted}"),
                hint="Give both the same number. A tuple of patterns is one parameter.",
            )
    return None


def _repeated_static(head: tree.Head) -> QmlError | None:
    seen: dict[str, tree.Name] = {}
    for static in head.statics:
        if isinstance(static, tree.Name) and seen.setdefault(static.name, static) is not static:
            return _twice(
                f"two static parameters are named {static.name}", static, seen[static.name]
            )
    return None


def _twice(message: str, second: tree.Head | tree.Name, first: tree.Head | tree.Name) -> QmlError:
    return QmlError(
        "scope",
        message,
        Label(second.span, "again here"),
        Label(first.span, "first here"),
        hint="Rename or remove one of them.",
    )
