"""Everything that is decided before qubits are looked at: numbers, types and callees."""

from collections.abc import Collection, Iterable

from qmlrepl import limits
from qmlrepl.check.callees import Callee, Named, Static, excerpt
from qmlrepl.check.context import Context
from qmlrepl.core import numbers, types
from qmlrepl.core.numbers import OPERATORS, Number, calculate, show_number
from qmlrepl.errors import Label, QmlError, count, nearest
from qmlrepl.resolve.definitions import Definition
from qmlrepl.resolve.free_names import Names, names_in
from qmlrepl.resolve.scopes import Scopes, prelude
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_USUAL_WORDS = {"true": "qtrue", "True": "qtrue", "false": "qfalse", "False": "qfalse"}
_USUAL_WORDS |= {"H": "Had", "Hadamard": "Had", "CX": "CNot", "Not": "Qnot", "measure": "Meas"}
_USUAL_WORDS |= {"e": "exp, as in `exp (i * pi/4)`"}


class BlockedError(Exception):
    """A definition needs one whose fault is reported already, and whose type is unknown."""


class Statics:
    """The static view from inside `home`. The quantum `variables` in scope hide everything."""

    def __init__(
        self,
        scopes: Scopes,
        context: Context,
        home: Definition | None,
        values: dict[str, Static],
        variables: Collection[str] = (),
    ) -> None:
        self._scopes = scopes
        self._context = context
        self._callees = context.callees
        self._home = home
        self._values = values
        self._variables = variables

    def under(self, variables: Collection[str]) -> "Statics":
        return Statics(self._scopes, self._context, self._home, self._values, variables)

    def value(self, node: tree.Expression) -> Static:
        self._context.steps += 1
        match node:
            case tree.Name():
                return self._named(node)
            case tree.Number():
                return numbers.simplest(node.value)
            case tree.Instance():
                return self._instance(node)
            case tree.Sum():
                total: Number = 0
                for sign, operand in zip(node.signs, node.operands, strict=True):
                    add = OPERATORS["+" if sign > 0 else "-"]
                    total = calculate(add, node.span, total, self.number(operand))
                return total
            case tree.Operation():
                left, right = self.number(node.left), self.number(node.right)
                return calculate(OPERATORS[node.operator], node.span, left, right)
            case tree.Negation():
                return -self.number(node.operand)
            case tree.Call() if self.is_arithmetic(node.callee):
                return self._function_value(node)
            case tree.Call() if self.is_amplitude(node.callee):
                raise missing_star(node.arguments[0])
            case tree.Lambda():
                return self._anonymous(node)
            case tree.Conditional() if branch := self.chosen_branch(node):
                return self.value(branch)
        raise QmlError(
            "type",
            "a number or a definition is needed here",
            Label(node.span, f"this is a {_noun(node)}"),
            hint="An amplitude stands before its term, `i * t`. Terms are paired as `(t, u)`.",
        )

    def number(self, node: tree.Expression) -> Number:
        value = self.value(node)
        if isinstance(value, Callee):
            raise QmlError(
                "type",
                f"a number is needed here, but {_is(node, f'the definition {value.name}')}",
                Label(node.span, "this is not a number"),
                hint="Check the order of the static arguments, or of an amplitude and its term.",
            )
        return value

    def callee(self, node: tree.Expression) -> Callee:
        """The definition or instance that `node` names."""
        value = self.value(node)
        if not isinstance(value, Callee):
            raise QmlError(
                "type",
                f"a definition is needed here, but {_is(node, f'the number {show_number(value)}')}",
                Label(node.span, "this cannot be called"),
                hint="An amplitude takes a star, `i * t`. Static arguments go in a fixed order.",
            )
        if isinstance(value, Named) and len(value.arguments) != value.definition.arity:
            raise _wrong_count(value.definition, 0, node.span)
        return value

    def type(self, node: tree.Type) -> types.Type:
        self._context.steps += 1
        if isinstance(node, tree.BaseType):
            return types.QUBIT if node.qubits else types.UNIT
        if isinstance(node, tree.TensorType):
            result = types.pair(self.type(node.left), self.type(node.right))
        else:
            result = types.power(self.type(node.base), self._size(node.exponent))
        require_width(result.width, node.span)
        return result

    def chosen_branch(self, node: tree.Conditional) -> tree.Expression | None:
        """The branch that a static `if` stands for, or None for any other conditional."""
        test = node.condition
        if node.quantum or not isinstance(test, tree.Comparison):
            return None
        left, right = self.number(test.left), self.number(test.right)
        try:
            holds = numbers.COMPARISONS[test.operator](left, right)
        except TypeError:
            raise numbers.not_real(test.span) from None
        return node.then if holds else node.otherwise

    def is_arithmetic(self, node: tree.Expression) -> bool:
        """Whether `node` names a built-in function of numbers."""
        return (
            isinstance(node, tree.Name)
            and node.name in numbers.FUNCTIONS
            and not self._hidden(node.name)
        )

    def is_amplitude(self, node: tree.Expression) -> bool:
        """Whether `node` is a number by its very text, whatever the static parameters are."""
        if isinstance(node, tree.Name):
            return node.name in numbers.CONSTANTS and not self._hidden(node.name)
        return isinstance(node, tree.Number | tree.Operation)

    def require_known(self, names: Names) -> None:
        for name in names.free:
            word = name.name
            if not (self._hidden(word) or word in numbers.BUILT_IN_NAMES or word in prelude()):
                raise self._unknown(name, names.bound)

    def _hidden(self, name: str) -> bool:
        return (
            name in self._variables
            or name in self._values
            or self._scopes.own(name, self._home) is not None
        )

    def _named(self, node: tree.Name) -> Static:
        name = node.name
        if name in self._variables:
            raise QmlError(
                "type",
                f"{name} is a quantum variable, but a number or a definition is needed here",
                Label(node.span),
                hint=f"The variable hides the built-in {name}: rename it."
                if name in numbers.BUILT_IN_NAMES
                else "An amplitude stands before its term, `i * t`. Terms are paired as `(t, u)`.",
            )
        if name in self._values:
            return self._values[name]
        definition = self._scopes.own(name, self._home)
        if not definition and name in numbers.BUILT_IN_NAMES:
            if name in numbers.CONSTANTS:
                return numbers.CONSTANTS[name]
            raise _built_in_misused(node)
        definition = definition or prelude().get(name)
        if not definition:
            raise self._unknown(node)
        if definition.broken:
            raise BlockedError
        return self._callees.named(definition)

    def _instance(self, node: tree.Instance) -> Callee:
        if node.family.name == numbers.ADJOINT and not self._hidden(numbers.ADJOINT):
            if len(node.arguments) != 1:
                raise _built_in_misused(node.family)
            return self._callees.inverse(self.callee(node.arguments[0]))
        family = self._named(node.family)
        if not isinstance(family, Named) or family.arguments:
            raise QmlError(
                "type",
                f"{node.family.name} is not a family",
                Label(node.span, "it takes no static argument"),
                hint="Remove the braces.",
            )
        if len(node.arguments) != family.definition.arity:
            raise _wrong_count(family.definition, len(node.arguments), node.span)
        arguments = [self.value(argument) for argument in node.arguments]
        return self._callees.named(family.definition, tuple(arguments))

    def _function_value(self, node: tree.Call) -> Number:
        assert isinstance(node.callee, tree.Name)
        arity, function = numbers.FUNCTIONS[node.callee.name]
        if len(node.arguments) > arity and not isinstance(node.arguments[arity], tree.Number):
            raise missing_star(node.arguments[arity])
        if len(node.arguments) != arity:
            raise _built_in_misused(node.callee)
        operands = [self.number(argument) for argument in node.arguments]
        return calculate(function, node.span, *operands)

    def _anonymous(self, node: tree.Lambda) -> Callee:
        mentioned = names_in(node.parameters, [node.body])
        for name in mentioned.free:
            if name.name in self._variables:
                raise QmlError(
                    "scope",
                    f"an anonymous definition cannot see the quantum variable {name.name}",
                    Label(name.span, "this is bound outside it"),
                    hint=f"Make {name.name} one of its parameters, and pass it in.",
                )
        self.require_known(mentioned)
        values = {n.name: self._values[n.name] for n in mentioned.free if n.name in self._values}
        return self._callees.anonymous(node, self._home, values)

    def _size(self, node: tree.Expression) -> int:
        size = self.number(node)
        if isinstance(size, int) and size >= 0:
            return size
        raise QmlError(
            "type",
            f"a size must be a whole number from 0 up, but {_is(node, show_number(size))}",
            Label(node.span),
            hint="Stop the recursion with an equation for 0."
            if isinstance(size, int)
            else "`div n 2` halves a number and rounds down.",
        )

    def _unknown(self, node: tree.Name, nearby: Iterable[str] = ()) -> QmlError:
        known = [*prelude(), *numbers.BUILT_IN_NAMES, "qtrue", "qfalse", *self._scopes.names()]
        guess = _USUAL_WORDS.get(node.name) or nearest(
            node.name, [*known, *self._values, *self._variables, *nearby]
        )
        return QmlError(
            "scope",
            f"unknown name {node.name}",
            Label(node.span, "this is not defined"),
            hint=f"Did you mean {guess}?" if guess else "Define it, or load a file that does.",
        )


def require_width(width: int, span: Span) -> None:
    if width > limits.TYPE_QUBITS:
        size = f"{width:,}" if width.bit_length() < 64 else show_number(width)
        raise QmlError(
            "limit",
            f"this has {size} qubits, and the limit for one type is {limits.TYPE_QUBITS:,}",
            Label(span),
            hint="Use a smaller register.",
        )


def missing_star(factor: tree.Expression) -> QmlError:
    """Books, and this shell's own results, write an amplitude next to its ket."""
    return QmlError(
        "type",
        "a `*` is missing after a number",
        Label(factor.span, "this follows a number"),
        hint="A product is written with a star: `0.6 * |0> + 0.8 * i * |1>`.",
    )


def _is(node: tree.Expression, description: str) -> str:
    """`n is 3`, or `this is 3` where the text already says 3."""
    text = excerpt(node.span)
    return f"{'this' if description.split()[-1] == text else text} is {description}"


def _noun(node: tree.Expression) -> str:
    return "comparison" if isinstance(node, tree.Comparison) else "quantum term"


def _wrong_count(family: Definition, given: int, span: Span) -> QmlError:
    return QmlError(
        "type",
        f"{family.name} takes {count(family.arity, 'static argument')}",
        Label(span, f"here it has {given or 'none'}"),
        hint=f"Write it as {family.head_text()}"
        + (", with no space before the brace." if family.arity and not given else "."),
    )


def _built_in_misused(node: tree.Name) -> QmlError:
    if node.name == numbers.ADJOINT:
        takes, example = "1 static argument", "Adjoint{Had}"
    else:
        arity = numbers.FUNCTIONS[node.name][0]
        takes, example = count(arity, "number"), f"{node.name} {'(1/2)' if arity == 1 else 'n 2'}"
    return QmlError(
        "type", f"{node.name} takes {takes}", Label(node.span), hint=f"For example: `{example}`."
    )
