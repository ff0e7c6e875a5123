"""A checked program, and everything that can be asked of it."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from qmlrepl.api.circuit_result import Circuit
from qmlrepl.api.matrix_results import Isometry, Superoperator, Unitary
from qmlrepl.api.state_result import State
from qmlrepl.check.checker import Checker
from qmlrepl.core.numbers import Number
from qmlrepl.core.terms import Function
from qmlrepl.core.types import FunctionType
from qmlrepl.errors import Label, QmlError, QmlWarning, count
from qmlrepl.extras import require
from qmlrepl.files import find_source
from qmlrepl.recursion import deep_recursion
from qmlrepl.resolve.definitions import Definition
from qmlrepl.resolve.imports import read_module, with_imports
from qmlrepl.source import Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.decoding import span_of, text_source
from qmlrepl.syntax.parser import parse_module, parse_subject

if TYPE_CHECKING:
    from qmlrepl.check.explain import Judgement, Note
    from qmlrepl.circuit.dynamic import HardwareCircuit
    from qmlrepl.engine.stepping import Walk
    from qmlrepl.lower.cost import Cost
    from qmlrepl.semantics.verdict import Verdict

Subject = str | Span
"""A definition's name, a closed term or an anonymous definition; a span keeps its own place."""

Semantics = Literal["circuit", "direct"]
Precision = Literal["double", "single"]
Kind = Literal["term", "family", "value", "function on values"]

_REMEMBERED_SUBJECTS = 64


class Info(NamedTuple):
    """A name's declaration. `strict` is None for a value, and for a family of instances."""

    name: str
    head: str
    """The name with its static parameters: `Qft{n}`."""
    type: str
    strict: bool | None
    text: str
    """The signature and the equations, as written."""
    comment: str
    span: Span
    origin: Literal["file", "prompt", "prelude"]
    kind: Kind


class Program:
    """Checked definitions. `load` and `loads` make one; it never changes afterwards.

    Definitions `typed` at a prompt replace those of the files, also for the files' own uses.
    """

    def __init__(
        self,
        files: Sequence[tree.Module] = (),
        typed: Sequence[tree.Declaration | tree.Import] = (),
    ) -> None:
        self._functions: dict[Subject, Function] = {}
        self._circuits: dict[Function, Circuit] = {}
        self._described: dict[Definition, Info] = {}
        with deep_recursion():
            self._checker = Checker(files, typed)
            self._checker.check_all()

    @property
    def names(self) -> list[str]:
        """The definitions, in source order."""
        return self._checker.scopes.names()

    @property
    def warnings(self) -> list[QmlWarning]:
        """The warnings of the load, followed by those of the subjects asked about since."""
        with deep_recursion():
            return [*self._checker.scopes.warnings, *self._checker.warnings]

    def is_value(self, subject: Subject) -> bool:
        with _guard(subject):
            return self._checker.is_value(parse_subject(_span(subject)))

    def value(self, subject: Subject, *, exact: bool = False) -> Any:
        """A number, a truth value, or a tuple or list of values, as Python has them.

        A fraction becomes a `float`, or if it is to be `exact`, a `Fraction`.
        """
        span = _span(subject)
        with _guard(span):
            value = self._checker.value(parse_subject(span), span)
            return value if exact else _without_fractions(value)

    def type_of_value(self, subject: Subject) -> str:
        with _guard(subject):
            return self._checker.type_of_value(parse_subject(_span(subject)))

    def with_values(self, values: Mapping[str, Number]) -> "Program":
        """The same definitions, for subjects in which these names stand for numbers."""
        bound = copy(self)
        bound._functions, bound._circuits = {}, {}
        bound._checker = self._checker.bound(values)
        return bound

    def type_of(self, subject: Subject) -> FunctionType:
        return self._function(subject).type

    def is_strict(self, subject: Subject) -> bool:
        return self._function(subject).strict

    def circuit(self, subject: Subject) -> Circuit:
        from qmlrepl.compile.compiler import compile_function
        from qmlrepl.optimise.optimiser import optimise

        function = self._function(subject)
        if function not in self._circuits:
            with _guard(subject):
                compiled = optimise(compile_function(function))
            _make_room(self._circuits)
            self._circuits[function] = Circuit(compiled, partial(_guard, subject))
        return self._circuits[function]

    def dynamic_circuit(self, subject: Subject) -> "HardwareCircuit":
        """The circuit of `runD`, which measures its garbage and uses the wires again."""
        from qmlrepl.lower.dynamic import hardware_circuit

        circuit = self.circuit(subject).lowered
        with _guard(subject):
            return hardware_circuit(circuit)

    def cost(self, subject: Subject) -> "Cost":
        """What the circuit takes, once it is decomposed into CNOTs and one-qubit gates."""
        from qmlrepl.lower.cost import cost

        circuit = self.circuit(subject).blocks
        with _guard(subject):
            return cost(circuit)

    def unitary(self, subject: Subject) -> Unitary:
        from qmlrepl.engine.operators import unitary

        circuit = self.circuit(subject).lowered
        return Unitary(circuit, partial(unitary, circuit), partial(_guard, subject))

    def isometry(self, subject: Subject, semantics: Semantics = "circuit") -> Isometry:
        function, guard = self._function(subject), partial(_guard, subject)
        if _is_direct(semantics):
            from qmlrepl.semantics import direct

            with guard():
                garbage, matrix = direct.isometry(function)
            return Isometry(function.name, function.type, garbage, lambda: matrix, guard)
        from qmlrepl.engine.operators import isometry

        circuit = self.circuit(subject).blocks
        build = partial(isometry, circuit)
        return Isometry(function.name, function.type, circuit.garbage, build, guard)

    def superoperator(self, subject: Subject, semantics: Semantics = "circuit") -> Superoperator:
        function = self._function(subject)
        if _is_direct(semantics):
            from qmlrepl.semantics import direct

            build = partial(direct.superoperator, function)
        else:
            from qmlrepl.engine.operators import superoperator

            build = partial(superoperator, self.circuit(subject).blocks)
        return Superoperator(function.name, function.type, build, partial(_guard, subject))

    def state(
        self, subject: Subject, semantics: Semantics = "circuit", precision: Precision = "double"
    ) -> State:
        """The state of a closed term. The direct semantics always has double precision."""
        from qmlrepl.engine import output_state

        function, circuit = self._closed(subject), None
        if _is_direct(semantics):
            purification = self.isometry(subject, semantics).matrix
            value = output_state.from_purification(
                purification.reshape(1 << function.type.outputs, -1)
            )
        else:
            circuit = self.circuit(subject)
            value = output_state.from_circuit(circuit.blocks, precision)
        guard = partial(_guard, subject)
        return State(function.name, function.type, value, guard, self.value, circuit)

    def equivalent(self, first: Subject, second: Subject) -> bool:
        """Whether two subjects are equal as channels."""
        return self.compare(first, second).relation != "different"

    def fidelity(self, first: Subject, second: Subject) -> float:
        """The fidelity of two states, or the process fidelity of two channels; 1 if equal."""
        from qmlrepl.engine.output_state import from_circuit

        self._comparable(first, second)
        circuits = self.circuit(first).blocks, self.circuit(second).blocks
        with _guard(first):
            return from_circuit(circuits[0]).fidelity(from_circuit(circuits[1]))

    def normal_form(self, subject: Subject) -> str:
        """The canonical definition of a strict subject, under its name or else `Normal`."""
        from qmlrepl.check.demands import require_strict
        from qmlrepl.semantics.normal_form import normal_form

        function = self._function(subject)
        with _guard(subject):
            require_strict(
                function.body,
                _span(subject),
                f"{function.name} measures, so it has no normal form",
                "A normal form spells out an isometry. Use runS to see a channel.",
            )
            return normal_form(function, function.name if self.info(function.name) else "Normal")

    def export(
        self,
        subject: Subject,
        format: str,
        *,
        matrix: str | None = None,
        measure: bool = False,
        dynamic: bool = False,
        boxes: bool = True,
    ) -> str | bytes:
        """A subject in another program's format: text, or bytes for a binary format.

        `matrix` is "runM", "runI" or "runS", for a matrix format. `measure` adds a measurement of
        the outputs to OpenQASM. `dynamic` gives the circuit of `runD`. Without `boxes`, a picture
        shows the gates of arithmetic and matrices.
        """
        from qmlrepl.export.formats import export

        circuit = self.circuit(subject).blocks
        with _guard(subject):
            return export(
                circuit, format, matrix=matrix, measure=measure, dynamic=dynamic, boxes=boxes
            )

    def info(self, name: str) -> Info | None:
        """The declaration that a name has at the prompt, if any."""
        definition = self._checker.scopes.find(name)
        return self._describe(definition) if definition else None

    def browse(self, prelude: bool = False) -> list[Info]:
        """The user's definitions, or else the prelude's, in source order."""
        return [self._describe(entry) for entry in self._checker.scopes.listed(prelude)]

    def imported(self) -> list[Info]:
        """The imported definitions that a subject can name."""
        return [self._describe(entry) for entry in self._checker.scopes.imported()]

    def why(self, subject: Subject) -> list["Judgement"]:
        """The orthogonality proofs in a subject's own text."""
        from qmlrepl.check.explain import judgements

        function = self._function(subject)
        with _guard(subject):
            return judgements(function)

    def notes(self, subject: Subject) -> list["Note"]:
        """What else was checked in a subject's own text: erasures, releases and tables."""
        from qmlrepl.check.explain import notes

        function = self._function(subject)
        with _guard(subject):
            return notes(function)

    def compare(self, first: Subject, second: Subject) -> "Verdict":
        from qmlrepl.provers.equivalence import compare

        left, right = self._comparable(first, second)
        with _guard(first):
            return compare(left, right)

    def walk(self, subject: Subject) -> "Walk":
        """The states of a closed term's circuit, gate by gate."""
        from qmlrepl.engine.stepping import Walk

        self._closed(subject)
        circuit = self.circuit(subject).blocks
        with _guard(subject):
            return Walk(circuit)

    def _describe(self, definition: Definition) -> Info:
        """Each Tab asks about every name, and a value must be worked out to know its type."""
        if definition not in self._described:
            self._described[definition] = self._new_info(definition)
        return self._described[definition]

    def _new_info(self, definition: Definition) -> Info:
        with deep_recursion():
            value_type = self._checker.value_type(definition)
            function = None if value_type or definition.arity else self._checker.plain(definition)
            type_text = str(function.type) if function else value_type or definition.type_text()
        kind: Kind = "term" if function else "family"
        if value_type:
            takes_arguments = definition.arity or definition.equations[0].parameters
            kind = "function on values" if takes_arguments else "value"
        return Info(
            definition.name,
            definition.head_text(),
            type_text,
            function.strict if function else None,
            definition.text(),
            definition.comment(),
            definition.span,
            definition.origin,
            kind,
        )

    def _function(self, subject: Subject) -> Function:
        if subject not in self._functions:
            span = _span(subject)
            with _guard(span):
                function = self._checker.subject(parse_subject(span), span)
            _make_room(self._functions)
            self._functions[subject] = function
        return self._functions[subject]

    def _comparable(self, first: Subject, second: Subject) -> tuple[Function, Function]:
        left, right = self._function(first), self._function(second)
        if (left.type.inputs, left.type.outputs) != (right.type.inputs, right.type.outputs):
            raise QmlError(
                "type",
                "subjects of different sizes cannot be compared",
                Label(_span(first), f"this is {left.type}"),
                Label(_span(second), f"this is {right.type}"),
                hint="Both need the same number of input qubits, and of output qubits.",
            )
        return left, right

    def _closed(self, subject: Subject) -> Function:
        function = self._function(subject)
        if function.type.inputs:
            needed = count(function.type.inputs, "qubit")
            raise QmlError(
                "type",
                f"{function.name} has no state until it is given {needed}",
                Label(_span(subject), f"this is {function.type}"),
                hint=f"Give it an argument, or ask for its isometry: runI {function.name}",
            )
        return function


def load(path: str | os.PathLike[str]) -> Program:
    """Read and check a file, or else the bundled sample of that name."""
    file = find_source(path)
    return Program([read_module(file, os.fspath(file.path))])


def loads(text: str) -> Program:
    """Check a program given as text."""
    return Program([with_imports(parse_module(text_source("<string>", text)))])


def from_qiskit(circuit: object, name: str = "Main") -> Program:
    """A program whose one definition is a Qiskit `QuantumCircuit`, as a function on its qubits."""
    require("qiskit", "qiskit", "from_qiskit")
    from qmlrepl.importing.translation import circuit_as_qml

    return Program([parse_module(text_source("<circuit>", circuit_as_qml(circuit, name)))])


def _span(subject: Subject) -> Span:
    return span_of(subject, "<subject>")


@contextmanager
def _guard(subject: Subject) -> Iterator[None]:
    """Run a computation under the limits, and place at the subject any error that has no place."""
    try:
        with deep_recursion():
            yield
    except QmlError as error:
        if not error.labels:
            error.labels = (Label(_span(subject)),)
        raise


def _without_fractions(value: object) -> object:
    if isinstance(value, list | tuple):
        return type(value)([_without_fractions(item) for item in value])
    if not isinstance(value, Fraction):
        return value
    try:
        return float(value)
    except OverflowError:
        raise QmlError("amplitude", "this fraction is too large for a float") from None


def _is_direct(semantics: str) -> bool:
    if semantics not in ("circuit", "direct"):
        raise QmlError(
            "scope", f"there is no semantics {semantics!r}", hint="Choose circuit or direct."
        )
    return semantics == "direct"


def _make_room(cache: "dict[Subject, Function] | dict[Function, Circuit]") -> None:
    if len(cache) >= _REMEMBERED_SUBJECTS:
        cache.clear()
