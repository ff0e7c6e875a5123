"""From a block to its gates."""

from collections.abc import Callable, Container, Sequence
from functools import partial

from qmlrepl.circuit.blocks import Diagonal, Permutation
from qmlrepl.circuit.gates import Gate
from qmlrepl.core.in_place import Move, Step, find_steps
from qmlrepl.core.simplification import Simplifier
from qmlrepl.core.totals import tabulate
from qmlrepl.core.values import Value
from qmlrepl.lower.arithmetic.lookup_tables import permute
from qmlrepl.lower.arithmetic.modular import replace
from qmlrepl.lower.arithmetic.phase_polynomials import turn_by
from qmlrepl.lower.arithmetic.register_updates import FEW_QUBITS, Registers
from qmlrepl.lower.arithmetic.tape import Bit, Tape, bit_on
from qmlrepl.lower.arithmetic.toffolis import gates_of
from qmlrepl.recursion import deep_recursion


def arithmetic_gates(
    block: Permutation | Diagonal,
    first_scratch: int,
    zero_before: Container[int] = (),
    zero_after: Container[int] = (),
) -> tuple[list[Gate], int]:
    """The block's gates, and how many scratch wires they use, from `first_scratch` up.

    The gates equal the block, with its phase, on the states in which the wires `zero_before` come
    in as |0⟩ and the wires `zero_after` go out as |0⟩. The scratch does both.
    """
    tape = Tape(first_scratch)
    controls = [bit_on(wire, value) for wire, value in block.controls]
    with deep_recursion(), tape.computing(tape.conjunction, controls) as control:
        if isinstance(block, Diagonal):
            registers = Registers(tape, [bit_on(wire) for wire in block.reads], Simplifier())
            turn_by(registers, block.angle, control)
        else:
            _permutation(tape, block, control, zero_before, zero_after)
    return gates_of(tape.entries), tape.wires - first_scratch


def _permutation(
    tape: Tape,
    block: Permutation,
    control: Bit,
    zero_before: Container[int],
    zero_after: Container[int],
) -> None:
    wires, simplifier = block.reads + block.targets, Simplifier()
    bits, targets = [bit_on(wire) for wire in wires], range(len(block.reads), len(wires))
    before, after = [
        [place for place in targets if wires[place] in zeros] for zeros in (zero_before, zero_after)
    ]

    def run(steps: Sequence[Step], zeros: Sequence[int]) -> None:
        Registers(tape, bits, simplifier, zeros).run(steps, control)

    methods: list[Callable[[], None]] = []
    if (forward := _steps(block.forward, targets, simplifier)) is not None:
        methods.append(partial(run, forward, before))
    if (forward is None or len(after) > len(before)) and (
        backward := _steps(block.backward, targets, simplifier)
    ):
        methods = [partial(tape.backwards, run, backward, after)]
    registers = Registers(tape, bits, simplifier)
    if not methods:
        there, back = [
            partial(registers.xor, value=value, control=control, onto_zeros=True)
            for value in (block.forward, block.backward)
        ]
        methods.append(partial(replace, tape, registers.word(targets), there, back, control))
    if len(wires) <= FEW_QUBITS:
        size = 1 << len(targets)
        results = tabulate(block.forward, range(len(wires)))[0].tolist()
        images = [state - state % size + result % size for state, result in enumerate(results)]
        methods.append(partial(permute, tape, bits[::-1], len(targets), images, control))
    tape.cheapest(methods)


def _steps(value: Value, targets: Sequence[int], simplifier: Simplifier) -> list[Step] | None:
    found = find_steps(value, len(targets), targets, (), simplifier)
    return found and [*found.steps, Move(tuple(targets), found.register)]
