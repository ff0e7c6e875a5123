"""The names that a piece of surface tree takes from outside itself."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qmlrepl.syntax import tree

_Node = tree.Expression | tree.Pattern | tree.Type


class Names(NamedTuple):
    free: list[tree.Name]
    """The first use of each name that neither the parameters nor a pattern inside binds."""
    bound: list[str]


def names_in(parameters: Sequence[tree.Pattern], inside: Iterable[_Node | None]) -> Names:
    search = _Search()
    search.bind(parameters)
    search.visit_all([node for node in inside if node])
    return Names(list(search.found.values()), list(search.bound))


class _Search:
    def __init__(self) -> None:
        self.found: dict[str, tree.Name] = {}
        self.bound: Counter[str] = Counter()

    def bind(self, patterns: Sequence[tree.Pattern]) -> list[str]:
        names = []
        pending = list(patterns)
        while pending:
            match pattern := pending.pop():
                case tree.Name():
                    names.append(pattern.name)
                case tree.TuplePattern():
                    pending += pattern.items
                case tree.TypedPattern():
                    self.visit(pattern.type)
                    pending.append(pattern.pattern)
        self.bound.update(names)
        return names

    def visit_all(self, nodes: Sequence[_Node]) -> None:
        for node in nodes:
            self.visit(node)

    def visit(self, node: _Node) -> None:
        names: list[str] = []
        match node:
            case tree.Name() if not self.bound[node.name]:
                self.found.setdefault(node.name, node)
            case tree.Let():
                for binding in node.bindings:
                    self.visit(binding.value)
                    names += self.bind([binding.pattern])
                self.visit(node.body)
            case tree.Lambda():
                names = self.bind(node.parameters)
                self.visit(node.body)
            case _:
                self.visit_all(_parts(node))
        if names:
            self.bound.subtract(names)


def _parts(node: _Node) -> Sequence[_Node]:
    match node:
        case tree.Tuple():
            return node.items
        case tree.Instance():
            return node.family, *node.arguments
        case tree.Call():
            return node.callee, *node.arguments
        case tree.Weakening():
            return node.term, *node.names
        case tree.Negation():
            return (node.operand,)
        case tree.Sum():
            return node.operands
        case tree.Operation() | tree.Comparison() | tree.TensorType():
            return node.left, node.right
        case tree.Conditional():
            return node.condition, node.then, node.otherwise
        case tree.PowerType():
            return node.base, node.exponent
    return ()
