"""The syntax tree of OpenQASM 3, made ready for Qiskit's importer.

That importer builds whatever it is asked for, so sizes are checked first. It also refuses the
common spelling `if (c[0] == 1)`, which is rewritten to one that it takes.
"""

from typing import Any

from antlr4 import CommonTokenStream, InputStream, PredictionMode
from antlr4.error.ErrorListener import ErrorListener
from antlr4.error.Errors import ParseCancellationException
from antlr4.error.ErrorStrategy import BailErrorStrategy
from openqasm3 import ast, parser
from openqasm3.visitor import QASMVisitor

from qmlrepl import limits
from qmlrepl.errors import Label
from qmlrepl.importing import diagnostics
from qmlrepl.source import Source, Span


def parse_statements(source: Source) -> list[Any]:
    try:
        program = _parse(source)
        _Preparer(source).visit(program)
    except parser.QASM3ParsingError as error:
        raise diagnostics.placed(source, 3, str(error)) from None
    except RecursionError:
        raise diagnostics.too_deep(Label(Span(source, 0, 0))) from None
    except ValueError as error:  # A number that Python will not read.
        raise diagnostics.unreadable(3, str(error), Span(source, 0, 0)) from None
    return list(program.statements)


def program_of(statements: list[Any]) -> Any:
    return ast.Program(statements)


def _parse(source: Source) -> Any:
    """`openqasm3.parse` prints its errors, and looks ahead at a cost of milliseconds a gate."""
    for mode in (PredictionMode.SLL, PredictionMode.LL):  # The slow one has the last word.
        lexer = parser.qasm3Lexer(InputStream(source.text))
        reader = parser.qasm3Parser(CommonTokenStream(lexer))
        reader._errHandler, reader._interp.predictionMode = BailErrorStrategy(), mode
        reader.removeErrorListeners()
        lexer.removeErrorListeners()
        lexer.addErrorListener(_Refusal(source))
        try:
            return parser.QASMNodeVisitor().visitProgram(reader.program())
        except ParseCancellationException as error:
            token = error.args[0].offendingToken
    if token.start >= len(source.text):
        end = len(source.text.rstrip())
        raise diagnostics.unreadable(3, "the file ends too soon", Span(source, end, end))
    span = Span(source, token.start, token.stop + 1)
    raise diagnostics.unreadable(3, f"{token.text!r} is not expected here", span)


class _Refusal(ErrorListener):  # type: ignore[misc]
    """Without it, the lexer would skip a character that it does not know."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def syntaxError(self, _: Any, __: Any, line: int, column: int, message: str, ___: Any) -> None:
        start = self._source.offset(line, column + 1)
        raise diagnostics.unreadable(3, message, Span(self._source, start, start + 1))


class _Preparer(QASMVisitor):  # type: ignore[misc]
    def __init__(self, source: Source) -> None:
        self._source = source
        self._single_bits: set[str] = set()
        self._declared = {ast.QubitDeclaration: 0, ast.ClassicalDeclaration: 0}
        self._gate_sizes: dict[str, int] = {}

    def visit_QubitDeclaration(self, node: Any) -> None:
        self._declare(node, node.size)

    def visit_ClassicalDeclaration(self, node: Any) -> None:
        if isinstance(node.type, ast.BitType):
            self._declare(node, node.type.size)
            if node.type.size is None:
                self._single_bits.add(node.identifier.name)

    def visit_QuantumGateDefinition(self, node: Any) -> None:
        calls = [each.name.name for each in node.body if isinstance(each, ast.QuantumGate)]
        size = self._gate_sizes[node.name.name] = 1 + sum(self._gate_sizes.get(c, 1) for c in calls)
        if size > limits.IMPORTED_STEPS:
            raise diagnostics.too_long(self._label(node))
        self.generic_visit(node)

    def visit_QuantumGate(self, node: Any) -> None:
        controls = [each for each in node.modifiers if each.modifier.name in ("ctrl", "negctrl")]
        if sum(_bound(each.argument) for each in controls) > limits.TYPE_QUBITS:
            raise diagnostics.too_wide(self._label(node))
        self.generic_visit(node)

    visit_QuantumPhase = visit_QuantumGate

    def visit_Identifier(self, node: Any) -> None:
        """The physical qubit `$5` brings the five before it along."""
        if node.name.startswith("$") and float(node.name[1:]) >= limits.TYPE_QUBITS:
            raise diagnostics.too_wide(self._label(node))

    def visit_BranchingStatement(self, node: Any) -> None:
        test = node.condition
        if (
            isinstance(test, ast.BinaryExpression)
            and isinstance(test.rhs, ast.IntegerLiteral)
            and test.rhs.value in (0, 1)
            and self._is_single_bit(test.lhs)
        ):
            test.rhs = ast.BooleanLiteral(bool(test.rhs.value))
        self.generic_visit(node)

    def _is_single_bit(self, node: Any) -> bool:
        if isinstance(node, ast.IndexExpression):
            return isinstance(node.index, list) and not isinstance(
                node.index[0], ast.RangeDefinition
            )
        return isinstance(node, ast.Identifier) and node.name in self._single_bits

    def _declare(self, node: Any, size: Any) -> None:
        self._declared[type(node)] += _bound(size)
        if self._declared[type(node)] > limits.TYPE_QUBITS:
            raise diagnostics.too_wide(self._label(node))

    def _label(self, node: Any) -> Label:
        start = self._source.offset(node.span.start_line, node.span.start_column + 1)
        return Label(diagnostics.statement_at(self._source, start))


def _bound(node: Any) -> int:
    """An upper bound on a size. The importer knows no operators but the four of arithmetic."""
    if isinstance(node, ast.BinaryExpression):
        left, right = _bound(node.lhs), _bound(node.rhs)
        return {"*": left * right, "/": left}.get(node.op.name, left + right)
    if isinstance(node, ast.UnaryExpression):
        return _bound(node.expression)
    return int(node.value) if isinstance(node, ast.IntegerLiteral) else 1
