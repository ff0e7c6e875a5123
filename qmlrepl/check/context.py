"""What the checks of one program share."""

from qmlrepl.check.callees import Callees
from qmlrepl.check.orthogonality.prover import Prover
from qmlrepl.errors import QmlWarning
from qmlrepl.source import Span


class Context:
    def __init__(self) -> None:
        self.callees = Callees()
        self.prover = Prover()
        self.warnings: dict[Span, QmlWarning] = {}
        self.steps = 0
        """The terms, numbers and types looked at so far; the limit on instances counts these."""
        self.doubts = 0
        """Rises at each fault and each call of a faulty definition.

        A term during whose check it rose has no sure meaning. No further fault is sought in the
        term around it, since that could be a mere follow-on.
        """
