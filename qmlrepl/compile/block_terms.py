"""The terms that become blocks: kets, phase shifts and matrices. Constants are folded in."""

import cmath
import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import Diagonal, MatrixBlock, Operation
from qmlrepl.circuit.constant_folding import Places, assuming, bits_of, folded
from qmlrepl.circuit.gates import HADAMARD, Controls, Matrix, Phase, Single
from qmlrepl.circuit.operations import renumbered
from qmlrepl.compile.builder import ONE, ZERO, Bit, Builder, Qubits, constants_among, wires_among
from qmlrepl.compile.polynomials import Cube, polynomial
from qmlrepl.core import terms
from qmlrepl.core.evaluation import UndefinedValue, evaluate_at
from qmlrepl.core.formulas import angle_formula, place_names
from qmlrepl.core.totals import total_angle
from qmlrepl.core.values import Constant, Read, places_read

_LONGEST_MATRIX_TEXT = 40


def add_ket(builder: Builder, ket: terms.Ket, qubits: Qubits) -> Qubits:
    """Add the ket of a value that reads these qubits, and return its own."""
    erased: list[int] = []
    start = 0
    for variable in ket.variables:
        if variable in ket.free:
            erased += range(start, start + variable.width)
        start += variable.width
    known = constants_among(qubits)
    if len(known) == len(qubits):
        with suppress(UndefinedValue):  # Then a guard rules this ket out, and any circuit will do.
            return [Bit(bit) for bit in bits_of(evaluate_at(ket.value, known), ket.width)]
    if isinstance(ket.value, Read) and not erased:
        places = ket.value.places[max(len(ket.value.places) - ket.width, 0) :]
        return [ZERO] * (ket.width - len(places)) + [builder.share(qubits[at]) for at in places]
    from qmlrepl.compile.ket_blocks import ket_blocks  # Kept out of start-up.

    blocks, result, width = ket_blocks(
        ket.value, ket.width, len(qubits), erased, place_names(ket.variables)
    )
    owned = [*erased, *range(len(qubits), width)]
    wires = {place: qubit for place, qubit in enumerate(qubits) if isinstance(qubit, int)}
    for place in owned:
        known.pop(place, None)
        wires[place] = builder.on_wire(qubits[place]) if place < len(qubits) else builder.take()
    for block in blocks:
        for operation in assuming(block, known):
            builder.add(renumbered(operation, wires.__getitem__))
    builder.release([wires[place] for place in sorted(set(owned).difference(result), reverse=True)])
    return [wires[place] for place in result]


def add_phase_shift(builder: Builder, shift: terms.PhaseShift, qubits: Qubits) -> None:
    """Add phase gates for the parts of the angle that are that simple, and a block for the rest."""
    places = places_of(qubits)
    turns: dict[Cube, Fraction] = {}
    rest = []
    for coefficient, value in shift.angle:
        if (simple := polynomial(folded(value, places))) is None:
            rest.append((coefficient, value))
            continue
        for cube, share in simple.items():
            turns[cube] = turns.get(cube, 0) + coefficient * share
    for cube in sorted(turns, key=sorted):
        if turns[cube] % 1:
            builder.add(Phase(_phase_of(turns[cube]), controls_of(cube)))
    if rest:
        label = angle_formula(tuple(rest), place_names(shift.variables))
        block = Diagonal(total_angle(tuple(rest)), tuple(range(len(qubits))), label)
        unread = set(range(len(qubits))).difference(places_read([value for _, value in rest]))
        wires = {place: qubit for place, qubit in enumerate(qubits) if isinstance(qubit, int)}
        known = dict.fromkeys(unread, False) | constants_among(qubits)
        for operation in assuming(block, known):
            builder.add(renumbered(operation, wires.__getitem__))


def _phase_of(turns: Fraction) -> complex:
    """The phase of so many turns. A tiny negative angle keeps its precision."""
    quarters = round(4 * turns)
    return 1j ** (quarters % 4) * cmath.rect(1, math.tau * (turns - Fraction(quarters, 4)))


def places_of(qubits: Qubits) -> Places:
    """What `folded` needs to make a value read wires, in place of the positions of these qubits."""
    return {
        place: qubit if isinstance(qubit, int) else Constant(int(qubit is ONE))
        for place, qubit in enumerate(qubits)
    }


def controls_of(cube: Cube) -> Controls:
    return tuple(sorted(cube))


def add_matrix(builder: Builder, term: terms.Matrix, argument: Qubits) -> Qubits:
    """Add an isometry. Only the columns that agree with the constant arguments are kept."""
    columns = [slice(None) if isinstance(qubit, int) else int(qubit is ONE) for qubit in argument]
    rows = len(term.entries)
    entries = term.entries.reshape(rows, *[2] * len(argument))[:, *columns].reshape(rows, -1)
    text = " ".join(term.span.text.split())
    label = text if len(text) <= _LONGEST_MATRIX_TEXT else text.partition("{")[0]
    inputs = wires_among(argument)
    wires = [builder.take() for _ in range(term.width - len(inputs))] + inputs
    builder.add(_matrix_operation(entries, wires, label[:_LONGEST_MATRIX_TEXT] or "Matrix"))
    return [*wires]


def _matrix_operation(
    entries: NDArray[np.complex128], wires: Sequence[int], label: str
) -> Operation:
    if len(wires) > 1:
        return MatrixBlock(entries, tuple(wires), label)
    numbers = entries.ravel().tolist()
    if not wires:
        return Phase(numbers[0])
    if len(numbers) == 2:
        return Single(preparation(numbers[1], numbers[0]), wires[0])
    a, b, c, d = numbers
    return Single((a, b, c, d), wires[0])


def preparation(one: complex, zero: complex) -> Matrix:
    """A gate that turns |0⟩ into `zero |0⟩ + one |1⟩`."""
    if abs(one - HADAMARD[0]) + abs(zero - HADAMARD[0]) < tolerances.ONE_GATE:
        return HADAMARD
    return zero, -one.conjugate(), one, zero.conjugate()
