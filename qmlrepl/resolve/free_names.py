"""The names that a piece of surface tree takes from outside itself."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, assert_never

from qmlrepl.source import Span
from qmlrepl.syntax import tree

_Node = tree.Expression | tree.Type


class Names(NamedTuple):
    free: list[tree.Name]
    """The first use of each name that neither the parameters nor a pattern inside binds."""
    bound: list[str]
    indexed: set[str]
    """The names that stand before a `!`."""


def names_in(
    parameters: Sequence[tree.Pattern],
    inside: Iterable[_Node | None],
    lambdas: dict[Span, Names] | None = None,
) -> Names:
    """With `lambdas`, each anonymous definition is searched once, and gives only its free names."""
    search = _Search(lambdas)
    for parameter in parameters:  # The type of one may name the static parameters before it.
        search.bind([parameter])
    search.visit_all([node for node in inside if node])
    return Names(list(search.found.values()), list(search.bound), search.indexed)


class _Search:
    def __init__(self, lambdas: dict[Span, Names] | None) -> None:
        self._lambdas = lambdas
        self.found: dict[str, tree.Name] = {}
        self.bound: Counter[str] = Counter()
        self.indexed: set[str] = set()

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
                case tree.Index():
                    self.visit(pattern)
                case tree.Ket():
                    pass
                case _:
                    assert_never(pattern)
        for name in names:
            self.bound[name] += 1
        return names

    def run(self, bindings: Sequence[tree.Binding | tree.Loop]) -> list[str]:
        """Pass over some bindings, and give the names that stay bound after them."""
        names = []
        for binding in bindings:
            if isinstance(binding, tree.Binding):
                self.visit(binding.value)
                names += self.bind([binding.pattern])
            else:
                self.visit(binding.source)
                counters = self.bind([binding.pattern])
                names += self.run(binding.body)
                self.bound.subtract(counters)
        return names

    def visit_all(self, nodes: Sequence[_Node]) -> None:
        for node in nodes:
            self.visit(node)

    def visit(self, node: _Node) -> None:
        names: list[str] = []
        match node:
            case tree.Name():
                if not self.bound[node.name]:
                    self.found.setdefault(node.name, node)
            case tree.Call():
                self.visit_all((node.callee, *node.arguments))
            case tree.Number() | tree.Ket() | tree.BaseType() | tree.ValueType():
                pass
            case tree.Instance():
                self.visit_all((node.family, *node.arguments))
            case tree.Tuple() | tree.List() | tree.TupleType():
                self.visit_all(node.items)
            case tree.Operation() | tree.Comparison() | tree.TensorType():
                self.visit_all((node.left, node.right))
            case tree.Let():
                names = self.run(node.bindings)
                self.visit(node.body)
            case tree.Lambda() if (known := self._lambdas) is not None:
                if node.span not in known:
                    known[node.span] = names_in(node.parameters, [node.body], known)
                self.visit_all(known[node.span].free)
            case tree.Lambda():
                names = self.bind(node.parameters)
                self.visit(node.body)
            case tree.Comprehension():
                for qualifier in node.qualifiers:
                    if isinstance(qualifier, tree.Generator):
                        self.visit(qualifier.source)
                        names += self.bind([qualifier.pattern])
                    else:
                        self.visit(qualifier)
                self.visit(node.element)
            case tree.Weakening():
                self.visit(node.term)
                self.visit_all([node.as_list] if node.as_list else node.names or ())
            case tree.Index():
                if isinstance(node.target, tree.Name):
                    self.indexed.add(node.target.name)
                self.visit_all((node.target, node.index))
            case tree.Range():
                self.visit_all((node.first, node.last))
            case tree.Negation():
                self.visit(node.operand)
            case tree.Sum():
                self.visit_all(node.operands)
            case tree.Conditional():
                self.visit_all((node.condition, node.then, node.otherwise))
            case tree.PowerType():
                self.visit_all((node.base, node.exponent))
            case tree.ListType():
                self.visit(node.item)
            case _:
                assert_never(node)
        if names:
            self.bound.subtract(names)
