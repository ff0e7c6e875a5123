"""Checks a program: each definition and instance once, and every fault once."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from qmlrepl import limits
from qmlrepl.check.callees import Anonymous, Inverse, Named, Tabulated
from qmlrepl.check.calls import build_adjoint
from qmlrepl.check.chains import Link, place
from qmlrepl.check.context import BlockedError, Budget, Context
from qmlrepl.check.diagnostics import limit_errors, name_errors, value_errors
from qmlrepl.check.diagnostics.wording import excerpt
from qmlrepl.check.functions import Checked, FunctionBuilder
from qmlrepl.check.matrices import build_tabulated
from qmlrepl.check.values.classify import Shape, is_value_definition, shape_of
from qmlrepl.check.values.expressions import callee_of, value_of
from qmlrepl.check.values.scope import Scope
from qmlrepl.check.values.statics import Callee, PlainValue, Static, plain_value, type_text
from qmlrepl.core import rotation_instances
from qmlrepl.core.numbers import Number, simplest
from qmlrepl.core.terms import Faulty, Function
from qmlrepl.errors import QmlError, QmlWarning, first_of
from qmlrepl.resolve.definitions import Definition
from qmlrepl.resolve.scopes import Scopes
from qmlrepl.source import Span
from qmlrepl.syntax import tree


class Checker:
    def __init__(
        self, files: Sequence[tree.Module], typed: Sequence[tree.Declaration | tree.Import]
    ) -> None:
        self.scopes = Scopes(files, typed)
        self._source_order = {source: index for index, source in enumerate(self.scopes.sources)}
        self._context = Context(self.scopes, self._instantiate)
        self._builder = FunctionBuilder(self._context)
        self._errors = list(self.scopes.errors)
        self._functions: dict[Callee, Function] = {}
        self._doubtful: set[Callee] = set()
        self._blocked: set[Callee] = set()
        self._values: Mapping[str, Static] = {}
        self._work_counted = 0

    @property
    def warnings(self) -> list[QmlWarning]:
        return list(self._context.warnings.values())

    def check_all(self) -> None:
        """Raise the first of all the program's errors, if it has any."""
        sound = [definition for definition in self.scopes.definitions if not definition.broken]
        for definition in sound:
            if definition.arity or is_value_definition(definition, self._context):
                definition.broken = not self._has_known_names(definition)
        try:
            for definition in sound:
                if not (definition.arity or definition.broken):
                    with suppress(BlockedError):
                        self._check_definition(definition)
        except QmlError as error:  # Only a limit gets here, and it ends the load.
            self._errors.append(error)
        self._context.results.clear()
        if self._errors:
            distinct = {(self._order(error), error.kind): error for error in reversed(self._errors)}
            raise first_of([distinct[key] for key in sorted(distinct)])

    def plain(self, definition: Definition) -> Function:
        """A definition on qubits that has no static parameter."""
        self._context.budget = Budget()
        try:
            return self._instantiate(self._context.callees.named(definition), definition.span)
        except QmlError as error:
            raise place(error, self._context.unwind(0)[1:], definition.name) from None

    def subject(self, node: tree.Expression, span: Span) -> Function:
        """A command's subject, named by its own text."""
        name = node.name if isinstance(node, tree.Name) else excerpt(span)
        with self._command() as scope:
            names_callee = isinstance(node, tree.Name | tree.Instance)
            if names_callee and isinstance(value_of(node, scope), Callee):
                found = self._instantiate(callee_of(node, scope), node.span)
                parts = found.type, found.parameters, found.body, found.span, found.notes
                return Function(name, *parts)
            whole = node if isinstance(node, tree.Lambda) else tree.Lambda(span, (), node)
            return _faultless(self._builder.build(name, [(whole, self._values)], None))

    def is_value(self, node: tree.Expression) -> bool:
        """Whether an expression at the prompt is a value, and not a term."""
        return shape_of(node, Scope(self._context, None, self._values)) is Shape.VALUE

    def value(self, node: tree.Expression, span: Span) -> PlainValue:
        with self._command() as scope:
            static = value_of(node, scope)
            if (plain := plain_value(static)) is None:
                raise value_errors.not_plain(static, span)
            return plain

    def type_of_value(self, node: tree.Expression) -> str:
        with self._command() as scope:
            return type_text(value_of(node, scope))

    def value_type(self, definition: Definition) -> str | None:
        """The type of a value definition, as far as it is known; None for any other."""
        if not is_value_definition(definition, self._context):
            return None
        if definition.signature:
            return definition.type_text()
        parameters = definition.equations[0].parameters
        if parameters or definition.arity:
            return " → ".join(["value"] * (len(parameters) + 1))
        with self._command():
            return type_text(self._constant(definition))

    def bound(self, numbers: Mapping[str, Number]) -> "Checker":
        """The same program, for commands in which these names stand for numbers."""
        other = copy.copy(self)
        other._values = {**self._values, **{name: simplest(n) for name, n in numbers.items()}}
        return other

    @contextmanager
    def _command(self) -> Iterator[Scope]:
        context = self._context
        context.budget, context.instance_work = Budget(), 0
        try:
            yield Scope(context, None, self._values)
        except QmlError as error:
            raise place(error, context.unwind(0), None) from None
        finally:
            context.chain.clear()
            context.results.clear()

    def _check_definition(self, definition: Definition) -> None:
        if not is_value_definition(definition, self._context):
            self.plain(definition)
        elif not definition.equations[0].parameters:
            self._context.budget = Budget()
            try:
                self._constant(definition)
            except QmlError as error:
                if error.kind == "limit":
                    raise
                self._errors.append(error)
                definition.broken = True

    def _constant(self, definition: Definition) -> Static:
        return value_of(definition.equations[0].head.name, Scope(self._context, definition, {}))

    def _instantiate(self, callee: Callee, use: Span) -> Function:
        if callee not in self._functions:
            if callee in self._blocked:
                raise BlockedError
            if rotation := self._rotation(callee, use):
                return self._functions.setdefault(callee, rotation)
            doubts = self._context.doubts
            self._enter(callee, use)
            if self._is_plain(callee):
                assert isinstance(callee, Named)
                function = self._check_plain(callee, use)
            else:
                function = self._check_instance(callee, use)
            self._count_work()
            self._context.chain.popitem()
            if function is None:
                self._blocked.add(callee)
                raise BlockedError
            self._functions[callee] = function
            if self._context.doubts != doubts:
                self._doubtful.add(callee)
        elif callee in self._doubtful:
            self._context.doubts += 1
        return self._functions[callee]

    def _is_plain(self, callee: Callee) -> bool:
        """A value definition that is used on qubits is checked there, as an instance is."""
        return (
            isinstance(callee, Named)
            and not callee.arguments
            and not is_value_definition(callee.definition, self._context)
        )

    def _check_instance(self, callee: Callee, use: Span) -> Function:
        if isinstance(callee, Inverse):
            return build_adjoint(callee.name, self._instantiate(callee.operand, use), use)
        if isinstance(callee, Tabulated):
            return build_tabulated(callee, use, self._context)
        if isinstance(callee, Anonymous):
            equations = [(callee.node, callee.values)]
            return _faultless(self._builder.build(callee.name, equations, callee.home))
        assert isinstance(callee, Named)
        return _faultless(self._builder.named(callee, use))

    def _rotation(self, callee: Callee, use: Span) -> Function | None:
        """None for any other callee, and for an angle that needs a check of its own."""
        if not isinstance(callee, Named):
            return None
        family = callee.definition
        if family.name not in rotation_instances.MATRICES or family.origin != "prelude":
            return None
        [angle] = callee.arguments
        if not (isinstance(angle, float) and rotation_instances.is_ordinary(angle)):
            return None
        model = self._context.callees.named(family, (rotation_instances.MODEL_ANGLE,))
        matrix = rotation_instances.MATRICES[family.name](angle)
        return rotation_instances.Rotation(callee.name, self._instantiate(model, use), matrix)

    def _check_plain(self, callee: Named, use: Span) -> Function | None:
        """Record a definition's fault. If its type is known, its callers can still be checked."""
        context = self._context
        depth = len(context.chain)
        outer, context.budget = context.budget, Budget()
        try:
            function, fault = self._builder.named(callee, use)
        except QmlError as error:
            if error.kind == "limit":
                raise  # It ends the load, and is placed once for the whole chain.
            self._errors.append(place(error, context.unwind(depth), callee.name))
        except BlockedError:
            context.unwind(depth)
            self._has_known_names(callee.definition)
        else:
            if fault:
                self._errors.append(fault)
            return function
        finally:
            context.budget = outer
        context.doubts += 1
        with suppress(QmlError, BlockedError):
            if declared := self._builder.declared_type(callee):
                return Function(callee.name, declared, (), Faulty(declared.result, ()), use)
        return None

    def _has_known_names(self, definition: Definition) -> bool:
        if error := self.scopes.first_unknown(definition):
            self._errors.append(error)
        return not error

    def _enter(self, callee: Callee, use: Span) -> None:
        chain = self._context.chain
        if callee in chain:
            members = list(chain)
            names = [member.name for member in members[members.index(callee) :]]
            is_instance = not isinstance(callee, Named) or bool(callee.arguments)
            raise name_errors.cycle(names, use, is_instance)
        depth = self._count_work()
        depth = 0 if self._is_plain(callee) else depth + 1
        if depth > limits.INSTANCE_DEPTH:
            raise limit_errors.deep_instances(callee.name, use)
        if self._context.instance_work > limits.INSTANCE_STEPS:
            raise limit_errors.costly_instances(callee.name, use)
        if len(chain) >= limits.NESTING:
            raise limit_errors.deep_calls(use)
        chain[callee] = Link(callee.name, use, depth)

    def _count_work(self) -> int:
        """Charge the work since the last count to the innermost link, and give its depth."""
        context = self._context
        depth = next(reversed(context.chain.values())).depth if context.chain else 0
        done = context.steps + context.prover.work
        if depth:
            context.instance_work += done - self._work_counted + limits.STEPS_PER_INSTANCE // 2
        self._work_counted = done
        return depth

    def _order(self, error: QmlError) -> tuple[int, int, int]:
        """Files come first, and then each typed input."""
        if not error.span:
            return -1, 0, 0
        index = self._source_order.setdefault(error.span.source, len(self._source_order))
        return index, error.line, error.column


def _faultless(checked: Checked) -> Function:
    if checked.fault:
        raise checked.fault
    return checked.function
