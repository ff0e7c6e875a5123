"""Checks a program: each definition and instance once, and every fault once."""

from collections.abc import Sequence
from contextlib import suppress

from qmlrepl import limits
from qmlrepl.check.callees import Anonymous, Callee, Inverse, Named, excerpt
from qmlrepl.check.calls import build_adjoint
from qmlrepl.check.chains import Link, place, shorten
from qmlrepl.check.context import Context
from qmlrepl.check.functions import Checked, FunctionBuilder
from qmlrepl.check.statics import BlockedError
from qmlrepl.core.terms import Faulty, Function
from qmlrepl.errors import Label, QmlError, QmlWarning, first_of
from qmlrepl.resolve.definitions import Definition
from qmlrepl.resolve.scopes import Scopes
from qmlrepl.source import Span
from qmlrepl.syntax import tree

_ENDLESS = "Does its recursion end? Stop it with an equation for a number, or a static if."


class Checker:
    def __init__(
        self, files: Sequence[tree.Module], typed: Sequence[tree.Declaration | tree.Import]
    ) -> None:
        self.scopes = Scopes(files, typed)
        self._source_order = {source: index for index, source in enumerate(self.scopes.sources)}
        self._context = Context()
        self._builder = FunctionBuilder(self.scopes, self._context, self._instantiate)
        self._errors = list(self.scopes.errors)
        self._functions: dict[Callee, Function] = {}
        self._doubtful: set[Callee] = set()
        self._blocked: set[Callee] = set()
        # A failure leaves its links here, for whoever reports it.
        self._chain: dict[Callee, Link] = {}
        self._instance_work = 0
        self._work_counted = 0

    @property
    def warnings(self) -> list[QmlWarning]:
        return list(self._context.warnings.values())

    def check_all(self) -> None:
        """Raise the first of all the program's errors, if it has any."""
        sound = [definition for definition in self.scopes.definitions if not definition.broken]
        for definition in sound:
            if definition.arity:
                definition.broken = not self._has_known_names(definition)
        try:
            for definition in sound:
                if not definition.arity:
                    with suppress(BlockedError):
                        self.plain(definition)
        except QmlError as error:  # Only a limit gets here, and it ends the load.
            self._errors.append(error)
        if self._errors:
            distinct = {(self._order(error), error.kind): error for error in reversed(self._errors)}
            raise first_of([distinct[key] for key in sorted(distinct)])

    def plain(self, definition: Definition) -> Function:
        """A definition that has no static parameter."""
        try:
            return self._instantiate(self._context.callees.named(definition), definition.span)
        except QmlError as error:
            raise place(error, self._unwind(0)[1:], definition.name) from None

    def subject(self, node: tree.Expression, span: Span) -> Function:
        """A command's subject, named by its own text."""
        name = node.name if isinstance(node, tree.Name) else excerpt(span)
        statics = self._builder.statics(None, {})
        self._instance_work = 0
        try:
            names_callee = isinstance(node, tree.Name | tree.Instance)
            if names_callee and isinstance(statics.value(node), Callee):
                found = self._instantiate(statics.callee(node), node.span)
                return Function(name, found.type, found.parameters, found.body, found.span)
            whole = node if isinstance(node, tree.Lambda) else tree.Lambda(span, (), node)
            return _faultless(self._builder.build(name, whole, statics))
        except QmlError as error:
            raise place(error, self._unwind(0), None) from None
        finally:
            self._chain.clear()

    def _instantiate(self, callee: Callee, use: Span) -> Function:
        if callee not in self._functions:
            if callee in self._blocked:
                raise BlockedError
            doubts = self._context.doubts
            self._enter(callee, use)
            if isinstance(callee, Named) and not callee.arguments:
                function = self._check_plain(callee, use)
            else:
                function = self._check_instance(callee, use)
            self._leave()
            if function is None:
                self._blocked.add(callee)
                raise BlockedError
            self._functions[callee] = function
            if self._context.doubts != doubts:
                self._doubtful.add(callee)
        elif callee in self._doubtful:
            self._context.doubts += 1
        return self._functions[callee]

    def _check_instance(self, callee: Callee, use: Span) -> Function:
        if isinstance(callee, Inverse):
            return build_adjoint(callee.name, self._instantiate(callee.operand, use), use)
        if isinstance(callee, Anonymous):
            statics = self._builder.statics(callee.home, callee.values)
            return _faultless(self._builder.build(callee.name, callee.node, statics))
        assert isinstance(callee, Named)
        return _faultless(self._builder.named(callee, use))

    def _check_plain(self, callee: Named, use: Span) -> Function | None:
        """Record a definition's fault. If its type is known, its callers can still be checked."""
        depth = len(self._chain)
        try:
            function, fault = self._builder.named(callee, use)
        except QmlError as error:
            if error.kind == "limit":
                raise  # It ends the load, and is placed once for the whole chain.
            self._errors.append(place(error, self._unwind(depth), callee.name))
        except BlockedError:
            self._unwind(depth)
            self._has_known_names(callee.definition)
        else:
            if fault:
                self._errors.append(fault)
            return function
        self._context.doubts += 1
        with suppress(QmlError, BlockedError):
            if declared := self._builder.declared_type(callee):
                return Function(callee.name, declared, (), Faulty(declared.result, ()), use)
        return None

    def _has_known_names(self, definition: Definition) -> bool:
        try:
            self._builder.require_known_names(definition)
        except QmlError as error:
            self._errors.append(error)
            return False
        return True

    def _enter(self, callee: Callee, use: Span) -> None:
        if callee in self._chain:
            raise self._cycle(callee, use)
        depth = self._count_work()
        depth = 0 if isinstance(callee, Named) and not callee.arguments else depth + 1
        if depth > limits.INSTANCE_DEPTH:
            message = f"instances nest more than {limits.INSTANCE_DEPTH:,} deep"
            raise QmlError("limit", message, Label(use, f"this needs {callee.name}"), hint=_ENDLESS)
        if self._instance_work > limits.INSTANCE_STEPS:
            message = f"checking these instances takes more than {limits.INSTANCE_STEPS:,} steps"
            hint = f"{_ENDLESS} Otherwise use smaller sizes, or fewer different static arguments."
            raise QmlError("limit", message, Label(use, f"this needs {callee.name}"), hint=hint)
        if len(self._chain) >= limits.NESTING:
            message = f"calls nest more than {limits.NESTING:,} deep"
            raise QmlError("limit", message, Label(use), hint="Make the calls in a row, with let.")
        self._chain[callee] = Link(callee.name, use, depth)

    def _leave(self) -> None:
        self._count_work()
        self._chain.popitem()

    def _count_work(self) -> int:
        """Charge the work since the last count to the innermost link, and give its depth."""
        depth = next(reversed(self._chain.values())).depth if self._chain else 0
        done = self._context.steps + self._context.prover.work
        if depth:
            self._instance_work += done - self._work_counted + limits.STEPS_PER_INSTANCE // 2
        self._work_counted = done
        return depth

    def _unwind(self, depth: int) -> list[Link]:
        """Take off the links past `depth`, outermost first."""
        return [self._chain.popitem()[1] for _ in range(len(self._chain) - depth)][::-1]

    def _cycle(self, callee: Callee, use: Span) -> QmlError:
        members = list(self._chain)
        names = [member.name for member in members[members.index(callee) :]]
        is_instance = not isinstance(callee, Named) or callee.arguments
        return QmlError(
            "scope",
            f"{callee.name} {'needs' if is_instance else 'calls'} itself",
            Label(use, "this closes the cycle"),
            notes=["the cycle: " + " → ".join(shorten([*names, callee.name]))] if names[1:] else [],
            hint="Change a static argument on the way down, such as n-1 for n."
            if is_instance
            else "Only a family may recurse, on a static number: see Repeat in the prelude.",
        )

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
