"""What can be called, or passed as a static argument: one object for each."""

from qmlrepl.check.diagnostics.wording import excerpt, shortened
from qmlrepl.check.values.statics import Callee, Items, Static, show_static
from qmlrepl.resolve.definitions import Definition
from qmlrepl.syntax import tree


class Named(Callee):
    """A plain definition, an instance, or a family that still lacks its arguments."""

    __slots__ = ("arguments", "definition")

    def __init__(self, definition: Definition, arguments: tuple[Static, ...]) -> None:
        self.definition = definition
        self.arguments = arguments
        self.name = _instance_name(definition.name, arguments) if arguments else definition.name


class Anonymous(Callee):
    """An anonymous definition inside `home`, with the values that it mentions."""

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
        self.name = _instance_name("Adjoint", (operand,))


class Tabulated(Callee):
    """`Matrix{rows}` or `Prepare{amplitudes}`."""

    __slots__ = ("entries", "family")

    def __init__(self, family: str, entries: Items) -> None:
        self.family = family
        self.entries = entries
        self.name = _instance_name(family, (entries,))


class Callees:
    """Makes each callee once."""

    def __init__(self) -> None:
        self._made: dict[object, Callee] = {}
        self.are_values: dict[Definition, bool | None] = {}
        """Which definitions are value definitions; None while that is being decided."""

    def named(self, definition: Definition, arguments: tuple[Static, ...] = ()) -> Callee:
        key = (definition, arguments)
        return self._made.get(key) or self._made.setdefault(key, Named(definition, arguments))

    def anonymous(
        self, node: tree.Lambda, home: Definition | None, values: dict[str, Static]
    ) -> Callee:
        key = (node.span, *values.items())
        return self._made.get(key) or self._made.setdefault(key, Anonymous(node, home, values))

    def inverse(self, operand: Callee) -> Callee:
        return self._made.get(operand) or self._made.setdefault(operand, Inverse(operand))

    def tabulated(self, family: str, entries: Items) -> Callee:
        key = (family, entries)
        return self._made.get(key) or self._made.setdefault(key, Tabulated(family, entries))


def _instance_name(family: str, arguments: tuple[Static, ...]) -> str:
    return f"{family}{{{shortened(', '.join([show_static(each) for each in arguments]))}}}"
