"""One callee, checked into a core function."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qmlrepl.check.callees import Named
from qmlrepl.check.context import BlockedError, Context
from qmlrepl.check.diagnostics import type_errors
from qmlrepl.check.diagnostics.value_errors import NeedsNumbers
from qmlrepl.check.elaborate import Elaborator
from qmlrepl.check.equations import Clause, build_body
from qmlrepl.check.inference import infer_parameters
from qmlrepl.check.temporaries import Reconsider, Roles
from qmlrepl.check.values.classify import could_be_value
from qmlrepl.check.values.expressions import type_of
from qmlrepl.check.values.scope import Scope
from qmlrepl.check.values.statics import Static
from qmlrepl.check.values.value_patterns import bind_statics, equations_for
from qmlrepl.core.terms import Function, Term, Variable
from qmlrepl.core.types import FunctionType, Type
from qmlrepl.errors import QmlError
from qmlrepl.resolve.definitions import Definition
from qmlrepl.resolve.free_names import names_in
from qmlrepl.source import Span
from qmlrepl.syntax import tree

Equations = Sequence[tuple[Clause, Mapping[str, Static]]]
"""Each with the values of its static parameters. There are several only if they match kets."""


class Checked(NamedTuple):
    """A function, and the first fault that did not keep its type from being found."""

    function: Function
    fault: QmlError | None


class _Result(NamedTuple):
    type: Type
    span: Span


class FunctionBuilder:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._indexed: dict[Span, set[str]] = {}

    def named(self, callee: Named, use: Span) -> Checked:
        """A plain definition, or an instance by its first matching equation."""
        definition = callee.definition
        equations = equations_for(callee, use)
        parameters, results = None, []
        if definition.signature and (declared := self.declared_type(callee)):
            parameters = declared.parameters
            results.append(_Result(declared.result, definition.signature.result.span))
        for equation, values in equations:
            if equation.result:
                its_type = type_of(equation.result, Scope(self._context, definition, values))
                results.append(_Result(its_type, equation.result.span))
        checked = self.build(callee.name, equations, definition, parameters, results)
        if checked.fault and could_be_value(definition, self._context):
            count = len(definition.equations[0].parameters)
            type_errors.perhaps_a_value(checked.fault, definition.name, count)
        return checked

    def declared_type(self, callee: Named) -> FunctionType | None:
        definition = callee.definition
        if not definition.signature:
            return None
        scope = Scope(self._context, definition, bind_statics(definition.statics, callee.arguments))
        parameters = [type_of(parameter, scope) for parameter in definition.signature.parameters]
        return FunctionType(tuple(parameters), type_of(definition.signature.result, scope))

    def build(
        self,
        name: str,
        equations: Equations,
        home: Definition | None,
        parameters: Sequence[Type] | None = None,
        results: Sequence[_Result] = (),
    ) -> Checked:
        context, first = self._context, equations[0][0]
        result = results[0].type if results else None
        if parameters is None:
            guesses = [
                infer_parameters(clause, result, Scope(context, home, values))
                for clause, values in equations
            ]
            parameters = [max(each, key=lambda t: t.width) for each in zip(*guesses, strict=True)]
        indexed = set().union(*[self._indexed_names(clause) for clause, _ in equations])
        roles = Roles()
        while True:
            elaborator = Elaborator(Scope(context, home, {}), indexed, roles)
            if built := self._attempt(name, equations, parameters, elaborator):
                variables, body = built
                break
        for declared in results:
            if declared.type.width != body.width:
                place = _innermost_body(first.body).span
                raise type_errors.wrong_result(name, place, body.type, declared.span, declared.type)
        its_type = FunctionType(tuple(parameters), result or body.type)
        function = Function(
            name, its_type, variables, body, first.span, [*elaborator.notes.items()]
        )
        return Checked(function, elaborator.fault)

    def _attempt(
        self, name: str, equations: Equations, parameters: Sequence[Type], elaborator: Elaborator
    ) -> tuple[list[Variable], Term] | None:
        """None if some binding has a new role, with which the check must start again."""
        context, temporaries = self._context, elaborator.temporaries
        doubts, bindings, depth = context.doubts, context.budget.bindings, len(context.chain)
        try:
            built = build_body(name, equations, parameters, elaborator)
            fault = elaborator.fault
            if not (fault and fault.kind == "type" and temporaries.scaled_as_terms()):
                return built
        except Reconsider:
            pass
        except QmlError as error:
            if not (error.kind == "type" and temporaries.scaled_as_terms()):
                raise (error.plain() if isinstance(error, NeedsNumbers) else error) from None
        except BlockedError:
            if elaborator.fault:
                raise elaborator.fault from None
            raise
        context.doubts, context.budget.bindings = doubts, bindings
        context.unwind(depth)
        return None

    def _indexed_names(self, clause: Clause) -> set[str]:
        if clause.span not in self._indexed:
            inside = [clause.body] if "!" in clause.body.span.text else []
            self._indexed[clause.span] = names_in((), inside, self._context.lambdas).indexed
        return self._indexed[clause.span]


def _innermost_body(body: tree.Expression) -> tree.Expression:
    while isinstance(body, tree.Let):
        body = body.body
    return body
