"""The types of parameters that have no declared one.

A parameter takes its type from a place where it stands alone. This pass only gathers that
evidence; the elaborator compares widths afterwards.
"""

from collections.abc import Callable, Sequence

from qmlrepl.check.callees import Callee
from qmlrepl.check.statics import Statics, require_width
from qmlrepl.core.terms import Function
from qmlrepl.core.types import QUBIT, Type, product
from qmlrepl.source import Span
from qmlrepl.syntax import tree

Instantiate = Callable[[Callee, Span], Function]


class _Shape:
    """What is known of one variable or pattern: a type, parts, or patterns that it meets."""

    __slots__ = ("meets", "parts", "settled", "type")

    def __init__(self, type: Type | None = None, parts: "list[_Shape] | None" = None) -> None:
        self.type = type
        self.parts = parts
        self.meets: list[_Shape] = []
        self.settled = type is not None

    def learn(self, other: "_Shape") -> None:
        # A type says more than a pattern, whose variables may only default to Q2.
        if self.type is None and other.type is not None:
            self.type, self.settled = other.type, True
        self.meets.append(other)

    def settle(self) -> Type | None:
        if not self.settled:
            self.settled = True
            if self.parts is not None:
                self.type = product([part.settle() or QUBIT for part in self.parts])
            for other in self.meets:
                self.type = self.type or other.settle()
        return self.type


def infer_parameters(
    patterns: Sequence[tree.Pattern],
    body: tree.Expression,
    result: Type | None,
    statics: Statics,
    instantiate: Instantiate,
) -> list[Type]:
    search = _Evidence(statics, instantiate)
    shapes = [search.bind(pattern) for pattern in patterns]
    if not all(shape.settled for shape in shapes):
        search.visit(body, _Shape(result) if result else None)
    inferred = [shape.settle() or QUBIT for shape in shapes]
    for pattern, parameter in zip(patterns, inferred, strict=True):
        require_width(parameter.width, pattern.span)
    return inferred


class _Evidence:
    def __init__(self, statics: Statics, instantiate: Instantiate) -> None:
        self._variables: dict[str, _Shape] = {}
        self._hidden: list[tuple[str, _Shape | None]] = []
        self._statics = statics.under(self._variables)
        self._instantiate = instantiate

    def bind(self, pattern: tree.Pattern) -> _Shape:
        if isinstance(pattern, tree.TypedPattern):
            declared = self._statics.type(pattern.type)
            self.bind(pattern.pattern)
            return _Shape(declared)
        if isinstance(pattern, tree.TuplePattern):
            return _Shape(parts=[self.bind(item) for item in pattern.items])
        self._hidden.append((pattern.name, self._variables.get(pattern.name)))
        shape = self._variables[pattern.name] = _Shape()
        return shape

    def visit(self, node: tree.Expression, place: _Shape | None) -> None:
        """Gather evidence from a term that stands where `place` is expected."""
        match node:
            case tree.Name() if place and node.name in self._variables:
                self._variables[node.name].learn(place)
            case tree.Call():
                self._call(node)
            case tree.Tuple():
                for item in node.items:
                    self.visit(item, None)
            case tree.Let():
                self._let(node, place)
            case tree.Conditional():
                if branch := self._statics.chosen_branch(node):
                    return self.visit(branch, place)
                self.visit(node.condition, _Shape(QUBIT))
                self.visit(node.then, place)
                self.visit(node.otherwise, place)
            case tree.Sum():
                for operand in node.operands:
                    self.visit(operand, place)
            case tree.Operation():
                self.visit(node.right if node.operator == "*" else node.left, place)
            case tree.Negation():
                self.visit(node.operand, place)
            case tree.Weakening():
                self.visit(node.term, place)

    def _call(self, node: tree.Call) -> None:
        if self._statics.is_arithmetic(node.callee) or not self._may_be_called(node.callee):
            return
        callee = self._statics.callee(node.callee)
        parameters = self._instantiate(callee, node.callee.span).type.parameters
        one_each = len(parameters) == len(node.arguments)
        for index, argument in enumerate(node.arguments):
            self.visit(argument, _Shape(parameters[index]) if one_each else None)

    def _may_be_called(self, node: tree.Expression) -> bool:
        if isinstance(node, tree.Name):
            return node.name not in self._variables and not self._statics.is_amplitude(node)
        return isinstance(node, tree.Instance | tree.Conditional | tree.Lambda)

    def _let(self, node: tree.Let, place: _Shape | None) -> None:
        outer = len(self._hidden)
        for binding in node.bindings:
            # The value is outside its own pattern's scope, so the pattern is joined on later.
            slot = _Shape()
            self.visit(binding.value, slot)
            slot.meets.append(self.bind(binding.pattern))
        self.visit(node.body, place)
        while len(self._hidden) > outer:
            name, before = self._hidden.pop()
            if before:
                self._variables[name] = before
            else:
                del self._variables[name]
