"""What the checks of one program share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from qmlrepl import limits, resources
from qmlrepl.check.callees import Callees
from qmlrepl.check.chains import Link
from qmlrepl.check.diagnostics import limit_errors
from qmlrepl.check.orthogonality.prover import Prover
from qmlrepl.check.values.statics import Callee, Static
from qmlrepl.core.terms import Function
from qmlrepl.core.values import Value
from qmlrepl.errors import QmlWarning
from qmlrepl.resolve.free_names import Names
from qmlrepl.resolve.scopes import Scopes
from qmlrepl.source import Span


class BlockedError(Exception):
    """A definition needs one whose fault is reported already, and whose type is unknown."""


class Budget:
    """The work that one plain definition or command may still do, with its instances."""

    def __init__(self) -> None:
        self.steps = limits.VALUE_STEPS
        self.bindings = limits.UNROLLED_BINDINGS
        self.read_operations = limits.READ_OPERATIONS
        self._table_steps = limits.TABLE_STEPS
        self._in_table = False

    def check(self, span: Span) -> None:
        if self.steps < 0:
            raise limit_errors.too_many_steps(span, self._in_table)

    @contextmanager
    def for_table(self) -> Iterator[None]:
        """Work done case by case has a larger allowance of its own."""
        if self._in_table:
            yield
            return
        resources.report_progress("checking case by case")
        outside, self.steps, self._in_table = self.steps, self._table_steps, True
        try:
            yield
        finally:
            self._table_steps, self.steps, self._in_table = self.steps, outside, False


class Context:
    def __init__(self, scopes: Scopes, instantiate: Callable[[Callee, Span], Function]) -> None:
        self.scopes = scopes
        self.instantiate = instantiate
        self.callees = Callees()
        self.prover = Prover()
        self.budget = Budget()
        self.warnings: dict[Span, QmlWarning] = {}
        self.chain: dict[Callee, Link] = {}
        """The callees under check. A failure leaves its links here, for whoever reports it."""
        self.lambdas: dict[Span, Names] = {}
        self.steps = 0
        """The terms, numbers and types looked at so far; the limit on instances counts these."""
        self.instance_work = 0
        """Those of them that the instances of this load or command took."""
        self.doubts = 0
        """Rises at each fault and each call of a faulty definition.

        A term during whose check it rose has no sure meaning. No further fault is sought in the
        term around it, since that could be a mere follow-on.
        """
        self.results: dict[tuple[Callee, tuple[Static, ...]], Static] = {}
        """The calls of value definitions so far in this load or command."""
        self.calls: list[Callee] = []
        """The calls of value definitions under way."""
        self.unsigned: set[Callee] = set()
        """Those of them that have no signature, and so may not recurse."""
        self.conditions: list[Value] = []
        """The conditions that read qubits, and whose sides are being worked out."""

    def unwind(self, depth: int) -> list[Link]:
        """Take off the links past `depth`, outermost first."""
        return [self.chain.popitem()[1] for _ in range(len(self.chain) - depth)][::-1]

    def warn(self, warning: QmlWarning) -> None:
        self.warnings.setdefault(warning.labels[0].span, warning)
