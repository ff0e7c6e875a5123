"""Fitting arguments to a function."""

from collections.abc import Sequence

from qmlrepl.check.demands import require_strict
from qmlrepl.check.diagnostics import type_errors
from qmlrepl.check.elaboration import Elaboration, Kept
from qmlrepl.check.tuples import after, in_order
from qmlrepl.core.terms import NOTHING, Adjoint, Call, Function, Matrix, Term, Tuple, Use, Variable
from qmlrepl.core.types import FunctionType, Type, product
from qmlrepl.source import Span
from qmlrepl.syntax import tree


def build_argument(
    function: Function,
    span: Span,
    written: Sequence[tree.Expression],
    state: Elaboration,
    kept: Kept | None,
) -> Term:
    """A call has one argument for each parameter, or one that holds all their qubits.

    A matrix has one parameter, whose qubits may come in any number of arguments.
    """
    expected: Sequence[Type] = function.type.parameters
    if len(written) != len(expected):
        if written[1:] and isinstance(function.body, Matrix) and expected:
            written = [tree.Tuple(span, tuple(written))]
        if len(written) > 1 or (not written and function.type.inputs):
            raise type_errors.wrong_count(function, span, len(written))
        expected = [product(expected)] * len(written)
    bindings, arguments = in_order(written, state, kept)
    for parameter, argument, node in zip(expected, arguments, written, strict=True):
        if parameter.width != argument.width:
            raise type_errors.wrong_argument(function, parameter, argument, node.span)
    if len(arguments) == 1:
        return after(bindings, arguments[0])
    return after(bindings, Tuple(arguments) if arguments else NOTHING)


def build_adjoint(name: str, operand: Function, span: Span) -> Function:
    """`Adjoint{F}`. It keeps the parameters of `F`, so that it is called in the same way."""
    require_strict(
        Call(operand, NOTHING, span),
        span,
        f"{operand.name} measures, so it has no adjoint",
        "Only a strict definition can be undone.",
    )
    if operand.type.inputs != operand.type.outputs:
        raise type_errors.adds_qubits(operand, span)
    variables = [Variable(parameter.name, parameter.type) for parameter in operand.parameters]
    body = Adjoint(operand, Tuple([Use(variable) for variable in variables]))
    return Function(name, FunctionType(operand.type.parameters, body.type), variables, body, span)
