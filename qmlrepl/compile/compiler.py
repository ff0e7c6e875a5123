"""Core terms to typed circuits, compositionally. No state is simulated.

Variables name wires, so tuples, `let` and calls cost no gate. A basis constant gets a wire only
when it needs one, which is how the control of an `ifo` comes to stand in for it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from qmlrepl import resources, tolerances
from qmlrepl.circuit.gates import HADAMARD, Matrix, Phase, Single
from qmlrepl.circuit.typed import GateCircuit, TypedCircuit
from qmlrepl.compile.branch_joins import Branch, join_coherent, join_measured
from qmlrepl.compile.builder import ONE, ZERO, Builder, Qubits
from qmlrepl.compile.size_limit import require_size
from qmlrepl.compile.subcircuits import Block, write_out
from qmlrepl.core import terms
from qmlrepl.core.terms import Function, Term, Variable

_Places = dict[Variable, Qubits]
"""Where the variables are. A term takes out the ones that it uses."""


class _Fragment(NamedTuple):
    """A compiled function on wires of its own, the inputs first."""

    block: Block
    wires: int
    result: Qubits
    garbage: list[int]
    clean: list[int]


def compile_function(function: Function) -> GateCircuit:
    require_size(function)
    resources.report_progress("compiling")
    inputs = function.type.inputs
    whole = _Compiler().fragment(function, [0] * inputs, on_wires=True)
    # Heap wires are all alike, so those among the outputs can be numbered in their order.
    number = list(range(whole.wires))
    fresh = [wire for wire in whole.result if wire >= inputs]
    for wire, better in zip(fresh, sorted(fresh), strict=True):
        number[wire] = better
    return TypedCircuit(
        name=function.name,
        type=function.type,
        heap=whole.wires - inputs,
        garbage=len(whole.garbage),
        scratch=len(whole.clean),
        gates=tuple(write_out(whole.block._replace(wires=number))),
        order=(*[number[w] for w in whole.result], *sorted(whole.garbage), *sorted(whole.clean)),
    )


class _Compiler:
    """A function is compiled in place at its first call, and into a fragment at its second.

    Making a fragment makes no others for its callees: down a recursion over a wide register,
    each would renumber all the wires.
    """

    def __init__(self) -> None:
        self._builder = Builder(0)
        self._called: set[Function] = set()
        self._fragments: dict[tuple[Function, tuple[int, ...], bool], _Fragment] = {}
        self._repeating = False

    def fragment(self, function: Function, arguments: Qubits, on_wires: bool = False) -> _Fragment:
        """The function for arguments with these constants; `on_wires` leaves none in the result."""
        key = function, _constants(arguments), on_wires
        if key not in self._fragments:
            outer = self._builder
            builder = self._builder = Builder(0)
            inputs = [qubit if qubit < 0 else builder.take() for qubit in arguments]
            result = self._term(function.body, _share_out(function.parameters, inputs))
            if on_wires:
                result = [builder.on_wire(qubit) for qubit in result]
            self._builder = outer
            self._fragments[key] = _Fragment(
                builder.block(), builder.wires, result, builder.garbage, list(builder.clean)
            )
        return self._fragments[key]

    def _term(self, term: Term, places: _Places) -> Qubits:
        match term:
            case terms.Use():
                return places.pop(term.variable)
            case terms.Basis():
                return [ONE if term.bit else ZERO]
            case terms.Tuple():
                return self._tuple(term, places)
            case terms.Call():
                return self._call(term.function, [self._term(term.argument, places)])
            case terms.Let():
                return self._let(term, places)
            case terms.QuantumIf() | terms.If():
                shared = term.condition.free & term.then.free
                [control] = self._term(term.condition, self._lend(term.condition, shared, places))
                return self._choose(control, term, places)
            case terms.Sum():
                control = self._builder.take()
                self._builder.add(Single(_preparation(*term.amplitudes), control))
                return self._choose(control, term, places)
            case terms.Scale():
                self._builder.add(Phase(term.phase))
                return self._term(term.term, places)
            case terms.Discard():
                shared = term.term.free.intersection(term.variables)
                result = self._term(term.term, self._lend(term.term, shared, places))
                for variable in term.variables:
                    self._builder.discard(places.pop(variable))
                return result
        assert isinstance(term, terms.Adjoint)
        return self._adjoint(term.function, self._term(term.argument, places))

    def _lend(self, term: Term, shared: frozenset[Variable], places: _Places) -> _Places:
        """The places for `term`, with a copy of each variable that is needed again after it."""
        if not shared:
            return places
        own = {variable: places.pop(variable) for variable in term.free - shared}
        for variable in sorted(shared, key=places.__getitem__):
            own[variable] = [self._builder.share(qubit) for qubit in places[variable]]
        return own

    def _tuple(self, term: terms.Tuple, places: _Places) -> Qubits:
        result: Qubits = []
        for part, shared in zip(term.parts, _needed_later(term.parts), strict=True):
            result += self._term(part, self._lend(part, shared, places))
        return result

    def _let(self, term: terms.Let, outer: _Places) -> Qubits:
        places = {variable: outer.pop(variable) for variable in term.free}
        later = _needed_later(terms.parts_of(term))
        for (variables, value), shared in zip(term.bindings, later, strict=False):
            places |= _share_out(variables, self._term(value, self._lend(value, shared, places)))
        return self._term(term.body, places)

    def _call(self, function: Function, held: list[Qubits]) -> Qubits:
        """`held` gives up the arguments, so that deep recursion keeps no register at each level."""
        if function not in self._called or (
            self._repeating and (function, _constants(held[0]), False) not in self._fragments
        ):
            self._called.add(function)
            return self._term(function.body, _share_out(function.parameters, held.pop()))
        repeating, self._repeating = self._repeating, True
        fragment = self.fragment(function, held[0])
        self._repeating = repeating
        builder = self._builder
        wires = [qubit for qubit in held[0] if qubit >= 0]
        wires += [builder.take() for _ in range(fragment.wires - len(wires))]
        builder.add(Block(fragment.block.items, fragment.block.gates, (), wires))
        builder.garbage += [wires[wire] for wire in fragment.garbage]
        builder.release([wires[wire] for wire in fragment.clean])
        return [qubit if qubit < 0 else wires[qubit] for qubit in fragment.result]

    def _adjoint(self, function: Function, arguments: Qubits) -> Qubits:
        """Run the function backwards from its outputs. Its heap comes back clean."""
        builder = self._builder
        fragment = self.fragment(function, [0] * len(arguments), on_wires=True)
        ends = [builder.on_wire(qubit) for qubit in arguments + [ZERO] * len(fragment.clean)]
        wires = [
            wire for _, wire in sorted(zip(fragment.result + fragment.clean, ends, strict=True))
        ]
        builder.add(fragment.block._replace(wires=wires, inverted=True))
        builder.release(wires[len(arguments) :])
        return wires[: len(arguments)]

    def _choose(self, control: int, term: terms.If | terms.Choice, places: _Places) -> Qubits:
        if control < 0:
            return self._term(term.then if control == ONE else term.otherwise, places)
        inputs = {variable: places.pop(variable) for variable in term.then.free}
        if isinstance(term, terms.If):
            branches = self._branch(term.then, inputs), self._branch(term.otherwise, inputs)
            return join_measured(self._builder, control, *branches)
        then, otherwise, steps = term.proof.factoring or (term.then, term.otherwise, ())
        branches = self._branch(then, inputs), self._branch(otherwise, inputs)
        result = join_coherent(self._builder, control, *branches, list(inputs.values()))
        for offset, action in steps:
            if isinstance(action, Function):
                run = slice(offset, offset + action.type.inputs)
                result[run] = self._call(action, [result[run]])
            else:
                result[offset] = self._builder.on_wire(result[offset])
                self._builder.add(Single(action, result[offset]))
        return result

    def _branch(self, term: Term, inputs: _Places) -> Branch:
        outer = self._builder
        builder = self._builder = Builder(outer.wires, outer.clean)
        qubits = self._term(term, dict(inputs))
        self._builder = outer
        return Branch(builder, list(qubits))


def _constants(qubits: Qubits) -> tuple[int, ...]:
    if not qubits or min(qubits) >= 0:
        return ()
    return tuple([qubit if qubit < 0 else 0 for qubit in qubits])


def _share_out(variables: Sequence[Variable], qubits: Qubits) -> _Places:
    places, start = {}, 0
    for variable in variables:
        places[variable] = qubits[start : start + variable.width]
        start += variable.width
    return places


def _needed_later(parts: Sequence[Term]) -> list[frozenset[Variable]]:
    """For each part, its variables that a later part uses too."""
    later: set[Variable] = set()
    shared = []
    for part in reversed(parts):
        shared.append(part.free & later)
        later |= part.free
    return shared[::-1]


def _preparation(one: complex, zero: complex) -> Matrix:
    """A gate that turns |0⟩ into `zero |0⟩ + one |1⟩`."""
    if abs(one - HADAMARD[0]) + abs(zero - HADAMARD[0]) < tolerances.ONE_GATE:
        return HADAMARD
    return zero, -one.conjugate(), one, zero.conjugate()
