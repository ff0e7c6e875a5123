"""One definition's body, from surface tree to core term."""

from collections.abc import Callable, Sequence
from math import sqrt

from qmlrepl.check import linearity, sums
from qmlrepl.check.amplitudes import Mixture, Summand, mixture
from qmlrepl.check.callees import Callee, excerpt
from qmlrepl.check.calls import build_call
from qmlrepl.check.conditionals import build_conditional, require_condition
from qmlrepl.check.context import Context
from qmlrepl.check.inference import Instantiate
from qmlrepl.check.misplaced import not_a_term
from qmlrepl.check.patterns import Match, match_patterns
from qmlrepl.check.statics import Statics, missing_star, require_width
from qmlrepl.core import terms
from qmlrepl.core.numbers import OPERATORS, Number, calculate
from qmlrepl.core.terms import QFALSE, QTRUE, Term, Variable
from qmlrepl.core.types import Type
from qmlrepl.errors import Label, QmlError
from qmlrepl.resolve.free_names import Names
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_STEPS_PER_SUMMAND = 8
"""Weighing a summand takes about as long as this many other terms."""

_Local = Variable | terms.Basis
"""A variable, or the constant that a known condition stands for."""

_Bound = list[tuple[tree.Name, Variable, _Local | None]]
"""Variables in scope, each with what it hides."""


class Elaborator:
    """Faults that leave the type known are kept in `fault`, so that callers can be checked too."""

    def __init__(self, context: Context, statics: Statics, instantiate: Instantiate) -> None:
        self.fault: QmlError | None = None
        self._context = context
        self._instantiate = instantiate
        self._locals: dict[str, _Local] = {}
        self._used: set[Variable] = set()
        self._statics = statics.under(self._locals)

    def definition(
        self, patterns: Sequence[tree.Pattern], types: Sequence[Type], body: tree.Expression
    ) -> tuple[tuple[Variable, ...], Term]:
        """The parameters' variables, and the body."""
        bound: _Bound = []
        variables = self._bind(match_patterns(patterns, types, self._statics), bound)
        term = self._term(body)
        self._unbind(bound, body)
        return variables, term

    def _term(self, node: tree.Expression) -> Term:
        self._context.steps += 1
        match node:
            case tree.Name() if node.name in self._locals:
                return self._use(self._locals[node.name])
            case tree.Call() if not self._statics.is_arithmetic(node.callee):
                return self._call(node)
            case tree.Tuple():
                term: Term = terms.Tuple([self._term(item) for item in node.items])
                require_width(term.width, node.span)
                return term
            case tree.Ket():
                return _ket(node)
            case tree.Let():
                return self._let(node)
            case tree.Conditional():
                return self._conditional(node)
            case tree.Sum() | tree.Negation() | tree.Operation(operator="*" | "/"):
                return self._sum(node)
            case tree.Weakening():
                term, variables = self._term(node.term), self._weakened(node)
                return terms.Discard(term, variables, node.span) if variables else term
            case tree.Name() | tree.Instance() if isinstance(self._statics.value(node), Callee):
                function = self._instantiate(self._statics.callee(node), node.span)
                return build_call(function, node.span, (), self._term)
        raise not_a_term(node, self._statics)

    def _use(self, local: _Local) -> Term:
        if isinstance(local, terms.Basis):
            return local
        self._used.add(local)
        return terms.Use(local) if local.width else terms.Tuple((), local.type)

    def _call(self, node: tree.Call) -> Term:
        head = node.callee
        is_variable = isinstance(head, tree.Name) and head.name in self._locals
        if is_variable or isinstance(head, tree.Ket | tree.Tuple | tree.Call | tree.Weakening):
            raise QmlError(
                "type",
                f"{excerpt(head.span)} is a term, and cannot be called",
                Label(head.span, "this stands in front of an argument"),
                hint="Is a comma or an operator missing? Only a definition takes arguments.",
            )
        if self._statics.is_amplitude(head):
            raise missing_star(node.arguments[0])
        function = self._instantiate(self._statics.callee(head), head.span)
        return build_call(function, node.span, node.arguments, self._term)

    def _let(self, outer: tree.Let) -> Term:
        bound: _Bound = []
        bindings = []
        node: tree.Expression = outer
        while isinstance(node, tree.Let):
            for pattern, written in node.bindings:
                value = self._term(written)
                match = match_patterns([pattern], [value.type], self._statics)
                bindings.append(terms.Binding(self._bind(match, bound), value))
            node = node.body
        body = self._term(node)
        self._unbind(bound, node)
        return terms.Let(bindings, body)

    def _bind(self, match: Match, bound: _Bound) -> tuple[Variable, ...]:
        variables = []
        for name, its_type in match:
            variable = Variable(name.name, its_type)
            bound.append((name, variable, self._locals.get(name.name)))
            self._locals[name.name] = variable
            if variable.width:
                variables.append(variable)
        return tuple(variables)

    def _unbind(self, bound: _Bound, body: tree.Expression) -> None:
        if lost := [(name, v) for name, v, _ in bound if v.width and v not in self._used]:
            visible = all(self._locals[name.name] is variable for name, variable in lost)
            self._report(linearity.unused([name for name, _ in lost], body, visible))
        for name, _, hidden in reversed(bound):
            if hidden:
                self._locals[name.name] = hidden
            else:
                del self._locals[name.name]

    def _weakened(self, node: tree.Weakening) -> list[Variable]:
        """The variables that a weakening really discards."""
        variables: dict[Variable, None] = {}
        for name in node.names:
            local = self._locals.get(name.name)
            if local is None:
                self._statics.require_known(Names([name], []))
                raise QmlError(
                    "scope",
                    f"{name.name} is not a variable, so it cannot be weakened",
                    Label(name.span),
                    hint="Bind the term with let, and weaken that variable.",
                )
            if isinstance(local, Variable) and local.width:
                variables[local] = None
        self._used.update(variables)
        return list(variables)

    def _conditional(self, node: tree.Conditional) -> Term:
        if chosen := self._statics.chosen_branch(node):
            return self._term(chosen)
        doubts = self._context.doubts
        condition = self._term(node.condition)
        require_condition(condition, node)
        then = self._branch(node.then, node.condition, QTRUE)
        otherwise = self._branch(node.otherwise, node.condition, QFALSE)
        sums.require_same_width(then, node.then.span, otherwise, node.otherwise.span, "branches")
        return self._attempt(
            lambda: build_conditional(node, condition, then, otherwise, self._context.prover),
            doubts,
            [then, condition, otherwise],
        )

    def _branch(
        self, node: tree.Expression, condition: tree.Expression, value: terms.Basis
    ) -> Term:
        name = condition.name if isinstance(condition, tree.Name) else ""
        variable = self._locals.get(name)
        if not isinstance(variable, Variable):
            return self._term(node)
        self._locals[name] = value
        term = self._term(node)
        self._locals[name] = variable
        return term

    def _sum(self, node: tree.Expression) -> Term:
        doubts = self._context.doubts
        summand = self._summand(node, 1)
        if isinstance(node, tree.Sum) and isinstance(summand.body, Mixture):
            written = summand.body
        else:
            written = mixture([summand], node.span)
        items = sums.leaves(written)
        self._context.steps += _STEPS_PER_SUMMAND * len(items)
        for _, term, span in items:
            sums.require_same_width(items[0][1], items[0][2], term, span, "summands")
        parts = [term for _, term, _ in items]
        return self._attempt(lambda: sums.superpose(written, items, self._context), doubts, parts)

    def _summand(self, node: tree.Expression, sign: int) -> Summand:
        """A summand with the factors around it multiplied out."""
        factor: Number = sign
        while True:
            match node:
                case tree.Negation():
                    factor, node = -factor, node.operand
                case tree.Operation(span, "*", left, node):
                    number = self._statics.number(left)
                    factor = (
                        number if factor == 1 else calculate(OPERATORS["*"], span, factor, number)
                    )
                case tree.Operation(span, "/", node, right):
                    factor = calculate(OPERATORS["/"], span, factor, self._statics.number(right))
                case tree.Conditional() if chosen := self._statics.chosen_branch(node):
                    node = chosen
                case tree.Weakening() if not self._weakened(node):
                    node = node.term
                case _:
                    break
        amplitude = complex(calculate(complex, node.span, factor))
        if not isinstance(node, tree.Sum):
            return Summand(amplitude, self._term(node), node.span)
        signed = zip(node.operands, node.signs, strict=True)
        inner = [self._summand(operand, its_sign) for operand, its_sign in signed]
        return Summand(amplitude, mixture(inner, node.span), node.span)

    def _attempt(self, build: Callable[[], Term], doubts: int, parts: Sequence[Term]) -> Term:
        """The built term, or else one without a meaning that has the first part's type."""
        if self._context.doubts == doubts:
            try:
                return build()
            except QmlError as error:
                if error.kind == "limit":
                    raise
                self._report(error)
        return terms.Faulty(parts[0].type, parts)

    def _report(self, error: QmlError) -> None:
        self._context.doubts += 1
        self.fault = self.fault or error


def _ket(node: tree.Ket) -> Term:
    if node.symbols in ("+", "-"):
        return _diagonal_ket(1 if node.symbols == "+" else -1, node.span)
    require_width(len(node.symbols), node.span)
    bits = [QTRUE if symbol == "1" else QFALSE for symbol in node.symbols]
    return bits[0] if len(bits) == 1 else terms.Tuple(bits)


def _diagonal_ket(sign: int, span: Span) -> Term:
    proof = terms.Proof("axiom", QTRUE, QFALSE)
    return terms.Sum((sign * sqrt(0.5), sqrt(0.5)), QTRUE, QFALSE, proof, span)
