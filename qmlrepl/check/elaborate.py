"""From surface tree to core term: which rule takes which form, and what is tried if it fails."""

from math import sqrt

from qmlrepl.check import reading, variables
from qmlrepl.check.bindings import build_let, measured_operand
from qmlrepl.check.calls import build_argument
from qmlrepl.check.conditionals import build_conditional
from qmlrepl.check.diagnostics import limit_errors, name_errors, type_errors, value_errors
from qmlrepl.check.diagnostics.value_errors import NeedsNumbers
from qmlrepl.check.elaboration import Draft, Elaboration, Kept
from qmlrepl.check.summands import build_sum, is_sum_of_terms
from qmlrepl.check.tuples import build_tuple
from qmlrepl.check.values.classify import Shape, head_of, shape_of, takes_values
from qmlrepl.check.values.expressions import BUILT_IN_FAMILIES, callee_of, require_width, value_of
from qmlrepl.check.values.scope import Provisional, Qubits
from qmlrepl.check.values.statics import Callee
from qmlrepl.core import terms
from qmlrepl.core.terms import QFALSE, QTRUE, Term
from qmlrepl.errors import QmlError
from qmlrepl.syntax import tree

_HAS_PARTS = tree.Sum | tree.Negation | tree.Operation | tree.Conditional | tree.Call
"""The reading terms that are checked as a whole, if their parts fail one by one."""


class Elaborator(Elaboration):
    _failure: QmlError | None = None

    def term(self, node: tree.Expression, kept: Kept | None) -> Term:
        self.context.steps += 1
        if self.context.budget.read_operations < 0:
            raise limit_errors.long_reads(node.span)
        age = len(self.ages)
        try:
            return self._by_form(node, kept)
        except NeedsNumbers as need:
            needed = self.places.read_by(need.values)
            if not needed or any(self.ages[variable] >= age for variable in needed):
                raise
            reason = need.with_traceback(None)
        return reading.tables.by_cases(node, needed, self, kept, reason)

    def finish(self, draft: Draft, kept: Kept | None) -> Term:
        if kept is None or not draft.reads or draft.is_doubtful:
            return draft.term
        try:
            with self.raising():
                term = self._finished(draft, kept)
        except NeedsNumbers:
            raise
        except QmlError as error:
            self.report(error)
            return draft.term
        return term if term.type is draft.term.type else terms.Tuple((term,), draft.term.type)

    def _finished(self, draft: Draft, kept: Kept) -> Term:
        depth = len(self.context.chain)
        try:
            return self.term(draft.node, kept)
        except QmlError as error:
            if error.kind in ("scope", "type") or len(self.context.chain) > depth:
                raise
            is_innermost, self._failure = error is not self._failure, error
            reads = [v for v in dict.fromkeys(draft.reads) if self.ages[v] < draft.age]
            if is_innermost:
                self.temporaries.uncompute_one(self.taken(reads, kept), kept)
                if error.kind != "orthogonality":
                    raise
            has_parts = isinstance(draft.node, _HAS_PARTS) and error.kind != "limit"
            if has_parts and (
                term := reading.tables.as_a_whole(draft.node, reads, self, kept, error)
            ):
                return term
            raise

    def _by_form(self, node: tree.Expression, kept: Kept | None) -> Term:
        match node:
            case tree.Name() | tree.Index() if qubits := variables.named_qubits(node, self):
                return variables.use(qubits, self)
            case tree.Call():
                return self._call(node, kept)
            case tree.Tuple():
                return build_tuple(node, self, kept)
            case tree.Ket():
                return _literal(node)
            case tree.Let():
                return build_let(node, self, kept)
            case tree.Conditional():
                return build_conditional(node, self, kept)
            case tree.Sum() | tree.Negation() | tree.Operation(operator="*" | "/"):
                return self._sum(node, kept)
            case tree.Weakening():
                return self._weakening(node, kept)
            case tree.Instance() if self.scope.is_ket(node):
                raise name_errors.built_in_misused(node.family)
        return self._value(node, kept)

    def _sum(self, node: tree.Expression, kept: Kept | None) -> Term:
        earlier, error = self.fault, None
        try:
            return build_sum(node, self, kept)
        except QmlError as raised:
            error = raised
            raise
        finally:
            error = error or (self.fault if self.fault is not earlier else None)
            if error and shape_of(node, self.scope) is not Shape.TERM:
                type_errors.perhaps_arithmetic(error, node)

    def _value(self, node: tree.Expression, kept: Kept | None) -> Term:
        """A value that stands as a term."""
        name = node.target if isinstance(node, tree.Index) else node
        local = self.scope.locals.get(name.name) if isinstance(name, tree.Name) else None
        if isinstance(local, Provisional):
            self.temporaries.needs_term(local)
        value = value_of(node, self.scope)
        if isinstance(value, Callee) and not isinstance(node, tree.Lambda):
            callee = callee_of(node, self.scope)
            return self._apply(callee, tree.Call(node.span, node, ()), kept)
        if term := reading.kets.of_value(value, node.span, self, kept):
            return term
        raise value_errors.not_a_term(value, node.span, isinstance(node, tree.Lambda))

    def _call(self, node: tree.Call, kept: Kept | None) -> Term:
        head, scope = node.callee, self.scope
        local = scope.locals.get(head.name) if isinstance(head, tree.Name) else None
        if isinstance(local, Qubits) or isinstance(head, tree.Ket | tree.Tuple | tree.Call):
            raise name_errors.not_callable(head)
        if isinstance(head, tree.Number | tree.Operation):
            raise type_errors.missing_star(node.arguments[0])
        if built_in := scope.built_in(head_of(node)):
            if built_in == "ket":
                return reading.kets.build_ket(node, self, kept)
            if operand := measured_operand(node, self):
                return self._measure(node, self.finish(self.draft(operand), kept))
            if is_sum_of_terms(node, self):
                return build_sum(node, self, kept)
            if built_in not in BUILT_IN_FAMILIES:
                return self._value(node, kept)
        if takes_values(head_of(node), scope) and shape_of(node, scope) is not Shape.TERM:
            return self._value_call(node, kept)
        if isinstance(head, tree.Weakening):
            raise name_errors.not_callable(head)
        try:
            callee = callee_of(head, scope)
        except NeedsNumbers:
            if term := reading.rotations.by_kept_value(node, self, kept):
                return term
            raise
        return self._apply(callee, node, kept)

    def _value_call(self, node: tree.Call, kept: Kept | None) -> Term:
        """A definition without a signature, such as `F x = (-1)^x * x`, may be meant for qubits."""
        value = value_of(node, self.scope)
        if term := reading.kets.of_value(value, node.span, self, kept):
            return term
        depth = len(self.context.chain)
        if not isinstance(node.callee, tree.Weakening):
            try:
                return self._apply(callee_of(node.callee, self.scope), node, kept)
            except QmlError as error:
                if error.kind == "limit":
                    raise
                self.context.unwind(depth)
        raise value_errors.not_a_term(value, node.span)

    def _apply(self, callee: Callee, node: tree.Call, kept: Kept | None) -> Term:
        function = self.context.instantiate(callee, node.callee.span)
        argument = build_argument(function, node.span, node.arguments, self, kept)
        return terms.Call(function, argument, node.span)

    def _measure(self, node: tree.Call, operand: Term) -> Term:
        if not operand.width:
            return operand
        outcome = self.variable("outcome", operand.type)
        copy = terms.Discard(terms.Use(outcome), [outcome], node.span)
        return terms.Let([terms.Binding((outcome,), operand)], copy)

    def _weakening(self, node: tree.Weakening, kept: Kept | None) -> Term:
        if is_sum_of_terms(node, self):
            return build_sum(node, self, kept)
        if takes_values(head_of(node), self.scope):
            return self._value(node, kept)
        if node.names is None:  # Before the term, which is no term in `xs[0]`.
            raise name_errors.list_after_term(node)
        draft = self.draft(node.term)
        discarded = variables.weakened(node, self)
        term = self.finish(draft, kept and Kept(kept, discarded))
        return terms.Discard(term, discarded, node.span) if discarded else term


def _literal(node: tree.Ket) -> Term:
    if node.symbols in ("+", "-"):
        amplitudes = (sqrt(0.5) if node.symbols == "+" else -sqrt(0.5), sqrt(0.5))
        return terms.Sum(amplitudes, QTRUE, QFALSE, terms.Proof("axiom", QTRUE, QFALSE), node.span)
    require_width(len(node.symbols), node.span)
    bits = [QTRUE if symbol == "1" else QFALSE for symbol in node.symbols]
    return bits[0] if len(bits) == 1 else terms.Tuple(bits)
