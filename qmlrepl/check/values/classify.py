"""Whether an expression or a definition is a term or a value, by its text alone."""

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import assert_never

from qmlrepl.check.callees import Anonymous, Named
from qmlrepl.check.context import Context
from qmlrepl.check.values.scope import Qubits, Scope
from qmlrepl.check.values.statics import Callee
from qmlrepl.core.builtins import BuiltIn
from qmlrepl.resolve.definitions import Definition
from qmlrepl.resolve.free_names import names_in
from qmlrepl.syntax import tree
from qmlrepl.syntax.forms import leaves
from qmlrepl.syntax.list_arguments import with_list_arguments

VALUE_TYPES = (tree.ValueType, tree.ListType, tree.TupleType)

_TERM_BUILT_INS = frozenset(("ket", "measure", "Adjoint", "Matrix", "Prepare"))

_DEEPEST_LOOK = 40
"""Each `let` of a deep nest looks inside itself, so each look must be short."""


class Shape(IntEnum):
    """Among the parts of a sum or the branches of an `if`, the greatest decides."""

    EITHER = 0
    """Variables, scaled, added or paired: a term if it is well formed, and else arithmetic."""
    VALUE = 1
    """A value. If it is a truth value, or has an amplitude that reads, it may stand as a term."""
    TERM = 2


_Bound = Mapping[str, Shape]


def shape_of(node: tree.Expression, scope: Scope) -> Shape:
    return _Look(scope).shape(node, {}, 0)


def is_value_definition(definition: Definition, context: Context) -> bool:
    return _definition_shape(definition, context) is Shape.VALUE


def could_be_value(definition: Definition, context: Context) -> bool:
    """Whether it is arithmetic on its parameters, and a term only for lack of a signature."""
    equation = definition.equations[0]
    if definition.signature or equation.result or any(map(is_quantum, equation.parameters)):
        return False
    if not isinstance(equation.body, tree.Sum | tree.Operation | tree.Conditional):
        return False
    look = _Look(Scope(context, definition, {}))
    return look.shape(equation.body, _bound(equation.parameters, Shape.EITHER), 0) is Shape.EITHER


def head_of(node: tree.Expression) -> tree.Expression:
    """The atom at the front of a call, with its lists and indexes taken off."""
    if isinstance(node, tree.Call):
        node = node.callee
    elif isinstance(node, tree.Weakening | tree.Index):
        node = node.term if isinstance(node, tree.Weakening) else node.target
    while isinstance(node, tree.Weakening | tree.Index) and not node.bracketed:
        node = node.term if isinstance(node, tree.Weakening) else node.target
    return node


def takes_values(head: tree.Expression, scope: Scope) -> bool:
    """Whether `head` is a function on values, so that `[…]` after it is a list."""
    return _Look(scope).takes_values(head, {}, 0)


def without_empty_weakening(node: tree.Expression, scope: Scope) -> tree.Expression:
    """`t []` is `t`, also where `t` is a number. After a function, the `[]` is its argument."""
    if isinstance(node, tree.Weakening) and node.names == ():
        head = head_of(node)
        if not (isinstance(head, tree.Lambda) or takes_values(head, scope)):
            return node.term
    return node


def is_quantum(pattern: tree.Pattern) -> bool:
    """Whether only qubits can fit the pattern."""
    pending = [pattern]
    while pending:
        match part := pending.pop():
            case tree.Name():
                pass
            case tree.TuplePattern():
                pending += part.items
            case tree.TypedPattern():
                if not isinstance(part.type, VALUE_TYPES):
                    return True
            case tree.Ket() | tree.Index():
                return True
            case _:
                assert_never(part)
    return False


def _definition_shape(definition: Definition, context: Context) -> Shape:
    decided = context.callees.are_values
    if definition not in decided:
        decided[definition] = None
        decided[definition] = _is_value(definition, context)
    is_value = decided[definition]
    return Shape.EITHER if is_value is None else Shape.VALUE if is_value else Shape.TERM


def _is_value(definition: Definition, context: Context) -> bool:
    if signature := definition.signature:
        return all(
            isinstance(each, VALUE_TYPES) for each in (*signature.parameters, signature.result)
        )
    if definition.broken:
        return False
    equation = definition.equations[0]
    if any(map(is_quantum, equation.parameters)):
        return False
    if equation.result:
        return isinstance(equation.result, VALUE_TYPES)
    if any(isinstance(each, tree.TypedPattern) for each in equation.parameters):
        return True
    look = _Look(Scope(context, definition, {}))
    parameters = _bound(equation.parameters, Shape.EITHER)
    shape = look.shape(equation.body, parameters, 0)
    if shape is Shape.EITHER:  # As a term, `At xs k = xs!k` could only index a single qubit.
        return not names_in((), [equation.body]).indexed.isdisjoint(parameters)
    return shape is Shape.VALUE


def _bound(patterns: Sequence[tree.Pattern], shape: Shape) -> dict[str, Shape]:
    return {leaf.name: shape for leaf in leaves(patterns) if isinstance(leaf, tree.Name)}


class _Look:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def shape(self, node: tree.Expression, bound: _Bound, depth: int) -> Shape:
        if depth > _DEEPEST_LOOK:
            return Shape.EITHER
        depth += 1
        match node:
            case tree.Name():
                return self._name(node, bound, depth)
            case tree.Call() | tree.Weakening() | tree.Index():
                return self._application(node, bound, depth)
            case tree.Instance():
                return self._name(node.family, bound, depth)
            case tree.Number() | tree.Range() | tree.List() | tree.Comprehension():
                return Shape.VALUE
            case tree.Ket() | tree.Lambda():
                return Shape.TERM
            case tree.Tuple():
                return self._tuple(node, bound, depth)
            case tree.Negation():
                return self.shape(node.operand, bound, depth)
            case tree.Sum():
                return self._greatest(node.operands, bound, depth)
            case tree.Operation(operator="*" | "/"):
                return self._scaled(node, bound, depth)
            case tree.Operation() | tree.Comparison():
                return max(Shape.VALUE, self._greatest((node.left, node.right), bound, depth))
            case tree.Conditional():
                if node.quantum or self.shape(node.condition, bound, depth) is Shape.TERM:
                    return Shape.TERM
                return self._greatest((node.then, node.otherwise), bound, depth)
            case tree.Let():
                inner = dict(bound)
                if self._binds_term(node.bindings, inner, depth):
                    return Shape.TERM
                return self.shape(node.body, inner, depth)
        assert_never(node)

    def takes_values(self, head: tree.Expression, bound: _Bound, depth: int) -> bool:
        name = head.family if isinstance(head, tree.Instance) else head
        if not isinstance(name, tree.Name):
            return self._callee(head, bound, depth) is Shape.VALUE
        meaning = None if name.name in bound else self._scope.meaning(name)
        if isinstance(meaning, BuiltIn):
            return meaning.arity > 0 and name.name != "measure"
        if isinstance(meaning, Named):
            meaning = meaning.definition
        if isinstance(meaning, Definition):
            is_value = _definition_shape(meaning, self._scope.context) is Shape.VALUE
            return is_value and bool(meaning.equations and meaning.equations[0].parameters)
        return isinstance(meaning, Anonymous) and self._name(name, bound, depth) is Shape.VALUE

    def _name(self, name: tree.Name, bound: _Bound, depth: int) -> Shape:
        if name.name in bound:
            return bound[name.name]
        match meaning := self._scope.meaning(name):
            case Definition():
                return _definition_shape(meaning, self._scope.context)
            case Qubits():
                return Shape.VALUE if meaning.measured else Shape.EITHER
            case Named():
                return _definition_shape(meaning.definition, self._scope.context)
            case Anonymous():
                inside = _Look(Scope(self._scope.context, meaning.home, meaning.values))
                return inside._callee(meaning.node, {}, depth)
            case Callee() | None:
                return Shape.TERM
        is_term = isinstance(meaning, BuiltIn) and name.name in _TERM_BUILT_INS
        return Shape.TERM if is_term else Shape.VALUE

    def _callee(self, head: tree.Expression, bound: _Bound, depth: int) -> Shape:
        if isinstance(head, tree.Lambda):
            return self.shape(head.body, {**bound, **_bound(head.parameters, Shape.EITHER)}, depth)
        if isinstance(head, tree.Conditional):
            return max(self._callee(side, bound, depth + 1) for side in (head.then, head.otherwise))
        is_named = isinstance(head, tree.Name | tree.Instance)
        return self.shape(head, bound, depth) if is_named else Shape.TERM

    def _application(
        self, written: tree.Call | tree.Weakening | tree.Index, bound: _Bound, depth: int
    ) -> Shape:
        head = head_of(written)
        if isinstance(written, tree.Call) and self._callee(head, bound, depth) is Shape.TERM:
            return Shape.TERM
        node: tree.Expression = written
        if self.takes_values(head, bound, depth):
            node = with_list_arguments(written)
        if isinstance(node, tree.Index):
            return self.shape(node.target, bound, depth)
        if isinstance(node, tree.Weakening):
            return self.shape(node.term, bound, depth) if node.names == () else Shape.TERM
        assert isinstance(node, tree.Call)
        is_local = isinstance(head, tree.Name) and head.name in bound
        meaning = self._scope.meaning(head) if isinstance(head, tree.Name) else None
        if not is_local and isinstance(meaning, BuiltIn):
            if len(node.arguments) != meaning.arity:
                return Shape.TERM  # As in `sqrt 2 x`: checked as a term, it is refused at once.
            return max(Shape.VALUE, self._contents(node.arguments, bound, depth))
        if is_local or isinstance(meaning, Qubits):
            return Shape.TERM
        # `Flip (Had x)` uses a function on qubits. A name or a lambda may be a value's argument.
        given = [each for each in node.arguments if isinstance(each, tree.Call | tree.Ket)]
        if self._greatest(given, bound, depth) is Shape.TERM:
            return Shape.TERM
        return self._callee(head, bound, depth)

    def _contents(self, nodes: Iterable[tree.Expression], bound: _Bound, depth: int) -> Shape:
        """The greatest shape among some expressions, or the elements of those that are lists."""
        shapes = [Shape.EITHER]
        for node in nodes:
            if isinstance(node, tree.List):
                shapes.append(self._greatest(node.items, bound, depth))
            elif isinstance(node, tree.Comprehension):
                patterns = [q.pattern for q in node.qualifiers if isinstance(q, tree.Generator)]
                inner = {**bound, **_bound(patterns, Shape.VALUE)}
                shapes.append(self.shape(node.element, inner, depth))
            elif isinstance(node, tree.Operation) and node.operator == "++":
                shapes.append(self._contents((node.left, node.right), bound, depth + 1))
            else:
                shapes.append(self.shape(node, bound, depth))
        return max(shapes)

    def _tuple(self, node: tree.Tuple, bound: _Bound, depth: int) -> Shape:
        least = Shape.VALUE if node.items else Shape.TERM
        for item in node.items:
            shape = self.shape(item, bound, depth)
            if shape is Shape.TERM:
                return shape
            least = min(least, shape)
        return least

    def _scaled(self, node: tree.Operation, bound: _Bound, depth: int) -> Shape:
        """`2 * x` has the shape of a term, and `x * x` has not."""
        factor, term = (node.left, node.right) if node.operator == "*" else (node.right, node.left)
        shape = self.shape(term, bound, depth)
        if isinstance(term, tree.Tuple) and shape is Shape.EITHER:
            return Shape.TERM  # No number is a tuple.
        if shape is Shape.TERM or self.shape(factor, bound, depth) is Shape.TERM:
            return Shape.TERM
        names = names_in((), [factor]).free if shape is Shape.EITHER else ()
        return Shape.VALUE if any(self._is_variable(name, bound) for name in names) else shape

    def _is_variable(self, name: tree.Name, bound: _Bound) -> bool:
        if name.name in bound:
            return bound[name.name] is Shape.EITHER
        return isinstance(self._scope.locals.get(name.name), Qubits)

    def _greatest(self, nodes: Iterable[tree.Expression], bound: _Bound, depth: int) -> Shape:
        greatest = Shape.EITHER
        for node in nodes:
            greatest = max(greatest, self.shape(node, bound, depth))
            if greatest is Shape.TERM:
                break
        return greatest

    def _binds_term(
        self, bindings: Sequence[tree.Binding | tree.Loop], bound: dict[str, Shape], depth: int
    ) -> bool:
        for binding in bindings:
            if isinstance(binding, tree.Loop):
                bound |= _bound([binding.pattern], Shape.VALUE)
                if self._binds_term(binding.body, bound, depth):
                    return True
                continue
            shape = self.shape(binding.value, bound, depth)
            if shape is Shape.TERM or is_quantum(binding.pattern):
                return True
            bound |= _bound([binding.pattern], shape)
        return False
