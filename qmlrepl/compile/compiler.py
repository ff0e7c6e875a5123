"""Core terms to block circuits, compositionally.

Variables name wires, so tuples, `let` and calls cost no gate. A basis constant gets a wire only
when it needs one, which is how the control of an `ifo` comes to stand in for it.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple, assert_never

from qmlrepl import resources
from qmlrepl.circuit.blocks import MatrixBlock
from qmlrepl.circuit.constant_folding import folded
from qmlrepl.circuit.gates import NOT, Matrix, Phase, Single
from qmlrepl.circuit.typed import BlockCircuit, TypedCircuit
from qmlrepl.compile.block_terms import (
    add_ket,
    add_matrix,
    add_phase_shift,
    controls_of,
    places_of,
    preparation,
)
from qmlrepl.compile.branch_joins import Branch, join_coherent, join_conjunction, join_controlled
from qmlrepl.compile.builder import (
    ONE,
    ZERO,
    Bit,
    Builder,
    Qubit,
    Qubits,
    Subcircuit,
    wires_among,
    write_out,
)
from qmlrepl.compile.listed_states import listed_state
from qmlrepl.compile.polynomials import conjunction
from qmlrepl.compile.resynthesis import SMALL_QUBITS, add_cheaper, add_cheaper_state, add_state
from qmlrepl.compile.size_limit import require_size
from qmlrepl.core import terms
from qmlrepl.core.rotation_instances import Rotation
from qmlrepl.core.terms import Function, Term, Variable

_Constants = tuple[Bit | None, ...]


class _Scope:
    """Where the variables of one call are. A term takes out the ones that it uses."""

    __slots__ = ("lent", "name", "places")

    def __init__(self, function: Function, arguments: Qubits) -> None:
        self.name = function.name
        self.places: dict[Variable, Qubits] = {}
        self.lent: dict[Variable, Qubits] = {}
        """The originals of those variables of which `places` has, or had, a copy."""
        self.bind(function.parameters, arguments)

    def bind(self, variables: Sequence[Variable], qubits: Qubits) -> None:
        start = 0
        for variable in variables:
            self.places[variable] = qubits[start : start + variable.width]
            start += variable.width

    def read(self, variables: Sequence[Variable], erased: Collection[Variable] = ()) -> Qubits:
        qubits: Qubits = []
        for variable in variables:
            if variable in erased:
                qubits += self.places.pop(variable)
            else:
                qubits += self.lent.get(variable) or self.places[variable]
        return qubits


class _Fragment(NamedTuple):
    """A compiled function on wires of its own, the inputs first."""

    subcircuit: Subcircuit
    wires: int
    result: Qubits
    garbage: list[int]
    clean: list[int]


def compile_function(function: Function) -> BlockCircuit:
    require_size(function)
    resources.report_progress("compiling")
    inputs = function.type.inputs
    whole = _Compiler().fragment(function, [0] * inputs, on_wires=True)
    result = wires_among(whole.result)
    # Heap wires are all alike, so those among the outputs can be numbered in their order.
    number = list(range(whole.wires))
    fresh = [wire for wire in result if wire >= inputs]
    for wire, better in zip(fresh, sorted(fresh), strict=True):
        number[wire] = better
    moved = None if fresh == sorted(fresh) else number
    return TypedCircuit(
        name=function.name,
        type=function.type,
        heap=whole.wires - inputs,
        garbage=len(whole.garbage),
        scratch=len(whole.clean),
        gates=tuple(write_out(whole.subcircuit._replace(wires=moved))),
        order=(*[number[wire] for wire in result], *sorted(whole.garbage), *sorted(whole.clean)),
    )


class _Compiler:
    """A function is compiled in place at its first call, and into a fragment at its second.

    Making a fragment makes no others for its callees: down a recursion over a wide register,
    each would renumber all the wires.
    """

    def __init__(self) -> None:
        self._builder = Builder(0)
        self._called: set[Function] = set()
        self._fragments: dict[tuple[Function, _Constants, bool], _Fragment] = {}
        self._gates: dict[Function, list[Matrix] | None] = {}
        self._repeating = False
        self._in_sparse_state = False

    def fragment(self, function: Function, arguments: Qubits, on_wires: bool = False) -> _Fragment:
        """The function for arguments with these constants; `on_wires` leaves none in the result."""
        key = function, _constants(arguments), on_wires
        if key not in self._fragments:
            outer = self._builder
            builder = self._builder = Builder(0)
            inputs: Qubits = [builder.take() if isinstance(q, int) else q for q in arguments]
            result = self._term(function.body, _Scope(function, inputs))
            if on_wires:
                result = [builder.on_wire(qubit) for qubit in result]
            self._builder = outer
            self._fragments[key] = _Fragment(
                builder.subcircuit(), builder.wires, result, builder.garbage, list(builder.clean)
            )
        return self._fragments[key]

    def _term(self, term: Term, scope: _Scope) -> Qubits:
        builder = self._builder
        match term:
            case terms.Use():
                return scope.places.pop(term.variable)
            case terms.Call():
                return self._call(term.function, [self._term(term.argument, scope)])
            case terms.Tuple():
                return self._tuple(term, scope)
            case terms.QuantumIf():
                return self._choose(self._condition(term, scope), term, scope)
            case terms.Basis():
                return [ONE if term.bit else ZERO]
            case terms.Let():
                return self._let(term, scope)
            case terms.Scale():
                builder.add(Phase(term.phase))
                return self._term(term.term, scope)
            case terms.Sum():
                return self._sum(term, scope)
            case terms.If():
                return self._measure(self._condition(term, scope), term, scope)
            case terms.Discard():
                result = self._sharing(term.term, term.term.free & {*term.variables}, scope)
                builder.discard(scope.read(term.variables, {*term.variables}))
                return result
            case terms.Adjoint():
                return self._adjoint(term.function, self._term(term.argument, scope))
            case terms.Ket():
                return add_ket(builder, term, scope.read(term.variables, term.free))
            case terms.PhaseShift():
                add_phase_shift(builder, term, scope.read(term.variables))
                return []
            case terms.Select():
                return self._select(term, scope)
            case terms.Release():
                self._release(self._term(term.term, scope), term.bits)
                return []
            case terms.Matrix():
                return add_matrix(builder, term, self._term(term.argument, scope))
            case terms.Faulty():
                raise AssertionError("a faulty term has left the checker")
        assert_never(term)

    def _sharing(self, term: Term, shared: frozenset[Variable], scope: _Scope) -> Qubits:
        """Compile a term with a copy of each variable that is needed again after it."""
        if not shared:
            return self._term(term, scope)
        originals = {variable: scope.places[variable] for variable in shared}
        newly_lent = shared.difference(scope.lent)
        scope.lent |= {variable: originals[variable] for variable in newly_lent}
        for variable in sorted(shared, key=lambda variable: wires_among(originals[variable])):
            scope.places[variable] = [self._builder.share(qubit) for qubit in originals[variable]]
        result = self._term(term, scope)
        scope.places |= originals
        for variable in newly_lent:
            del scope.lent[variable]
        return result

    def _tuple(self, term: terms.Tuple, scope: _Scope) -> Qubits:
        result: Qubits = []
        for part, shared in zip(term.parts, _needed_later(term.parts), strict=True):
            result += self._sharing(part, shared, scope)
        return result

    def _let(self, term: terms.Let, scope: _Scope) -> Qubits:
        later = _needed_later(terms.parts_of(term))
        # A proof may have opened one function inside itself, so that its parameters hide others.
        hidden = []
        for (variables, value), shared in zip(term.bindings, later, strict=False):
            qubits = self._sharing(value, shared, scope)
            for table in (scope.places, scope.lent):
                if not table.keys().isdisjoint(variables):
                    hidden += [(table, v, table.pop(v)) for v in variables if v in table]
            scope.bind(variables, qubits)
        result = self._term(term.body, scope)
        for table, variable, qubits in hidden:
            table[variable] = qubits
        return result

    def _call(self, function: Function, held: list[Qubits]) -> Qubits:
        """`held` gives up the arguments, so that deep recursion keeps no register at each level."""
        if len(held[0]) == 1 and isinstance(wire := held[0][0], int):
            if function not in self._gates:
                self._gates[function] = _gates_of_function(function)
            if self._add_gates(self._gates[function], wire):
                return [wire]
        if function not in self._called or (
            self._repeating and (function, _constants(held[0]), False) not in self._fragments
        ):
            self._called.add(function)
            return self._term(function.body, _Scope(function, held.pop()))
        repeating, self._repeating = self._repeating, True
        fragment = self.fragment(function, held[0])
        self._repeating = repeating
        builder = self._builder
        wires = wires_among(held[0])
        wires += [builder.take() for _ in range(fragment.wires - len(wires))]
        builder.add(Subcircuit(fragment.subcircuit.items, fragment.subcircuit.gates, (), wires))
        builder.garbage += [wires[wire] for wire in fragment.garbage]
        builder.release([wires[wire] for wire in fragment.clean])
        return [wires[qubit] if isinstance(qubit, int) else qubit for qubit in fragment.result]

    def _adjoint(self, function: Function, arguments: Qubits) -> Qubits:
        """Run the function backwards from its outputs. Its heap comes back clean."""
        builder = self._builder
        fragment = self.fragment(function, [0] * len(arguments), on_wires=True)
        ends = [builder.on_wire(qubit) for qubit in arguments + [ZERO] * len(fragment.clean)]
        own = wires_among(fragment.result) + fragment.clean
        wires = [wire for _, wire in sorted(zip(own, ends, strict=True))]
        builder.add(fragment.subcircuit._replace(wires=wires, inverted=True))
        builder.release(wires[len(arguments) :])
        return [*wires[: len(arguments)]]

    def _release(self, qubits: Qubits, bits: Sequence[bool]) -> None:
        for qubit, bit in reversed(list(zip(qubits, bits, strict=True))):
            if isinstance(qubit, int):
                if bit:
                    self._builder.add(Single(NOT, qubit))
                self._builder.release([qubit])

    def _condition(self, term: terms.If | terms.QuantumIf, scope: _Scope) -> Qubit:
        return self._sharing(term.condition, term.condition.free & term.then.free, scope)[0]

    def _measure(self, control: Qubit, term: terms.If, scope: _Scope) -> Qubits:
        if not isinstance(control, int):
            return self._term(term.then if control is ONE else term.otherwise, scope)
        then, otherwise = self._branches(term.then, term.otherwise, scope)
        result = join_controlled(self._builder, control, then, otherwise)
        self._builder.discard([control])
        return result

    def _sum(self, term: terms.Sum, scope: _Scope) -> Qubits:
        """A table of amplitudes is a block. A sparse state is weighed against its synthesis."""
        state = None if self._in_sparse_state else listed_state(term)
        if state and state.is_table:
            block = MatrixBlock(state.column(), tuple(range(state.width)), scope.name)
            return add_state(self._builder, [block], state)
        if not (state and state.is_sparse):
            return self._choose(None, term, scope)
        outer = self._builder
        choice = self._builder = outer.fork()
        self._in_sparse_state = True
        result = self._choose(None, term, scope)
        self._builder, self._in_sparse_state = outer, False
        return add_cheaper_state(outer, choice, result, state)

    def _choose(self, control: Qubit | None, term: terms.Choice, scope: _Scope) -> Qubits:
        """An `ifo` on this control, or a sum, which makes its own."""
        if isinstance(control, Bit):
            return self._term(term.then if control is ONE else term.otherwise, scope)
        if control is not None and self._add_gates(_one_qubit_gates(term), control):
            return [control]
        is_one_gate = term.width == 1 and (control is None or term.proof.factoring)
        if is_one_gate or term.then.reads or term.otherwise.reads or term.width > SMALL_QUBITS:
            return self._superpose(control, term, scope)
        inputs = sorted([wire for v in term.then.free for wire in wires_among(scope.places[v])])
        inputs = inputs if control is None else [control, *inputs]
        outer = self._builder
        choice = self._builder = outer.fork()
        result = self._superpose(control, term, scope)
        self._builder = outer
        return add_cheaper(outer, choice, inputs, result, scope.name)

    def _add_gates(self, matrices: list[Matrix] | None, wire: int) -> bool:
        for matrix in matrices or ():
            self._builder.add(Single(matrix, wire))
        return matrices is not None

    def _superpose(self, control: int | None, term: terms.Choice, scope: _Scope) -> Qubits:
        builder = self._builder
        if control is None:
            assert isinstance(term, terms.Sum)
            control = builder.take()
            builder.add(Single(preparation(*term.amplitudes), control))
        inputs = [scope.places[variable] for variable in term.then.free]
        left, right, steps = _factoring(term)
        then, otherwise = self._branches(left, right, scope)
        result = join_coherent(builder, control, then, otherwise, inputs)
        for offset, action in steps:
            if isinstance(action, Function):
                run = slice(offset, offset + action.type.inputs)
                result[run] = self._call(action, [result[run]])
            else:
                result[offset] = wire = builder.on_wire(result[offset])
                builder.add(Single(action, wire))
        return result

    def _select(self, term: terms.Select, scope: _Scope) -> Qubits:
        """Control the branches by the condition's own wires if they will do, or else by a flag."""
        builder, qubits = self._builder, scope.read(term.variables)
        simple = conjunction(folded(term.condition, places_of(qubits)))
        if simple is None:
            return self._select_by_flag(term, qubits, scope)
        controls, positive = controls_of(simple[0]), simple[1]
        if len(controls) == 1:
            positive = positive == controls[0][1]
        chosen, other = (term.then, term.otherwise) if positive else (term.otherwise, term.then)
        if not controls:
            return self._term(chosen, scope)
        if len(controls) == 1:
            wire = controls[0][0]
            then, otherwise = self._branches(chosen, other, scope)
            for branch, source, value in ((then, chosen, True), (otherwise, other, False)):
                if source.reads:
                    branch.builder.assume(((wire, value),))
            return join_controlled(builder, wire, then, otherwise)
        flag = builder.take()
        then, otherwise = self._branches(chosen, other, scope)
        if chosen.reads:
            then.builder.assume(controls)
        result = join_conjunction(builder, controls, flag, then, otherwise)
        builder.release([flag])
        return result

    def _select_by_flag(self, term: terms.Select, qubits: Qubits, scope: _Scope) -> Qubits:
        builder = self._builder
        computing = builder.fork()
        truth = terms.Ket(1, term.condition, term.variables, (), term.span)
        flag = computing.on_wire(add_ket(computing, truth, qubits)[0])
        builder.take_over(computing)
        # Undoing the flag needs the spare wires that computing it had, so the branches get none.
        spare = [builder.take(wire) for wire in sorted(computing.taken) if wire != flag]
        then, otherwise = self._branches(term.then, term.otherwise, scope)
        builder.add(computing.subcircuit())
        result = join_controlled(builder, flag, then, otherwise)
        builder.add(computing.subcircuit().undone())
        builder.release([*spare, flag])
        return result

    def _branches(self, then: Term, otherwise: Term, scope: _Scope) -> tuple[Branch, Branch]:
        inputs = {variable: scope.places[variable] for variable in then.free}
        first = self._branch(then, scope)
        scope.places |= inputs
        return first, self._branch(otherwise, scope)

    def _branch(self, term: Term, scope: _Scope) -> Branch:
        outer = self._builder
        builder = self._builder = outer.fork()
        qubits = self._term(term, scope)
        self._builder = outer
        return Branch(builder, list(qubits))


def _factoring(term: terms.Choice) -> terms.Factoring:
    """The proof's simpler branches, unless a step reads a variable: a call could not see it."""
    factoring = term.proof.factoring
    if factoring is None or (
        term.reads
        and any(isinstance(step, Function) and step.body.reads for _, step in factoring.steps)
    ):
        return terms.Factoring(term.then, term.otherwise, ())
    return factoring


def _gates_of_function(function: Function) -> list[Matrix] | None:
    if isinstance(function, Rotation):
        return [function.matrix]
    body = function.body
    if isinstance(body, terms.QuantumIf) and isinstance(body.condition, terms.Use):
        return _one_qubit_gates(body)
    return None


def _one_qubit_gates(term: terms.Choice) -> list[Matrix] | None:
    """A short cut for most gates of most programs: an `ifo` between the two basis states."""
    if term.width != 1:
        return None
    then, otherwise, steps = term.proof.factoring or (term.then, term.otherwise, ())
    high = low = 1 + 0j
    if isinstance(then, terms.Scale):
        high, then = then.phase, then.term
    if isinstance(otherwise, terms.Scale):
        low, otherwise = otherwise.phase, otherwise.term
    if not (isinstance(then, terms.Basis) and isinstance(otherwise, terms.Basis)):
        return None
    gates: list[Matrix] = [] if high == low == 1 else [(low, 0, 0, high)]
    if otherwise.bit:
        gates.append(NOT)
    for _, action in steps:
        if isinstance(action, Function):
            return None
        gates.append(action)
    return gates


def _constants(qubits: Qubits) -> _Constants:
    if Bit not in map(type, qubits):
        return ()
    return tuple([None if isinstance(qubit, int) else qubit for qubit in qubits])


def _needed_later(parts: Sequence[Term]) -> list[frozenset[Variable]]:
    """For each part, its variables that a later part uses too."""
    later: set[Variable] = set()
    shared = []
    for part in reversed(parts):
        shared.append(part.free & later)
        later |= part.free
    return shared[::-1]
