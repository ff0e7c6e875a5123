"""A matrix as gates on its own wires, by whichever method suits it and costs the fewest CNOTs."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from qmlrepl import tolerances
from qmlrepl.circuit.blocks import MatrixBlock, apply_matrix
from qmlrepl.circuit.gates import NOT, Controls, Gate, Phase, Single
from qmlrepl.circuit.operations import controlled, undone
from qmlrepl.lower.synthesis.elimination import column_gates, permutation_gates, sparse_state_gates
from qmlrepl.lower.synthesis.estimates import cheapest, estimated_cnots, generic_cnots
from qmlrepl.lower.synthesis.linear_algebra import (
    Array,
    changed_bits,
    dagger,
    eigenbasis,
    qubits_of,
    single,
    tensor_factors,
)
from qmlrepl.lower.synthesis.multiplexors import (
    controls_on,
    diagonal_gates,
    multiplexor_up_to_diagonal,
    z_multiplexor,
)
from qmlrepl.lower.synthesis.shannon import demultiplexed, shannon_gates
from qmlrepl.lower.synthesis.two_qubits import one_to_two_gates

_ALWAYS_COMPARED = 4
"""Up to this many qubits every method is tried. Above, only one that is likely to win."""


def matrix_gates(block: MatrixBlock) -> list[Gate]:
    """The gates of a block.

    The columns that a rectangular block leaves open are filled in the same way whatever its
    controls, and for its inverse too: the general join of an `ifo` relies on that.
    """
    matrix, wires, controls = block.matrix, block.targets, block.controls
    rows, columns = matrix.shape
    if rows == columns and controls:
        return _controlled_unitary(matrix, wires, controls)
    if rows < columns:
        gates = undone(isometry_gates(dagger(matrix), wires))
    else:
        gates = isometry_gates(matrix, wires)
    return [controlled(gate, controls) for gate in gates]


def isometry_gates(isometry: Array, wires: Sequence[int]) -> list[Gate]:
    """Gates whose first columns are these: the leading wires of a tall matrix start in |0⟩."""
    # One layout in memory, so that equal matrices are rounded alike and get equal gates.
    isometry = np.ascontiguousarray(isometry, complex) + 0
    if not wires:
        return [Phase(complex(isometry[0, 0]))]
    if isometry.shape == (2, 2):
        return [single(isometry, wires[0])]
    if isometry.shape[1] == 1:
        return cheapest(_state_methods(isometry[:, 0], wires))
    options = list(_structured_methods(isometry, wires))
    generic = generic_cnots(qubits_of(isometry.shape[1]), len(wires))
    if len(wires) <= _ALWAYS_COMPARED or all(estimated_cnots(o) > generic for o in options):
        options += _generic_methods(isometry, wires)
    return cheapest(options)


def _state_methods(state: Array, wires: Sequence[int]) -> Iterator[list[Gate]]:
    present = np.flatnonzero(np.abs(state) > tolerances.ONE_GATE)
    if len(wires) <= _ALWAYS_COMPARED or len(present) * len(wires) <= len(state):
        bits = (present[:, None] >> np.arange(len(wires))[::-1] & 1).astype(bool)
        sparse = sparse_state_gates(bits, state[present], wires)
        yield sparse
        if len(wires) == 1 or estimated_cnots(sparse) * len(wires) < len(state) // 2:
            return
    yield _by_schmidt(state, wires)


def _by_schmidt(state: Array, wires: Sequence[int]) -> list[Gate]:
    """Prepare the Schmidt coefficients on one half, copy them, and turn each half to its basis.

    This is the method of Plesch and Brukner (2011). It costs little where the rank is low.
    """
    upper, lower = wires[: len(wires) // 2], wires[len(wires) // 2 :]
    left, weights, right = np.linalg.svd(state.reshape(1 << len(upper), -1), full_matrices=False)
    shared = int(np.count_nonzero(weights > tolerances.FEW_GATES) - 1).bit_length()
    sources, copies = upper[len(upper) - shared :], lower[len(lower) - shared :]
    rank = 1 << shared
    return [
        *isometry_gates(weights[:rank, None].astype(complex), sources),
        *[Single(NOT, copy, ((wire, True),)) for wire, copy in zip(sources, copies, strict=True)],
        *isometry_gates(left[:, :rank], upper),
        *isometry_gates(right[:rank].T, lower),
    ]


def _generic_methods(isometry: Array, wires: Sequence[int]) -> Iterator[list[Gate]]:
    fresh = len(wires) - qubits_of(isometry.shape[1])
    if fresh <= 1 or len(wires) <= _ALWAYS_COMPARED:
        unitary = apply_matrix(isometry, np.eye(len(isometry), dtype=complex))
        if isometry.shape == (4, 2):
            yield one_to_two_gates(unitary, wires)
        else:
            yield shannon_gates(unitary, wires, fresh)
    if fresh > 1:
        yield column_gates(isometry, wires)


def _structured_methods(isometry: Array, wires: Sequence[int]) -> Iterator[list[Gate]]:
    rows, columns = isometry.shape
    present = np.abs(isometry) > tolerances.FEW_GATES
    if np.count_nonzero(present) == columns:
        images = present.argmax(axis=0)
        phases = np.angle(isometry[images, np.arange(columns)])
        inputs = wires[len(wires) - qubits_of(columns) :]
        yield diagonal_gates(phases, inputs) + permutation_gates(images.tolist(), wires)
        if (images == np.arange(columns)).all():
            return
    if rows != columns:
        return
    if product := _as_product(isometry, wires):
        yield product
        return
    changed = changed_bits(isometry)
    steering = [wire for shift, wire in enumerate(reversed(wires)) if not changed >> shift & 1]
    if steering:
        yield from _steered_methods(isometry, wires, steering[::-1])


def _as_product(unitary: Array, wires: Sequence[int]) -> list[Gate] | None:
    for count in range(1, len(wires) // 2 + 1):
        for some in combinations(wires, count):
            moved, others = _to_front(unitary, wires, some)
            first, second = tensor_factors(moved, 1 << count)
            if np.abs(np.kron(first, second) - moved).max() <= tolerances.FEW_GATES:
                return isometry_gates(first, some) + isometry_gates(second, others)
    return None


def _steered_methods(
    unitary: Array, wires: Sequence[int], steering: list[int]
) -> Iterator[list[Gate]]:
    moved, others = _to_front(unitary, wires, steering)
    size = 1 << len(others)
    cases = [moved[at : at + size, at : at + size] for at in range(0, len(moved), size)]
    active = [
        at
        for at, case in enumerate(cases)
        if np.abs(case - np.eye(size)).max() > tolerances.FEW_GATES
    ]
    if len(active) == 1:
        controls = controls_on(-1, active[0], steering)
        yield _controlled_unitary(cases[active[0]], others, controls)
    if len(others) == 1:
        gates, phases = multiplexor_up_to_diagonal(np.array(cases), steering, others[0])
        yield gates + diagonal_gates(np.angle(phases).ravel(), steering + others)
    half, rest = len(moved) // 2, steering[1:] + others
    before, angles, after = demultiplexed(moved[:half, :half], moved[half:, half:])
    yield [
        *isometry_gates(before, rest),
        *z_multiplexor(angles, rest, steering[0]),
        *isometry_gates(after, rest),
    ]


def _controlled_unitary(unitary: Array, wires: Sequence[int], controls: Controls) -> list[Gate]:
    """In its eigenbasis only a diagonal needs the controls. A short circuit takes them itself."""
    direct = [controlled(gate, controls) for gate in isometry_gates(unitary, wires)]
    if len(wires) < 2:
        return direct
    angles, vectors = eigenbasis(unitary)
    turn = isometry_gates(vectors, wires)
    table = np.zeros((1 << len(controls), len(angles)))
    table[sum([value << shift for shift, (_, value) in enumerate(reversed(controls))])] = angles
    diagonal = diagonal_gates(table.ravel(), [*[wire for wire, _ in controls], *wires])
    return cheapest([direct, undone(turn) + diagonal + turn])


def _to_front(
    unitary: Array, wires: Sequence[int], front: Sequence[int]
) -> tuple[Array, list[int]]:
    """The matrix with these wires first, and the wires that then follow."""
    others = [wire for wire in wires if wire not in front]
    axes = [wires.index(wire) for wire in (*front, *others)]
    tensor = unitary.reshape([2] * (2 * len(wires)))
    moved = tensor.transpose(axes + [len(wires) + axis for axis in axes])
    return moved.reshape(unitary.shape), others
