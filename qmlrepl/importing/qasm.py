"""A file of OpenQASM 2 or 3, read by Qiskit's importers, with each fault placed in the file."""

import os
import re
import warnings
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from qmlrepl import limits
from qmlrepl.errors import Label, QmlError
from qmlrepl.extras import require
from qmlrepl.importing import diagnostics
from qmlrepl.importing.names import name_of_file
from qmlrepl.source import Source, Span

_PURPOSE = "reading OpenQASM"
_COMMENT_OR_STRING = re.compile(r'"[^"\n]*"|//.*|/\*(?s:.*?)(?:\*/|\Z)')


class _Parsed(NamedTuple):
    version: int
    starts: Sequence[int]
    """Where each statement at the top level starts."""
    circuit: Callable[[int], Any]
    """Builds the circuit of the first so many statements."""


def qasm_as_qml(source: Source) -> Source:
    """One definition, named after the file. The source's name is its path."""
    require("qiskit", "qiskit", _PURPOSE)
    code = _COMMENT_OR_STRING.sub(_blanked, source.text)
    header = re.match(r"\s*OPENQASM\s+(\d+)", code)
    if header and header[1] not in ("2", "3"):
        raise diagnostics.unknown_version(Span(source, *header.span(1)))
    is_old = header[1] == "2" if header else bool(re.search(r'"qelib1\.inc"', code))
    _require_shallow(source, code)
    parsed = (_parse2 if is_old else _parse3)(source, code)
    name = name_of_file(source.name)
    outcome = _translated(parsed, len(parsed.starts), name)
    if isinstance(outcome, str):
        return Source(source.name, f"-- Imported from OpenQASM {parsed.version}.\n{outcome}")
    if not outcome.labels and outcome.kind != "limit":
        # A Qiskit circuit keeps no lines. The culprit ends the shortest start that fails.
        culprit = bisect_left(
            range(len(parsed.starts) - 1),
            True,
            key=lambda last: isinstance(_translated(parsed, last + 1, name), QmlError),
        )
        first = _translated(parsed, culprit + 1, name)
        outcome = first if isinstance(first, QmlError) else outcome
        outcome.labels = (Label(diagnostics.statement_at(source, parsed.starts[culprit])),)
    outcome.labels = outcome.labels or (Label(diagnostics.statement_at(source, 0)),)
    raise outcome


def _blanked(found: re.Match[str]) -> str:
    return found[0] if found[0].startswith('"') else re.sub(r"[^\n]", " ", found[0])


def _require_shallow(source: Source, code: str) -> None:
    """The parsers recurse on brackets and operators; that of OpenQASM 2 uses the C stack."""
    depth = operators = 0
    for found in re.finditer(r"[-+^(){};]", code):
        depth += (found[0] in "({") - (found[0] in ")}")
        operators = 0 if found[0] == ";" else operators + (found[0] in "-+^")
        if depth + operators > limits.QASM_NESTING:
            raise diagnostics.too_deep(Label(Span(source, found.start(), found.end())))


def _translated(parsed: _Parsed, statements: int, name: str) -> str | QmlError:
    from qmlrepl.importing.translation import definition_text  # It needs the extra.

    try:
        return definition_text(_built(parsed, statements), name)
    except QmlError as error:
        return error


def _built(parsed: _Parsed, statements: int) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The importer uses what Qiskit has deprecated.
            return parsed.circuit(statements)
    except QmlError:
        raise
    except RecursionError:
        raise diagnostics.too_deep() from None
    except Exception as error:  # The importers let through whatever their parts raise.
        raise diagnostics.unreadable(parsed.version, diagnostics.reason_of(error)) from None


# OpenQASM 2


def _parse2(source: Source, code: str) -> _Parsed:
    from qiskit import qasm2

    total = {"q": 0, "c": 0}
    for found in re.finditer(r"\b([qc])reg\s+\w+\s*\[\s*0*(\d{1,20})", code):
        total[found[1]] += int(found[2])
        if total[found[1]] > limits.TYPE_QUBITS:
            raise diagnostics.too_wide(Label(diagnostics.statement_at(source, found.start())))
    starts = [found.start() for found in re.finditer(r"\S[^;{]*(?:;|\{[^}]*\}?|\Z)", code)]
    # Qiskit writes gates that the original qelib1.inc lacks. Each is supplied only when it is
    # missed, or it would replace a gate of that name that the file defines itself.
    spare = {each.name: each for each in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
    supplied: list[Any] = []

    def circuit(statements: int) -> Any:
        while True:
            try:
                return qasm2.loads(
                    source.text[: [*starts, len(code)][statements]],
                    include_path=[os.path.dirname(source.name) or "."],
                    custom_instructions=supplied,
                    custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
                )
            except qasm2.QASM2ParseError as error:
                missed = re.search(r"'(\w+)' is not defined", error.message)
                if not missed or missed[1] not in spare or not spare[missed[1]].builtin:
                    raise diagnostics.placed(source, 2, error.message) from None
                supplied.append(spare.pop(missed[1]))

    return _Parsed(2, starts, circuit)


# OpenQASM 3


def _parse3(source: Source, code: str) -> _Parsed:
    importer = require("qiskit_qasm3_import", "qiskit", _PURPOSE)
    from qmlrepl.importing.qasm3_tree import parse_statements, program_of

    statements = parse_statements(source) if code.strip() else []

    def circuit(number: int) -> Any:
        try:
            return importer.convert(program_of(statements[:number]))
        except importer.ConversionError as error:
            raise diagnostics.placed(source, 3, error.message) from None

    places = [(each.span.start_line, each.span.start_column) for each in statements]
    return _Parsed(3, [source.offset(line, column + 1) for line, column in places], circuit)
