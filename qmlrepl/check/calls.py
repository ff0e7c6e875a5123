"""Fitting arguments to a function."""

from collections.abc import Callable, Sequence

from qmlrepl.check.patterns import describe
from qmlrepl.check.strictness import require_strict
from qmlrepl.core.terms import NOTHING, Adjoint, Call, Function, Term, Tuple, Use, Variable
from qmlrepl.core.types import FunctionType, Type, product, show_type
from qmlrepl.errors import Label, QmlError, count
from qmlrepl.source import Span
from qmlrepl.syntax import tree


def build_call(
    function: Function,
    span: Span,
    written: Sequence[tree.Expression],
    elaborate: Callable[[tree.Expression], Term],
) -> Call:
    """A call has one argument for each parameter, or one that holds all their qubits."""
    expected: Sequence[Type] = function.type.parameters
    if len(written) != len(expected):
        if len(written) > 1 or (not written and function.type.inputs):
            raise _wrong_count(function, span, len(written))
        expected = [product(expected)] * len(written)
    arguments = []
    for parameter, node in zip(expected, written, strict=True):
        arguments.append(elaborate(node))
        if parameter.width != arguments[-1].width:
            raise _wrong_width(function, parameter, arguments[-1], node)
    if len(arguments) == 1:
        return Call(function, arguments[0], span)
    return Call(function, Tuple(arguments) if arguments else NOTHING, span)


def build_adjoint(name: str, operand: Function, span: Span) -> Function:
    """`Adjoint{F}`. It keeps the parameters of `F`, so that it is called in the same way."""
    require_strict(
        Call(operand, NOTHING, span),
        span,
        f"{operand.name} measures, so it has no adjoint",
        "Only a strict definition can be undone.",
    )
    if operand.type.inputs != operand.type.outputs:
        raise QmlError(
            "type",
            f"{operand.name} has no adjoint, because it adds qubits",
            Label(span, f"{operand.name} is {operand.type}"),
            hint="Take its fresh qubits as parameters, so that as many go in as come out.",
        )
    variables = [Variable(parameter.name, parameter.type) for parameter in operand.parameters]
    body = Adjoint(operand, Tuple([Use(variable) for variable in variables]))
    return Function(name, FunctionType(operand.type.parameters, body.type), variables, body, span)


def _wrong_count(function: Function, span: Span, given: int) -> QmlError:
    name, wanted = function.name, len(function.type.parameters)
    return QmlError(
        "type",
        f"{name} takes {count(wanted, 'argument')}",
        Label(span, f"here it has {given or 'none'}"),
        notes=[f"{name} : {function.type}"],
        hint="A call or a negative term inside another needs brackets: `F (G x)`, `F (-x)`."
        if given > wanted
        else "Give one argument for each parameter, or one tuple that holds all their qubits.",
    )


def _wrong_width(
    function: Function, parameter: Type, argument: Term, place: tree.Expression
) -> QmlError:
    hint = f"Give it {count(parameter.width, 'qubit')} here."
    if isinstance(place, tree.Name) and isinstance(argument, Use) and argument.width == 1:
        hint += f" A parameter's type is declared as `({place.name} : {show_type(parameter)})`."
    return QmlError(
        "type",
        f"{function.name} expects {describe(parameter)}",
        Label(place.span, f"this is {describe(argument.type)}"),
        notes=[f"{function.name} : {function.type}"],
        hint=hint,
    )
