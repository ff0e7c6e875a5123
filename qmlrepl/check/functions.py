"""One callee, checked into a core function."""

from collections.abc import Sequence
from typing import NamedTuple

from qmlrepl.check.callees import Callee, Named, Static
from qmlrepl.check.context import Context
from qmlrepl.check.elaborate import Elaborator
from qmlrepl.check.inference import Instantiate, infer_parameters
from qmlrepl.check.patterns import describe
from qmlrepl.check.statics import BlockedError, Statics
from qmlrepl.core.terms import Function
from qmlrepl.core.types import FunctionType, Type
from qmlrepl.errors import Label, QmlError
from qmlrepl.resolve.definitions import Definition
from qmlrepl.resolve.free_names import names_in
from qmlrepl.resolve.scopes import Scopes
from qmlrepl.source import Span
from qmlrepl.syntax import tree


class Checked(NamedTuple):
    """A function, and the first fault that did not keep its type from being found."""

    function: Function
    fault: QmlError | None


class _Result(NamedTuple):
    type: Type
    span: Span


class FunctionBuilder:
    def __init__(self, scopes: Scopes, context: Context, instantiate: Instantiate) -> None:
        self._scopes = scopes
        self._context = context
        self._instantiate = instantiate

    def statics(self, home: Definition | None, values: dict[str, Static]) -> Statics:
        return Statics(self._scopes, self._context, home, values)

    def named(self, callee: Named, use: Span) -> Checked:
        """A plain definition, or an instance by its first matching equation."""
        definition = callee.definition
        for equation in definition.equations:
            if (values := _match_statics(equation.head, callee.arguments)) is not None:
                break
        else:
            raise _no_equation(callee, use)
        statics = self.statics(definition, values)
        parameters, results = None, []
        if definition.signature and (declared := self.declared_type(callee)):
            parameters = declared.parameters
            results.append(_Result(declared.result, definition.signature.result.span))
        if equation.result:
            results.append(_Result(statics.type(equation.result), equation.result.span))
        return self.build(callee.name, equation, statics, parameters, results)

    def declared_type(self, callee: Named) -> FunctionType | None:
        definition = callee.definition
        if not definition.signature:
            return None
        statics = self.statics(definition, _bind_statics(definition.statics, callee.arguments))
        parameters = [statics.type(parameter) for parameter in definition.signature.parameters]
        return FunctionType(tuple(parameters), statics.type(definition.signature.result))

    def build(
        self,
        name: str,
        node: tree.Equation | tree.Lambda,
        statics: Statics,
        parameters: Sequence[Type] | None = None,
        results: Sequence[_Result] = (),
    ) -> Checked:
        result = results[0].type if results else None
        if parameters is None:
            parameters = infer_parameters(
                node.parameters, node.body, result, statics, self._instantiate
            )
        elaborator = Elaborator(self._context, statics, self._instantiate)
        try:
            variables, body = elaborator.definition(node.parameters, parameters, node.body)
        except BlockedError:
            if elaborator.fault:
                raise elaborator.fault from None
            raise
        for declared in results:
            if declared.type.width != body.width:
                raise _wrong_result(name, node.body, body.type, declared)
        its_type = FunctionType(tuple(parameters), result or body.type)
        return Checked(Function(name, its_type, variables, body, node.span), elaborator.fault)

    def require_known_names(self, definition: Definition) -> None:
        """Look for unknown names without checking, as a family must be before any instance."""
        if signature := definition.signature:
            statics = self.statics(definition, _unvalued(definition.statics))
            statics.require_known(names_in((), [*signature.parameters, signature.result]))
        for equation in definition.equations:
            statics = self.statics(definition, _unvalued(equation.head.statics))
            statics.require_known(names_in(equation.parameters, [equation.body, equation.result]))


_StaticPatterns = Sequence[tree.Name | tree.Number]


def _bind_statics(patterns: _StaticPatterns, arguments: Sequence[Static]) -> dict[str, Static]:
    pairs = zip(patterns, arguments, strict=True)
    return {pattern.name: value for pattern, value in pairs if isinstance(pattern, tree.Name)}


def _unvalued(patterns: _StaticPatterns) -> dict[str, Static]:
    return _bind_statics(patterns, [0] * len(patterns))


def _match_statics(head: tree.Head, arguments: Sequence[Static]) -> dict[str, Static] | None:
    for pattern, argument in zip(head.statics, arguments, strict=True):
        if isinstance(pattern, tree.Number) and (
            isinstance(argument, Callee) or argument != pattern.value
        ):
            return None
    return _bind_statics(head.statics, arguments)


def _no_equation(callee: Named, use: Span) -> QmlError:
    definition = callee.definition
    heads = ", ".join(equation.head.span.text for equation in definition.equations[:8])
    return QmlError(
        "type",
        f"no equation of {definition.name} matches {callee.name}",
        Label(use),
        notes=[f"its equations are for {heads}"],
        hint=f"Add one for it, or a last one for every {definition.head_text()}.",
    )


def _wrong_result(name: str, body: tree.Expression, actual: Type, declared: _Result) -> QmlError:
    while isinstance(body, tree.Let):
        body = body.body
    return QmlError(
        "type",
        f"the result of {name} does not have its declared type",
        Label(body.span, f"this is {describe(actual)}"),
        Label(declared.span, f"declared {describe(declared.type)}"),
        hint="Change the result or the declared type, so that they have as many qubits.",
    )
