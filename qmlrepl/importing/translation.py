"""A Qiskit circuit as the text of one definition: a `let` with a binding for each gate.

Custom gates and loops are written out. A measurement shares its qubit with a `measure`, which
leaves the qubit in the state that was found, and binds the outcome as a value.
"""

import warnings
from collections.abc import Mapping, Sequence
from itertools import groupby
from math import remainder, tau
from typing import Any, NamedTuple

from qiskit import circuit as qc
from qiskit.circuit import library
from qiskit.circuit.classical import expr
from qiskit.exceptions import QiskitError

from qmlrepl import limits, tolerances
from qmlrepl.exact_numbers import angle_text
from qmlrepl.importing import diagnostics
from qmlrepl.importing.conditions import conjuncts, opposite, value_text
from qmlrepl.importing.names import Variables, is_free_name
from qmlrepl.importing.standard_gates import chain_of, matrix_text, real_angle

_LARGEST_MATRIX = 7
"""The qubits of a gate that is kept as a matrix. A larger one is left to Qiskit to decompose."""


class _Context(NamedTuple):
    """What an instruction stands under."""

    guard: tuple[str, ...] = ()
    """Truth values on measured bits, all of which must hold."""
    controls: tuple[tuple[str, bool], ...] = ()

    def where(self, tests: tuple[str, ...]) -> "_Context":
        return self._replace(guard=self.guard + tests)


def circuit_as_qml(circuit: object, name: object) -> str:
    """The same as `definition_text`, for whatever a user hands over."""
    if not isinstance(circuit, qc.QuantumCircuit):
        raise diagnostics.not_a_circuit(circuit)
    if not isinstance(name, str) or not is_free_name(name):
        raise diagnostics.bad_name(name)
    return f"-- Imported from Qiskit.\n{definition_text(circuit, name)}"


def definition_text(circuit: Any, name: str) -> str:
    """A signature and an equation, with a parameter for each register."""
    if circuit.num_qubits > limits.TYPE_QUBITS:
        raise diagnostics.too_wide()
    variables = Variables()
    qubits = [variables.of_bit(circuit, qubit, "q") for qubit in circuit.qubits]
    bits = [variables.of_bit(circuit, bit, "c") for bit in circuit.clbits]
    writer = _Writer(name, variables)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Qiskit uses what it has itself deprecated.
            writer.block(circuit, qubits, bits, _Context())
    except RecursionError:
        raise diagnostics.too_deep() from None
    except (QiskitError, ArithmeticError, ValueError) as error:
        # A gate's body is worked out only when it is asked for.
        raise diagnostics.faulty_gate(error) from None
    registers = [
        [qubits[place] for place in places]
        for _, places in groupby(
            range(len(qubits)),
            lambda place: [
                each for each, _ in circuit.find_bit(circuit.qubits[place]).registers[:1]
            ],
        )
    ]
    types = ["Q2" if len(each) == 1 else f"Q2^{len(each)}" for each in registers]
    signature = " -o ".join([*types, " * ".join(types) or "Q1"])
    head = " ".join([name, *map(_tuple, registers)])
    result = _turned(remainder(writer.phase, tau), _tuple([_tuple(each) for each in registers]))
    if not writer.bindings:
        return f"{name} : {signature}\n{head} = {result}\n"
    bindings = "\n      ".join(writer.bindings)
    return f"{name} : {signature}\n{head} =\n  let {bindings}\n  in {result}\n"


class _Writer:
    def __init__(self, name: str, variables: Variables) -> None:
        self.bindings: list[str] = []
        self.phase = 0.0
        self._hidden = name
        """The definition hides any gate of the prelude that has its name."""
        self._variables = variables
        self._outcomes: dict[str, str] = {}
        """For each bit that has been written, the variable with its latest value."""
        self._steps = 0

    def block(
        self, circuit: Any, qubits: Sequence[str], bits: Sequence[str], context: _Context
    ) -> None:
        if "false" in context.guard:
            return
        self._count()
        self._turn(real_angle(circuit.global_phase), context)
        qubit_names = dict(zip(circuit.qubits, qubits, strict=True))
        bit_names = dict(zip(circuit.clbits, bits, strict=True))
        for step in circuit.data:
            self._count()
            operation = step.operation
            on = [qubit_names[qubit] for qubit in step.qubits]
            into = [bit_names[bit] for bit in step.clbits]
            if isinstance(operation, qc.ControlFlowOp):
                self._control_flow(operation, on, into, self._known(bit_names), context)
            elif condition := getattr(operation, "_condition", None):  # `c_if`, before Qiskit 2.
                tests = conjuncts(condition, self._known(bit_names))
                self._instruction(operation, on, into, context.where(tests))
            else:
                self._instruction(operation, on, into, context)

    def _count(self) -> None:
        self._steps += 1
        if self._steps > limits.IMPORTED_STEPS:
            raise diagnostics.too_long()

    def _known(self, bit_names: Mapping[Any, str]) -> dict[Any, str]:
        return {bit: self._outcomes.get(name, "false") for bit, name in bit_names.items()}

    def _control_flow(
        self,
        operation: Any,
        qubits: list[str],
        bits: list[str],
        known: dict[Any, str],
        context: _Context,
    ) -> None:
        if isinstance(operation, qc.IfElseOp):
            tests = conjuncts(operation.condition, known)
            for body, guard in zip(operation.blocks, (tests, opposite(tests)), strict=False):
                self.block(body, qubits, bits, context.where(guard))
        elif isinstance(operation, qc.SwitchCaseOp):
            subject = value_text(expr.lift(operation.target), known)
            for labels, body in operation.cases_specifier():
                cases = [f"{subject} == {int(k)}" for k in labels if k is not qc.CASE_DEFAULT]
                tests = () if qc.CASE_DEFAULT in labels else (f"({' || '.join(cases)})",)
                self.block(body, qubits, bits, context.where(tests))
                context = context.where(opposite(tests))
        elif isinstance(operation, qc.ForLoopOp):
            values, counter, body = operation.params
            is_used = isinstance(counter, qc.Parameter) and counter in body.parameters
            for value in values if "false" not in context.guard else ():
                turn = body.assign_parameters({counter: value}) if is_used else body
                self.block(turn, qubits, bits, context)
        elif operation.name == "box":
            self.block(operation.blocks[0], qubits, bits, context)
        else:
            raise diagnostics.unsupported(operation.name)

    def _instruction(
        self, operation: Any, qubits: list[str], bits: list[str], context: _Context
    ) -> None:
        if isinstance(operation, qc.Barrier | qc.Delay):
            return
        if isinstance(operation, qc.Measure):
            self._measure(qubits[0], bits[0], context)
        elif isinstance(operation, qc.Reset):
            self._bind(qubits, f"qfalse [{qubits[0]}]", context)
        elif isinstance(operation, library.SwapGate):
            self._apply(qubits, _tuple(qubits[::-1]), context)
        elif isinstance(operation, library.PermutationGate):
            self._apply(qubits, _tuple([qubits[place] for place in operation.pattern]), context)
        elif chain := chain_of(operation):
            if any(name == self._hidden for name, _ in chain.gates):
                self._apply(qubits, f"{matrix_text(operation)} {qubits[0]}", context)
            else:
                self._apply(qubits, chain.applied_to(qubits[0]), context)
                self._turn(chain.phase, context)
        elif _is_plainly_controlled(operation):
            number = operation.num_ctrl_qubits
            added = [(qubits[k], bool(operation.ctrl_state >> k & 1)) for k in range(number)]
            inner = context._replace(controls=(*context.controls, *added))
            self._instruction(operation.base_gate, qubits[number:], [], inner)
        elif self._is_kept_as_matrix(operation):
            call = f"{matrix_text(operation)} {_tuple(qubits[::-1])}"
            self._apply(qubits[::-1], call, context)
        elif isinstance(operation, qc.AnnotatedOperation):
            self._instruction(_with_modifiers_applied(operation), qubits, bits, context)
        elif not isinstance(operation, qc.Instruction) and hasattr(operation, "to_instruction"):
            self._instruction(operation.to_instruction(), qubits, bits, context)
        elif (definition := getattr(operation, "definition", None)) is not None:
            self.block(definition, qubits, bits, context)
        else:
            raise diagnostics.unsupported(operation.name)

    def _is_kept_as_matrix(self, operation: Any) -> bool:
        is_small = 0 < operation.num_qubits <= _LARGEST_MATRIX
        return isinstance(operation, library.UnitaryGate) and is_small and self._hidden != "Matrix"

    def _measure(self, qubit: str, bit: str, context: _Context) -> None:
        if not context.guard:
            self.bindings.append(f"{bit} = measure {qubit}")
            self._outcomes[bit] = bit
            return
        # A new name, because the guard may read the bit's old value.
        new, old = self._variables.fresh(bit), self._outcomes.get(bit, "qfalse")
        choice = f"if {' && '.join(context.guard)} then ({qubit}, {qubit}) else ({qubit}, {old})"
        self.bindings += [f"({qubit}, {new}) = {choice}", f"{new} = measure {new}"]
        self._outcomes[bit] = new

    def _turn(self, angle: float, context: _Context) -> None:
        """A global phase, which controls make observable."""
        names = [name for name, _ in context.controls]
        if not names and not context.guard:
            self.phase += angle
        elif (turned := _turned(angle, _tuple(names))) != _tuple(names):
            self._bind(names, _under(context.controls, turned, names), context)

    def _apply(self, targets: list[str], term: str, context: _Context) -> None:
        """Replace the targets by the term, where the controls fire."""
        if term == _tuple(targets):
            return
        controls = [name for name, _ in context.controls]
        qubits, short = controls + targets, _short_name(len(controls), targets, term)
        if short not in (None, self._hidden) and all(value for _, value in context.controls):
            term = f"{short} {' '.join(qubits)}"
        else:
            term = _under(context.controls, _tuple([*controls, term]), qubits)
        self._bind(qubits, term, context)

    def _bind(self, qubits: list[str], term: str, context: _Context) -> None:
        if context.guard:
            term = f"if {' && '.join(context.guard)} then {term} else {_tuple(qubits)}"
        self.bindings.append(f"{_tuple(qubits)} = {term}")


def _is_plainly_controlled(operation: Any) -> bool:
    """Whether a gate is its base gate under controls."""
    if not isinstance(operation, qc.ControlledGate):
        return False
    base = operation.base_gate
    if operation.num_ctrl_qubits + base.num_qubits != operation.num_qubits:
        return False
    if isinstance(base, library.UGate):
        return len(operation.params) == 3  # The fourth angle of `cu` is a further phase.
    # Qiskit binds parameters in a controlled gate's own body, but not in that of a custom base.
    return bool(chain_of(base) or base.definition is None or not base.definition.parameters)


def _with_modifiers_applied(operation: Any) -> Any:
    gate = operation.base_op
    for modifier in operation.modifiers:
        if isinstance(modifier, qc.InverseModifier):
            gate = gate.inverse()
        elif isinstance(modifier, qc.PowerModifier):
            gate = gate.power(modifier.power)
        else:
            number, state = modifier.num_ctrl_qubits, modifier.ctrl_state
            gate = gate.control(number, ctrl_state=state, annotated=False)
    return gate


def _short_name(controls: int, targets: list[str], term: str) -> str | None:
    """The name that the prelude has for a gate under so many controls."""
    flip, sign, swap = f"X {targets[0]}", f"Z {targets[0]}", _tuple(targets[1::-1])
    names = {(1, flip): "CNot", (2, flip): "Toffoli", (1, sign): "CZ", (1, swap): "Fredkin"}
    return names.get((controls, term))


def _under(controls: Sequence[tuple[str, bool]], term: str, qubits: list[str]) -> str:
    if not controls:
        return term
    condition = " && ".join(name if value else f"not {name}" for name, value in controls)
    return f"ifo {condition} then {term} else {_tuple(qubits)}"


def _turned(angle: float, term: str) -> str:
    if abs(angle) <= tolerances.ONE_GATE:
        return term
    text = angle_text(abs(angle))
    return f"exp ({'-' * (angle < 0)}i * {text}) * {term}"


def _tuple(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"({', '.join(items)})"
