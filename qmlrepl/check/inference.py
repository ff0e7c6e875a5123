"""The types of parameters that have no declared one.

A parameter takes its type from a place where it stands alone. This pass only gathers that
evidence; the elaborator compares widths afterwards, and reports whatever fails here.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import assert_never

from qmlrepl.check.values import value_patterns
from qmlrepl.check.values.classify import Shape, shape_of
from qmlrepl.check.values.expressions import callee_of, require_width, truth_of, type_of, value_of
from qmlrepl.check.values.operations import items_of
from qmlrepl.check.values.scope import Qubits, Scope
from qmlrepl.check.values.statics import NUMBERS
from qmlrepl.core.terms import Variable
from qmlrepl.core.types import QUBIT, Type, product, qubits
from qmlrepl.errors import QmlError
from qmlrepl.syntax import tree


class _Clue:
    """What is known of one variable or pattern: a type, parts, or patterns that it meets."""

    __slots__ = ("meets", "parts", "settled", "type")

    def __init__(self, type: Type | None = None, parts: "list[_Clue] | None" = None) -> None:
        self.type = type
        self.parts = parts
        self.meets: list[_Clue] = []
        self.settled = type is not None

    def learn(self, other: "_Clue") -> None:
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
    clause: tree.Equation | tree.Lambda, result: Type | None, scope: Scope
) -> list[Type]:
    search = _Evidence(scope)
    clues = [search.bind(pattern) for pattern in clause.parameters]
    search.wanted = [clue for clue in clues if not clue.settled]
    if search.wanted:
        search.visit(clause.body, _Clue(result) if result else None)
    inferred = [clue.settle() or QUBIT for clue in clues]
    for pattern, parameter in zip(clause.parameters, inferred, strict=True):
        require_width(parameter.width, pattern.span)
    return inferred


class _Evidence:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._clues: dict[Qubits, _Clue] = {}
        self.wanted: list[_Clue] = []

    def bind(self, pattern: tree.Pattern, its_type: Type = QUBIT) -> _Clue:
        match pattern:
            case tree.Name():
                stand_in = Qubits(its_type, [Variable(pattern.name, QUBIT)] * its_type.width)
                self._scope.bind(pattern.name, stand_in)
                return self._clues.setdefault(stand_in, _Clue())
            case tree.TuplePattern():
                return _Clue(parts=[self.bind(item) for item in pattern.items])
            case tree.TypedPattern():
                declared = type_of(pattern.type, self._scope)
                self.bind(pattern.pattern, declared)
                return _Clue(declared)
            case tree.Ket():
                return _Clue(qubits(len(pattern.symbols)))
            case tree.Index():
                return _Clue(QUBIT)
        assert_never(pattern)

    def visit(self, node: tree.Expression, place: _Clue | None) -> None:
        """Gather evidence from a term that stands where `place` is expected."""
        match node:
            case tree.Name() if place:
                if isinstance(local := self._scope.locals.get(node.name), Qubits):
                    self._clues[local].learn(place)
            case tree.Call():
                self._call(node, place)
            case tree.Tuple():
                for item in node.items:
                    self.visit(item, None)
            case tree.Let():
                mark = self._scope.mark()
                self._run(node.bindings)
                if not self._is_done():
                    self.visit(node.body, place)
                self._scope.rollback(mark)
            case tree.Conditional():
                self._conditional(node, place)
            case tree.Sum():
                for operand in node.operands:
                    self.visit(operand, place)
            case tree.Operation(operator="*" | "/"):
                self.visit(node.right if node.operator == "*" else node.left, place)
            case tree.Negation():
                self.visit(node.operand, place)
            case tree.Weakening():
                self.visit(node.term, place)

    def _is_done(self) -> bool:
        """Whether each parameter has its type, so that the rest of a `let` can tell no more."""
        wanted = self.wanted
        while wanted and (wanted[-1].settled or wanted[-1].parts is not None):
            wanted += wanted.pop().parts or ()
        return not wanted

    @contextmanager
    def _if_possible(self) -> Iterator[None]:
        """The widths here are stand-ins, so a value that fails here may yet be sound."""
        depth = len(self._scope.context.chain)
        try:
            yield
        except QmlError as error:
            if error.kind == "limit":
                raise
            self._scope.context.unwind(depth)

    def _conditional(self, node: tree.Conditional, place: _Clue | None) -> None:
        if shape_of(node.condition, self._scope) is Shape.VALUE:
            with self._if_possible():
                if isinstance(holds := truth_of(node.condition, self._scope), NUMBERS):
                    return self.visit(node.then if holds else node.otherwise, place)
        self.visit(node.condition, _Clue(QUBIT))
        self.visit(node.then, place)
        return self.visit(node.otherwise, place)

    def _call(self, node: tree.Call, place: _Clue | None) -> None:
        parameters: Sequence[_Clue | None] = ()
        built_in = self._scope.built_in(node.callee)
        if built_in == "measure":
            parameters = [place]
        elif built_in == "ket" or shape_of(node, self._scope) is not Shape.TERM:
            return
        else:
            with self._if_possible():
                callee = callee_of(node.callee, self._scope)
                function = self._scope.context.instantiate(callee, node.callee.span)
                parameters = [_Clue(each) for each in function.type.parameters]
        one_each = len(parameters) == len(node.arguments)
        for index, argument in enumerate(node.arguments):
            self.visit(argument, parameters[index] if one_each else None)

    def _run(self, bindings: Sequence[tree.Binding | tree.Loop]) -> None:
        scope = self._scope
        for binding in bindings:
            if self._is_done():
                return
            if isinstance(binding, tree.Loop):
                with self._if_possible():
                    for item in items_of(value_of(binding.source, scope), binding.span)[:1]:
                        value_patterns.bind(binding.pattern, item, scope)
                        self._run(binding.body)
                continue
            if shape_of(binding.value, scope) is Shape.VALUE:
                with self._if_possible():
                    value_patterns.bind(binding.pattern, value_of(binding.value, scope), scope)
                    continue
            # The value is outside its own pattern's scope, so the pattern is joined on later.
            slot = _Clue()
            self.visit(binding.value, slot)
            slot.meets.append(self.bind(binding.pattern))
