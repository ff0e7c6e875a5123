"""Any unitary by the quantum Shannon decomposition: 19 CNOTs on three qubits, and 95 on four.

A unitary is four smaller ones, with a multiplexed rotation of the first qubit between each two
(Shende, Bullock and Markov, 2006). The block-ZXZ form of Krol and Al-Ars (2024) needs only polar
decompositions, and lets the middle of the circuit absorb two CNOTs.
"""

from collections.abc import Sequence

import numpy as np

from qmlrepl import resources
from qmlrepl.circuit.gates import HADAMARD, Gate, Single
from qmlrepl.lower.synthesis.linear_algebra import Array, Reals, dagger, eigenbasis, polar
from qmlrepl.lower.synthesis.multiplexors import open_z_multiplexor, z_multiplexor
from qmlrepl.lower.synthesis.two_qubits import spare_diagonal, two_qubit_gates

_Piece = list[Gate] | Array
"""Gates that at most read the last two wires, or a unitary on those two."""


def shannon_gates(unitary: Array, wires: Sequence[int], fresh: int = 0) -> list[Gate]:
    """A unitary on two or more wires. It need only be right where the first `fresh` are |0⟩."""
    *pieces, last = _pieces(unitary, wires, fresh)
    assert not isinstance(last, list)
    gates: list[Gate] = []
    # Each two-qubit unitary saves a CNOT by leaving a diagonal to the next.
    diagonal = np.ones(4, complex)
    for done, piece in enumerate(pieces):
        if isinstance(piece, list):
            gates += piece
            continue
        resources.report_progress("synthesising a matrix", done / len(pieces))
        owed = piece * diagonal
        diagonal = spare_diagonal(owed)
        gates += two_qubit_gates(diagonal.conj()[:, None] * owed, wires[-2:])
    return gates + two_qubit_gates(last * diagonal, wires[-2:])


def demultiplexed(low: Array, high: Array) -> tuple[Array, Reals, Array]:
    """W, θ and V, such that `low` is V·e^(iθ)·W and `high` is V·e^(−iθ)·W."""
    angles, after = eigenbasis(low @ dagger(high))
    return np.exp(0.5j * angles)[:, None] * (dagger(after) @ high), angles / 2, after


def _pieces(unitary: Array, wires: Sequence[int], fresh: int = 0) -> list[_Piece]:
    if len(wires) == 2:
        return [unitary]
    top, rest, half = wires[0], wires[1:], len(unitary) // 2
    identity, hadamard = np.eye(half, dtype=complex), Single(HADAMARD, top)
    # The unitary is (a ⊕ a') · H · (1 ⊕ b) · H · (1 ⊕ c), with H on the top wire.
    cosine, left = polar(unitary[:half, :half])
    sine, right = polar(unitary[:half, half:])
    c = -1j * dagger(left) @ right
    a = (cosine + 1j * sine) @ left
    b = 2 * dagger(a) @ unitary[:half, :half] - identity
    other_a = unitary[half:, :half] + unitary[half:, half:] @ dagger(c)

    opening: list[_Piece] = []
    c_after, c_parity = identity, 0
    if not fresh:
        c_before, angles, c_after = demultiplexed(identity, c)
        c_gates, c_parity = open_z_multiplexor(angles, rest, top)
        opening = [*_pieces(c_before, rest), c_gates]
    a_before, angles, a_after = demultiplexed(a, other_a)
    a_gates, a_parity = open_z_multiplexor(angles, rest, top)
    # Past an H, the CNOTs that these multiplexors left out are signs where the top wire is 1.
    signed = _signs(a_parity, half)[:, None] * (a_before @ b @ c_after) * _signs(c_parity, half)
    b_before, angles, b_after = demultiplexed(a_before @ c_after, signed)
    return [
        *opening,
        *_pieces(b_before, rest, max(fresh - 1, 0)),
        [hadamard, *z_multiplexor(angles, rest, top), hadamard],
        *_pieces(b_after, rest),
        a_gates[::-1],
        *_pieces(a_after, rest),
    ]


def _signs(parity: int, size: int) -> Reals:
    return np.array([-1.0 if (state & parity).bit_count() & 1 else 1.0 for state in range(size)])
