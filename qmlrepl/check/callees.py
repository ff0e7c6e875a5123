"""What can be called, or passed as a static argument: one object for each."""

from qmlrepl.core.numbers import ADJOINT, Number, show_number
from qmlrepl.resolve.definitions import Definition
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_LONGEST_NAME = 80


class Callee:
    """Equal callees are the same object, so they compare in constant time however they nest."""

    __slots__ = ("name",)
    name: str


Static = Number | Callee


class Named(Callee):
    """A plain definition, an instance, or a family that still lacks its arguments."""

    __slots__ = ("arguments", "definition")

    def __init__(self, definition: Definition, arguments: tuple[Static, ...]) -> None:
        self.definition = definition
        self.arguments = arguments
        self.name = _instance_name(definition.name, arguments) if arguments else definition.name


class Anonymous(Callee):
    """An anonymous definition inside `home`, with the static parameters that it mentions."""

    __slots__ = ("home", "node", "values")

    def __init__(
        self, node: tree.Lambda, home: Definition | None, values: dict[str, Static]
    ) -> None:
        self.node = node
        self.home = home
        self.values = values
        self.name = excerpt(node.span)


class Inverse(Callee):
    __slots__ = ("operand",)

    def __init__(self, operand: Callee) -> None:
        self.operand = operand
        self.name = _instance_name(ADJOINT, (operand,))


class Callees:
    """Makes each callee once."""

    def __init__(self) -> None:
        self._made: dict[object, Callee] = {}

    def named(self, definition: Definition, arguments: tuple[Static, ...] = ()) -> Callee:
        key = (definition, arguments)
        return self._made.get(key) or self._made.setdefault(key, Named(definition, arguments))

    def anonymous(
        self, node: tree.Lambda, home: Definition | None, values: dict[str, Static]
    ) -> Callee:
        key = (node.span, *values.values())
        return self._made.get(key) or self._made.setdefault(key, Anonymous(node, home, values))

    def inverse(self, operand: Callee) -> Callee:
        return self._made.get(operand) or self._made.setdefault(operand, Inverse(operand))


def excerpt(span: Span) -> str:
    """A span's text on one short line."""
    end = min(span.end, span.start + 8 * _LONGEST_NAME)
    return _shorten(" ".join(span.source.text[span.start : end].split()))


def _instance_name(family: str, arguments: tuple[Static, ...]) -> str:
    shown = [a.name if isinstance(a, Callee) else show_number(a) for a in arguments]
    return f"{family}{{{_shorten(', '.join(shown))}}}"


def _shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
